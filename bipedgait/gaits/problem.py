"""The periodicity map: which numbers of a gait are unknown, and the equations that they meet."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bipedgait.arrays import Array, largest
from bipedgait.dynamics.flow import DEFAULT_ACCURACY, TOLERANCES
from bipedgait.dynamics.step import Outcome, Propagate, Step
from bipedgait.gaits.conditions import Conditions, independent_rows

# The flow's error at a step's end stays below its tolerance times the step's amplification.
ERROR_BUDGET = 2e-9
FULL_TURN = 2 * np.pi


def accuracy_for(amplification: float) -> int:
    """The cheapest level of accuracy at which a residual can be trusted."""
    tolerable = ERROR_BUDGET / max(amplification, 1.0)
    last = len(TOLERANCES) - 1
    return next((level for level in range(last) if TOLERANCES[level] <= tolerable), last)


class Evaluated(NamedTuple):
    """What solving for a gait has computed, from which it can be described."""

    gait: Array
    outcomes: list[Outcome]
    linearised: list[tuple[Outcome, Outcome]]
    residual: Array


class Problem:
    """Gaits that repeat after `period` steps. A gait is an array with one step vector a row.

    Linear conditions and held entries are eliminated: a gait is an anchor plus `basis @ x` in each
    row, and the length of x is that of `metric` times the change.
    """

    def __init__(
        self,
        step: Step,
        conditions: Conditions,
        metric: Array,
        held: Collection[str],
        period: int = 1,
    ) -> None:
        self.step, self.conditions, self.period = step, conditions, period
        self.layout = layout = step.layout
        self.basis = _free_basis(conditions.linear, metric, [name in held for name in layout.names])
        self._projection = np.linalg.pinv(metric @ self.basis) @ metric
        self.size = period * self.basis.shape[1]

        last, coordinates = step.flows[-1], step.robot.coordinates
        decided = {coordinates.index(name) for name in step.equations.loops.joints}
        count = layout.coordinates
        kept = [i for i, row in enumerate(last.state_rows) if row % count not in decided]
        self._end_rows = np.array(kept, dtype=np.intp)
        self._periodic = np.array(last.state_rows, dtype=np.intp)[self._end_rows]
        self._periodic_seeds = layout.states + self._periodic
        self._turns = np.array(
            [(row < count and coordinates.angular[row]) / FULL_TURN for row in self._periodic]
        )
        self.generic = conditions.generic_vector(self.basis)
        _, (_, _, gradients) = step.begin_linearised(
            self.generic[: layout.states], self.generic, self.tied(self.basis)
        )
        self.generic_gradients = gradients
        rows = independent_rows(conditions.weights @ gradients)
        self.condition_weights, self.condition_values = (
            conditions.weights[rows],
            conditions.values[rows],
        )
        self._slope = step.launch.quantities["slope"]
        self.equations = period * (len(kept) + len(layout.switching_times) + len(rows) + 1) - 1

    @property
    def freedoms(self) -> int:
        return self.size - self.equations

    def gait(self, anchor: Array, x: Array) -> Array:
        return anchor + x.reshape(self.period, -1).dot(self.basis.T)

    def unknowns(self, change: Array) -> Array:
        """The x of a change of gait."""
        return (change.reshape(self.period, -1) @ self._projection.T).ravel()

    def tied(self, columns: Array) -> Array:
        """Seeds that change the state before a step together with the state at its end."""
        return np.vstack([columns[: self.layout.states], columns])

    @cached_property
    def seeds(self) -> list[Array]:
        """For each step: columns of x, then of its state before and its switching times alone."""
        layout, width = self.layout, self.basis.shape[1]
        alone = [*range(layout.states), *(layout.states + index for index in layout.times[:-1])]
        seeds = []
        for index in range(self.period):
            columns = np.zeros((layout.states + len(layout.names), self.size))
            before = (index - 1) % self.period
            columns[: layout.states, before * width : (before + 1) * width] = self.basis[
                : layout.states
            ]
            columns[layout.states :, index * width : (index + 1) * width] = self.basis
            seeds.append(np.hstack([columns, np.eye(len(columns))[:, alone]]))
        return seeds

    def advance(self, gait: Array, accuracy: int = DEFAULT_ACCURACY) -> list[Outcome]:
        states = self.layout.states
        return [
            self.step.advance(gait[i - 1, :states], gait[i], accuracy) for i in range(self.period)
        ]

    def linearise(
        self, gait: Array, how: str | Propagate = "steering"
    ) -> list[tuple[Outcome, Outcome]]:
        return [
            self.step.linearise(gait[index - 1, : self.layout.states], gait[index], seeds, how)
            for index, seeds in enumerate(self.seeds)
        ]

    def residual(self, gait: Array, outcomes: list[Outcome]) -> Array:
        parts = []
        for index, outcome in enumerate(outcomes):
            mismatch = outcome.end[self._end_rows] - gait[index][self._periodic]
            if mismatch.dot(mismatch) > 1:
                mismatch -= FULL_TURN * np.rint(mismatch * self._turns)
            conditions = self.condition_weights.dot(outcome.quantities) - self.condition_values
            parts += [mismatch, outcome.lock_errors, conditions]
            if index:
                slope = self._slope
                parts.append(outcome.quantities[[slope]] - outcomes[0].quantities[slope])
        return np.concatenate(parts)

    def jacobian(self, changes: list[Outcome], seeds: list[Array] | None = None) -> Array:
        """Of the residual, in x; or along the seeds that gave the changes, if not its own."""
        parts = []
        for index, change in enumerate(changes):
            own = (seeds or self.seeds)[index].take(self._periodic_seeds, axis=0)
            conditions = self.condition_weights.dot(change.quantities)
            parts += [change.end.take(self._end_rows, axis=0) - own, change.lock_errors, conditions]
            if index:
                slope = self._slope
                parts.append(change.quantities[[slope]] - changes[0].quantities[slope])
        return np.concatenate(parts)[:, : None if seeds else self.size]

    def amplification(self, changes: list[Outcome]) -> float:
        """How many times over a step can multiply an error in its start."""
        return max([largest(change.end[:, self.size :].ravel()) for change in changes] + [1.0])

    def errors(self, gaits: Sequence[Evaluated]) -> Array:
        """Each one's largest residual, counting the conditions that were left out as dependent."""
        worst = np.abs([each.residual for each in gaits]).max(axis=1, initial=0.0)
        if len(self.condition_values) == len(self.conditions.values):
            return worst
        missed = [
            [self.conditions.error(step.quantities) for step in each.outcomes] for each in gaits
        ]
        return np.maximum(worst, np.max(missed, axis=1))


def _free_basis(linear: Array, metric: Array, held: list[bool]) -> Array:
    """The changes that keep the linear conditions, orthonormal in the metric."""
    alone = linear[np.count_nonzero(linear, axis=1) == 1]
    moving = ~(np.array(held) | alone.any(axis=0))  # others stay exactly as they are
    _, gains, directions = np.linalg.svd(linear[:, moving])
    basis = np.zeros((len(held), moving.sum() - np.sum(gains > 1e-10)))
    basis[moving] = directions[len(directions) - basis.shape[1] :].T
    return basis @ np.linalg.inv(np.linalg.qr(metric @ basis, mode="r"))
