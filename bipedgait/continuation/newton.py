"""Projected Newton for equations, inequalities and box bounds (Algorithm 3)."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from bipedgait.arrays import Array

TOLERANCE = 1e-10
# Levenberg–Marquardt damping in proportion to the error. It keeps convergence quadratic, bounds
# each step, and copes with the rank that a Jacobian loses at a singular point.
DAMPING = 0.3
REUSE_JACOBIAN_BELOW = 0.03  # ratio of successive errors


@dataclass(frozen=True, eq=False)
class Values:
    """Wanted: equations = 0 and inequalities ≥ 0. A Jacobian has the same two parts."""

    equations: Array
    inequalities: Array

    @property
    def error(self) -> float:
        violations = np.minimum(self.inequalities, 0.0)
        return float(np.sqrt(self.equations @ self.equations + violations @ violations))

    def less(self, other: Values, share: float) -> Values:
        return Values(
            self.equations - share * other.equations, self.inequalities - share * other.inequalities
        )


class Constraints(Protocol):
    lower: Array
    upper: Array

    def values(self, x: Array) -> Values: ...

    def jacobian(self, x: Array) -> Values: ...


@dataclass(frozen=True, eq=False)
class Correction:
    x: Array
    converged: bool
    jacobians: int
    # The inequalities, then the lower and upper bounds, that held the last step: hardest first.
    binding: list[int] = field(default_factory=list)


def projected_newton(
    system: Constraints,
    x: Array,
    shift: tuple[Values, float] | None = None,
    most_jacobians: int = 10,
) -> Correction:
    """Take the smallest steps that meet the linearised constraints, less `shift`."""

    def values_at(point: Array) -> Values:
        values = system.values(point)
        return values.less(*shift) if shift else values

    values, jacobian, jacobians, setbacks = values_at(x), None, 0, 0
    binding: list[int] = []
    best = np.inf
    while values.error > TOLERANCE:
        if jacobian is None:
            if jacobians == most_jacobians:
                break
            jacobian, jacobians = system.jacobian(x), jacobians + 1
            if not np.isfinite(jacobian.equations.sum() + jacobian.inequalities.sum()):
                break
        step, binding = smallest_step(values, jacobian, system.lower - x, system.upper - x)
        x = np.clip(x + step, system.lower, system.upper)
        previous, values = values.error, values_at(x)
        if not values.error < REUSE_JACOBIAN_BELOW * previous:
            jacobian = None
        # The first step is a prediction, so its error is no yardstick.
        setbacks += values.error > 0.8 * best
        best = min(best, values.error)
        if setbacks > 2:
            break
    return Correction(x, bool(values.error <= TOLERANCE), jacobians, binding)


def smallest_step(
    values: Values, jacobian: Values, lower: Array, upper: Array
) -> tuple[Array, list[int]]:
    """The damped least-norm step under the linearised constraints, and the rows that bind it."""
    damping = DAMPING * values.error
    size = len(lower)
    left, gains, right = np.linalg.svd(jacobian.equations)
    rank = len(gains)
    step = -right[:rank].T @ (gains / (gains**2 + damping**2) * (values.equations @ left[:, :rank]))
    # In these axes the cost of leaving that step is a plain sum of squares.
    axes = right.T * (damping / np.hypot(np.pad(gains, (0, size - rank)), damping))
    rows = np.vstack([jacobian.inequalities, np.eye(size), -np.eye(size)])
    room = np.concatenate([values.inequalities, -lower, upper]) + rows @ step

    chosen = np.zeros(len(room), dtype=bool)
    detour, weights = np.zeros(size), np.zeros(0)
    while (violated := (room + rows @ detour < -0.1 * TOLERANCE) & ~chosen).any():
        chosen |= violated
        softened = np.hstack([rows[chosen] @ axes, damping * np.eye(chosen.sum())])
        solution, weights = _least_distance(softened, -room[chosen])
        detour = axes @ solution[:size]
    order = np.argsort(-weights)[: np.count_nonzero(weights)]
    return step + detour, np.flatnonzero(chosen)[order].tolist()


def _least_distance(matrix: Array, bound: Array) -> tuple[Array, Array]:
    """The shortest w with matrix @ w ≥ bound, and its multipliers (Lawson and Hanson's method)."""
    from scipy.optimize import nnls

    scale = np.abs(bound).max()
    stacked = np.vstack([matrix.T, bound / scale])
    goal = np.zeros(len(stacked))
    goal[-1] = 1.0
    weights = nnls(stacked, goal, maxiter=50 * len(bound))[0]
    miss = stacked @ weights - goal
    # The last entry is minus the squared norm of `miss`, which is the accurate way to get it.
    return scale * miss[:-1] / (miss @ miss), weights
