"""From the commands to the velocity and heading that the steps aim at."""

from __future__ import annotations

import cmath
import math

import numpy as np

from bipedgait.arrays import Array
from bipedgait.control.body import Body
from bipedgait.control.gains import Gains
from bipedgait.control.governor import Governor
from bipedgait.control.references.repertoire import Repertoire
from bipedgait.control.state import State
from bipedgait.robot.model import GRAVITY

COMMANDS = ("speed", "side_speed", "turn_rate")
STILL = 1e-3  # m/s and rad/s
SLACK, OWED = 0.35, 1.0  # rad that the heading may lead the trunk, and that are made up later
# In legs a beat: an error beyond the first is a push or a change of command, not a bias.
STEADY, MOST_TRIM = 0.03, 0.2


def command_limits(body: Body, repertoire: Repertoire, gains: Gains) -> Array:
    """(command, end): the gaits' own ranges, and what moving the footsteps adds to them."""
    pace, leg = body.leg / body.beat, body.legs[0]
    step_time = repertoire.stride(np.zeros(3))[0].duration
    turn = min(gains.fastest_turn / body.beat, 1.6 * leg.yaw_range / step_time)
    if not leg.turns[2]:
        turn = gains.fastest_turn / body.beat / 2
    added = np.array([gains.fastest_added * pace, gains.fastest_sideways * pace, turn])
    lowest, highest = repertoire.velocities.min(axis=0), repertoire.velocities.max(axis=0)
    return np.array([np.minimum(lowest, -added), np.maximum(highest, added)]).T


class Steering:
    def __init__(self, body: Body, repertoire: Repertoire, gains: Gains) -> None:
        self.body, self.repertoire, self.gains = body, repertoire, gains
        self.heading = 0.0  # in the world
        self._units = np.array([body.leg, body.leg, 1.0]) / body.beat  # of a velocity
        self.rest()

    def rest(self) -> None:
        self._owed = 0.0  # rad of turning that the trunk has yet to make up
        self.governor = Governor(self.body, self.gains, self.repertoire.fastest_walk)
        self.command = np.zeros(3)
        self.velocity = np.zeros(3)  # the command, changing no faster than the robot can
        self.trim = np.zeros(3)  # added to the velocity, to cancel a steady error
        self._lags = [np.zeros(3), np.zeros(3)]  # of the last two steps: x, y and their time
        self._asked = [np.zeros(2)] * 3

    @property
    def still(self) -> bool:
        return bool(max(np.abs(self.command).max(), np.abs(self.velocity).max()) < STILL)

    def ahead(self, time: float) -> Array:
        """The velocity after this long. The faster it goes, the less it can speed up or slow."""
        gains, body = self.gains, self.body
        forward, leftward, turn = (self.governor.share * self.command - self.velocity).tolist()
        forward = min(forward, self.governor.top - float(self.velocity[0]))
        pace = abs(float(self.velocity[0])) * body.beat / body.leg
        most = gains.acceleration * GRAVITY * time / (1 + 2 * pace)
        share = min(1.0, most / (math.hypot(forward, leftward) + 1e-12))
        most = gains.turn_acceleration * time / body.beat**2
        turn = min(max(turn, -most), most)
        return self.velocity + np.array([share * forward, share * leftward, turn])

    def advance(self, state: State, dt: float) -> None:
        before, self.velocity = self.velocity, self.ahead(dt)
        # What one gait needed would carry another too far.
        change = math.hypot(*((self.velocity - before) / self._units).tolist())
        self.trim *= math.exp(-change / self.gains.trim_range)
        (forward, leftward, turn), yaw = self.velocity.tolist(), state.axes + state.yaw
        course = min(max(self.heading + self._owed + turn * dt, yaw - OWED), yaw + OWED)
        self.heading = min(max(course, yaw - SLACK), yaw + SLACK)
        self._owed = course - self.heading
        made = complex(*state.com_rate[:2].tolist()) * cmath.rect(1, state.axes - self.heading)
        self._lags[1] += dt * (forward - made.real), dt * (leftward - made.imag), dt

    def count_step(self) -> None:
        pace, stride = self.body.leg / self.body.beat, self._lags[0] + self._lags[1]
        self._lags = [self._lags[1], np.zeros(3)]
        self._asked = [*self._asked[1:], self.velocity[:2].copy()]
        if math.dist(self._asked[0], self._asked[-1]) < STEADY * pace and stride[2]:
            error = np.clip(stride[:2] / stride[2], -STEADY * pace, STEADY * pace)
            trim = self.trim[:2] + self.gains.trim * error
            self.trim[:2] = np.clip(trim, -MOST_TRIM * pace, MOST_TRIM * pace)
