"""Bounds on functions of x, turned into equations and box bounds by slack variables."""

from __future__ import annotations

import numpy as np

from bipedgait.arrays import Array
from bipedgait.continuation.newton import Constraints, Values


class WithSlacks:
    """The last equations of `system`, f(x) = 0, become f(x) = slack with lower ≤ slack ≤ upper."""

    def __init__(self, system: Constraints, lower: Array, upper: Array) -> None:
        self._system, self._size, self._slacks = system, len(system.lower), len(lower)
        self.lower = np.concatenate([system.lower, lower])
        self.upper = np.concatenate([system.upper, upper])

    def extended(self, x: Array) -> Array:
        """x, with the slacks that come nearest to meeting the equations."""
        equations = self._system.values(x).equations
        joined = np.concatenate([x, equations[len(equations) - self._slacks :]])
        return np.clip(joined, self.lower, self.upper)

    def values(self, x: Array) -> Values:
        inner = self._system.values(x[: self._size])
        slacks = np.pad(x[self._size :], (len(inner.equations) - self._slacks, 0))
        return Values(inner.equations - slacks, inner.inequalities)

    def jacobian(self, x: Array) -> Values:
        inner = self._system.jacobian(x[: self._size])
        rows = len(inner.equations)
        return Values(
            np.hstack([inner.equations, -np.eye(rows, self._slacks, self._slacks - rows)]),
            np.pad(inner.inequalities, ((0, 0), (0, self._slacks))),
        )
