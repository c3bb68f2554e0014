"""The ways from standing to a requested gait, for a robot with motors to spare.

A route is a function of a solver and a request. They are tried in the order of the lists below.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from bipedgait.arrays import Array
from bipedgait.dynamics.layout import RISE
from bipedgait.gaits.equilibrium import standstill
from bipedgait.gaits.requests.costs import Natural, usual_step_time
from bipedgait.gaits.requests.request import SLOPES, Request, easy_speed
from bipedgait.gaits.requests.request_system import RequestSystem
from bipedgait.gaits.solver import Solver
from bipedgait.gaits.steering.cheapest import A_START, FROM_NEARBY, GOOD_ENOUGH, cheapest
from bipedgait.gaits.steering.handicaps import likely_causes, refuse_hopeless
from bipedgait.gaits.steering.paths import Reached, Report, Waypoint, follow, reach
from bipedgait.gaits.steering.real_robot import mean_will_do
from bipedgait.robot.biped import Biped
from bipedgait.robot.names import known

FIRST_STEP_TIMES = (1.7, 1.1)  # in units of √(leg / g); the second is for when the first fails
FIRST_SHARES = {False: 0.22, True: 0.7}  # of a step, for its first phase: walking, and running
FIRST_RISE = 0.01  # of that which is asked for
SHORTEST_ADVANCE = 1 / 20  # of the way from an easy gait to the request
CANNOT_BEGIN = (
    "its legs could not begin a step. Check in `inspect` that their joints can lift one foot and "
    "set it down ahead of the other"
)

Route = Callable[[Solver, Request, Report], Reached]


def routes_for(solver: Solver, request: Request) -> list[Route]:
    if solver.motion.is_smooth and solver.motion.tread:  # the foot would catch on a riser
        return [descending_by_stages]
    if solver.motion.is_smooth:
        return [descending, descending_by_stages]
    if "forces" in request.enforce and "speed" not in solver.robot.config.conditions:
        return [by_an_easy_gait]
    return [directly, by_a_level_gait]


def directly(solver: Solver, request: Request, report: Report) -> Reached:
    return reach(solver, as_stride(_standing(solver), request), request, report=report)


def by_a_level_gait(solver: Solver, request: Request, report: Report) -> Reached:
    """At whatever pace comes."""
    targets = {name: 0.0 if name in SLOPES else value for name, value in request.targets.items()}
    if "step_length" in targets:
        targets.pop("speed", None)
        targets.pop("step_time", None)
    first = reach(solver, _standing(solver), replace(request, targets=targets))
    if first.obstacle:
        return Reached(first.path[:1], first.obstacle)
    return first.then(reach(solver, as_stride(first.gait, request), request))


def by_an_easy_gait(solver: Solver, request: Request, report: Report) -> Reached:
    """A slow, level one, so that a request that is too hard still ends at a gait."""
    start, easy, failures = _standing(solver), _easy(solver, request), []
    if "joints" in request.enforce:
        refuse_hopeless(solver, start[0])
    # A path may stall where the equations lose rank; one from another step time goes elsewhere.
    for step_time in FIRST_STEP_TIMES:
        anchor = start.copy()
        anchor[:, solver.layout.times] *= step_time / FIRST_STEP_TIMES[0]
        first = follow(RequestSystem(solver, anchor, easy), 0.25, partial(_half, report, 0))
        if not first.obstacle:
            onward = as_stride(first.gait, request)
            return first.then(reach(solver, onward, request, 0.5, partial(_half, report, 1)))
        failures.append(first)
    longest = max(failures, key=lambda each: len(each.path))
    obstacle = longest.obstacle if len(longest.path) > 1 else CANNOT_BEGIN
    return replace(longest, obstacle=obstacle + likely_causes(solver.robot))


def descending(solver: Solver, request: Request, report: Report) -> Reached:
    """The built-in cost leads the way. A stride of two steps starts from a gait of one."""
    start = standing = _standing(solver)
    if not request.is_straight:
        first = cheapest(solver, start, request, Natural(), A_START, exact=False)
        if first.obstacle:
            return first
        report(0.5)
        start = as_stride(first.gait, request)
    reached = cheapest(solver, start, request, Natural(), exact=mean_will_do(solver))
    return replace(reached, path=[Waypoint(standing, solver.motion), *reached.path[1:]])


def descending_by_stages(solver: Solver, request: Request, report: Report) -> Reached:
    """From an easy gait, with each target moved part of the way, and less far after a failure."""
    start, easy = _standing(solver), _easy(solver, request)
    refuse_hopeless(solver, start[0])
    reached = cheapest(solver, start, easy, Natural(), FROM_NEARBY)
    if reached.obstacle:
        return replace(reached, obstacle=reached.obstacle + likely_causes(solver.robot))
    system = RequestSystem(solver, as_stride(reached.gait, request), request)
    begun = {each: system.measured(each) for each in request.targets}
    done, advance = 0.0, 0.5
    while done < 1:
        share = min(done + advance, 1.0)
        targets = {
            each: begun[each] + share * (value - begun[each])
            for each, value in request.targets.items()
        }
        stage = request if share == 1 else replace(request, targets=targets, bounds=easy.bounds)
        tolerance = GOOD_ENOUGH if share == 1 else FROM_NEARBY
        onward = cheapest(solver, as_stride(reached.gait, request), stage, Natural(), tolerance)
        if not onward.obstacle:
            reached, done = reached.then(onward), share
            report(done)
        elif (advance := (share - done) / 2) < SHORTEST_ADVANCE * max(done, 0.25):
            return replace(reached, obstacle=onward.obstacle)
    return reached


def as_stride(gait: Array, request: Request) -> Array:
    """With two steps, if the request needs them to differ."""
    return gait if request.is_straight or len(gait) > 1 else np.tile(gait, (2, 1))


def _half(report: Report, halves_done: int, share: float) -> None:
    report((halves_done + share) / 2)


def _standing(solver: Solver) -> Array:
    robot, layout, motion = solver.robot, solver.layout, solver.motion
    step_time = usual_step_time(motion) if motion.is_smooth else FIRST_STEP_TIMES[0]
    vector = standstill(solver, robot.config.search.equilibrium, step_time * robot.time_scale)
    if motion.is_smooth:
        vector[layout.times[0]] = FIRST_SHARES[motion.flies] * vector[layout.step_time]
    if motion.tread:
        vector[layout.places[RISE]] = _first_rise(robot)
    for name, value in robot.config.search.start.items():
        vector[layout.places[known(name, layout.names, "state", "search.start")]] = value
    return solver.conditions.imposed(vector)[None]


def _first_rise(robot: Biped) -> float:
    """On the level, the ground would not know which way the stairs go."""
    return FIRST_RISE * (robot.config.search.stairs or (0.0,))[0]


def _easy(solver: Solver, request: Request) -> Request:
    layout, asked = solver.layout, request.targets.get("speed", math.inf)
    targets = {name: value for name, value in request.targets.items() if name in layout.parameters}
    if solver.motion.tread:
        targets["step_length"] = solver.motion.tread
    else:
        targets["speed"] = math.copysign(min(easy_speed(solver.robot), abs(asked)), asked)
    if solver.problem().basis[layout.slope].any():
        targets["slope_deg"] = 0.0
    if RISE in request.moving:
        targets[RISE] = _first_rise(solver.robot)
    bounds = {name: ends for name, ends in request.bounds.items() if name == "step_time"}
    return replace(request, targets=targets, bounds=bounds)
