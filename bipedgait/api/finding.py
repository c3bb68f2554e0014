"""Finding the gaits that meet a request."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from bipedgait.api.robots import Robot, configured
from bipedgait.api.running import Run
from bipedgait.errors import InputError, NoBranchError, NoGaitError, warn
from bipedgait.gaits.costs import Cost
from bipedgait.gaits.goal import Request
from bipedgait.gaits.grid import Grid, cell_request
from bipedgait.gaits.growth import BACKWARD, FORWARD, Grown, Growth
from bipedgait.gaits.measures import Measure, measure_name
from bipedgait.gaits.optimal import cost_of, optimised
from bipedgait.gaits.ranking import shortcomings
from bipedgait.gaits.reach import SLOPES, easy_speed, reach_from_standstill, reach_stability
from bipedgait.gaits.request import build_request
from bipedgait.gaits.search import Attempt, attempts, distance_to, distinct
from bipedgait.gaits.singular import SingularPoint, SingularSearch
from bipedgait.gaits.solver import Solver, packed_without, solver_for
from bipedgait.gaits.stability import NEUTRAL
from bipedgait.gaits.table import Table
from bipedgait.options import finite_number
from bipedgait.progress import progress_bar
from bipedgait.results.atomic import PathLike
from bipedgait.results.family import Contents, Family
from bipedgait.results.files import save_family
from bipedgait.results.gait import Gait, slope_in_words
from bipedgait.robot.loading import pack_biped

_LATEST_BRANCHES: dict[str, Grown] = {}
STABLE_RADIUS = 0.4  # that `stable` aims for; a gait just inside the circle has a thin basin
SAME_OPTIMUM = 1e-2  # the cost is flat there, so the optimiser stops anywhere near
SHUFFLE = 0.05  # of the leg; a shorter step is all but the standstill
OVERLOAD = 1.005  # times an effort limit; less is the asymmetry that the limits neglect
PERIODIC = 1e-8
FIRST_CELLS = 3  # that are tried from nothing before a grid is given up


@threadpool_limits.wrap(1)
def find(
    robot: Robot,
    *,
    speed: float | None = None,
    slope_deg: float | None = None,
    step_length: float | None = None,
    step_time: float | None = None,
    target: Mapping[Any, float] | None = None,
    bounds: Mapping[Any, tuple[float | None, float | None]] | None = None,
    minimize: Cost | None = None,
    stable: bool = False,
    period: int | None = None,
    count: int | None = None,
    equilibrium: str | None = None,
    window: tuple[float, float] | None = None,
    friction: float | None = None,
    clearance: float | None = None,
    margins: Mapping[str, float] | None = None,
    arm_swing: float | None = None,
    workers: int = 1,
    output: PathLike | None = None,
    progress: bool = False,
) -> Family:
    """The forward gaits that meet the targets, best first. Raises NoGaitError if there is none.

    A key of `target` or `bounds` is a quantity's name, or a function from a mapping of those
    names to one CasADi expression. `minimize` is "torque", "cost-of-transport", or such a function
    that gives a rate of cost. An option that is None keeps the config's value.
    """
    run = Run(workers, output=output, progress=progress)
    flags = {
        "speed": speed,
        "slope_deg": slope_deg,
        "step_length": step_length,
        "step_time": step_time,
    }
    named, own = _by_kind(target or {})
    for name, value in flags.items():
        if value is not None and named.setdefault(name, finite_number(name, value)) != value:
            raise InputError(f"{name} is given twice, as {value} and as {named[name]}. Keep one.")
    named_bounds, own_bounds = _by_kind(
        {key: _closed(ends) for key, ends in (bounds or {}).items()}
    )
    search = {"period": period, "count": count, "equilibrium": equilibrium, "window": window}
    search["minimize"] = None if callable(minimize) else minimize
    overrides = {"target": named, "bounds": named_bounds, "search": search}
    solver = solver_for(configured(robot, overrides, friction, clearance, margins, arm_swing))
    config = solver.robot.config
    replaced = set(SLOPES) - set(named) if set(SLOPES) & set(named) else ()
    targets: dict[Measure, float] = {
        name: value for name, value in config.target.items() if name not in replaced
    }
    targets |= {each: finite_number(measure_name(each), value) for each, value in own.items()}
    for each, (lower, upper) in own_bounds.items():
        if not lower < upper:
            raise InputError(
                f"The bounds of {measure_name(each)} must run from the lower to the higher."
            )
    request = build_request(solver, targets, {**config.bounds, **own_bounds})
    if not (request.targets or stable or config.search.period > 1):
        raise InputError(
            f"{solver.robot.name} has no target of its own. Give one, as in --slope 3 or "
            "--speed 0.5, or see all of its gaits with `trace`."
        )
    try:
        family = _ranked(
            solver, meet(solver, request, run, minimize or config.search.minimize, stable)
        )
    except NoGaitError as error:
        if output is not None and error.partial is not None:
            error.add_note(_saved_apart(error.partial, Path(output)))
        raise
    if output is not None:
        save_family(family, output)
    warn_of_overloads(family.best)
    return family


def warn_of_overloads(gait: Gait) -> None:
    """The limits do not see unequal lengths, or a joint that has no mirror image."""
    if gait.robot.symmetric or not gait.feasible:
        return
    joints, passive = gait.robot.description.joints, gait.robot.config.joints.passive
    if overloads := [
        f"{name} needs {peak:.4g} of its {joints[name].effort:g}"
        for name, peak in gait.peak_torques.items()
        if name not in passive and 0 < OVERLOAD * joints[name].effort < peak
    ]:
        warn(
            "The gait keeps the mean robot's effort limits, but on the real one "
            f"{', '.join(overloads)}. Raise the effort margin, or ease the load under [pose]."
        )


def _saved_apart(partial: Family, output: Path) -> str:
    """A failure does not replace an earlier result. Returns a sentence that says where it is."""
    if not output.expanduser().exists():
        save_family(partial, output)
        return f"The path so far is in {output}."
    beside = output.with_name(f"{output.stem}-path.npz")
    save_family(partial, beside)
    return f"The path so far is in {beside}, and the earlier {output} is unchanged."


def singular_points(solver: Solver) -> list[SingularPoint]:
    search = SingularSearch(solver)
    points = search.points()
    if search.freedoms == 1 and (
        solver.robot.config.seeds or any(each.direction is not None for each in points)
    ):
        return points
    raise NoBranchError(
        search.why_none(points), search.indicator_curve() if search.has_indicator else None
    )


def meet(
    solver: Solver, request: Request, run: Run, cost: Cost | None = None, stable: bool = False
) -> list[Attempt]:
    """The attempts that met the request. Raises NoGaitError, with the nearest path, if none did."""
    name, spare = solver.robot.name, solver.problem(request.moving).freedoms - len(request.targets)
    if stable and solver.floquet.count <= 0:
        raise InputError(
            f"Stability is not defined for {name}, which has flat feet or a soft landing. "
            "Drop --stable, and try the gait with `simulate`."
        )
    if cost and spare < 1:
        raise InputError(
            f"The targets leave {name} no freedom to minimise with. Drop a target, or set "
            "free = true on a parameter in a config."
        )
    tried = _attempts(solver, request, run)
    if stable:
        request = replace(request, most_radius=STABLE_RADIUS)
        tried = [_stabilised(solver, each, request, spare) for each in tried]
    found = distinct([each for each in tried if not each.reached.obstacle])
    if not found:
        raise _failure(solver, tried, request)
    if not cost:
        return found
    cheapest = []
    for each in found:
        reached = each.reached.then(optimised(solver, each.reached.gait, request, cost))
        price = cost_of(solver, reached.gait, request, cost) if len(found) > 1 else 0.0
        cheapest.append(replace(each, reached=reached, cost=price))
    return distinct(cheapest, SAME_OPTIMUM)


def first_grid(
    solver: Solver, speeds: Sequence[float], slopes: Sequence[float | None], run: Run
) -> Grid:
    """A grid with its first gait, in the easiest cell that can be reached."""
    scale = easy_speed(solver.robot)
    cells = sorted(
        ((row, column) for row in range(len(slopes)) for column in range(len(speeds))),
        key=lambda cell: abs(speeds[cell[1]] / scale - 1) + abs(slopes[cell[0]] or 0.0),
    )
    for speed, slope in ((speeds[0], slopes[0]), (speeds[-1], slopes[-1])):
        cell_request(solver.robot, speed, slope)  # refuses a grid that makes no sense
    errors = []
    for row, column in cells[:: math.ceil(len(cells) / FIRST_CELLS)][
        : 1 if solver.is_steerable else None
    ]:
        request = cell_request(solver.robot, speeds[column], slopes[row])
        try:
            found = meet(
                solver, request, Run(progress=run.progress), solver.robot.config.search.minimize
            )
        except NoGaitError as error:
            errors.append(error)
            continue
        return Grid(solver, speeds, slopes, (row, column), _ranked(solver, found)[0]._vectors)
    raise errors[0]


def _attempts(solver: Solver, request: Request, run: Run) -> list[Attempt]:
    if solver.is_steerable:
        search = solver.robot.config.search
        if search.period > 1 or search.equilibrium != "standing":
            raise InputError(
                f"{solver.robot.name} has motors to spare, so it is steered from its standing "
                "pose to a gait of period one. Drop the period or the equilibrium."
            )
        with progress_bar(run.progress, "% of the way") as show:
            return [
                Attempt(reach_from_standstill(solver, request, lambda done: show(100 * done, 100)))
            ]
    return list(attempts(solver, _branches(solver, run), request))


def _branches(solver: Solver, run: Run) -> Grown:
    """The latest are kept, since callers often ask one robot for many targets."""
    key = packed_without(pack_biped(solver.robot), "target", "bounds")
    if key not in _LATEST_BRANCHES:
        # A config that names its start needs only the half of each branch that sets out forward.
        sides = FORWARD if solver.robot.config.search.start else BACKWARD + FORWARD
        growth = Growth(solver, singular_points(solver), sides=sides, searching=True)
        for _ in run.steps(growth, {}):
            pass
        _LATEST_BRANCHES.clear()
        _LATEST_BRANCHES[key] = growth.assemble()
    return _LATEST_BRANCHES[key]


def _stabilised(solver: Solver, attempt: Attempt, request: Request, spare: int) -> Attempt:
    reached = attempt.reached
    if reached.obstacle:
        return attempt
    if spare:
        reached = reached.then(reach_stability(solver, reached.gait, request))
    radius = abs(solver.multipliers(reached.gait)[0])
    if radius < 1 - NEUTRAL:  # short of the aim, perhaps, but stable
        return replace(attempt, reached=replace(reached, obstacle=""))
    size = (
        f"its largest multiplier is {radius:.3g}"
        if np.isfinite(radius)
        else "its stability is not defined"
    )
    return replace(
        attempt,
        reached=replace(
            reached,
            obstacle=f"{size}, and {reached.obstacle or 'no freedom is left to change that'}",
        ),
    )


def _ranked(solver: Solver, found: list[Attempt]) -> Family:
    table = Table.of([solver.describe(each.reached.gait) for each in found])
    costs, broken = np.array([each.cost for each in found]), table.violations != ""
    shuffles = table.measures[:, 1] < SHUFFLE * solver.robot.anatomy.leg_length
    order = np.lexsort((np.nan_to_num(table.radii), shortcomings(table), costs, shuffles, broken))
    branches = np.array([found[index].branch for index in order], dtype=np.intp)
    ranked = table.taken(order)
    return Family(
        solver.robot,
        Contents(
            "find", ranked, branches, np.arange(len(order)), {}, _path(solver, found[order[0]])
        ),
    )


def _path(solver: Solver, attempt: Attempt) -> Table:
    own = Table.of([solver.describe(gait, "steering") for gait in attempt.reached.path])
    return Table.joined([attempt.approach or Table.of([]), own])


def _failure(solver: Solver, tried: list[Attempt], request: Request) -> NoGaitError:
    robot = solver.robot
    wanted = ", ".join(
        f"{measure_name(each)} = {value:g}" for each, value in request.targets.items()
    )
    kind = "stable gait" if request.most_radius else "gait"
    opening = f"No {kind} of {robot.name} was found" + (f" with {wanted}." if wanted else ".")
    if not tried:
        period = robot.config.search.period
        lacks = f"gait of period {period}" if period > 1 else "forward gait"
        return NoGaitError(
            f"{opening}\nIts branches hold no {lacks}. Try a larger --count or a wider --window."
        )
    nearest = min(tried, key=lambda each: distance_to(solver, each.reached.gait, request))
    none = np.zeros(0, np.intp)
    partial = Family(robot, Contents("find", Table.of([]), none, none, {}, _path(solver, nearest)))
    gait = partial.best
    figures = [
        f"{round(gait.speed, 9) + 0.0:.4g} m/s",
        f"{round(gait.step_length, 9) + 0.0:.4g} m in {gait.step_time:.4g} s",
        slope_in_words(gait.slope_deg),
    ]
    figures += [f"{name} = {gait.parameters[name]:.4g}" for name in request.moving]
    is_gait = gait.residual < PERIODIC and (gait.feasible or "forces" not in request.enforce)
    is_gait &= (
        len(nearest.reached.path) > 1 or nearest.approach is not None
    )  # else it is the standstill
    reached = (
        "The nearest gait reached"
        if is_gait
        else "The path stopped short of any gait that keeps the limits. Its last motion"
    )
    advice = (
        "Ask for less, or ease the limits with --margin, --friction or --clearance."
        if request.enforce
        else "Ask for a target nearer to that."
    )
    return NoGaitError(
        f"{opening}\n{reached} has {', '.join(figures)}; {nearest.reached.obstacle}.\n{advice}",
        partial,
    )


def _closed(ends: Any) -> tuple[float, float]:
    """A range in which None stands for no bound."""
    if np.shape(ends) != (2,):
        raise InputError(f"A bound is a pair, the lower end and the higher, not {ends!r}.")
    return -math.inf if ends[0] is None else ends[0], math.inf if ends[1] is None else ends[1]


def _by_kind(entries: Mapping[Any, Any]) -> tuple[dict[str, Any], dict[Any, Any]]:
    """Those keyed by a name, which a config can hold, and those keyed by a function."""
    for key in entries:
        if not isinstance(key, str) and not callable(key):
            raise InputError(f"A target or a bound is keyed by a name or a function, not {key!r}.")
    named = {key: value for key, value in entries.items() if isinstance(key, str)}
    return named, {key: value for key, value in entries.items() if key not in named}
