"""One step's share of a request's inequalities, and their derivatives."""

from __future__ import annotations

import numpy as np

from bipedgait.arrays import Array, Indices
from bipedgait.continuation.rows import Products
from bipedgait.dynamics.nodes import Nodes
from bipedgait.dynamics.step import Outcome
from bipedgait.gaits.figures import Sampler
from bipedgait.gaits.limits.limit import Rule
from bipedgait.gaits.limits.sampling import SampleChanges, Samples
from bipedgait.gaits.requests.request import Request
from bipedgait.gaits.solver import PosedStep


class StepRows:
    """The enforced limits at its nodes, then at its impact."""

    def __init__(self, posed: PosedStep, request: Request, nodes: list[Nodes] | None) -> None:
        self.posed, self.limits, self.nodes = posed, posed.limits, nodes or posed.step.nodes
        self.settings = self.limits.safe if request.with_margins else self.limits.strict
        self.sampler = Sampler(posed.step, self.limits, self.nodes)
        imposed = ("always", "once broken") if nodes else ("always",)

        def enforced(rules: list[Rule]) -> Indices:
            return np.flatnonzero(
                [r.group in request.enforce and r.imposed in imposed for r in rules]
            )

        self.on_path = [enforced(phase.rules) for phase in self.limits.phases]
        self.at_impact = enforced(self.limits.impact_rules)
        joints = posed.step.coordinates.all_joints if posed.step.motion.is_smooth else ()
        self._ends = np.array([0, self.nodes[0].base - 1])
        self._at_ends = [
            [self.limits.signals[f"{kind}:{name}"] for name in joints] for kind in "ua"
        ]

    @property
    def rules(self) -> list[Rule]:
        rules = []
        for phase, rows, nodes in zip(self.limits.phases, self.on_path, self.nodes, strict=True):
            rules += [phase.rules[row] for row in rows] * len(nodes)
        return rules + [self.limits.impact_rules[row] for row in self.at_impact]

    def margins(self, outcome: Outcome, samples: list[Samples]) -> list[Array]:
        on_path = [
            each.margins[:, rows].ravel() for each, rows in zip(samples, self.on_path, strict=True)
        ]
        return [
            *on_path,
            self.limits.at_impact(outcome.quantities, self.settings)[0][self.at_impact],
        ]

    def gradients(
        self, outcome: Outcome, change: Outcome, samples: list[SampleChanges], columns: Indices
    ) -> list[Array | Products]:
        impact = self.limits.at_impact(outcome.quantities, self.settings)[1]
        on_path = (
            Products(each.margins, each.variables, rows, columns[each.seeds])
            for each, rows in zip(samples, self.on_path, strict=True)
        )
        return [*on_path, Products(impact[None], change.quantities[None], self.at_impact, columns)]

    def sampled_changes(
        self,
        outcome: Outcome,
        change: Outcome,
        samples: list[Samples],
        changes: list[SampleChanges],
    ) -> Array:
        signals = [each.signals[:, self.sampler.columns] for each in samples]
        width = change.quantities.shape[1]
        d_signals = [each.of_signals(slice(None), self.sampler.columns, width) for each in changes]
        return self.sampler.changes(outcome, change, signals, d_signals)

    def at_ends(self, samples: list[Samples]) -> Array:
        """The torques and accelerations with which each phase opens and closes."""
        return np.array(
            [[each.signals[self._ends][:, kind] for each in samples] for kind in self._at_ends]
        )

    def changes_at_ends(self, samples: list[SampleChanges], width: int) -> Array:
        return np.array(
            [[own.of_signals(self._ends, kind, width) for own in samples] for kind in self._at_ends]
        )
