"""The one quadratic program: the shortest step that nearly meets linearised constraints."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import daqp
import numpy as np

from bipedgait.arrays import Array, Indices
from bipedgait.continuation.rows import Rows

MOST_ADDED = 60  # broken rows that join the working set at a time; most others mend with them
MOST_ROUNDS = 25
ACTIVE = 3  # DAQP's mark for a row that starts out at its lower bound


@dataclass(frozen=True, eq=False)
class Values:
    """Wanted: equations = 0 and inequalities ≥ 0."""

    equations: Array
    inequalities: Array

    @cached_property
    def error(self) -> float:
        violations = np.minimum(self.inequalities, 0.0)
        return float(np.sqrt(self.equations @ self.equations + violations @ violations))

    def less(self, other: Values, share: float) -> Values:
        return Values(
            self.equations - share * other.equations, self.inequalities - share * other.inequalities
        )


@dataclass(frozen=True, eq=False)
class Jacobian:
    equations: Array
    inequalities: Rows

    def __matmul__(self, step: Array) -> Values:
        return Values(self.equations @ step, self.inequalities @ step)

    @property
    def is_finite(self) -> bool:
        change = self @ np.ones(self.equations.shape[1])
        return bool(np.isfinite(change.equations.sum() + change.inequalities.sum()))


@dataclass(frozen=True, eq=False)
class Solution:
    step: Array
    binding: Indices  # the inequalities that hold it, hardest first
    multipliers: Values  # how fast its squared length, halved, would fall with each constraint
    left: Values  # the linearised constraints after it


class LeastStep:
    """Minimises |y|² + (|equations|² + |broken inequalities|²) / damping², where the step is
    `scaling @ y`. The damping bounds the step, and copes with rank that a Jacobian loses."""

    def __init__(self, jacobian: Jacobian, damping: float, scaling: Array | None = None) -> None:
        self._rows, self._damping = jacobian.inequalities, damping
        equations = jacobian.equations if scaling is None else jacobian.equations @ scaling
        self._left, self._gains, right = np.linalg.svd(equations, full_matrices=False)
        self._right, self._scaling, self._equations = right, scaling, jacobian.equations
        # Across the equations, a detour costs more than its length: these shrink it to match.
        self._shrink = 1 - damping / np.hypot(self._gains, damping)
        self._places = np.full(self._rows.shape[0], -1)  # of each row among those kept
        self._kept = np.zeros((2, 0, equations.shape[1]))

    def solve(self, values: Values, tolerance: float, binding: Indices | None = None) -> Solution:
        """`binding` is that of a solution nearby, from which to start."""
        shares = self._gains / (self._gains**2 + self._damping**2)
        step = start = self._scaled(-(shares * (values.equations @ self._left)) @ self._right)
        chosen = np.zeros(0, np.intp) if binding is None else binding
        weights, slack = np.ones(len(chosen)), None
        for _ in range(MOST_ROUNDS):
            if len(chosen):
                rows, matrix = self._taken(chosen)
                room = values.inequalities[chosen] + rows @ start
                solved = _least_distance(matrix, -room, self._damping, weights > 0)
                if solved is None:
                    break  # the step so far is still one to try
                weights, step = solved, start + self._scaled(self._shrunk(solved @ matrix))
            slack = values.inequalities + self._rows @ step
            is_broken = slack < -tolerance
            is_broken[chosen] = False
            broken = np.flatnonzero(is_broken)
            # Soft rows may outnumber the unknowns, but twice over no step comes near them all.
            if not len(broken) or np.count_nonzero(weights) > 2 * len(step):
                break
            if len(chosen) > len(step):  # the time goes with the square of their number
                chosen, weights = chosen[weights > 0], weights[weights > 0]
            added = broken[np.argsort(slack[broken], kind="stable")[:MOST_ADDED]]
            chosen, weights = np.append(chosen, added), np.append(weights, np.zeros(len(added)))
        order = np.argsort(-weights, kind="stable")[: np.count_nonzero(weights)]
        pulls = np.zeros(len(values.inequalities))
        pulls[chosen] = weights
        left = Values(
            values.equations + self._equations @ step,
            values.inequalities + self._rows @ step if slack is None else slack,
        )
        multipliers = Values(-left.equations / self._damping**2, pulls)
        return Solution(step, chosen[order], multipliers, left)

    def _scaled(self, y: Array) -> Array:
        return y if self._scaling is None else self._scaling @ y

    def _shrunk(self, rows: Array) -> Array:
        return rows - (rows @ self._right.T * self._shrink) @ self._right

    def _taken(self, chosen: Indices) -> tuple[Array, Array]:
        """These inequalities' rows, and the same in the axes of the detour. They are kept, since
        most recur from one solve to the next."""
        if len(new := chosen[self._places[chosen] < 0]):
            rows = self._rows[new]
            in_axes = self._shrunk(rows if self._scaling is None else rows @ self._scaling)
            self._places[new] = self._kept.shape[1] + np.arange(len(new))
            self._kept = np.concatenate((self._kept, (rows, in_axes)), axis=1)
        rows, in_axes = self._kept.take(self._places[chosen], axis=1)
        return rows, in_axes


def _least_distance(
    matrix: Array, bound: Array, damping: float, active: np.ndarray
) -> Array | None:
    """The multipliers of the shortest (w, s) with matrix @ w + damping × s ≥ bound, whose product
    with the matrix is w. None if round-off defeats the solver."""
    count = len(matrix)
    rows = np.hstack([matrix, damping * np.eye(count)])
    norms, width = np.sqrt(np.vecdot(rows, rows)), rows.shape[1]
    scale = max(float((bound / norms).max()), 1e-300)
    _, _, outcome, details = daqp.solve(
        np.eye(width),
        np.zeros(width),
        rows / norms[:, None],
        np.full(count, 1e30),
        bound / (scale * norms),
        (ACTIVE * active).astype(np.intc),
        primal_tol=1e-9,
        iter_limit=20 * count + 100,
    )
    if outcome < 0 and active.any():
        return _least_distance(matrix, bound, damping, np.zeros(count, bool))
    return np.fmax(-details["lam"], 0.0) * scale / norms if outcome > 0 else None
