"""Floquet multipliers when each impact comes at touchdown, not at a set time.

Tracked joints follow their references exactly, by the time since the last impact. Each reference
starts from the state that the impact really left, and ends where the gait's does.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dgeev

from bipedgait.arrays import Array
from bipedgait.dynamics.step import Outcome, Step

Multipliers = NDArray[np.complex128]

GRAZING = 1e-6  # landing speed, in units of √(g leg), below which touchdown has no derivative
NEUTRAL = 1e-6  # a multiplier this near the unit circle is not inside it


class Floquet:
    def __init__(self, step: Step) -> None:
        robot, layout, places = step.robot, step.layout, step.launch.quantities
        self._states, self._rows = layout.states, step.flows[-1].state_rows
        self._embedding = np.eye(layout.states)[:, self._rows]
        first = places["_height_gradient0"]
        self._gradient = slice(first, first + layout.coordinates)
        self._loops = [place for name, place in places.items() if name.startswith("_loop")]
        self._slope, self._step = places["slope"], step
        self._grazing = GRAZING * robot.anatomy.leg_length / robot.time_scale
        self._has_yaw = "yaw" in robot.coordinates.rotations
        # With no reference to follow, starting a step late changes nothing: a trivial multiplier.
        self._trivial = int(len(robot.coordinates.degrees) == len(robot.coordinates.blends))
        self.count = len(self._rows) - len(self._loops) - self._trivial
        # A perturbed flat foot lands on an edge, which the model does not describe.
        if robot.feet[0].contact == "flat" or robot.config.limits.soft_landing:
            self.count = 0

    def multipliers(
        self, gait: Array, steps: list[tuple[Outcome, Outcome]], final_motions: Sequence[Array]
    ) -> Multipliers:
        """Largest first, and NaN where undefined. `steps` is linearised along a problem's seeds."""
        result = np.full(max(self.count, 0), np.nan, dtype=complex)
        if not len(result):
            return result
        states, count = self._states, self._states // 2
        monodromy = None
        for index, (_, change) in enumerate(steps):
            before, motion = steps[index - 1][0], final_motions[index - 1]
            gradient, field = before.quantities[self._gradient], motion[count : count + states]
            descent = gradient @ field[:count]
            if not abs(descent) > self._grazing:
                return result
            delay = -(gradient @ self._embedding[:count]) / descent
            one_step = self._response(change) @ (self._embedding + field[:, None] * delay)
            monodromy = one_step if monodromy is None else one_step @ monodromy
        if monodromy is None or not np.isfinite(monodromy.sum()):
            return result
        if self._loops:
            closed = self._closed_directions(gait)
            monodromy = closed @ monodromy @ closed.T
        real, imaginary, *_ = dgeev(monodromy, compute_vl=False, compute_vr=False)
        values = real + 1j * imaginary
        values = values[np.argsort(-np.abs(values), kind="stable")][: len(result)]
        if self._has_yaw and abs(steps[0][0].quantities[self._slope]) < 1e-9:
            # On level ground any heading is as good as another.
            values = np.delete(values, np.abs(values - (-1) ** len(steps)).argmin())
        result[: len(values)] = values
        return result

    def _response(self, change: Outcome) -> Array:
        """The end state's derivative in the state before, with each joint locking as it arrives."""
        switches = len(change.lock_errors)
        columns = change.end[:, -self._states - switches :]
        if not switches:
            return columns
        locks = change.lock_errors[:, -self._states - switches :]
        shifts = np.linalg.lstsq(locks[:, self._states :], -locks[:, : self._states])[0]
        return columns[:, : self._states] + columns[:, self._states :] @ shifts

    def _closed_directions(self, gait: Array) -> Array:
        """Rows: the perturbations that keep every loop closed."""
        seeds = np.eye(self._states + gait.shape[1])[:, [self._states + row for row in self._rows]]
        gradients = self._step.begin_linearised(gait[-1, : self._states], gait[-1], seeds)[1][2]
        return np.linalg.svd(gradients[self._loops])[2][len(self._loops) :]


def stability_margins(multipliers: Multipliers, most_radius: float) -> Array:
    """All positive just if every multiplier is inside the radius (Jury's test).

    They depend on the characteristic polynomial alone, which stays smooth where multipliers meet.
    """
    polynomial = np.poly(multipliers[~np.isnan(multipliers)] / most_radius).real
    polynomial = np.atleast_1d(polynomial)
    degree = len(polynomial) - 1
    signs = (-1.0) ** np.arange(degree + 1)
    margins = [polynomial.sum(), polynomial @ signs]
    if degree > 1:
        size = degree - 1
        leading = np.triu([np.roll(polynomial[:size], row) for row in range(size)])
        trailing = np.fliplr(np.tril([np.roll(polynomial[2:], row + 1) for row in range(size)]))
        for matrix in (leading + trailing, leading - trailing):
            for inset in range((size + 1) // 2):
                margins.append(np.linalg.det(matrix[inset : size - inset, inset : size - inset]))
    padded = np.ones(len(multipliers) + 3)
    padded[: len(margins)] = np.arcsinh(margins) if degree else np.nan
    return padded
