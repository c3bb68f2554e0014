"""The gaits that a controller knows, and the blend of them that suits a command."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from bipedgait.arrays import Array, Indices
from bipedgait.control.body import Body
from bipedgait.control.references.step_table import StepTable, Stride, tabulate
from bipedgait.results.gait import Gait

KEPT_RUNNING = 0.5  # added to a run's share of a blend


def gait_velocity(gait: Gait) -> Array:
    """Forward and leftward on the level, and turning."""
    forward = gait.speed * math.cos(math.radians(gait.slope_deg))
    return np.array([forward, gait.side_speed, gait.turn_rate])


def repertoire_of(body: Body, gaits: Sequence[Gait]) -> Repertoire:
    """The gaits share one slope."""
    strides = [tabulate(body, gait._periodic_steps(3), gait_velocity(gait)) for gait in gaits]
    return Repertoire(strides, -math.tan(math.radians(gaits[0].slope_deg)))


class Repertoire:
    def __init__(self, strides: Sequence[Stride], slope: float = 0.0) -> None:
        self.gradient = np.array([slope, 0.0])  # of the ground that the gaits were made for
        self.strides = list(strides)
        self.velocities = np.array([left.velocity for left, _ in strides]).round(6)
        walks = [left.velocity[0] for left, _ in strides if not left.flies]
        self.fastest_walk = float(max(walks, default=math.inf))

    def stride(self, velocity: Array, running: bool = False) -> Stride:
        """Neighbours are blended only if their feet touch in the same order. A robot that is
        `running` goes on doing so at speeds from which it would not break into a run."""
        shares = self._shares(np.arange(len(self.strides)), velocity, axis=2)
        kept = {i: KEPT_RUNNING * (running and self.strides[i][0].flies) for i in shares}
        nearest = self.strides[max(shares, key=lambda index: shares[index] + kept[index])]
        order = [step.contacts for step in nearest]
        alike = [
            (share, self.strides[index])
            for index, share in shares.items()
            if [step.contacts for step in self.strides[index]] == order
        ]
        total = sum(share for share, _ in alike)
        left, right = (
            StepTable(
                side,
                sum((share / total * stride[side].rows for share, stride in alike), np.zeros(1)),
                order[side],
                sum((share / total * each[side].velocity for share, each in alike), np.zeros(1)),
            )
            for side in (0, 1)
        )
        return left, right

    def _shares(self, among: Indices, velocity: Array, axis: int) -> dict[int, float]:
        """Linear along each axis in turn, so that a grid may have holes."""
        if axis < 0:
            return {int(among[0]): 1.0}
        values = self.velocities[among, axis]
        grid = sorted(set(values.tolist()))
        wanted = min(max(velocity[axis], grid[0]), grid[-1])
        lower = bisect_right(grid, wanted) - 1
        around = {grid[lower]: 1.0}
        if wanted > grid[lower]:
            share = (wanted - grid[lower]) / (grid[lower + 1] - grid[lower])
            around = {grid[lower]: 1 - share, grid[lower + 1]: share}
        return {
            index: share * inner
            for value, share in around.items()
            for index, inner in self._shares(among[values == value], velocity, axis - 1).items()
        }
