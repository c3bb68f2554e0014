"""How much of its commands a robot has proved able to follow."""

from __future__ import annotations

import math

from bipedgait.control.body import Body
from bipedgait.control.gains import Gains
from bipedgait.robot.model import GRAVITY

BACK_OFF, REGAINED = 0.03, 0.002  # g, at which the top speed falls and rises
STRAIN_MEMORY = 2.0  # beats
LEAST_SHARE = 0.5


class Governor:
    """A gait that keeps a motor at its limit has nothing left to balance with, so it slows."""

    def __init__(self, body: Body, gains: Gains, fastest_walk: float) -> None:
        self._body, self._gains, self._fastest_walk = body, gains, fastest_walk
        self.top = math.inf  # forward
        self.share = 1.0  # of every command; it falls once the forward speed is low
        self._slow = gains.fastest_added * body.leg / body.beat
        self._strain = 0.0  # the recent share of the time with a leg's motor at its limit
        self._ceiling = math.inf
        self._flew = False

    def watch(self, dt: float, speed: float, flies: bool, straining: bool) -> None:
        body, gains = self._body, self._gains
        self._strain += min(dt / (STRAIN_MEMORY * body.beat), 1.0) * (straining - self._strain)
        # Each change of style is a risk, so a robot that cannot keep up a run does not try again.
        if self._flew and not flies and self.top <= speed + 1e-9:
            self._ceiling = self._fastest_walk
        self._flew = flies
        if self._strain > (gains.running_strain if flies else gains.walking_strain):
            change = BACK_OFF * GRAVITY * dt
            self.top = max(min(self.top, speed) - change, self._slow)
            if self.top == self._slow:
                self.share = max(self.share - change / self._slow, LEAST_SHARE)
        else:
            change = REGAINED * GRAVITY * dt
            self.top = min(self.top + change, self._ceiling)
            self.share = min(self.share + change / self._slow, 1.0)
