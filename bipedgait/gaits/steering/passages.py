"""From rest on both feet into a gait, and back to rest: steps between given states."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from bipedgait.arrays import Array
from bipedgait.dynamics.layout import RISE
from bipedgait.errors import NoGaitError
from bipedgait.gaits.requests.costs import Natural
from bipedgait.gaits.requests.request import Request
from bipedgait.gaits.solver import Solver, solver_for
from bipedgait.gaits.steering.cheapest import GOOD_ENOUGH, cheapest
from bipedgait.gaits.steering.paths import BEYOND, Reached, reach
from bipedgait.gaits.steering.real_robot import is_nearly_symmetric
from bipedgait.gaits.table import Ends, Passage, Row
from bipedgait.motion.boundary import Boundary
from bipedgait.motion.phases import Motion
from bipedgait.motion.styles import standing, starts, stops
from bipedgait.robot.biped import Biped
from bipedgait.robot.config.schema import ALL_GROUPS

STEP_TIME = 1.9  # in units of √(leg / g), to start the search from
JOINED = 1e-8  # in SI units


def with_ends(robot: Biped, row: Row) -> Row:
    """Raises NoGaitError if the gait cannot be started or stopped."""
    gait = _Gait(robot, row)
    rest = gait.at_rest()
    start = gait.first_that_works("start", starts(robot, row.motion), rest, 0)
    sides = range(len(row.gait))
    own = [gait.first_that_works("stop", stops(robot, row.motion), rest, side) for side in sides]
    return row._replace(ends=Ends(start, tuple(own)))


class _Gait:
    def __init__(self, robot: Biped, row: Row) -> None:
        self._robot, self._motion, self._solver = robot, row.motion, solver_for(robot, row.motion)
        self._steps = [row.gait[side % len(row.gait)] for side in (0, 1)]
        self._given = ("slope", RISE, *self._solver.layout.parameters)

    def at_rest(self) -> list[Array]:
        """For each side, a step that stands, with knees as bent as in the standing pose."""
        motion = standing(self._robot, self._motion)
        solver = solver_for(self._robot, replace(motion, real=False))
        layout, vector = solver.layout, self._guess(solver, 0, 0, None, [False, False])
        still = dict.fromkeys((*solver.step.coordinates.rate_names, "step_length"), 0.0)
        pose = self._robot.anatomy.pose
        bent = {
            f"q:{knee}": (pose[knee], math.inf) if sign > 0 else (-math.inf, pose[knee])
            for knee, sign in self._robot.anatomy.knees.items()
        }
        request = Request(still | {"slope": vector[layout.slope]}, bent, (), ALL_GROUPS)
        steps = np.tile(vector, (1 + motion.real, 1))
        reached = _solved(self._solvers([motion], 0), steps, request)
        if reached.obstacle:
            raise self._failure("stand", reached)
        return [reached.gait[side % len(steps)] for side in (0, 1)]

    def first_that_works(
        self, what: str, options: list[list[Motion]], rest: list[Array], first_side: int
    ) -> Passage:
        carried, starting = self._solver.layout.carried, what == "start"
        for motions in options:
            last_side = (first_side + len(motions) - 1) % 2
            before = (rest if starting else self._steps)[1 - first_side][:carried]
            own, mean = self._solvers(motions, first_side)
            # Whether each step opens as the gait does or at rest, and how the last one closes. A
            # mix of the two could stretch the trailing leg until it is singular. On stairs, a
            # foot that did not reach its tread would catch on the riser.
            at_rest = 0.0 if self._motion.tread else 0.51
            moving = (np.linspace(0, 1, len(motions) + starting) > at_rest).tolist()
            moving = moving if starting else [*moving[::-1], False]
            vectors = [
                self._guess(mean, index, (first_side + index) % 2, rest, moving[index : index + 2])
                for index in range(len(motions))
            ]
            vectors[-1][:carried] = (self._steps if starting else rest)[last_side][:carried]
            if starting:
                heading = self._solver.layout.places["next_heading"]
                vectors[-2][heading] = self._steps[1 - last_side][heading]
            width = max(map(len, vectors))
            steps = np.array([np.pad(each, (0, width - len(each))) for each in vectors])
            torques = self._torques(0, 0) if starting else self._torques(1 - first_side, -1)
            boundary = Boundary(before, *((None, torques) if starting else (torques, None)))
            request = Request({}, {}, (), ALL_GROUPS, boundary=boundary)
            reached = _solved((own, mean), steps, request)
            if not reached.obstacle:
                reached = replace(reached, obstacle=_violation(own, reached.gait, boundary))
            if not reached.obstacle:
                return Passage(tuple(motions), reached.gait, before)
        raise self._failure(what, reached)

    def _solvers(self, motions: list[Motion], first_side: int) -> tuple[Solver, Solver]:
        """Of these motions, and of the same on the symmetric mean."""
        means = [replace(each, real=False) for each in motions]
        return Solver(self._robot, motions, first_side), Solver(self._robot, means, first_side)

    def _guess(
        self, solver: Solver, index: int, side: int, rest: list[Array] | None, moving: list[bool]
    ) -> Array:
        """A step that opens and closes as the gait's own does where `moving`, and else at rest."""
        posed, layout = solver.steps(index + 1)[index], self._solver.layout
        names, count = posed.step.layout.names, layout.coordinates
        vector = posed.step.standstill(
            STEP_TIME * self._robot.time_scale, rest[side][:count] if rest else None
        )
        own = dict(zip(layout.names, self._steps[side].tolist(), strict=True))
        motion = posed.step.motion
        alike = motion.spans == self._motion.spans and motion.flies == self._motion.flies
        for place, name in enumerate(names):
            if name in self._given:
                vector[place] = own[name]
            elif name in own and name != "turn" and (alike or place < layout.carried):
                opens = "@" in name or name in posed.step.layout.switching_times
                vector[place] = own[name] if moving[not opens] else vector[place]
        return posed.conditions.imposed(vector)

    def _torques(self, side: int, end: int) -> Array:
        """As the gait's step on one side opens (0) or closes (−1)."""
        posed = self._solver.steps(2)[side]
        outcome = posed.step.advance(self._steps[1 - side], self._steps[side])
        limits, joints = posed.limits, self._robot.coordinates.all_joints
        signals = limits.sample(outcome, posed.step.nodes, limits.safe)[end].signals[end]
        return signals[[limits.signals[f"u:{name}"] for name in joints]]

    def _failure(self, what: str, reached: Reached) -> NoGaitError:
        return NoGaitError(
            f"A gait of {self._robot.name} was found, but no way to {what}: "
            f"{reached.obstacle.removeprefix(BEYOND)}.\n"
            "Ask for a slower gait, or drop --start-stop."
        )


def _solved(solvers: tuple[Solver, Solver], steps: Array, request: Request) -> Reached:
    own, mean = solvers
    if not (own.motion.real and is_nearly_symmetric(own.robot)):
        return cheapest(own, steps, request, Natural(), 3 * GOOD_ENOUGH)
    reached = cheapest(mean, steps, request, Natural(), 3 * GOOD_ENOUGH, exact=False)
    if reached.obstacle:
        return reached
    return reach(own, reached.gait, request, 1.0, refinement=reached.refinement, guide=mean)


def _violation(solver: Solver, steps: Array, boundary: Boundary) -> str:
    outcomes = solver.problem(period=len(steps), boundary=boundary).advance(steps)
    # With its end given, a step's landing is no equation, and may yet fail.
    if solver.steps(len(steps))[-1].conditions.error(outcomes[-1].quantities) > JOINED:
        return "its last step does not land where it must"
    return solver.checked([outcomes])[0][0]
