"""The flow through one phase and its sensitivities, by CasADi's adaptive Runge–Kutta integrator."""

from __future__ import annotations

from functools import cached_property, lru_cache

import casadi as ca
import numpy as np

from bipedgait.arrays import Array, Indices
from bipedgait.dynamics.compiling.kernels import Derivatives, Kernels
from bipedgait.dynamics.equations import Equations
from bipedgait.dynamics.nodes import NODES, PROGRESS, Nodes
from bipedgait.linear import solution

END = PROGRESS[-1:]
TOLERANCES = (1e-10, 1e-11, 1e-12, 1e-13, 1e-14)  # of the flow, by level of accuracy
DEFAULT_ACCURACY = 2
ROUGH, ROUGH_TOLERANCE = -1, 1e-6  # a level that only steers
# Sensitivities: those that only steer Newton, those along the path, and those that are results.
SENSITIVITIES = {"steering": (1e-5, END), "path": (1e-7, PROGRESS), "precise": (1e-11, END)}
FLOWS = (*(f"flow{level}" for level in range(len(TOLERANCES))), "rough_flow")
MOST_STEPS = 20_000  # in one phase; beyond it the motion counts as too violent to follow
ROUGH_STEPS = 40  # between two nodes; a wild trial is given up early

Field = dict[str, ca.MX | ca.SX]  # a differential equation, as CasADi's integrators take it


