"""One whole step: the impact, then each phase's flow, with derivatives by the chain rule."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import casadi as ca
import numpy as np

from bipedgait.arrays import Array, Indices, spread
from bipedgait.dynamics.bodies.mechanism import Mechanism
from bipedgait.dynamics.compiling.kernels import Call, Derivatives, Kernels
from bipedgait.dynamics.equations import Equations
from bipedgait.dynamics.flow import Flow
from bipedgait.dynamics.launch import build_launch
from bipedgait.dynamics.layout import layout_of
from bipedgait.dynamics.nodes import Nodes, clustered, evenly
from bipedgait.linear import times_sparse
from bipedgait.motion.phases import Motion, with_curves
from bipedgait.robot.biped import Biped
from bipedgait.robot.sides import real_side

PHASE_END = np.ones(1)
NOTHING = np.zeros(0)
EVEN_NODES, SMOOTH_NODES = 21, 13  # in a phase, before any are added

# (phase, state, flow vector) and the derivatives of the last two → states and their derivatives
Propagate = Callable[[int, Array, Array, Array, Array], tuple[Array, Array]]


@dataclass(slots=True, eq=False)
class Outcome:
    """What a step does. As a derivative, every array has one more axis, of the seeds' columns."""

    quantities: Array
    flow_vector: Array
    paths: list[Array]  # each phase's integrated state; its last row is the phase's end
    # Between phases: how far a joint locks from its locked angle, or a span ends from its state.
    inner_gaps: Array

    @property
    def end(self) -> Array:
        return self.paths[-1][-1]

    def columns(self, count: int) -> Outcome:
        """Of a derivative: along the first seeds only."""
        return self._changed(lambda array: array[..., :count])

    def spread(self, places: Indices, count: int) -> Outcome:
        """Of a derivative: along `count` seeds, of which its own are at these places."""
        return self if len(places) == count else self._changed(lambda a: spread(a, places, count))

    def _changed(self, change: Callable[[Array], Array]) -> Outcome:
        arrays = (self.quantities, self.flow_vector, self.inner_gaps, *self.paths)
        quantities, flow_vector, inner_gaps, *paths = map(change, arrays)
        return Outcome(quantities, flow_vector, paths, inner_gaps)


class LinearMotions(NamedTuple):
    """A phase's motions at its nodes."""

    rows: Array
    changes: Array  # (node, entry, seed), along only the seeds that the phase feels
    seeds: Indices  # which those are


