"""Evaluating every limit along a step, for checking a gait and for steering towards one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import casadi as ca
import numpy as np
from numpy.typing import NDArray

from bipedgait.arrays import Array, Indices, spread
from bipedgait.dynamics.compiling.kernels import Call, Derivatives, Kernels
from bipedgait.dynamics.nodes import NODES, PROGRESS, Nodes
from bipedgait.dynamics.solved import simplified
from bipedgait.dynamics.step import NOTHING, LinearMotions, Outcome, Step
from bipedgait.gaits.limits import posture
from bipedgait.gaits.limits.events import impact_margins
from bipedgait.gaits.limits.forces import ground_forces
from bipedgait.gaits.limits.ground import above_ground, on_the_stairs
from bipedgait.gaits.limits.joints import joint_limits
from bipedgait.gaits.limits.limit import Limit, Rule, Settings
from bipedgait.gaits.limits.snapshot import Snapshot

FEASIBILITY_TOLERANCE = 1e-8  # a margin this far below zero is round-off
LIMITS: tuple[Limit, ...] = (ground_forces, above_ground, on_the_stairs, joint_limits)
POSTURE: tuple[Limit, ...] = (
    posture.upright_trunk,
    posture.level_swing_foot,
    posture.bent_knees,
    posture.legs_apart,
    posture.limbs_apart,
)


@dataclass(frozen=True, eq=False)
class Samples:
    """A phase at its nodes, with a row for each."""

    margins: Array
    signals: Array


@dataclass(frozen=True, eq=False)
class SampleChanges:
    """The derivative of samples, as two factors for each node, since few rows are ever needed."""

    margins: Array  # (node, margin, variable)
    signals: Array
    variables: Array  # (node, variable, seed), along only the seeds that the phase feels
    seeds: Indices  # which those are

    def of_signals(self, nodes: Indices | slice, signals: list[int], width: int) -> Array:
        """(node, signal, seed), along all `width` seeds."""
        changes = self.signals.take(signals, axis=1)[nodes] @ self.variables[nodes]
        return spread(changes, self.seeds, width)


class PhaseLimits:
    """One kernel gives all of a phase's margins and signals at a node."""

    def __init__(self, step: Step, phase: int, limits: Sequence[Limit], settings: Settings) -> None:
        now = Snapshot(step.equations, phase)
        rows = [row for limit in limits for row in limit(now, settings)]
        self.rules, self.signals = [rule for rule, _ in rows], list(now.signals)
        self._inputs = [
            now.variables,
            ca.vertcat(now.progress, now.step_length, *settings.values()),
        ]
        self._outputs = ca.densify(ca.vertcat(*(row for _, row in rows), *now.signals.values()))
        self._values = Kernels(lambda: [self.function])
        self._derivatives = Derivatives(
            lambda: [self._jacobian_function()], self._values, lambda: len(self.rules)
        )

    @cached_property
    def function(self) -> ca.Function:
        return simplified("node", self._inputs, [self._outputs])

    def sample(self, variables: Array, constants: Array) -> Samples:
        rows = self._values.call("node", variables, constants, copies=len(variables))[0]
        return Samples(rows[:, : len(self.rules)], rows[:, len(self.rules) :])

    def linearise(self, variables: Array, constants: Array) -> list[Array]:
        """The Jacobians of the margins and of the signals, at each node."""
        count = len(variables)
        both = self._derivatives.call("node_jacobian", variables, constants, copies=count)
        return [each.reshape(count, -1, variables.shape[1]) for each in both]

    def _jacobian_function(self) -> ca.Function:
        jacobian = ca.densify(ca.jacobian(self._outputs, self._inputs[0]).T)
        both = ca.horzsplit(jacobian, [0, len(self.rules), jacobian.size2()])
        return simplified("node_jacobian", self._inputs, both)


