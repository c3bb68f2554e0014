"""A request for a gait, as equations, inequalities and a cost on the unknowns."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bipedgait.arrays import Array, Indices, largest, spread
from bipedgait.continuation.least_step import Jacobian, Values
from bipedgait.continuation.rows import Products, Stacked
from bipedgait.dynamics.flow import DEFAULT_ACCURACY, ROUGH
from bipedgait.dynamics.step import Outcome
from bipedgait.gaits.families.stability import stability_margins
from bipedgait.gaits.figures import SAMPLED
from bipedgait.gaits.limits.events import Continuity
from bipedgait.gaits.limits.limit import Rule
from bipedgait.gaits.limits.sampling import SampleChanges, Samples
from bipedgait.gaits.problem import accuracy_for
from bipedgait.gaits.requests.costs import Cost
from bipedgait.gaits.requests.integral import Integral, integral_of
from bipedgait.gaits.requests.refinement import Refinement
from bipedgait.gaits.requests.request import Request
from bipedgait.gaits.requests.step_rows import StepRows
from bipedgait.gaits.requests.targets import Aims, Measure
from bipedgait.gaits.solver import Solver

ALIKE = 0.05  # the most by which a guide's rows may differ
LONG_MOVE = 1e-3  # in x; it leaves a residual far above the error of the coarsest exact flow


@dataclass(frozen=True, eq=False)
class Evaluation:
    x: Array
    accuracy: int | None
    gait: Array
    outcomes: list[Outcome]
    samples: list[list[Samples]]  # of each phase of each step; none if nothing needs them
    readings: list[Array]


@dataclass(frozen=True, eq=False)
class Linearisation:
    jacobian: Jacobian
    steps: list[tuple[Outcome, list[SampleChanges], Indices]]  # each along its own columns


class RequestSystem:
    """Equations: periodicity, the targets, and last the bounded measures, for slacks to take up.
    Inequalities: each step's limits, the jumps in torque, then stability.

    It remembers its latest point, since a Jacobian and a cost are asked for where the values were.
    """

    def __init__(
        self,
        solver: Solver,
        anchor: Array,
        request: Request,
        refinement: Refinement | None = None,
        cost: Cost | None = None,
        guide: Solver | None = None,
    ) -> None:
        """`guide` is the solver of a robot so nearly the same that its Jacobians may serve."""
        self.solver, self.anchor, self.request, self._cost = solver, anchor, request, cost
        self.problem = solver.problem(
            request.moving, dimensionless=True, period=len(anchor), boundary=request.boundary
        )
        steps = solver.steps(len(anchor))
        self.aims = Aims([each.step for each in steps], *request.aims(solver, len(anchor)))
        self.upper = np.full(self.problem.size, np.inf)
        self.lower = -self.upper
        sampled = cost or request.enforce or self.aims.needs_samples
        self._steps = [
            StepRows(posed, request, refinement[index] if refinement else None)
            for index, posed in enumerate(steps if sampled else ())
        ]
        smooth = solver.motion.is_smooth and "joints" in request.enforce
        self._continuity = Continuity(solver.step.robot, request.boundary) if smooth else None
        self.accuracy: int | None = None  # of the flow; a Jacobian may set what values need
        self._latest: Evaluation | None = None
        self._guide = guide and RequestSystem(guide, anchor, request, refinement)
        if self._guide and not self._is_like(self._guide):
            self._guide = None

    def gait(self, x: Array) -> Array:
        return self.problem.gait(self.anchor, x)

    def values(self, x: Array) -> Values:
        at = self._at(x)
        equations = [self.problem.residual(at.gait, at.outcomes), self.aims(at.readings)[0]]
        margins = [
            each
            for step, outcome, samples in zip(self._steps, at.outcomes, at.samples, strict=False)
            for each in step.margins(outcome, samples)
        ]
        if self._continuity:
            ends = [step.at_ends(own) for step, own in zip(self._steps, at.samples, strict=True)]
            margins.append(self._continuity.margins(ends))
        return Values(
            np.concatenate(equations), np.concatenate([*margins, self._stability(at.gait)])
        )

    def jacobian(self, x: Array) -> Jacobian:
        return self._guide.jacobian(x) if self._guide else self._linearise(self._at(x)).jacobian

    def cost(self, x: Array) -> float:
        at = self._at(x)
        parts = zip(self._integrals, at.outcomes, at.samples, strict=True)
        return sum(each.value(outcome, samples) for each, outcome, samples in parts) / len(at.gait)

    def model(self, x: Array) -> tuple[Jacobian, Array, Array]:
        """The Jacobian, and the cost's gradient and Hessian."""
        at = self._at(x)
        linear = self._linearise(at)
        gradient, hessian = np.zeros(len(x)), np.zeros((len(x), len(x)))
        for index, (change, samples, columns) in enumerate(linear.steps):
            own = self._integrals[index].model(
                at.outcomes[index], change, at.samples[index], samples
            )
            gradient[columns] += own[0]
            hessian += spread(spread(own[1], columns, len(x)).T, columns, len(x))
        return linear.jacobian, gradient / len(at.gait), hessian / len(at.gait)

    def miss(self) -> float:
        """How far the anchor is from its targets and outside its bounds, in natural units."""
        rows = self.aims(self._at(np.zeros(self.problem.size)).readings)[0]
        lower, upper = np.pad(self.aims.ranges, ((0, 0), (len(rows) - len(self.aims.bounds), 0)))
        return float(np.abs(rows - np.clip(rows, lower, upper)).max(initial=0.0))

    def measured(self, measure: Measure) -> float:
        """Of the anchor."""
        steps = [part.step for part in self.problem.parts]
        return Aims.measured(steps, measure, self._at(np.zeros(self.problem.size)).readings)

    @cached_property
    def rules(self) -> list[Rule]:
        """What each inequality stands for, up to those of stability."""
        rules = [rule for step in self._steps for rule in step.rules]
        if self._continuity:
            phases = sum(len(step.nodes) for step in self._steps)
            joins = phases + (not self.request.boundary.periodic)
            rules += self._continuity.rules * (2 * joins)
        return rules

    @cached_property
    def _integrals(self) -> list[Integral]:
        assert self._cost
        return [integral_of(step.posed, self._cost) for step in self._steps]

    def _is_like(self, other: RequestSystem) -> bool:
        """Whether the two have the same rows, in the same order."""
        if other.problem.size != self.problem.size:
            return False
        other.accuracy = ROUGH
        ours, theirs = (each.values(np.zeros(self.problem.size)) for each in (self, other))
        return all(
            a.shape == b.shape and np.allclose(a, b, ALIKE, ALIKE)
            for a, b in (
                (ours.equations, theirs.equations),
                (ours.inequalities, theirs.inequalities),
            )
        )

    def _at(self, x: Array) -> Evaluation:
        latest = self._latest
        if latest and latest.accuracy == self.accuracy and np.array_equal(latest.x, x):
            return latest
        self._latest = self._evaluate(x)
        return self._latest

    def _evaluate(self, x: Array) -> Evaluation:
        gait = self.gait(x)
        is_far = self._latest and largest(x - self._latest.x) > LONG_MOVE
        accuracy = min(self.accuracy or 0, 0) if is_far else self.accuracy
        outcomes = self.problem.advance(gait, accuracy)
        samples, sampled = [], [np.zeros(len(SAMPLED))] * len(outcomes)
        for index, step in enumerate(self._steps):
            samples.append(step.limits.sample(outcomes[index], step.nodes, step.settings))
            signals = [each.signals[:, step.sampler.columns] for each in samples[-1]]
            sampled[index] = step.sampler.values(outcomes[index], signals)
        readings = [
            np.concatenate((a.quantities, b)) for a, b in zip(outcomes, sampled, strict=True)
        ]
        return Evaluation(x.copy(), self.accuracy, gait, outcomes, samples, readings)

    def _linearise(self, at: Evaluation) -> Linearisation:
        problem, size = self.problem, self.problem.size
        whole, steps, d_readings, d_ends = [], [], [], []
        margins: list[Array | Products] = []
        for index, (part, outcome) in enumerate(zip(problem.parts, at.outcomes, strict=True)):
            # A step depends only on its own unknowns and on the end of the one before.
            seeded = problem.columns[index]
            arguments = (*problem.vectors(at.gait, index), problem.seeds[index][:, seeded])
            columns, d_sampled = seeded[seeded < size], np.zeros((len(SAMPLED), 1))
            if self._steps:
                rows = self._steps[index]
                change, motions = part.step.linearise_at(rows.nodes, outcome, *arguments)
                own = change.columns(len(columns))
                samples = rows.limits.linearise(outcome, own, motions, rows.nodes, rows.settings)
                steps.append((own, samples, columns))
                margins += rows.gradients(outcome, own, samples, columns)
                d_sampled = spread(
                    rows.sampled_changes(outcome, own, at.samples[index], samples), columns, size
                )
                if self._continuity:
                    ends = rows.changes_at_ends(samples, len(columns))
                    d_ends.append(spread(ends, columns, size))
            else:
                change = part.step.linearise(*arguments)[1]
            whole.append(change.spread(seeded, problem.seeds[index].shape[1]))
            d_readings += [
                whole[-1].quantities[:, :size],
                np.broadcast_to(d_sampled, (len(SAMPLED), size)),
            ]
        if not self.solver.motion.is_smooth:
            self.accuracy = min(
                accuracy_for(problem.amplification(whole)) + 1, DEFAULT_ACCURACY + 2
            )
        margins += [self._continuity.margins(d_ends)] if self._continuity else []
        equations = [problem.jacobian(whole), self.aims(at.readings)[1] @ np.vstack(d_readings)]
        inequalities = Stacked([*margins, self._stability_gradient(at.x)])
        return Linearisation(Jacobian(np.vstack(equations), inequalities), steps)

    def _stability(self, gait: Array) -> Array:
        if self.request.most_radius is None:
            return np.zeros(0)
        return stability_margins(self.solver.multipliers(gait), self.request.most_radius)

    def _stability_gradient(self, x: Array) -> Array:
        """By differences: it is a second derivative of the flow."""
        if self.request.most_radius is None:
            return np.zeros((0, len(x)))
        here = self._stability(self.gait(x))
        moved = [self._stability(self.gait(x + 1e-6 * axis)) for axis in np.eye(len(x))]
        return (np.array(moved) - here).T / 1e-6
