"""The controller: from the state and the commands to what each motor does."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from bipedgait.arrays import Array
from bipedgait.control.body import AIR, Body
from bipedgait.control.footsteps import Planner
from bipedgait.control.gains import Gains
from bipedgait.control.masses import Masses
from bipedgait.control.motors import MotorCommand, Motors
from bipedgait.control.references import step_table as at
from bipedgait.control.references.repertoire import Repertoire
from bipedgait.control.standing import Standing, can_stop
from bipedgait.control.state import State
from bipedgait.control.steering import COMMANDS, Steering, command_limits
from bipedgait.control.stepping import Stepping
from bipedgait.control.tasks import Tasks
from bipedgait.control.whole_body import WholeBody
from bipedgait.errors import InputError
from bipedgait.options import finite_number
from bipedgait.robot.model import GRAVITY

LONGEST_GAP = 1.0  # beats between calls, after which what it was doing is forgotten
FALLEN = 0.3  # the cosine of the trunk's tilt
ABSURD = 1e6  # in any unit of the state
UNHURRIED = 0.2  # the most that the last step's clock was off, for a stop
MOST_CHANCES = 3  # to stop, that are passed up in a row; some robots' steps are always hurried


class Balance:
    """Walks a repertoire of gaits. `Controller` adds the making of one."""

    def __init__(self, body: Body, repertoire: Repertoire, gains: Gains) -> None:
        self._body, self._repertoire, self._gains = body, repertoire, gains
        rows = np.vstack([step.rows for stride in repertoire.strides for step in stride])
        angles = rows[:, at.JOINTS][:, : len(body.names)]
        self._whole_body = WholeBody(body, gains, (angles.min(axis=0), angles.max(axis=0)))
        self._planner = Planner(body, gains)
        ends = command_limits(body, repertoire, gains).tolist()
        self._limits = {name: (low, high) for name, (low, high) in zip(COMMANDS, ends, strict=True)}
        self._sure = np.abs(repertoire.velocities).max(axis=0).tolist()  # what the gaits do
        self.robot, self.parameters = body.robot, body.parameters
        self.reset()

    def __repr__(self) -> str:
        return f"<Controller of {self.robot.name}: {len(self._repertoire.strides)} gaits>"

    @property
    def joint_names(self) -> list[str]:
        return list(self._body.names)

    @property
    def start(self) -> Array:
        """`q` for standing on both feet, on ground at z = 0."""
        return self._body.standing.copy()

    @property
    def limits(self) -> dict[str, tuple[float, float]]:
        """The lowest and highest value of each command."""
        return dict(self._limits)

    @property
    def following(self) -> dict[str, float]:
        """The commands as it follows them now: clipped, and changing no faster than it can."""
        return dict(zip(COMMANDS, self._steering.velocity.tolist(), strict=True))

    def reset(self) -> None:
        """Forget the past. The next call finds the robot standing."""
        body, gains = self._body, self._gains
        self._state, self._steering = State(body, gains), Steering(body, self._repertoire, gains)
        self._motors = Motors(body, gains)
        self._mode: Standing | Stepping | None = None
        self._time: float | None = None
        self._masses = Masses(body, gains)
        self._posed: tuple[object, Array] | None = None  # the last call's mode and posture
        self._lag = np.zeros(len(body.names))
        self._chances = 0

    def __call__(
        self,
        time: float,
        q: ArrayLike,
        v: ArrayLike,
        speed: float = 0.0,
        side_speed: float = 0.0,
        turn_rate: float = 0.0,
    ) -> MotorCommand:
        """`q` and `v` are those of `robot.model`. Call it at about 500 Hz."""
        time, (q, v) = finite_number("time", time), self._checked(q, v)
        command = self._clipped(speed, side_speed, turn_rate)
        dt = 0.0 if self._time is None else time - self._time
        if not 0 <= dt <= LONGEST_GAP * self._body.beat:
            self.reset()
            dt = 0.0
        self._time, state, joints = time, self._state, np.array([q[7:], v[6:]])
        if max(np.abs(q).max(), np.abs(v).max()) < ABSURD:
            state.measure(q, v)
            if state.trunk[2, 2] > FALLEN:
                self._masses.learn(state, dt)
                tasks = self._eased(self._tasks(dt, command), dt)
                solution = self._whole_body.solve(state, tasks, self._masses)
                if solution is None:
                    return self._motors.coast(dt, joints)
                out = self._motors.command(dt, state, solution, tasks.posture[0])
                help_ = out.kp * (out.q - joints[0]) + out.kd * (out.v - joints[1])
                self._masses.expect(state, solution.lift, solution.acceleration, help_)
                return out
        self._mode = None
        self._masses.forget()
        return self._motors.coast(dt, joints)

    def _join_gait(self, q: Array, v: Array, velocity: Array) -> None:
        """For `simulate`: take over a robot that is already in a gait, as its left foot lands."""
        self.reset()
        state, steering = self._state, self._steering
        stride = self._repertoire.stride(velocity)
        steering.velocity = steering.command = velocity.copy()
        state.axes = velocity[2] * stride[0].duration / 2
        state.measure(q, v)
        state.contacts = list(stride[0].contacts[0])
        state.gradient = self._repertoire.gradient.copy()
        self._mode = Stepping(state, steering, self._planner, stride[0])

    def _checked(self, q: ArrayLike, v: ArrayLike) -> tuple[Array, Array]:
        model, arrays = self._body.model, []
        for name, values, size, base in (
            ("q", q, model.nq, "x, y, z and quaternion (x, y, z, w)"),
            ("v", v, model.nv, "linear and angular velocity in its own axes"),
        ):
            try:
                array = np.array(values, dtype=float)
            except (TypeError, ValueError) as error:
                raise InputError(f"{name} must be {size} numbers, not {values!r}.") from error
            if array.shape != (size,):
                raise InputError(
                    f"{name} must have the shape ({size},), not {array.shape}: the root link's "
                    f"{base}, then the {model.nv - 6} joints of `joint_names`."
                )
            if not np.isfinite(array).all():
                index = int(np.isfinite(array).argmin())
                joint = index - size + model.nv - 6
                owner = f'joint "{self._body.names[joint]}"' if joint >= 0 else "the root link"
                raise InputError(
                    f"{name}[{index}], of {owner}, is {array[index]}. It must be finite."
                )
            arrays.append(array)
        length = math.hypot(*arrays[0][3:7].tolist())
        if abs(length - 1) > 0.01:
            raise InputError(f"q[3:7] must be a unit quaternion, but its length is {length:.3g}.")
        arrays[0][3:7] /= length
        return arrays[0], arrays[1]

    def _clipped(self, *commands: float) -> Array:
        speed, side_speed, turn_rate = (
            min(max(finite_number(name, value), low), high)
            for (name, (low, high)), value in zip(self._limits.items(), commands, strict=True)
        )
        # The faster it goes, the less it can turn or sidestep.
        body, gains = self._body, self._gains
        fastest = max(abs(speed), abs(self._steering.velocity[0]), 1e-9)
        turn = max(gains.cornering * GRAVITY / fastest, self._sure[2])
        side = max(gains.sidestepping * body.leg * GRAVITY / fastest, self._sure[1])
        return np.array(
            [speed, min(max(side_speed, -side), side), min(max(turn_rate, -turn), turn)]
        )

    def _tasks(self, dt: float, command: Array) -> Tasks:
        state, steering, mode = self._state, self._steering, self._mode
        if mode is None:
            state.turn_axes(state.yaw)
            steering.heading = state.axes
            mode = Standing(state, steering)
        steering.command = command
        if isinstance(mode, Stepping):
            steering.advance(state, dt)
            speed, straining = float(steering.velocity[0]), self._motors.straining
            steering.governor.watch(dt, speed, mode.step.flies, straining)
            if mode.breaks_into_run:
                run = mode.coming[mode.step.side]
                mode = Stepping(state, steering, self._planner, run, before=mode.step)
            elif mode.over(dt):
                mode = self._after(mode)
        if isinstance(mode, Standing):
            self._mode, outcome = mode, mode.tasks(dt)
            if isinstance(outcome, Tasks):
                return outcome
            stride = self._repertoire.stride(steering.velocity)
            mode = Stepping(state, steering, self._planner, stride[outcome])
        self._mode = mode
        return mode.tasks(dt)

    def _eased(self, tasks: Tasks, dt: float) -> Tasks:
        """Styles hold the arms differently, so the posture's jump between them is spread out."""
        (angles, rates, accelerations), beat = tasks.posture, self._body.beat
        if self._posed is not None and self._posed[0] is not self._mode:
            self._lag += self._posed[1] - angles
        self._posed = self._mode, angles
        self._lag *= math.exp(-dt / beat)
        tasks.posture = angles + self._lag, rates - self._lag / beat, accelerations
        return tasks

    def _after(self, last: Stepping) -> Standing | Stepping:
        state, steering = self._state, self._steering
        steering.count_step()
        state.turn_axes(last.turn)
        could_stop = steering.still and state.contacts != [AIR, AIR] and can_stop(state)
        self._chances = self._chances + 1 if could_stop else 0
        if could_stop and (abs(last.rate - 1) < UNHURRIED or self._chances > MOST_CHANCES):
            self._chances = 0
            return Standing(state, steering)
        if last.step.flies and not last.following.flies:
            run = self._repertoire.stride(last.step.velocity)[1 - last.step.side]
            return Stepping(state, steering, self._planner, last.following, before=run)
        return Stepping(state, steering, self._planner, last.following, last.drop)
