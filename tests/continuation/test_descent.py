"""The descent and its quadratic program, on problems whose answers are known."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

from bipedgait.continuation.descent import Descent
from bipedgait.continuation.least_step import Jacobian, LeastStep, Values
from bipedgait.continuation.rows import Products, Stacked


class NearestOnCircle:
    """To (2, 1), at a height of at least `floor`."""

    def __init__(self, floor):
        self.floor = floor

    def values(self, x):
        return Values(np.array([x @ x - 1]), np.array([x[1] - self.floor, x[0] + 5]))

    def cost(self, x):
        return float(np.sum((x - [2, 1]) ** 2))

    def model(self, x):
        return Jacobian(2 * x[None], np.eye(2)[::-1]), 2 * (x - [2, 1]), 2 * np.eye(2)


@pytest.mark.parametrize(
    ("floor", "answer", "binding"), [(0.0, np.array([2, 1]) / 5**0.5, []), (0.8, [0.6, 0.8], [0])]
)
def test_the_optimum_is_reached_from_far_off_the_constraints(floor, answer, binding):
    descent = Descent(NearestOnCircle(floor), 1e-9)
    assert_allclose(descent.run(np.array([0.3, -3.0])).x, answer, atol=1e-4)
    assert descent.binding.tolist() == binding


def test_constraints_that_cannot_be_met_leave_an_error_and_are_named():
    descent = Descent(NearestOnCircle(1.5), 1e-9)
    assert descent.run(np.array([0.3, 0.0])).values.error > 0.3
    assert descent.binding.tolist() == [0]


def test_the_least_step_is_that_of_a_general_solver_given_every_row():
    random = np.random.default_rng(0)
    equations, rows = random.normal(size=(3, 12)), random.normal(size=(300, 12))
    feasible = random.normal(size=12)
    values = Values(-equations @ feasible, random.uniform(0, 3, 300) - rows @ feasible)
    step = LeastStep(Jacobian(equations, rows), 1e-6).solve(values, 1e-10).step
    constraints = [
        {"type": "eq", "fun": lambda x: values.equations + equations @ x},
        {"type": "ineq", "fun": lambda x: values.inequalities + rows @ x},
    ]
    expected = minimize(lambda x: x @ x, feasible, constraints=constraints, tol=1e-12).x
    assert_allclose(step, expected, atol=1e-5)


def test_factored_rows_act_as_their_product():
    random = np.random.default_rng(1)
    left, right, plain = (random.normal(size=size) for size in ((4, 3, 2), (4, 2, 5), (2, 7)))
    columns, dense = np.array([0, 1, 3, 4, 5]), np.zeros((8, 7))
    kept = np.array([0, 2])
    dense[:, columns] = (left @ right)[:, kept].reshape(8, 5)
    rows, dense = Stacked([Products(left, right, kept, columns), plain]), np.vstack([dense, plain])
    vector, some = random.normal(size=7), np.array([9, 0, 7])
    assert_allclose(rows @ vector, dense @ vector)
    assert_allclose(rows[some], dense[some])