class Step:
    """The step on the left foot. `before` is the vector of the previous such step, or at least
    the entries that it carries."""

    def __init__(self, robot: Biped, motion: Motion, side: int = 0) -> None:
        """If the motion is of the real robot, `side` 1 gives the mirror image of its right step."""
        self.motion, self.layout = motion, layout_of(robot, motion)
        robot = with_curves(robot, motion.curves)
        self.robot, self.side = real_side(robot, side) if motion.real else robot, side
        self.equations = equations = Equations(Mechanism(self.robot, motion), self.layout)
        self.coordinates, self.launch = equations.coordinates, build_launch(equations)
        self.quantities = self.launch.quantities
        self.flows = [Flow(equations, phase) for phase in range(len(motion.phases))]
        nodes = clustered(SMOOTH_NODES) if motion.is_smooth else evenly(EVEN_NODES)
        self.nodes = [nodes] * len(self.flows)
        self._inner_impacts = {
            index: Call(equations.inner_impact(index).jacobian)
            for index, phase in enumerate(motion.phases)
            if phase.event == "lock"
        }
        # Where the step vector has the state in which a phase opens, unless it opens by a lock.
        self._inner_states = {
            span.phases.stop: np.array([self.layout.places[name] for name in span.end])
            for span in self.layout.spans[:-1]
        }
        self._carried, self._vector_start = self.layout.carried, self.flows[0].size
        self._vector_end = self._vector_start + equations.flow_vector.numel()
        self._launch = Kernels(lambda: [self.launch.solved.value])
        self._launch_jacobian = Derivatives(lambda: [self.launch.solved.jacobian], self._launch)

    @property
    def kernels(self) -> list[Kernels]:
        """The costliest first."""
        return [flow.derivatives for flow in self.flows] + [flow.values for flow in self.flows]

    @property
    def inner_gaps(self) -> int:
        """How many an outcome has."""
        resumed = sum(self.flows[phase - 1].size for phase in self._inner_states)
        return resumed + len(self._inner_impacts)

    def durations(self, outcome: Outcome) -> Array:
        """Of each phase; or from an outcome's derivative, theirs."""
        vector = outcome.flow_vector
        return np.array([flow.duration_gradient @ vector[flow.entries] for flow in self.flows])

    def standstill(self, step_time: float, angles: Array | None = None) -> Array:
        """The step vector that stays at these coordinates, or in the standing pose."""
        angles = self.coordinates.standing if angles is None else angles
        return self.layout.standstill(self.robot, angles, step_time)

    def begin(self, before: Array, vector: Array) -> tuple[Array, Array, Array]:
        """The flow's first state, the flow vector and the quantities, with no integration."""
        given = np.concatenate((before[: self._carried], vector))
        return self._split(self._launch.call("launch", given)[0][0])

    def begin_linearised(
        self, before: Array, vector: Array, seeds: Array
    ) -> tuple[tuple[Array, Array, Array], tuple[Array, Array, Array]]:
        """The same, and their derivatives along `seeds`, columns over (carried, step vector)."""
        given = np.concatenate((before[: self._carried], vector))
        values, jacobian = self._launch_jacobian.call("launch_jacobian", given)
        return self._split(values[0]), self._split(times_sparse(jacobian, seeds))

    def advance(self, before: Array, vector: Array, accuracy: int | None = None) -> Outcome:
        state, flow_vector, quantities = self.begin(before, vector)
        paths: list[Array] = []
        gaps = NOTHING
        for phase, flow in enumerate(self.flows):
            if phase in self._inner_states:
                state, gap = self._resume(phase, paths[-1][-1], vector)
                gaps = np.concatenate((gaps, gap))
            elif phase:
                state, gap, _ = self._lock(phase, paths[-1][-1], flow_vector)
                gaps = np.concatenate((gaps, gap))
            level = flow.accuracy if accuracy is None else accuracy
            paths.append(flow.path(state, flow_vector[flow.entries], level))
        return Outcome(quantities, flow_vector, paths, gaps)

    def linearise(
        self, before: Array, vector: Array, seeds: Array, how: str | Propagate = "steering"
    ) -> tuple[Outcome, Outcome]:
        """The outcome, only as accurate as the kind of sensitivities, and its derivative."""
        (state, flow_vector, quantities), (d_state, d_vector, d_quantities) = self.begin_linearised(
            before, vector, seeds
        )
        value = Outcome(quantities, flow_vector, [], NOTHING)
        change = Outcome(d_quantities, d_vector, [], d_vector[:0])
        for phase, flow in enumerate(self.flows):
            if phase in self._inner_states:
                state, gap = self._resume(phase, value.end, vector)
                d_state, d_gap = self._resume(phase, change.end, seeds[self._carried :])
            elif phase:
                state, gap, jacobian = self._lock(phase, value.end, flow_vector)
                switched = jacobian @ np.concatenate((change.end, d_vector))
                d_state, d_gap = switched[: flow.size], switched[flow.size :]
            if phase:
                value.inner_gaps = np.concatenate((value.inner_gaps, gap))
                change.inner_gaps = np.concatenate((change.inner_gaps, d_gap))
            if isinstance(how, str):
                path, jacobians = flow.sensitivities(state, flow_vector, how)
                d_inputs = np.concatenate((d_state, d_vector.take(flow.active, axis=0)))
                d_path = jacobians @ d_inputs if len(path) > 1 else jacobians[0].dot(d_inputs)[None]
            else:
                entries = flow.entries
                path, d_path = how(phase, state, flow_vector[entries], d_state, d_vector[entries])
            value.paths.append(path)
            change.paths.append(d_path)
        return value, change

    def linearise_at(
        self, nodes: list[Nodes], outcome: Outcome, before: Array, vector: Array, seeds: Array
    ) -> tuple[Outcome, list[LinearMotions]]:
        """The derivative of a known outcome; and each phase's motions at its nodes, with theirs."""
        motions = []

        def propagate(
            phase: int, state: Array, own: Array, d_state: Array, d_own: Array
        ) -> tuple[Array, Array]:
            flow, path = self.flows[phase], outcome.paths[phase]
            felt = np.flatnonzero(d_state.any(axis=0) | d_own.any(axis=0))
            d_path, d_own = d_state[None, :, felt], d_own[:, felt]
            if not self.motion.is_smooth:
                d_inputs = np.concatenate((d_path[0], d_own.take(flow.active, axis=0)))
                d_path = flow.sensitivities(state, own, "path")[1] @ d_inputs
            rows, d_rows, d_states = flow.linearised_motions(nodes[phase], path, own, d_path, d_own)
            motions.append(LinearMotions(rows, d_rows, felt))
            return path, spread(d_states[nodes[phase].base - 1][None], felt, seeds.shape[1])

        return self.linearise(before, vector, seeds, propagate)[1], motions

    def landing_derivatives(self, name: str, vector: Array) -> tuple[Array, Array]:
        """A landing quantity's gradient and Hessian in the step vector, on ground of its slope."""
        symbols = self.launch.vector
        derivatives = ca.hessian(self.launch.landing[name], symbols)
        hessian, gradient = ca.Function("derivatives", [symbols], derivatives)(vector)
        return gradient.full().ravel(), hessian.full()

    def _split(self, rows: Array) -> tuple[Array, Array, Array]:
        start, end = self._vector_start, self._vector_end
        return rows[:start], rows[start:end], rows[end:]

    def _resume(self, phase: int, end: Array, vector: Array) -> tuple[Array, Array]:
        """A span's first state, which the vector has, and how far the flow before ended from it.
        It is linear, so it serves derivatives too."""
        stored = vector[self._inner_states[phase]]
        return stored[self.flows[phase].state_rows], end - stored[self.flows[phase - 1].state_rows]

    def _lock(self, phase: int, state: Array, flow_vector: Array) -> tuple[Array, Array, Array]:
        """A phase's first state, the lock errors, and the Jacobian of both in (state, vector)."""
        states, locked = self.layout.states, self.coordinates.phases
        locks = sorted(locked[phase] - locked[phase - 1])
        motions, jacobians = self.flows[phase - 1].motion_jacobians(PHASE_END, state, flow_vector)
        before, d_before = motions[0, :states], jacobians[0, :states]
        after, impact = self._inner_impacts[phase](np.concatenate((before, flow_vector)))
        d_after = impact[:, :states] @ d_before
        d_after[:, len(state) :] += impact[:, states:]
        rows = self.flows[phase].state_rows
        errors = before[locks] - self.coordinates.standing[locks]
        return after[0, rows], errors, np.concatenate((d_after[rows], d_before[locks]))
