"""From a gait of the symmetric mean to one of the real robot, whose two steps differ."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from bipedgait.arrays import Array
from bipedgait.dynamics.layout import layout_of
from bipedgait.gaits.requests.costs import Natural
from bipedgait.gaits.requests.request import Request
from bipedgait.gaits.solver import Solver, solver_for
from bipedgait.gaits.steering.cheapest import cheapest
from bipedgait.gaits.steering.paths import Reached, Waypoint, reach
from bipedgait.motion.phases import Motion
from bipedgait.robot.biped import Biped
from bipedgait.robot.sides import legs_are_images

SLIGHT = 0.01  # of an asymmetry
SPARE_EFFORT = 0.05  # a margin that covers an asymmetry too slight for the limits to look at


def is_nearly_symmetric(robot: Biped) -> bool:
    """Whether the least correction of the mean's cheapest gait is as good as the real robot's."""
    return robot.asymmetry.dynamics <= SLIGHT


def mean_will_do(solver: Solver) -> bool:
    """Whether a gait of the mean model is also one of the real robot.

    With like legs and soles, only the loads differ. That does no harm where every joint has a
    motor and the sole can bear any wrench, since the limits are judged with each side's masses.
    """
    robot, step, config = solver.robot, solver.step, solver.robot.config
    if not (config.body.symmetrise or solver.is_steerable):  # the config asks for the left step
        return True
    if not legs_are_images(robot):
        return False
    unpaired = set(robot.coordinates.all_joints).difference(robot.anatomy.mirror)
    return robot.symmetric or (
        config.body.symmetrise
        and not (solver.motion.steered or step.flows[0].size or config.phases)
        and solver.motion.lands_softly
        and not any(robot.description.joints[name].effort for name in unpaired)
        and (robot.lopsided or config.limits.effort_margin >= SPARE_EFFORT)
    )


def on_the_real_robot(solver: Solver, reached: Reached, request: Request) -> Reached:
    robot = solver.robot
    if reached.obstacle or mean_will_do(solver):
        return reached
    # With two different steps it could drift aside, so it must be steered if it can be.
    steered = solver.motion.steered or (solver.is_steerable and not robot.anatomy.planar)
    real = solver_for(robot, replace(solver.motion, real=True, steered=steered))
    start = rewritten(robot, reached.path[-1], real.motion)
    start = np.tile(start, (math.lcm(2, len(start)) // len(start), 1))
    request = replace(request, most_radius=None)
    if not solver.motion.is_smooth:
        onward = reach(real, start, request, 1.0)
    elif is_nearly_symmetric(robot):
        nodes = reached.refinement and reached.refinement * (len(start) // len(reached.refinement))
        onward = reach(real, start, request, 1.0, refinement=nodes, guide=solver)
        if onward.obstacle:  # the mean's gait was rough, so it is no result
            return Reached(reached.path[:-1] or reached.path, onward.obstacle)
    else:
        onward = cheapest(real, start, request, Natural())
    if onward.obstacle:
        whose = "that is of the symmetric mean. For the real robot"
        return replace(reached, obstacle=f"{whose}, {onward.obstacle}")
    return Reached([*reached.path[:-1], onward.path[-1]])


def rewritten(robot: Biped, waypoint: Waypoint, motion: Motion) -> Array:
    """The gait in another motion's layout. Entries that are new are zero."""
    own, names = layout_of(robot, waypoint.motion).places, layout_of(robot, motion).names
    padded = np.pad(waypoint.gait, ((0, 0), (0, 1)))
    return padded[:, [own.get(name, -1) for name in names]]
