"""Pseudo-arclength continuation with adaptive steps (Algorithm 2)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from bipedgait.arrays import Array

TOLERANCE = 5e-10
TRAIL_LENGTH = 7  # points that the predictor's polynomial passes through
SHARPEST_TURN = 0.35  # rad in one step; a sharper one may be a jump to another curve
FARTHEST_CORRECTION = 0.25  # of the step
SHORTEST_STEP = 1e-4  # of the longest


class System(Protocol):
    """n equations in n + 1 unknowns."""

    def residual(self, x: Array) -> Array: ...

    def jacobian(self, x: Array) -> Array: ...


@dataclass(frozen=True, eq=False)
class Point:
    """A point of a curve, with all that is needed to go on from it."""

    trail: Array  # the latest points, this one last
    tangent: Array
    step: float  # to try next
    # The signed determinant of the Jacobian bordered by the tangent, as an n-th root. It changes
    # sign where another curve crosses.
    orientation: float = math.nan

    @property
    def x(self) -> Array:
        return self.trail[-1]


class Bordered:
    """The factors of a Jacobian with one more row, which picks a plane across the curve."""

    def __init__(self, jacobian: Array, normal: Array) -> None:
        self._factors, self._pivots, _ = dgetrf(np.concatenate((jacobian, normal[None])))
        self._right = np.zeros(len(normal))

    def solve(self, residual: Array | float, along: float = 0.0) -> Array:
        self._right[:-1], self._right[-1] = residual, along
        return dgetrs(self._factors, self._pivots, self._right)[0]

    def tangent(self) -> tuple[Array, float]:
        """The unit tangent on the normal's side, and the cosine between the two."""
        direction = self.solve(0.0, 1.0)
        cosine = 1 / math.sqrt(direction @ direction)
        return direction * cosine, cosine

    def orientation(self) -> float:
        diagonal, pivots = self._factors.diagonal().tolist(), self._pivots.tolist()
        flips = sum((pivot != row) != (diagonal[row] < 0) for row, pivot in enumerate(pivots))
        size = math.prod(abs(entry) ** (1 / len(diagonal)) for entry in diagonal)
        return -size if flips % 2 else size


def follow_curve(system: System, start: Point, longest_step: float) -> Iterator[Point]:
    """Yield points of the curve residual(x) = 0. It ends only where no step converges.

    Each point is the last one at which the residual was evaluated, and a Jacobian was evaluated
    within the corrector's reach of it.
    """
    point, step = start, start.step
    while step >= SHORTEST_STEP * longest_step:
        guess = _predict(point, step)
        corrected = correct(system, guess, point.tangent, FARTHEST_CORRECTION * step)
        if corrected:
            x, bordered, effort = corrected
            tangent, cosine = bordered.tangent()
            if cosine > math.cos(SHARPEST_TURN):
                if effort <= 4 and cosine > math.cos(SHARPEST_TURN / 2):
                    step = min(1.5 * step, longest_step)
                trail = np.concatenate((point.trail[1 - TRAIL_LENGTH :], x[None]))
                point = Point(trail, tangent, step, bordered.orientation())
                yield point
                continue
        step /= 2


def correct(
    system: System, guess: Array, normal: Array, reach: float
) -> tuple[Array, Bordered, int] | None:
    """Newton's method in the plane through `guess`, reusing the Jacobian while it serves.

    Returns the solution, the last factors and the number of iterations, or None.
    """
    x, bordered = guess, Bordered(system.jacobian(guess), normal)
    previous = math.inf
    for iteration in range(10):
        residual = system.residual(x)
        error = float(np.abs(residual).max())
        if error < TOLERANCE:
            return x, bordered, iteration
        if not error < (previous if iteration > 1 else math.inf):
            return None
        if error > 0.01 * previous:
            bordered = Bordered(system.jacobian(x), normal)
        x, previous = x - bordered.solve(residual), error
        moved = x - guess
        if not moved @ moved < reach**2:
            return None
    return None


def _predict(point: Point, step: float) -> Array:
    """Extrapolate the trail as a polynomial in the distance along the tangent."""
    offsets = point.trail - point.x
    along = (offsets @ point.tangent).tolist()
    spans = np.einsum("ij,ij->i", offsets, offsets).tolist()
    first = len(along) - 1
    # Beyond a turn of about 30° the curve is a poor function of that distance.
    while (
        first
        and along[first - 1] < along[first]
        and along[first - 1] ** 2 > 0.75 * spans[first - 1]
    ):
        first -= 1
    nodes = along[first:]
    if len(nodes) < 3:
        return point.x + step * point.tangent
    return point.x + np.dot(lagrange_weights(nodes, step), offsets[first:])


def lagrange_weights(nodes: list[float], at: float) -> list[float]:
    """Of the values at the nodes, in the value at `at` of the polynomial through them."""
    weights = []
    for node in nodes:
        weight = 1.0
        for other in nodes:
            if other != node:
                weight *= (at - other) / (node - other)
        weights.append(weight)
    return weights


def null_directions(jacobian: Array, count: int = 1) -> Array:
    """Rows: the directions in which a Jacobian changes least."""
    return np.linalg.svd(jacobian)[2][-count:]


def crossing_direction(jacobian: Array, tangent: Array) -> Array:
    """At a branch point, the null direction at right angles to the known curve."""
    plane = null_directions(jacobian, 2)
    along = plane @ tangent
    direction = np.array([-along[1], along[0]]) @ plane
    return direction / np.linalg.norm(direction)


def passes_through(previous: Array, current: Array, start: Array) -> bool:
    """Whether the step between two points comes back over a curve's start."""
    chord, offset = current - previous, start - previous
    length, along = chord @ chord, offset @ chord
    return bool(0 < along <= length and offset @ offset - along**2 / length < 0.01 * length)