class StepLimits:
    def __init__(self, step: Step) -> None:
        self._step, config = step, step.robot.config.limits
        self.strict = np.array(Settings.strict(config).values())
        self.safe = np.array(Settings.safe(config).values())
        settings = Settings(*(ca.SX.sym(field.name) for field in fields(Settings)))
        has_posture = step.motion.is_smooth or "posture" in (config.enforce or ())
        limits = LIMITS + (POSTURE if has_posture else ())
        self.phases = [PhaseLimits(step, i, limits, settings) for i in range(len(step.flows))]
        self.signals = {name: index for index, name in enumerate(self.phases[0].signals)}
        self.impact_rules, impact = self._impact_function(settings)
        self._impact = Call(impact)
        every = [*(rule for phase in self.phases for rule in phase.rules), *self.impact_rules]
        self.deciding = list(dict.fromkeys(rule for rule in every if rule.decides_feasible))
        self.checks = Kernels(lambda: [self._check_function(impact)])
        self._checked = b"", (NOTHING, NOTHING)
        self._step_length = step.quantities.named["step_length"]
        self._settings = step.equations.settings.numel()

    def sample(self, outcome: Outcome, nodes: Sequence[Nodes], settings: Array) -> list[Samples]:
        samples = []
        for phase, flow in enumerate(self._step.flows):
            own, vector = nodes[phase], outcome.flow_vector[flow.entries]
            motions = flow.motions(own.progress, outcome.paths[phase][own.places], vector)
            samples.append(
                self.phases[phase].sample(*self._inputs(outcome, motions, own, settings))
            )
        return samples

    def linearise(
        self,
        outcome: Outcome,
        change: Outcome,
        motions: Sequence[LinearMotions],
        nodes: Sequence[Nodes],
        settings: Array,
    ) -> list[SampleChanges]:
        """Along the seeds that `change` has, which may be only the first of those in `motions`."""
        changes, d_settings = [], change.flow_vector[: self._settings]
        for limits, (rows, d_rows, felt), own in zip(self.phases, motions, nodes, strict=True):
            seeds = felt[felt < d_settings.shape[1]]
            shared = np.broadcast_to(d_settings[:, seeds], (len(own), self._settings, len(seeds)))
            d_variables = np.concatenate([d_rows[:, :, : len(seeds)], shared], axis=1)
            margins, signals = limits.linearise(*self._inputs(outcome, rows, own, settings))
            changes.append(SampleChanges(margins, signals, d_variables, seeds))
        return changes

    def at_impact(self, quantities: Array, settings: Array) -> tuple[Array, Array]:
        """The margins, and their Jacobian in the quantities."""
        margins, jacobian = self._impact(quantities, settings)
        return margins[0], jacobian

    def check(self, outcome: Outcome) -> tuple[Array, Array]:
        """The least margin to each of `deciding` over the fine grid, with the limits read
        strictly; and the step's last motion. The latest is kept, since a gait that has been
        reached is described next."""
        given = (outcome.flow_vector, outcome.quantities)
        key = given[0].tobytes() + given[1].tobytes() + outcome.end.tobytes()
        if key != self._checked[0]:
            least, motion = self.checks.call("check", *given, *outcome.paths)
            self._checked = key, (least[0], motion[0])
        return self._checked[1]

    def first_violations(self, least_margins: Array) -> NDArray[np.str_]:
        """For each row, why it is not feasible; empty if it is."""
        broken = ~(least_margins >= -FEASIBILITY_TOLERANCE)
        firsts = np.where(broken.any(axis=1), broken.argmax(axis=1), -1).tolist()
        return np.array([self.deciding[first].label if first >= 0 else "" for first in firsts])

    def _inputs(
        self, outcome: Outcome, motions: Array, nodes: Nodes, settings: Array
    ) -> tuple[Array, Array]:
        variables = np.empty((len(nodes), motions.shape[1] + self._settings))
        variables[:, : motions.shape[1]] = motions
        variables[:, motions.shape[1] :] = outcome.flow_vector[: self._settings]
        constants = np.empty((len(nodes), 2 + len(settings)))
        constants[:, 0], constants[:, 1] = nodes.progress, outcome.quantities[self._step_length]
        constants[:, 2:] = settings
        return variables, constants

    def _check_function(self, impact: ca.Function) -> ca.Function:
        """One call for a whole step, since it runs for every gait of a family."""
        step, count = self._step, len(self.deciding)
        vector = ca.MX.sym("vector", step.equations.flow_vector.numel())
        quantities = ca.MX.sym("quantity", len(step.quantities))
        paths = [ca.MX.sym("path", flow.size, NODES) for flow in step.flows]
        least = self._lowered(
            ca.MX(ca.DM.inf(count)), self.impact_rules, impact(quantities, self.strict)[0]
        )
        for flow, limits, path in zip(step.flows, self.phases, paths, strict=True):
            # Carried from node to node: the least margins, the latest motion, and the fixed inputs.
            sizes = (count, flow.motion.size, len(flow.entries), 1)
            margins, _, own, length = carried = [ca.SX.sym("x", size) for size in sizes]
            progress, state = ca.SX.sym("progress"), ca.SX.sym("state", flow.size)
            motion = flow.motion.value(ca.vertcat(progress, state, own))
            rows = limits.function(
                ca.vertcat(motion, own[: self._settings]), ca.vertcat(progress, length, self.strict)
            )
            node = simplified(
                f"check_{flow.motion.name}",
                [ca.vertcat(*carried), ca.vertcat(progress, state)],
                [ca.vertcat(self._lowered(margins, limits.rules, rows), motion, own, length)],
            )
            fixed = (vector[flow.entries.tolist()], quantities[self._step_length])
            first = ca.vertcat(least, np.zeros(flow.motion.size), *fixed)
            last = node.fold(NODES)(first, ca.vertcat(PROGRESS[None], path))
            least, last_motion = last[:count], last[count : count + flow.motion.size]
        return ca.Function("check", [vector, quantities, *paths], [least, last_motion])

    def _lowered(self, least: ca.SX, rules: list[Rule], margins: ca.SX) -> ca.SX:
        entries = dict(zip(self.deciding, ca.vertsplit(least), strict=True))
        for index, rule in enumerate(rules):
            if rule.decides_feasible:
                entries[rule] = ca.fmin(entries[rule], margins[index])
        return ca.vertcat(*entries.values())

    def _impact_function(self, settings: Settings) -> tuple[list[Rule], ca.Function]:
        quantities = ca.SX.sym("quantity", len(self._step.quantities))
        rows = list(impact_margins(self._step, quantities, settings))
        values = ca.densify(ca.vertcat(ca.SX(0, 1), *(row for _, row in rows)))
        outputs = [values, ca.densify(ca.jacobian(values, quantities).T)]
        inputs = [quantities, ca.vertcat(*settings.values())]
        return [rule for rule, _ in rows], ca.Function("impact_margins", inputs, outputs)
