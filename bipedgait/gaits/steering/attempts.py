"""Meeting a request: from standing or from the branches; then stably or cheaply; then for the
real robot. Whatever is returned has been checked against the request."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from bipedgait.arrays import Array
from bipedgait.errors import InputError
from bipedgait.gaits.families.growth import BACKWARD, FORWARD
from bipedgait.gaits.families.stability import NEUTRAL
from bipedgait.gaits.families.starts import Runner, branches_to_search, run_here
from bipedgait.gaits.ranking import shortcomings
from bipedgait.gaits.requests.costs import Natural, Wish, Work, cost_for
from bipedgait.gaits.requests.request import Request, build_request
from bipedgait.gaits.requests.request_system import RequestSystem
from bipedgait.gaits.requests.targets import Bounds, Targets
from bipedgait.gaits.solver import Solver, solver_for
from bipedgait.gaits.steering.cheapest import FROM_NEARBY, cheapest, cost_of, minimised
from bipedgait.gaits.steering.choice import asked_style, rival_motions
from bipedgait.gaits.steering.from_branches import distinct, from_branches
from bipedgait.gaits.steering.paths import (
    Attempt,
    Reached,
    Report,
    Waypoint,
    reach,
    reach_stability,
)
from bipedgait.gaits.steering.real_robot import (
    is_nearly_symmetric,
    mean_will_do,
    on_the_real_robot,
    rewritten,
)
from bipedgait.gaits.steering.routes import Route, as_stride, routes_for
from bipedgait.gaits.table import Table
from bipedgait.motion.phases import Motion
from bipedgait.robot.biped import Biped
from bipedgait.robot.config.schema import ALL_GROUPS

STABLE_RADIUS = 0.4  # that `stable` aims for; a gait just inside the circle has a thin basin
SAME_OPTIMUM = 1e-2  # the cost is flat there, so the optimiser stops anywhere near
SHUFFLE = 0.05  # of the leg; a shorter step is all but the standstill
ON_TARGET = 1e-8


@dataclass(frozen=True, eq=False)
class Search:
    """A robot, and all that a caller asks of its gait."""

    robot: Biped
    targets: Targets
    bounds: Bounds
    minimize: Wish | None = None
    stable: bool = False
    style: str | None = None  # in place of the config's
    runner: Runner = run_here  # for growing branches
    report: Report = lambda share: None

    @property
    def asked_style(self) -> str:
        return self.style or asked_style(self.robot, self.targets)

    @property
    def rivals(self) -> list[list[Motion]]:
        style = self.asked_style
        return rival_motions(
            self.robot, self.targets, "single" if self.stable and style == "auto" else style
        )

    def posed(self, motion: Motion | None = None) -> tuple[Solver, Request]:
        """By default, for the first motion to try. Raises InputError if it makes no sense."""
        solver = solver_for(self.robot, motion or self.rivals[0][0])
        request, name = build_request(solver, self.targets, self.bounds), self.robot.name
        search = self.robot.config.search
        if self.stable and solver.floquet.count <= 0:
            raise InputError(
                f"Stability is not defined for {name}, which has flat feet or a soft landing. "
                "Drop --stable, and try the gait with `simulate`."
            )
        if self.minimize and _spare(solver, request) < 1:
            raise InputError(
                f"The targets leave {name} no freedom to minimise with. Drop a target, or set "
                "free = true on a parameter in a config."
            )
        if solver.is_steerable and (search.period > 1 or search.equilibrium != "standing"):
            raise InputError(
                f"{name} has motors to spare, so it is steered from its standing pose to a gait "
                "of period one. Drop the period or the equilibrium."
            )
        if not (request.targets or self.stable or search.period > 1):
            raise InputError(
                f"{name} has no target of its own. Give one, as in --slope 3 or --speed 0.5, or "
                "see all of its gaits with `trace`."
            )
        return solver, request


def attempts_from_nothing(search: Search, patient: bool = True) -> list[Attempt]:
    """Those that met the request, if any did; otherwise all.

    Each round names the motions to try and the routes that they take: first every smooth motion's
    quick route; then their slow ones, if `patient`; and last, one foot at a time.
    """
    rounds = [(True, slice(1)), *[(True, slice(1, None))] * patient, (False, slice(None))]
    rivals, failed = search.rivals, list[Attempt]()
    for smooth, routes in rounds:
        found, fallen = [], []
        for motions in rivals:
            for motion in (each for each in motions if each.is_smooth == smooth):
                solver, request = search.posed(motion)
                tried = _by_routes(search, solver, request, routes_for(solver, request)[routes])
                if tried and not tried[0].reached.obstacle:
                    found.append(tried)
                    break
                fallen += tried
        failed = fallen + failed  # a slower route has more to say about why
        if found:
            return min(found, key=lambda met: _transport(search, met[0])) if found[1:] else found[0]
    return failed


def attempt_from(search: Search, near: Waypoint, is_image: bool = False) -> Attempt:
    """From a neighbour, in its own motion; or from the mirror image of the gait that is wanted."""
    solver, request, start = _from_neighbour(search, near)
    if is_image and is_nearly_symmetric(search.robot):
        return Attempt(corrected(search, Waypoint(near.gait[::-1], near.motion)), request)
    start = start[::-1] if is_image else start
    if solver.motion.is_smooth:
        reached = cheapest(
            solver, start, request, Natural(), FROM_NEARBY, exact=mean_will_do(solver)
        )
    else:
        reached = reach(solver, start, request, 1.0)
    return _finished(search, solver, Attempt(reached, request))


def corrected(search: Search, near: Waypoint) -> Reached:
    """By the least change to a gait that all but meets the request."""
    solver, request, start = _from_neighbour(search, near)
    if not near.motion.real:
        return reach(solver, start, request, 1.0)
    guide = solver if solver.motion.is_smooth else None
    return reach(solver_for(search.robot, near.motion), near.gait, request, 1.0, guide=guide)


def best_of(robot: Biped, attempts: list[Attempt]) -> Attempt:
    met = [each for each in attempts if not each.reached.obstacle]
    return ranked(robot, met)[0][0] if len(met) > 1 else (met or attempts)[0]


def ranked(robot: Biped, met: list[Attempt]) -> tuple[list[Attempt], Table]:
    """Best first, with their gaits described."""
    table = Table.of([solver_for(robot, e.reached.motion).describe(e.reached.gait) for e in met])
    costs, broken = np.array([each.cost for each in met]), table.violations != ""
    shuffles = table.measure("step_length") < SHUFFLE * robot.anatomy.leg_length
    order = np.lexsort((np.nan_to_num(table.radii), shortcomings(table), costs, shuffles, broken))
    return [met[index] for index in order], table.taken(order)


def _from_neighbour(search: Search, near: Waypoint) -> tuple[Solver, Request, Array]:
    """On the mean model, with as many steps as the request needs."""
    motion = replace(near.motion, real=False)
    if not motion.is_smooth:
        motion = replace(search, style="single").rivals[0][0]
    solver, request = search.posed(motion)
    start = rewritten(search.robot, near, motion)
    if request.is_straight and len(start) > 1:
        start = start.mean(axis=0, keepdims=True)
        start[:, [solver.layout.places["turn"]] if motion.steered else []] = 0.0
    return solver, request, as_stride(start, request)


def _by_routes(
    search: Search, solver: Solver, request: Request, routes: list[Route]
) -> list[Attempt]:
    if solver.is_steerable:
        reached = []
        for route in routes:
            reached.append(route(solver, request, search.report))
            if not reached[-1].obstacle:
                break
        tried = [Attempt(reached[-1] if len(reached[-1].path) > 1 else reached[0], request)]
    else:
        # A config that names its start needs only the half of each branch that sets out forward.
        sides = FORWARD if search.robot.config.search.start else BACKWARD + FORWARD
        tried = list(
            from_branches(solver, branches_to_search(solver, sides, search.runner), request)
        )
    if search.stable:
        tried = [_stabilised(solver, each) for each in tried]
    met = distinct([each for each in tried if not each.reached.obstacle])
    finished = [_finished(search, solver, each, priced=len(met) > 1) for each in met]
    met = [each for each in finished if not each.reached.obstacle]
    return (distinct(met, SAME_OPTIMUM) if search.minimize else met) or finished or tried


def _finished(search: Search, solver: Solver, attempt: Attempt, priced: bool = False) -> Attempt:
    reached, request, price = attempt.reached, attempt.request, 0.0
    if search.minimize and not reached.obstacle:
        reached = reached.then(minimised(solver, reached.gait, request, search.minimize))
        if priced:
            price = cost_of(solver, reached.gait, request, cost_for(search.minimize, solver.motion))
    reached = on_the_real_robot(solver, reached, request)
    if not reached.obstacle:
        reached = replace(reached, obstacle=_miss(search, reached, request))
    return replace(attempt, reached=reached, cost=price)


def _miss(search: Search, reached: Reached, request: Request) -> str:
    """How a gait falls short of the request, judged afresh."""
    solver = solver_for(search.robot, reached.motion)
    system = RequestSystem(solver, reached.gait, replace(request, enforce=(), most_radius=None))
    if not system.miss() < ON_TARGET:
        return "it misses a target or a bound"
    if search.stable and not abs(solver.multipliers(reached.gait)[0]) < 1 - NEUTRAL:
        return "it is not stable"
    # Only a gait that is asked for in the style single may be returned as not feasible.
    if search.asked_style == "single" or not set(ALL_GROUPS) <= set(request.enforce):
        return ""
    return solver.describe(reached.gait).violation


def _transport(search: Search, attempt: Attempt) -> float:
    solver, gait = solver_for(search.robot, attempt.reached.motion), attempt.reached.gait
    return cost_of(solver, gait, attempt.request, Work(per_distance=False))


def _spare(solver: Solver, request: Request) -> int:
    return solver.problem(request.moving).freedoms - len(request.targets)


def _stabilised(solver: Solver, attempt: Attempt) -> Attempt:
    reached, request = attempt.reached, replace(attempt.request, most_radius=STABLE_RADIUS)
    attempt = replace(attempt, request=request)
    if reached.obstacle:
        return attempt
    if _spare(solver, request):
        reached = reached.then(reach_stability(solver, reached.gait, request))
    radius, obstacle = abs(solver.multipliers(reached.gait)[0]), ""
    if not radius < 1 - NEUTRAL:  # otherwise it is short of the aim, perhaps, but stable
        size = f"its largest multiplier is {radius:.3g}"
        size = size if np.isfinite(radius) else "its stability is not defined"
        obstacle = f"{size}, and {reached.obstacle or 'no freedom is left to change that'}"
    return replace(attempt, reached=replace(reached, obstacle=obstacle))
