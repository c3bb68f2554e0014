"""Both sides of the size at which SciPy takes over from NumPy."""

import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

from bipedgait.linear import LARGE, inverse_root, solution, times_sparse

SIZES = pytest.mark.parametrize("size", [3, LARGE])


def positive_definite(size):
    root = np.random.default_rng(0).normal(size=(size, size))
    return root @ root.T + np.eye(size)


@SIZES
def test_a_system_is_solved_and_a_singular_one_gives_no_number(size):
    matrix, right = positive_definite(size) + np.tri(size), np.ones((size, 2))
    assert_allclose(matrix @ solution(matrix, right), right, atol=1e-10)
    assert not np.isfinite(solution(np.zeros((size, size)), right)).any()


@SIZES
def test_the_inverse_root_whitens_a_positive_definite_matrix_and_refuses_another(size):
    matrix = positive_definite(size)
    root = inverse_root(matrix)
    assert_allclose(root.T @ matrix @ root, np.eye(size), atol=1e-10)
    assert inverse_root(-matrix) is None


def test_finding_a_gait_does_not_begin_by_importing_scipy():
    program = "import sys, bipedgait.api.finding; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


@SIZES
def test_a_sparse_product_is_the_dense_one(size):
    sparse = np.hstack([-2 * np.eye(size), np.zeros((size, 1)), np.tri(size, 2)])
    matrix = positive_definite(size)[1:]
    assert_allclose(times_sparse(matrix, sparse), matrix @ sparse, atol=1e-10)
