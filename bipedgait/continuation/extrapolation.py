"""Polynomial extrapolation, to the order that the data can bear."""

from __future__ import annotations

from functools import cache

import numpy as np

from bipedgait.arrays import Array


def newton_terms(nodes: Array, values: Array, at: float) -> Array:
    """Rows that add up to the value at `at` of the polynomial through the rows of `values`.

    The first k of them do so for the first k nodes.
    """
    identity, triangle = _masks(len(nodes))
    # Row k holds the k-th divided difference's weights, times (at − node) of each node before.
    reach = np.array([1.0] + [at - node for node in nodes.tolist()[:-1]])[:, None]
    factors = reach / (nodes - nodes[:, None] + identity)
    return (np.multiply.accumulate(factors) * triangle).dot(values)


def extrapolated(nodes: Array, values: Array, at: float) -> Array:
    """The nodes are in order of nearness. Terms shrink until noise in the values takes over, so
    the sum stops where two in a row are smallest."""
    terms = newton_terms(nodes, values, at)
    sizes = np.vecdot(terms, terms)
    last = 2 + int((sizes[1:-1] + sizes[2:]).argmin())
    return _masks(len(nodes))[1][last].dot(terms)


@cache
def _masks(size: int) -> tuple[Array, Array]:
    return np.eye(size), np.tri(size)
