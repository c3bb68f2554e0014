"""A cost over one step, by quadrature at its nodes, with its gradient and its curvature."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import casadi as ca
import numpy as np

from bipedgait.arrays import Array, spread
from bipedgait.dynamics.compiling.kernels import Kernels
from bipedgait.dynamics.step import Outcome
from bipedgait.gaits.limits.sampling import SampleChanges, Samples
from bipedgait.gaits.requests.costs import Cost
from bipedgait.gaits.requests.targets import Symbols
from bipedgait.gaits.solver import PosedStep

STEP_WIDE = ("step_time", "step_length", "speed", "slope", "slope_deg")


class Integral:
    def __init__(self, posed: PosedStep, cost: Cost) -> None:
        self._step = step = posed.step
        shared = [*STEP_WIDE, *step.layout.parameters]
        names = [*posed.limits.signals, *shared]
        symbols = ca.SX.sym("signal", len(names))
        named = Symbols(dict(zip(names, ca.vertsplit(symbols), strict=True)), "minimize")
        rate = cost.rate(step.robot, step.motion, named)
        squares, rest = ca.vertcat(ca.SX(0, 1), *rate.squares), ca.SX(rate.rest)
        used = np.flatnonzero(ca.which_depends(ca.vertcat(squares, rest), symbols, 1)).tolist()
        inputs = ca.vertcat(ca.SX(0, 1), *(symbols[i] for i in used))
        count = len(posed.limits.signals)
        self._signals = np.array([index for index in used if index < count], dtype=np.intp)
        self._shared = [step.quantities.named[names[index]] for index in used if index >= count]
        total, self._has_rest = ca.sumsqr(squares) + rest, not rest.is_constant()
        jacobian = ca.jacobian(squares, inputs)
        curvature = 2 * jacobian.T @ jacobian + ca.hessian(rest, inputs)[0]
        self._curved = tuple(np.array(curvature.sparsity().get_triplet(), dtype=np.intp))
        entries = ca.vertcat(ca.SX(0, 1), *curvature.nonzeros())
        outputs = [ca.densify(each) for each in (total, ca.gradient(total, inputs), entries)]
        functions = [
            ca.Function("rate", [inputs], outputs[:1]),
            ca.Function("model", [inputs], outputs),
        ]
        self._kernels = Kernels(lambda: functions)

    def value(self, outcome: Outcome, samples: Sequence[Samples]) -> float:
        weights, durations = self._step.nodes[0].weights, self._step.durations(outcome)
        if durations.min() < 0:  # a phase that ran backward would earn a reward
            return np.inf
        means = [weights @ self._at_nodes("rate", outcome, each)[0][:, 0] for each in samples]
        return float(durations @ means)

    def model(
        self,
        outcome: Outcome,
        change: Outcome,
        samples: Sequence[Samples],
        changes: Sequence[SampleChanges],
    ) -> tuple[Array, Array]:
        """The gradient, and Gauss and Newton's Hessian."""
        step, size = self._step, change.quantities.shape[1]
        weights, d_shared = step.nodes[0].weights, change.quantities[self._shared]
        gradient, hessian = np.zeros(size), np.zeros((size, size))
        for duration, d_duration, own, d_own in zip(
            step.durations(outcome), step.durations(change), samples, changes, strict=True
        ):
            rates, slopes, entries = self._at_nodes("model", outcome, own)
            spans = duration * weights[:, None]
            slopes, curvatures = spans * slopes, self._curvatures(spans * entries)
            gradient += weights @ rates[:, 0] * d_duration

            # From signals to a node's variables, which are far fewer than the seeds; then on.
            count, felt = len(self._signals), d_own.seeds
            signals = d_own.signals[: len(weights)].take(self._signals, axis=1)
            variables = d_own.variables[: len(weights)]
            flat = variables.reshape(len(weights) * variables.shape[1], len(felt))
            gradient[felt] += (slopes[:, None, :count] @ signals).ravel() @ flat
            gradient += slopes[:, count:].sum(axis=0) @ d_shared
            bent = curvatures[:, :, :count] @ signals
            inner = flat.T @ (signals.mT @ bent[:, :count] @ variables).reshape(flat.shape)
            hessian[felt] += spread(inner, felt, size)
            across = spread((bent[:, count:] @ variables).sum(axis=0), felt, size)
            across += curvatures[:, count:, count:].sum(axis=0) / 2 @ d_shared
            hessian += np.vstack((across, d_shared)).T @ np.vstack((d_shared, across))
        return gradient, hessian

    def _curvatures(self, entries: Array) -> Array:
        """(node, input, input), from those entries that are not always zero."""
        count = len(self._signals) + len(self._shared)
        curvatures = np.zeros((len(entries), count, count))
        curvatures[:, *self._curved] = entries
        if self._has_rest:  # a user's rate may curve downward
            gains, axes = np.linalg.eigh(curvatures)
            return axes * np.abs(gains)[:, None] @ axes.mT
        return curvatures

    def _at_nodes(self, kernel: str, outcome: Outcome, samples: Samples) -> list[Array]:
        base, count = self._step.nodes[0].base, len(self._signals)
        inputs = np.empty((base, count + len(self._shared)))
        inputs[:, :count] = samples.signals[:base, self._signals]
        inputs[:, count:] = outcome.quantities[self._shared]
        return self._kernels.call(kernel, inputs, copies=base)


integral_of = lru_cache(maxsize=32)(Integral)
