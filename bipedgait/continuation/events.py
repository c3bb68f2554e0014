"""Locating the place between two points of a curve where a function changes sign."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from bipedgait.arrays import Array
from bipedgait.continuation.curve import Bordered, System, correct

Test = Callable[[Array, Bordered], float]


def locate_zero(
    system: System,
    ends: tuple[Array, Array],
    values: tuple[float, float],
    test: Test,
    tolerance: float,
) -> Array | None:
    """The point of the curve where `test` is zero, to `tolerance` in arclength.

    None if it cannot be reached, or if the sign changes by a jump or a pole.
    """
    chord = ends[1] - ends[0]
    length = float(np.linalg.norm(chord))
    normal = chord / length
    (far, near), (far_value, near_value) = ends, values
    for _ in range(30):
        share = near_value / (near_value - far_value)
        corrected = correct(system, near + share * (far - near), normal, length)
        if corrected is None:
            return None
        x, _, bordered, _ = corrected
        value = test(x, bordered)
        if abs(value) * length <= tolerance * abs(values[1] - values[0]):
            return x
        if not abs(value) < 2 * max(map(abs, values)) or abs((far - x) @ normal) < 1e-3 * tolerance:
            return None
        if value * near_value < 0:
            far, far_value = near, near_value
        else:  # Anderson and Björck's rule keeps one end from sticking
            shrink = 1 - value / near_value
            far_value *= shrink if shrink > 0 else 0.5
        near, near_value = x, value
    return None
