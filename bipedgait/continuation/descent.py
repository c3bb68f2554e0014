"""Lowering a cost under equations and inequalities, from a start that need not meet them.

Each step solves the quadratic program of the projected Newton method, in the metric of the cost's
Gauss–Newton Hessian. Levenberg–Marquardt damping keeps it where that model holds, and a secant
update learns the curvature that the constraints add.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from bipedgait.arrays import Array, Indices
from bipedgait.continuation.least_step import Jacobian, LeastStep, Solution, Values
from bipedgait.linear import inverse_root

NEARLY_MET = 2e-3  # the error that a last projection is trusted to remove
FAR = 0.1  # the error above which a failed step is shortened, and not only damped
SOFTNESS = 0.01  # of the constraints, as a share of their error
PATIENCE = 8  # iterations in which the error must fall by a fifth
BOLD_STEPS = 2
MOST_TRIES = 6  # with more and more damping, from one point
MOST_CORRECTIONS = 3
HOPELESS = 30.0  # a rise in the error that no correction would mend
LEAST_FIRST_DAMPING = 0.15
LENIENCY, MOST_LENIENCY = 2.0, 16.0
POOR, FAIR, GOOD = 0.05, 0.25, 0.6  # a step's gain, as a share of what the model promised


class Program(Protocol):
    def values(self, x: Array) -> Values: ...

    def cost(self, x: Array) -> float: ...

    def model(self, x: Array) -> tuple[Jacobian, Array, Array]:
        """The constraints' Jacobian; the cost's gradient; and its Hessian, not below zero."""


@dataclass(frozen=True, eq=False)
class Iterate:
    x: Array
    values: Values
    cost: float

    def merit(self, penalty: float) -> float:
        merit = self.cost + penalty * self.values.error
        return merit if math.isfinite(merit) else math.inf


@dataclass(frozen=True, eq=False)
class Model:
    jacobian: Jacobian
    gradient: Array
    hessian: Array

    def lagrangian_gradient(self, solution: Solution) -> Array:
        pulls, rows = solution.multipliers, solution.binding
        held = pulls.equations @ self.jacobian.equations
        return self.gradient - held - pulls.inequalities[rows] @ self.jacobian.inequalities[rows]


class Aiming(NamedTuple):
    least: LeastStep
    free: Array  # the step if nothing constrained it
    unheld: Values  # the linearised constraints after that step


@dataclass(eq=False)
class Descent:
    """It goes on until its last two steps gain less than `tolerance` of the cost on average, or
    the error stops falling."""

    program: Program
    tolerance: float
    most_iterations: int = 200
    # The inequalities that held the last step, hardest first.
    binding: Indices = field(default_factory=lambda: np.zeros(0, np.intp))
    _unit: float = 1.0  # of the cost
    _damping: float = 1.0
    _leniency: float = 1.0  # by which the constraints are softer, after steps that went too far
    _penalty: float = 0.0  # of the error, in the merit

    @np.errstate(all="ignore")  # a wild trial overflows, and is then refused
    def run(self, x: Array) -> Iterate:
        """From a start that is not far off, it sets out boldly; and if that fails, again not."""
        first = self._point(x)
        if NEARLY_MET < first.values.error < 1:
            last = self._descend(first, BOLD_STEPS)
            if last.values.error < 10 * NEARLY_MET:
                return last
            self._leniency, self._penalty = 1.0, 0.0
        return self._descend(first, 0)

    def _descend(self, first: Iterate, bold_steps: int) -> Iterate:
        x, trail = first.x, [first]
        if trail[0].values.error < NEARLY_MET and trail[0].cost:
            self._unit = abs(trail[0].cost)
            trail = [Iterate(x, trail[0].values, math.copysign(1.0, trail[0].cost))]
        self._damping = min(max(trail[0].values.error, LEAST_FIRST_DAMPING), 1.0)
        learnt, last = np.zeros((len(x), len(x))), None
        while len(trail) <= self.most_iterations and not self._is_done(trail):
            jacobian, gradient, hessian = self.program.model(trail[-1].x)
            model = Model(jacobian, gradient / self._unit, hessian / self._unit)
            if not (jacobian.is_finite and np.isfinite(hessian.sum() + gradient.sum())):
                break
            if last and trail[-2].values.error < FAR:
                change = model.lagrangian_gradient(last[1]) - last[0].lagrangian_gradient(last[1])
                learnt = _updated(model.hessian, learnt, trail[-1].x - trail[-2].x, change)
            moved = self._move(trail[-1], model, learnt, len(trail) <= bold_steps)
            if moved is None:
                break
            trail.append(moved[0])
            last = model, moved[1]
        return trail[-1]

    def _is_done(self, trail: list[Iterate]) -> bool:
        errors = [each.values.error for each in trail]
        # The cost of a start that misses its constraints is no yardstick.
        costs = [each.cost for each in trail[errors[0] > NEARLY_MET :][-3:]]
        if errors[-1] < min(NEARLY_MET, 10 * self.tolerance):
            steps = len(costs) - 1
            return len(trail) > 2 and np.ptp(costs) < steps * self.tolerance * abs(costs[-1])
        earlier = min(errors[:-PATIENCE], default=math.inf)
        return min(errors[-PATIENCE:]) > 0.8 * earlier and min(errors[-PATIENCE:]) > NEARLY_MET

    def _point(self, x: Array) -> Iterate:
        return Iterate(x, self.program.values(x), self.program.cost(x) / self._unit)

    def _move(
        self, here: Iterate, model: Model, learnt: Array, bold: bool
    ) -> tuple[Iterate, Solution] | None:
        """`learnt` is cleared if it would make the model curve downward.

        A `bold` step may raise the error. From the optimum of a nearby problem, the whole way to
        the new one does that, and a step that avoided it would raise the cost far more.
        """
        error, jacobian = here.values.error, model.jacobian
        for _ in range(MOST_TRIES):
            firmest = min(FAR, 3 * self.tolerance**0.5)
            softness = SOFTNESS * min(max(self._leniency * error, firmest), 3 * self._leniency)
            hessian = model.hessian + learnt
            scaling = inverse_root(hessian + self._damping * np.eye(len(here.x)))
            if scaling is None:
                learnt *= 0.0
                continue
            free = -scaling @ (model.gradient @ scaling)
            least = LeastStep(jacobian, softness, scaling)
            unheld = here.values.less(jacobian @ free, -1.0)
            solution = self._solve(least, unheld)
            step, pulls = free + solution.step, solution.multipliers
            needed = math.hypot(*map(np.linalg.norm, (pulls.equations, pulls.inequalities)))
            self._penalty = max(1.2 * needed, (self._penalty + needed) / 2)
            mended = error - solution.left.error
            rise = float(model.gradient @ step + step @ hessian @ step / 2)
            promised = max(self._penalty * mended - rise, 1e-300)
            aiming = Aiming(least, free, unheld)
            trial, gain, corrections = self._tried(here, aiming, solution, promised, bold)
            # After a step that needed every correction, a longer one would fail.
            with_ease = gain > GOOD and corrections < MOST_CORRECTIONS
            self._damping *= 1 / 3 if with_ease else 1.0 if gain > POOR else 4.0
            change = 1 / LENIENCY if gain > GOOD else 1.0 if gain > FAIR else LENIENCY
            self._leniency = min(max(self._leniency * change, 1.0), MOST_LENIENCY)
            if gain > POOR / 5:
                return trial, solution
            if promised < 0.01 * self.tolerance * abs(here.cost):
                break
        return None

    def _tried(
        self, here: Iterate, aiming: Aiming, solution: Solution, promised: float, bold: bool
    ) -> tuple[Iterate, float, int]:
        """Where a step leads, corrected or shortened; the share of its promise kept; and how many
        corrections it took."""
        (least, free, aimed), error = aiming, here.values.error
        step = free + solution.step

        def gain(point: Iterate) -> float:
            return (here.merit(self._penalty) - point.merit(self._penalty)) / promised

        trial, share, corrections = self._point(here.x + step), 1.0, 0
        while corrections < MOST_CORRECTIONS:  # the constraints curve: aim again, knowing how much
            if gain(trial) > GOOD or not trial.values.error < 2 * error + HOPELESS:
                break
            missed = trial.values.less(solution.left.less(aimed, 1.0), 1.0)
            again, corrections = self._solve(least, missed), corrections + 1
            first, second = trial, self._point(here.x + free + again.step)
            if gain(second) > gain(first):
                trial, solution, aimed = second, again, missed
            if not second.values.error < 0.5 * first.values.error:
                break
        if bold and trial.values.error < HOPELESS and -math.inf < gain(trial) < FAIR:
            return trial, (FAIR + GOOD) / 2, corrections
        while error > FAR and share > 0.1 and not gain(trial) > 2 * POOR * share:
            share /= 2
            trial = self._point(here.x + share * step)
        return trial, gain(trial), corrections

    def _solve(self, least: LeastStep, values: Values) -> Solution:
        solution = least.solve(values, min(1e-5, self.tolerance), self.binding)
        self.binding = solution.binding
        return solution


def _updated(known: Array, learnt: Array, step: Array, change: Array) -> Array:
    """What to add to a known Hessian: BFGS, damped as Powell does to keep the sum positive."""
    expected = (known + learnt) @ step
    curvature, seen = step @ expected, step @ change
    if not curvature > 1e-3 * abs(seen):
        return learnt + np.outer(change, change) / seen if seen > 0 else learnt
    if seen < 0.2 * curvature:
        change = change + (0.2 * curvature - seen) / (curvature - seen) * (expected - change)
    raised = learnt + np.outer(change, change) / (step @ change)
    return raised - np.outer(expected, expected) / curvature
