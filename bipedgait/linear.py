"""Dense linear algebra that gives NaN for a singular matrix, as a wild trial step may make.

SciPy's LAPACK routines are quicker than NumPy's on a large matrix, but a small problem is over
before it wins back the tenth of a second that importing them takes.
"""

from __future__ import annotations

from functools import cache
from types import ModuleType

import numpy as np

from bipedgait.arrays import Array

LARGE = 64  # rows


@cache
def lapack() -> ModuleType:
    from scipy.linalg import lapack

    return lapack


def _inverse(matrix: Array) -> Array:
    try:
        return np.asarray(np.linalg.inv(matrix), dtype=float)
    except np.linalg.LinAlgError:
        return np.full_like(matrix, np.nan)


def solution(matrix: Array, right: Array) -> Array:
    if len(matrix) < LARGE:
        return _inverse(matrix) @ right
    return lapack().dgetrs(*lapack().dgetrf(matrix)[:2], right)[0]


def times_sparse(matrix: Array, sparse: Array) -> Array:
    """The product with a matrix of which most columns have one entry."""
    if len(sparse) < LARGE:
        return np.asarray(matrix.dot(sparse), dtype=float)
    is_set = sparse != 0
    firsts, mixed = is_set.argmax(axis=0), np.flatnonzero(is_set.sum(axis=0) > 1)
    product = matrix.take(firsts, axis=1)
    product *= sparse[firsts, np.arange(len(firsts))]
    used = np.flatnonzero(is_set[:, mixed].any(axis=1))
    product[:, mixed] = matrix.take(used, axis=1) @ sparse[np.ix_(used, mixed)]
    return product


def inverse_root(matrix: Array) -> Array | None:
    """The inverse of the upper Cholesky factor; None unless the matrix is positive definite."""
    if len(matrix) < LARGE:
        try:
            return _inverse(np.asarray(np.linalg.cholesky(matrix, upper=True), dtype=float))
        except np.linalg.LinAlgError:
            return None
    factor, failed = lapack().dpotrf(matrix)
    return None if failed else lapack().dtrtri(factor)[0]
