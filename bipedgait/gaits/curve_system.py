"""A problem with one freedom, in the form that curve following takes."""

from __future__ import annotations

from bipedgait.arrays import Array
from bipedgait.dynamics.flow import DEFAULT_ACCURACY
from bipedgait.dynamics.step import Outcome
from bipedgait.gaits.problem import Problem, accuracy_for


class CurveSystem:
    """It keeps its latest evaluations, so that describing a gait repeats no integration."""

    def __init__(self, problem: Problem, anchor: Array, sensitivities: str = "steering") -> None:
        self.problem, self.anchor, self._sensitivities = problem, anchor, sensitivities
        self.gait = anchor
        self.outcomes: list[Outcome] = []
        self.linearised: list[tuple[Outcome, Outcome]] = []
        self.amplification = 1.0
        self._accuracy = DEFAULT_ACCURACY

    def residual(self, x: Array) -> Array:
        self.gait = self.problem.gait(self.anchor, x)
        self.outcomes = self.problem.advance(self.gait, self._accuracy)
        return self.problem.residual(self.gait, self.outcomes)

    def jacobian(self, x: Array) -> Array:
        gait = self.problem.gait(self.anchor, x)
        self.linearised = self.problem.linearise(gait, self._sensitivities)
        changes = [change for _, change in self.linearised]
        self.amplification = self.problem.amplification(changes)
        self._accuracy = accuracy_for(self.amplification)
        return self.problem.jacobian(changes)
