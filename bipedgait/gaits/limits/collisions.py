"""Whether the robot's shapes meet each other, or a stair, anywhere in a gait."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import casadi as ca
import numpy as np
import pinocchio as pin

from bipedgait.arrays import Array
from bipedgait.dynamics.compiling.kernels import Call
from bipedgait.dynamics.layout import RISE
from bipedgait.dynamics.nodes import PROGRESS
from bipedgait.dynamics.step import Outcome, Step
from bipedgait.robot.anatomy.skeleton import REFLECTION
from bipedgait.robot.biped import Biped
from bipedgait.robot.collision.self_collision import first_collision, is_solid
from bipedgait.robot.collision.stairs import stair_collision


def collision_in(robot: Biped, steps: Sequence[Step], outcomes: Sequence[Outcome]) -> str:
    """The two links, in words; empty if none meet. A step of the mean is taken on both feet."""
    if not is_solid(robot, steps[0].motion.is_smooth):
        return ""
    (order, signs), rows, placed = robot.joint_mirror, [], []
    for step, outcome in zip(steps, outcomes, strict=True):
        coordinates = step.coordinates
        motions = [
            flow.motions(PROGRESS, path, outcome.flow_vector[flow.entries])[:, : len(coordinates)]
            for flow, path in zip(step.flows, outcome.paths, strict=True)
        ]
        left = np.vstack(motions) @ coordinates.spread.T + coordinates.offset
        sides = [left, left[:, order] * signs]
        rows += [sides[step.side]] if step.motion.real else sides
        if step.motion.tread:
            placed.append(np.hstack([_root_poses(step, outcome, motions), sides[step.side]]))
    named = steps[0].quantities.named
    parameters = {
        name: float(outcomes[0].quantities[named[name]]) for name in robot.config.parameters
    }
    found = first_collision(robot, parameters, np.pad(np.vstack(rows), ((0, 0), (7, 0))))
    if placed and not found:
        stairs = float(outcomes[0].quantities[named[RISE]]), steps[0].motion.tread or 0.0
        found = stair_collision(robot, parameters, np.vstack(placed), stairs)
    return found.label if found else ""


def _root_poses(step: Step, outcome: Outcome, motions: Sequence[Array]) -> Array:
    """Positions and quaternions in the step's frame, from each phase's rows of coordinates."""
    settings, poses = outcome.flow_vector[: step.equations.settings.numel()], []
    mirror = REFLECTION if step.side else np.eye(3)
    for phase, rows in enumerate(motions):
        pose = _root_pose(step, phase)
        for rotation, position in (pose(row, settings) for row in rows):
            poses.append(
                pin.SE3ToXYZQUAT(pin.SE3(mirror @ rotation @ mirror, mirror @ position[0]))
            )
    return np.array(poses)


@lru_cache(maxsize=16)
def _root_pose(step: Step, phase: int) -> Call:
    equations, root = step.equations, step.robot.description.root
    q = ca.SX.sym("q", len(step.coordinates))
    instant = equations.mechanism.at(q, 0 * q, 0 * q, equations.slope, phase)
    outputs = [instant.attitude(root)[0].T, instant.point(root, np.zeros(3)).position]
    return Call(ca.Function("root", [q, equations.settings], list(map(ca.densify, outputs))))
