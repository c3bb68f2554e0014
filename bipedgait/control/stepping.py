"""One step of a gait, bent to the plan of footsteps."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from bipedgait.arrays import Array
from bipedgait.control.body import AIR, FLAT
from bipedgait.control.footsteps import Footstep, Outlook, Planner, Situation
from bipedgait.control.references import step_table as at
from bipedgait.control.references.step_table import StepTable
from bipedgait.control.state import State, turned
from bipedgait.control.steering import Steering
from bipedgait.control.tasks import (
    FootTask,
    Glide,
    Tasks,
    planted_task,
    sole_motion,
    swing_task,
    thrust_task,
    trunk_task,
)
from bipedgait.robot.model import GRAVITY

# In legs and beats
REPLAN = 0.05
SAME_HEIGHT = 0.02  # as a share of it
TOUCHING = 0.003
LONGEST_WAIT, GROPING, STOPPED = 0.3, 0.2, 0.02  # for a late landing: time, and speeds downward
LEAST_GLIDE, LEAST_DROP_TIME, DEEPEST_DROP = 0.08, 0.4, 0.3
RISING_TIME = 1.2  # for lowered hips; any quicker, and the robot would hop


class Stepping:
    def __init__(
        self,
        state: State,
        steering: Steering,
        planner: Planner,
        step: StepTable,
        drop: Glide | None = None,
        before: StepTable | None = None,
    ) -> None:
        """`drop` lowers the hips. `before` is the like step of the style that it is leaving. The
        gait of the steps to come is chosen now, and then kept."""
        self.state, self.steering, self.planner = state, steering, planner
        self._velocity = steering.ahead(step.duration)
        self.coming = steering.repertoire.stride(self._velocity, step.flies)
        self.following, model = self.coming[1 - step.side], self.coming[step.side]
        if step.flies and not model.flies:  # it lands as in a run, and walks on from there
            self.following, model = self.following.from_lift_off(), step
        self.step = at.swinging_between(step, before or step, model)
        self.time, self.rate = 0.0, 1.0  # the gait's clock, and how fast it runs
        self.turn = 0.0  # from this step's axes to the next one's
        self.plan: Footstep | None = None
        self._since_plan, self._waited, self._settled = math.inf, 0.0, False
        self._glides: dict[int, Glide] = {}  # each swinging foot's offset from the gait's
        state.contacts[self.step.side] = FLAT
        state.stand_on(self.step.side, self.step.contacts[0][self.step.side])
        lower = step.rows[0, at.COM][2] - state.height(state.com)
        sinking = 0.0 if before is None else step.rows[0, at.RISE] - state.com_rate[2]
        self.drop = drop or Glide(np.array([lower]), np.array([sinking]))
        self._outlook = self._look_ahead()

    @property
    def _height(self) -> float:
        return float(max(self.step.height - self.drop.value[0], self.step.height / 2))

    def _look_ahead(self) -> Outlook:
        side, velocity = self.step.side, self._velocity + self.steering.trim
        steps = self.step, self.following, self.coming[side], self.coming[1 - side]
        return self.planner.look_ahead(steps, velocity, self._height)

    @property
    def breaks_into_run(self) -> bool:
        """As the trailing foot lifts, since a run's step begins with that foot in the air."""
        step = self.step
        return self.coming[step.side].flies and not step.flies and self.time >= step.lift_off

    def over(self, dt: float) -> bool:
        """Run the clock, and say whether the swing foot has landed."""
        self.time += self.rate * dt
        self._since_plan += dt
        state, step, body, other = self.state, self.step, self.state.body, 1 - self.step.side
        left = step.duration - self.time
        if left > state.gains.early * step.duration:
            return False
        height = state.clearance(other) - step.landing[2]
        if left > 0:
            return height < TOUCHING * body.leg
        self._waited += dt
        if height < TOUCHING * body.leg or self._waited > LONGEST_WAIT * body.beat:
            return True
        moving = abs(state.twist(body.legs[other].frames[FLAT])[2])
        return not step.flies and moving < STOPPED * body.leg / body.beat

    def tasks(self, dt: float) -> Tasks:
        state, step, body = self.state, self.step, self.state.body
        row = self._follow_contacts()
        plan = self.plan
        if plan is None or (self._since_plan >= REPLAN * body.beat and self.time < step.duration):
            if state.contacts[step.side] == FLAT and 0.25 < self.time / step.duration < 0.8:
                state.feel_sole(step.side, min(self._since_plan, 2 * REPLAN * body.beat))
                if not self._settled:
                    self._settled = True
                    state.feel_foothold()
            plan = self._replan(row)
        remaining = max(step.duration - self.time, 0.0) / self.rate
        feet = [self._foot(side, row[at.FEET[side]], dt, remaining) for side in (0, 1)]
        # In a hurried step, only the feet can keep up with the gait.
        pace, drop = float(min(self.rate, 1 / self.rate)), self.drop
        least_time = LEAST_DROP_TIME if drop.goal[0] > drop.value[0] or step.flies else RISING_TIME
        fall = drop.advance(dt, max(remaining, least_time * body.beat))[0]
        angles, rates, accelerations = row[at.JOINTS].reshape(3, -1)
        trunk = row[at.TRUNK], pace * row[at.TRUNK_RATE], pace**2 * row[at.TRUNK_ACCELERATION]
        height, rise = row[at.COM][2] - drop.value[0], pace * row[at.RISE] - drop.rate[0]
        least = 0.0 if step.flies else state.gains.least_load
        pressure = state.origin[:2] + row[at.PRESSURE] + plan.pressure
        if AIR not in state.contacts:
            pressure += step.trailing_share(row) * self._trailing_offset(row)
        return Tasks(
            feet,
            trunk_task(state, trunk, self.steering.heading - state.axes, self.steering.velocity[2]),
            (angles, pace * rates, pace**2 * accelerations),
            thrust_task(state, height, rise, pace**2 * row[at.THRUST] - fall, least),
            state.supported(pressure),
        )

    def _trailing_offset(self, row: Array) -> Array:
        """From the gait's place for that foot, while it is on the ground."""
        state, other = self.state, 1 - self.step.side
        if state.contacts[other] == AIR:
            return np.zeros(2)
        return (state.soles[other].translation - state.origin - row[at.FEET[other]][:3])[:2]

    def _follow_contacts(self) -> Array:
        state, side, other = self.state, self.step.side, 1 - self.step.side
        row, contacts = self.step.at(self.time)
        lifted = state.contacts[other] == AIR or state.overstretched(other)
        state.contacts = list(contacts)
        if lifted:
            state.contacts[other] = AIR
        if contacts[side] != AIR:
            state.stand_on(side, contacts[side])
        for foot in (0, 1):
            if state.contacts[foot] == AIR and foot not in self._glides:
                (pose, twist), columns = sole_motion(state, foot), row[at.FEET[foot]]
                offsets = pose - columns[at.POSE], twist - self.rate * columns[at.RATE]
                self._glides[foot], self._since_plan = Glide(*offsets), math.inf
        return row

    def _foot(self, side: int, columns: Array, dt: float, remaining: float) -> FootTask:
        state, body = self.state, self.state.body
        rate = self.rate if remaining else 0.0
        pose, twist = columns[at.POSE], rate * columns[at.RATE]
        acceleration = rate**2 * columns[at.ACCELERATION]
        if state.contacts[side] != AIR:
            roll_over = np.array([pose[4], twist[4], acceleration[4]])
            return planted_task(state, side, columns[at.FORCE], roll_over)
        glide = self._glides[side]
        if side == self.step.side:
            remaining += self.step.duration / 2
        elif not remaining:
            glide.goal[2] -= GROPING * body.leg / body.beat * dt
        acceleration += glide.advance(dt, max(remaining, LEAST_GLIDE * body.beat))
        return swing_task(state, side, (pose + glide.value, twist + glide.rate, acceleration))

    def _replan(self, row: Array) -> Footstep:
        state, steering, step, body = self.state, self.steering, self.step, self.state.body
        other, left = 1 - step.side, max(step.duration - self.time, 1e-6)
        columns, glide, following = row[at.FEET[other]], self._glides.get(other), self.following
        foot, moving = (state.soles[other].translation - state.origin)[:2], np.zeros(2)
        if glide is not None:
            foot = columns[at.POSE][:2] + glide.value[:2]
            moving = self.rate * columns[at.RATE][:2] + glide.rate[:2]
        until_mid_step = left / self.rate + following.duration / 2
        self.turn = steering.heading - state.axes + steering.velocity[2] * until_mid_step
        if not body.legs[0].turns[2]:
            self.turn = state.yaw
        height = self._height
        handover = np.interp(self.time, step.rows[:, at.TIME], step.handovers)
        lingering = 1 - math.exp(-math.sqrt(GRAVITY / height) * handover)
        now = Situation(
            row=row,
            left=left,
            com=(state.com - state.origin)[:2] - lingering * self._trailing_offset(row),
            momentum=state.momentum(),
            rim=state.rims[step.side],
            foot=foot,
            foot_velocity=moving,
            last=self.plan and replace(self.plan, remaining=left / self.rate),
        )
        if abs(height / self._outlook.height - 1) > SAME_HEIGHT:
            self._outlook = self._look_ahead()
        self.plan = plan = self.planner.plan(self._outlook, now, self.turn)
        rate = left / plan.remaining
        if glide is not None:
            glide.rate = glide.rate + (self.rate - rate) * columns[at.RATE]
            pose = following.rows[0, at.FEET[other]][at.POSE].copy()
            pose[:2] = plan.landing + turned(self.turn) @ pose[:2]
            pose[2] += step.landing[2]
            pose[5] += self.turn
            glide.goal = pose - step.rows[-1, at.FEET[other]][at.POSE]
        self.rate, self._since_plan = rate, 0.0
        self.drop.goal[0] = min(self._drop_to_reach(now, plan), DEEPEST_DROP * body.leg)
        return plan

    def _drop_to_reach(self, now: Situation, plan: Footstep) -> float:
        """How far below the gait's the hips must be at the landing, for both legs to reach."""
        state, step, height = self.state, self.step, self._outlook.height
        omega = math.sqrt(GRAVITY / height)

        def coasted(place: Array, momentum: Array, time: float) -> Array:
            travel = math.sinh(omega * time) / (height * omega)
            return place * math.cosh(omega * time) + momentum * travel

        ahead = coasted(now.com - plan.pressure, now.momentum, plan.remaining) + plan.pressure
        ahead -= coasted(now.row[at.COM][:2], now.row[at.MOMENTUM], now.left)
        shifts = {1 - step.side: ahead - plan.landing + step.landing[:2]}
        if not step.flies:
            shifts[step.side] = ahead
        need = 0.0
        for side, shift in shifts.items():
            leg = step.rows[-1, at.FEET[side]][at.LEG]
            longest = max(
                float(leg @ leg), (state.gains.stretch * state.body.legs[side].length) ** 2
            )
            level = leg[:2] + shift
            highest = math.sqrt(max(longest - float(level @ level), 0.3 * longest))
            need = max(need, leg[2] + state.gradient @ level - highest)
        return need