class Flow:
    """Time runs from 0 to 1 in every phase, so durations are parameters like any other."""

    def __init__(self, equations: Equations, phase: int) -> None:
        self.motion = equations.motion(phase)
        self.free = equations.coordinates.integrated(phase)
        self.size = 2 * len(self.free)
        count = len(equations.coordinates)
        self.state_rows = [*self.free, *(count + index for index in self.free)]  # within (q, v)
        self._rate_rows = [count + row for row in self.state_rows]  # within (q, v, a)
        duration = equations.boundaries[phase + 1] - equations.boundaries[phase]
        self.entries = equations.flow_entries(phase)  # its `vector` is these of the flow vector
        self._parameters = len(self.entries)
        gradient = ca.evalf(ca.gradient(duration, equations.flow_vector))
        self.duration_gradient: Array = gradient.full().ravel()[self.entries]
        # A short phase gets its sensitivities at its nodes, and needs no integrator for them.
        self._integrates_sensitivities = not equations.mechanism.motion.is_smooth
        # Nor does it amplify its errors, so it can be integrated a level less finely.
        self.accuracy = DEFAULT_ACCURACY - equations.mechanism.motion.is_smooth
        # Checking and playing such a gait would repeat its last flow several times.
        self._remembered = lru_cache(maxsize=4)(self._integrate)
        self.values = Kernels(self._value_functions)
        self.derivatives = Derivatives(self._derivative_functions, self.values, self._choices)

    @cached_property
    def active(self) -> Indices:
        """The entries of its vector that the flow depends on."""
        used = self.motion.depends_on()[1 + self.size :]
        return np.flatnonzero(used | (self.duration_gradient != 0))

    def path(self, state: Array, vector: Array, accuracy: int) -> Array:
        """The integrated state at every node."""
        if not self.size:
            return np.zeros((NODES, 0))
        if self._integrates_sensitivities:
            return self.values.call(FLOWS[accuracy], state, vector)[0]
        return self._remembered(accuracy, state.tobytes(), vector.tobytes())

    def sensitivities(self, state: Array, vector: Array, kind: str) -> tuple[Array, Array]:
        """At the kind's times: the state, and its Jacobian in (state, active parameters)."""
        size, times = self.size, len(SENSITIVITIES[kind][1])
        if not size:
            return np.zeros((times, 0)), np.zeros((times, 0, len(self.active)))
        joined = self.derivatives.call(kind, state, vector)[0]
        return joined[:, :size], joined[:, size:].reshape(times, size, -1)

    def motions(self, progress: Array, states: Array, vector: Array) -> Array:
        """Rows of q, v, a, the loops' forces and what the other foot bears."""
        rows = self._inputs(progress, states, vector)
        return self.values.call(self.motion.name, rows, copies=len(rows))[0]

    def motion_jacobians(
        self, progress: Array, states: Array, vector: Array
    ) -> tuple[Array, Array]:
        """The same rows, and the Jacobian of each in (state, vector)."""
        rows = self._inputs(progress, states, vector)
        name = f"{self.motion.name}_jacobian"
        motions, jacobians = self.derivatives.call(name, rows, copies=len(rows))
        return motions, jacobians.reshape(len(rows), self.motion.size, -1)[:, :, 1:]

    def linearised_motions(
        self, nodes: Nodes, path: Array, vector: Array, d_path: Array, d_vector: Array
    ) -> tuple[Array, Array, Array]:
        """At the nodes: the motions, their derivatives, and those of the integrated state.

        `d_path` has a row for each point of the fine grid, or only for the start. Then the
        variational equation is collocated at the nodes, where its Jacobians are needed anyway.
        """
        rows, jacobians = self.motion_jacobians(nodes.progress, path[nodes.places], vector)
        size, base = self.size, nodes.base
        by_state, d_rows = jacobians[:, :, :size], jacobians[:, :, size:] @ d_vector
        if not size:
            return rows, d_rows, d_rows[:, :0]
        if len(d_path) == NODES:
            d_states = d_path[nodes.places]
        else:
            duration, rates = self.duration_gradient @ vector, self._rate_rows
            fields = duration * by_state[:base, rates]
            forcing = duration * d_rows[:base, rates]
            forcing += rows[:base, rates, None] * (self.duration_gradient @ d_vector)
            coupling = nodes.integration[:base, None, :, None] * fields.transpose(1, 0, 2)
            driven = d_path[0] + np.tensordot(nodes.integration[:base], forcing, 1)
            matrix = np.eye(base * size) - coupling.reshape(base * size, base * size)
            # If it is singular, the result is not finite, which is all that callers ask.
            at_base = solution(matrix, driven.reshape(len(matrix), -1)).reshape(driven.shape)
            d_states = d_path[0] + np.tensordot(nodes.integration, fields @ at_base + forcing, 1)
        d_rows += by_state @ d_states
        return rows, d_rows, d_states

    def resample(self, state: Array, vector: Array, progress: Array) -> Array:
        """The integrated state at any ascending values of progress."""
        if not self.size or not len(progress):
            return np.zeros((len(progress), self.size))
        accuracy = self.accuracy + self._integrates_sensitivities
        nodes = np.rint(progress * (NODES - 1)).astype(np.intp)
        if np.abs(PROGRESS[nodes] - progress).max() < 1e-14:  # the compiled flow has these times
            return self.path(state, vector, accuracy)[nodes]
        times = np.append(progress, 1.0)
        integrator = _integrator("resample", self._field, times, TOLERANCES[accuracy])
        return integrator(x0=state, p=vector)["xf"].full().T[:-1]

    def _integrate(self, accuracy: int, state: bytes, vector: bytes) -> Array:
        return self.values.call(FLOWS[accuracy], np.frombuffer(state), np.frombuffer(vector))[0]

    def _inputs(self, progress: Array, states: Array, vector: Array) -> Array:
        rows = np.empty((len(progress), 1 + self.size + len(vector)))
        rows[:, 0], rows[:, 1 : 1 + self.size], rows[:, 1 + self.size :] = progress, states, vector
        return rows

    @cached_property
    def _field(self) -> Field:
        progress, state = ca.MX.sym("t"), ca.MX.sym("x", self.size)
        vector = ca.MX.sym("p", self._parameters)
        motion = self.motion.value(ca.vertcat(progress, state, vector))
        rates = self._duration(vector) * motion[self._rate_rows]
        return self._as_field(progress, state, vector, rates)

    def _as_field(self, progress: ca.MX, state: ca.MX, vector: ca.MX, rates: ca.MX) -> Field:
        function = ca.Function("field", [progress, state, vector], [rates])
        function = self.motion.unrolled(function)
        if function.is_a("SXFunction"):
            progress, state, vector = function.sx_in()
            rates = function(progress, state, vector)
        return {"t": progress, "x": state, "p": vector, "ode": rates}

    def _duration(self, vector: ca.MX) -> ca.MX:
        terms = np.flatnonzero(self.duration_gradient)
        return sum(self.duration_gradient[index] * vector[int(index)] for index in terms)

    def _value_functions(self) -> list[ca.Function]:
        functions = [self.motion.value]
        levels = {**dict(enumerate(TOLERANCES)), ROUGH: ROUGH_TOLERANCE}
        for level, tolerance in levels.items() if self.size else ():
            name, most = f"erk{level % len(levels)}", ROUGH_STEPS if level == ROUGH else None
            integrator = _integrator(name, self._field, PROGRESS, tolerance, most)
            functions.append(self._wrapped(FLOWS[level], integrator, ca.DM(0, 1)))
        return functions

    def _choices(self) -> list[int] | None:
        return self.active.tolist() if self._integrates_sensitivities else None

    def _derivative_functions(self) -> list[ca.Function]:
        functions = [self.motion.jacobian]
        if self.size and self._integrates_sensitivities:
            field = self._variational_field()
            identity = np.eye(self.size, self.size + len(self.active)).ravel()
            for kind, (tolerance, times) in SENSITIVITIES.items():
                integrator = _integrator(f"erk_{kind}", field, times, tolerance)
                functions.append(self._wrapped(kind, integrator, ca.DM(identity)))
        return functions

    def _wrapped(self, name: str, integrator: ca.Function, rest: ca.DM) -> ca.Function:
        state, vector = ca.MX.sym("x", self.size), ca.MX.sym("p", self._parameters)
        path = integrator(x0=ca.vertcat(state, rest), p=vector)["xf"]
        return ca.Function(name, [state, vector], [path])

    def _variational_field(self) -> Field:
        """Sensitivities are stored transposed, so each product runs along long dense columns."""
        size, half, active = self.size, self.size // 2, self.active.tolist()
        progress, vector = ca.MX.sym("t"), ca.MX.sym("p", self._parameters)
        joined = ca.MX.sym("x", size * (1 + size + len(active)))
        state, flat = ca.vertsplit(joined, [0, size, joined.numel()])
        sensitivity = ca.reshape(flat, size + len(active), size)
        motion, direct, effect, inverse, disturbance = self.motion.parts(
            ca.vertcat(progress, state, vector)
        )

        def chained(factor: ca.MX) -> ca.MX:
            own = ca.vertcat(ca.MX(size, factor.size2()), factor[[1 + size + i for i in active], :])
            # The structurally empty column selects CasADi's sparse product, which vectorises.
            by_state = ca.horzcat(factor[1 : 1 + size, :], ca.MX(size, 1))
            start = ca.densify(ca.horzcat(own, ca.MX(own.size1(), 1)))
            return ca.mac(sensitivity, by_state, start)

        accelerations = self._rate_rows[half:]
        gain = ca.vertcat(inverse @ effect[:, accelerations], ca.MX(1, half))
        change = -(chained(disturbance) @ gain)
        if direct[:, accelerations].nnz():
            change += chained(direct[:, accelerations])[:, :half]
        rates, duration = motion[self._rate_rows], self._duration(vector)
        stretch = ca.sparsify(
            ca.DM(np.concatenate([np.zeros(size), self.duration_gradient[active]]))
        )
        variation = duration * ca.horzcat(sensitivity[:, half:], change) + stretch @ rates.T
        ode = ca.vertcat(duration * rates, ca.vec(variation))
        return self._as_field(progress, joined, vector, ode)


def _integrator(
    name: str, field: Field, times: Array, tolerance: float, most_steps: int | None = None
) -> ca.Function:
    """`most_steps` is between two of the times."""
    options = {
        "abstol": tolerance,
        "reltol": tolerance,
        "max_num_steps": most_steps or max(MOST_STEPS // len(times), 200),
        "error_on_fail": False,
        "show_eval_warnings": False,
    }
    return ca.integrator(name, "erk", field, 0.0, times.tolist(), options)
