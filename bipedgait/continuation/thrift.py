"""Along a curve, most Jacobians can be extrapolated from earlier ones at no cost."""

from __future__ import annotations

import math
from collections import deque

import numpy as np

from bipedgait.arrays import Array
from bipedgait.continuation.curve import System
from bipedgait.continuation.extrapolation import newton_terms

HISTORY = 4  # evaluated Jacobians that the polynomial passes through
MOST_SKIPPED = 9  # in a row
USUAL_RESIDUALS = 2  # in a step: one to correct the prediction, and one to confirm


class Thrifty:
    """A system that skips more Jacobians for as long as that costs no extra residual."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._known: deque[tuple[float, Array]] = deque(maxlen=HISTORY)  # by arclength
        self._last: tuple[Array, Array] | None = None  # the latest x, and the move to it
        self._arclength = 0.0
        self._residuals, self._usual = 0, USUAL_RESIDUALS
        self._skipped, self._allowed = 0, 1

    def residual(self, x: Array) -> Array:
        self._residuals += 1
        return self._system.residual(x)

    def jacobian(self, x: Array) -> Array:
        last, before = self._last or (x, 0 * x)
        move = x - last
        # Anything but a step onward is a correction in trouble, which needs the real thing.
        if not move @ before >= 0.25 * (before @ before):
            self._allowed, self._skipped = max(self._allowed // 2, 1), MOST_SKIPPED
            return self._system.jacobian(x)
        self._last, self._arclength = (x, move), self._arclength + math.sqrt(move @ move)
        laboured = self._skipped and self._residuals > self._usual
        if not self._skipped:
            self._usual = max(self._residuals, USUAL_RESIDUALS)
        self._residuals = 0
        if len(self._known) == HISTORY and not laboured and self._skipped < self._allowed:
            self._skipped += 1
            nodes, jacobians = map(np.array, zip(*self._known, strict=True))
            terms = newton_terms(nodes, jacobians.reshape(HISTORY, -1), self._arclength)
            return terms.sum(axis=0).reshape(jacobians[0].shape)
        if self._skipped == self._allowed or laboured:
            self._allowed = min(max(self._skipped + (-1 if laboured else 1), 1), MOST_SKIPPED)
        self._skipped = 0
        self._known.append((self._arclength, self._system.jacobian(x)))
        return self._known[-1][1]
