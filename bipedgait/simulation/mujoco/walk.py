"""Walking a gait in MuJoCo, with the planned torques plus joint PD."""

from __future__ import annotations

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pinocchio as pin

from bipedgait.arrays import Array, Indices
from bipedgait.errors import InputError
from bipedgait.results.files.atomic import PathLike, replacing
from bipedgait.results.gait import Gait, steps_in_cycle
from bipedgait.results.trajectory import Trajectory
from bipedgait.simulation.floating.frames import ground_axes
from bipedgait.simulation.floating.plan import spring_lines
from bipedgait.simulation.mujoco.ground import SceneGround
from bipedgait.simulation.mujoco.messages import warnings_kept
from bipedgait.simulation.mujoco.recording import TICKS_A_SAMPLE, recorded, slip_of
from bipedgait.simulation.mujoco.robot import MujocoRobot, Sample
from bipedgait.simulation.mujoco.scene import TIME_STEP, build_scene, motor_gains, scene_text
from bipedgait.simulation.mujoco.worlds import built_model, floor_height, own_model
from bipedgait.simulation.result import FALLEN, FALLS_OVER, Record, Simulation, random_push


def walk_in_mujoco(
    gait: Gait,
    steps: int,
    push: tuple[float, int],
    gains: tuple[float | None, float | None],
    scenes: tuple[Path | None, PathLike | None],
    show: Callable[[float, float], None],
) -> Simulation:
    """Steps are the plan's, by the clock. Each phase is a whole number of MuJoCo's steps.

    `scenes` are the user's own, and where to save one that is built.
    """
    if gait.robot.config.phases:
        raise InputError(
            "The MuJoCo scene has no latches for the joints that [[phases]] lock. "
            "Choose the hybrid engine."
        )
    from_rest = gait.start_stop
    plan = gait.trajectory(steps if from_rest else steps_in_cycle(gait), rate=1 / TIME_STEP)
    cycle = np.unique(plan.step)
    steps = len(cycle) if from_rest else steps
    follower = _Follower(gait, plan, ground_of(gait, steps), gains, scenes)
    follower.walker.perturb(random_push(push[0], follower.walker.freedoms, push[1]))
    record, samples, reason = Record("mujoco", gait), follower.samples, None
    numbers: list[int] = []
    for step in range(steps):
        first, planned = len(samples), int(cycle[step % len(cycle)])
        rows = np.flatnonzero(plan.step == planned)
        reason = follower.follow(rows)
        numbers += [cycle[0] + step] * (len(samples) - first)
        if reason:
            break
        last, end = samples[-1], rows[-1]
        error = distance_between((last.q, last.v), (plan.q[end], plan.v[end]))
        length = step_length(gait, samples[first], last, planned)
        record.complete_step(error, plan.time[end] - plan.time[rows[0]], length)
        follower.exchange_springs()
        show(step + 1, steps)
    motion = recorded(samples, numbers, phase=np.array(follower.phases), **gait._setting)
    return record.result(reason, motion, slip_of(samples))


class _Follower:
    def __init__(
        self,
        gait: Gait,
        plan: Trajectory,
        ground: SceneGround,
        gains: tuple[float | None, float | None],
        scenes: tuple[Path | None, PathLike | None],
    ) -> None:
        robot, (own, saved), motors = gait.robot, scenes, motor_gains(gait.robot, *gains)
        self._kp, self._kd = np.array([motors.get(name, (0, 0)) for name in plan.joint_names]).T
        scene = None if own else build_scene(robot, gait.parameters, ground, gains)
        if own is None:
            self.walker = MujocoRobot(robot, built_model(robot, scene_text(scene)))
        else:
            model = own_model(own, ground)
            self.walker = MujocoRobot(robot, model, (floor_height(model) or 0.0) * ground.level)
            model.dof_armature[self.walker.dofs] += TIME_STEP * self._kd  # as in a built scene
        self.walker.place(plan.q[0], plan.v[0])
        save_scene(scene, self.walker, saved)
        self._springs = 0 if own else len(spring_lines(robot, 0))
        # kd acts on the rate at the end of a time step.
        rates = (plan.v + TIME_STEP * plan.a)[:, 6:]
        self._controls = plan.torque + self._kp * plan.q[:, 7:] + self._kd * rates
        self._plan, self._ground = plan, ground
        self._normal = ground_axes(math.radians(ground.slope_deg))[:, 2]
        self._fallen_height = FALLEN * _lowest_mass_height(plan, ground)
        self.samples: list[Sample] = []
        self.phases: list[int] = []

    def follow(self, rows: Indices) -> str | None:
        """These rows of the plan. Gives why it fell, if it did."""
        walker, plan = self.walker, self._plan
        with warnings_kept() as warnings:
            for phase in np.split(rows, np.flatnonzero(np.diff(plan.phase[rows])) + 1):
                walker.model.opt.timestep = np.ptp(plan.time[phase]) / (len(phase) - 1)
                for tick, row in enumerate(phase):
                    motors, last = (self._controls[row], self._kp, self._kd), row == phase[-1]
                    if last or tick % TICKS_A_SAMPLE == 0:
                        walker.aim(motors)
                        self.samples.append(walker.sample(self._normal))
                        self.phases.append(plan.phase[row])
                        if self._ground.height(walker.centre_of_mass) < self._fallen_height > 0:
                            return FALLS_OVER
                    if not last:
                        walker.advance(motors)
                    if warnings:
                        return f"MuJoCo broke down: {warnings[0]}"
        return None

    def exchange_springs(self) -> None:
        """The config gives them for the stance leg and the swing leg, which have now changed."""
        springs = self.walker.model.tendon_stiffness[: 2 * self._springs]
        springs[:] = np.roll(springs, self._springs)


def ground_of(gait: Gait, steps: int) -> SceneGround:
    if abs(gait.slope_deg * gait.turn_rate) > 1e-8:
        raise InputError(
            "A gait that turns on a slope walks a spiral ramp, which the MuJoCo scene cannot hold. "
            "Choose the hybrid engine."
        )
    return SceneGround(gait.slope_deg, None, gait.stairs, treads=steps + 2)


def save_scene(scene: Any, walker: MujocoRobot, path: PathLike | None) -> None:
    if path is not None:
        with replacing(path) as file:
            file.write(scene_text(scene, (walker.data.qpos, walker.data.qvel)).encode())


def step_length(gait: Gait, first: Sample, last: Sample, step: int) -> float:
    """From the foot that began the step to the one that ends it, along the heading asked."""
    move = last.foot_point[1 - step % 2] - first.foot_point[step % 2]
    heading = gait.turn_rate * (first.time + last.time) / 2
    along = pin.rpy.rotate("z", heading) @ ground_axes(math.radians(gait.slope_deg))[:, 0]
    return float(move @ along)


def distance_between(*states: tuple[Array, Array]) -> float:
    """In the base's tilt and spin, and the joints' angles and rates."""
    (q, v), (planned_q, planned_v) = states
    up, planned = (pin.XYZQUATToSE3(each[:7]).rotation[2].copy() for each in (q, planned_q))
    tilt = math.atan2(float(np.linalg.norm(np.cross(up, planned))), up @ planned)
    return float(np.linalg.norm([tilt, *(q - planned_q)[7:], *(v - planned_v)[3:]]))


def _lowest_mass_height(plan: Trajectory, ground: SceneGround) -> float:
    model = plan.robot.designed_model(plan.parameters, symmetric=False)
    data = model.createData()
    return min(ground.height(pin.centerOfMass(model, data, q)) for q in plan.q[::TICKS_A_SAMPLE])
