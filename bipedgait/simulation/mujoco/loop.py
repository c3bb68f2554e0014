"""A controller and MuJoCo in closed loop."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import mujoco
import numpy as np

from bipedgait.arrays import Array
from bipedgait.control.balance import Balance
from bipedgait.errors import InputError
from bipedgait.robot.anatomy.skeleton import UP
from bipedgait.robot.biped import Biped
from bipedgait.simulation.mujoco.messages import warnings_kept
from bipedgait.simulation.mujoco.robot import MujocoRobot, Sample
from bipedgait.simulation.mujoco.scene import build_scene, scene_text
from bipedgait.simulation.mujoco.worlds import (
    WorldConditions,
    built_model,
    floor_height,
    own_model,
)
from bipedgait.simulation.result import FALLEN, FALLS_OVER

PERIOD = 0.002  # s between the controller's calls
PUSH_TIME = 0.1  # s


def balancing_scene(
    robot: Biped, parameters: Mapping[str, float], conditions: WorldConditions
) -> Any:
    """With motors that give the torque asked, and rotors that the robot's model may lack."""
    scene = build_scene(robot, parameters, conditions.ground, (0.0, 0.0))
    scene.find("default/geom").set("friction", repr(conditions.friction))
    for joint in scene.iterfind("worldbody//joint[@armature]"):
        if not float(joint.get("armature")):
            joint.set("armature", repr(conditions.rotors * robot.mass))
    for inertial in scene.iter("inertial"):
        for key in ("mass", "diaginertia"):
            values = (conditions.mass * float(each) for each in inertial.get(key).split())
            inertial.set(key, " ".join(map(repr, values)))
    return scene


class Loop:
    def __init__(
        self, controller: Balance, path: Path | None, conditions: WorldConditions | None = None
    ) -> None:
        """`path` is the user's own scene, if any."""
        self.controller, self.conditions = controller, conditions or WorldConditions()
        robot, ground, floor = controller.robot, self.conditions.ground, 0.0
        self.scene = None
        if path is None:
            self.scene = balancing_scene(robot, controller.parameters, self.conditions)
            model = built_model(robot, scene_text(self.scene))
        else:
            model = own_model(path, ground)
            floor = (floor_height(model) or 0.0) * ground.level
        self._substeps = math.ceil(PERIOD / model.opt.timestep - 1e-9)
        model.opt.timestep = PERIOD / self._substeps
        self.walker, self.floor = MujocoRobot(robot, model, floor), floor
        if not self.walker.free:
            raise InputError(f"The controller needs the base of {robot.name} to be wholly free.")
        self.restart()

    @property
    def time(self) -> float:
        return self._ticks * PERIOD

    def restart(self) -> None:
        """From standing."""
        walker = self.walker
        mujoco.mj_resetData(walker.model, walker.data)
        self.controller.reset()
        walker.place(self.controller.start, np.zeros(self.controller.robot.model.nv))
        self._fallen_height = FALLEN * walker.centre_of_mass[2]
        self._ticks, self._pushes = 0, list[tuple[int, Array]]()
        self._queue = deque[tuple[Array, Array, Array]]()
        self.reason: str | None = None  # why it fell

    def push(self, change: Array) -> None:
        """Give it this much speed along x and y, by a force on the root link."""
        force = np.array([*change, 0.0]) * self.walker.mass / PUSH_TIME
        self._pushes.append((self._ticks + round(PUSH_TIME / PERIOD), force))

    def run(self, ticks: int, command: Array) -> None:
        walker, commands = self.walker, command.tolist()
        with warnings_kept() as warnings:
            for _ in range(ticks):
                if self._pushes:
                    self._pushes = [each for each in self._pushes if each[0] > self._ticks]
                    walker.push(sum((force for _, force in self._pushes), np.zeros(3)))
                out = self.controller(self.time, *walker.state(), *commands)
                self._queue.append((out.torque + out.kp * out.q + out.kd * out.v, out.kp, out.kd))
                if len(self._queue) > 1 + round(self.conditions.delay / PERIOD):
                    self._queue.popleft()
                for _ in range(self._substeps):
                    walker.advance(self._queue[0])
                self._ticks += 1
                if warnings:
                    self.reason = f"MuJoCo broke down: {warnings[0]}"
                    return
        feet = min(walker.contact_point(side, UP)[2] for side in (0, 1))
        height = walker.centre_of_mass[2] - feet
        if self.scene is not None:  # where nothing but the feet meets the ground
            height = min(height, self.conditions.ground.height(walker.centre_of_mass))
        if height < self._fallen_height:
            self.reason = FALLS_OVER

    def sample(self) -> Sample:
        with warnings_kept():
            return self.walker.sample(UP)._replace(time=self.time)
