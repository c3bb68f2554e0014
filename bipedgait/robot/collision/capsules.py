"""Capsules: fitting one about points, and the distance between two."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from bipedgait.arrays import Array, maths

TINY = 1e-12  # m², which keeps a ball or parallel axes from dividing by zero
FITTED_POINTS = 300  # that decide the axis; all of them decide the size


@dataclass(frozen=True, eq=False)
class Capsule:
    link: str
    ends: Array  # rows: the two ends of its axis, in the link's frame
    radius: float

    @property
    def length(self) -> float:
        """From tip to tip."""
        return float(np.linalg.norm(self.ends[1] - self.ends[0])) + 2 * self.radius


def capsule_about(link: str, points: Array, padding: Array | float = 0.0) -> Capsule:
    """One that holds a ball of radius `padding` about each point, along their longest extent."""
    some = points[:: max(len(points) // FITTED_POINTS, 1)]
    some = some - some.mean(axis=0)
    axes = np.linalg.eigh(some.T @ some)[1]
    local = axes.T @ points.T
    middle = (local[:2].min(axis=1) + local[:2].max(axis=1)) / 2
    aside = (local[0] - middle[0]) ** 2 + (local[1] - middle[1]) ** 2
    radius = float((np.sqrt(aside) + padding).max())
    within_cap = np.sqrt(np.maximum((radius - padding) ** 2 - aside, 0.0))
    low, high = (local[2] + within_cap).min(), (local[2] - within_cap).max()
    if low > high:
        low = high = (low + high) / 2
    return Capsule(link, np.array([[*middle, low], [*middle, high]]) @ axes.T, radius)


def _dot(first: Array, second: Array) -> Array:
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2]


def axis_distance(first: Any, second: Any, dot: Callable[[Any, Any], Any] = _dot) -> Any:
    """Between two segments, each a pair of ends. An end is an array whose first axis is x, y and
    z; or a symbolic vector, given the `dot` that suits it."""
    along, across, apart = first[1] - first[0], second[1] - second[0], first[0] - second[0]
    own, other = dot(along, along) + TINY, dot(across, across) + TINY
    shared, ahead, behind = dot(along, across), dot(along, apart), dot(across, apart)
    on_first = _within_unit((shared * behind - ahead * other) / (own * other - shared**2))
    on_second = _within_unit((shared * on_first + behind) / other)
    on_first = _within_unit((shared * on_second - ahead) / own)
    gap = apart + on_first * along - on_second * across
    return maths(gap).sqrt(dot(gap, gap) + TINY**2)


def _within_unit(share: Any) -> Any:
    return maths(share).fmin(maths(share).fmax(share, 0.0), 1.0)
