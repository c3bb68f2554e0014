"""Folds, branch points, period doublings and torus bifurcations along a curve of gaits."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bipedgait.arrays import Array
from bipedgait.continuation.curve import Bordered, Point, crossing_direction
from bipedgait.continuation.events import locate_zero
from bipedgait.gaits.curve_system import CurveSystem
from bipedgait.gaits.problem import Evaluated
from bipedgait.gaits.solver import Solver
from bipedgait.gaits.stability import Multipliers
from bipedgait.gaits.table import Table

KINDS = ("fold", "branch", "period-doubling", "torus")
# Arclength. The corrector is singular at a branch point, so it cannot come as near to one.
TOLERANCES = {"fold": 1e-6, "branch": 1e-4, "period-doubling": 1e-7, "torus": 1e-6}
NOISE = 1e-4  # test values that stay below this are round-off around a neutral multiplier
NEAR_THE_CIRCLE = 0.9


@dataclass(frozen=True, eq=False)
class Bifurcation:
    kind: str
    gait: Array
    measures: Array
    tangent: Array  # of the curve that it was found on, as a change of gait


def bifurcations_along(
    solver: Solver, system: CurveSystem, points: list[Point], gaits: list[Evaluated], table: Table
) -> list[Bifurcation]:
    """Where one test function of each kind changes sign. The three sequences run in step."""
    tangents, orientations = (
        np.array([each.tangent for each in points]),
        [each.orientation for each in points],
    )
    tests = _tests(solver, gaits, tangents, orientations, table.multipliers)
    changes = (tests[:-1] * tests[1:] < 0) & (np.abs(np.diff(tests, axis=0)) > NOISE)
    found = (
        _locate(
            solver,
            system,
            KINDS[kind],
            (points[index].x, points[index + 1].x),
            (tests[index, kind], tests[index + 1, kind]),
        )
        for index, kind in np.argwhere(changes).tolist()
    )
    return [each for each in found if each]


def _locate(
    solver: Solver,
    curve: CurveSystem,
    kind: str,
    ends: tuple[Array, Array],
    values: tuple[float, float],
) -> Bifurcation | None:
    problem = curve.problem
    system = CurveSystem(problem, curve.anchor, "steering" if kind == "branch" else "path")

    def test(_: Array, bordered: Bordered) -> float:
        gaits, tangents = [system.latest], bordered.tangent()[0][None]
        multipliers = solver.table(problem, gaits).multipliers
        return float(
            _tests(solver, gaits, tangents, [bordered.orientation()], multipliers)[
                0, KINDS.index(kind)
            ]
        )

    if locate_zero(system, ends, values, test, TOLERANCES[kind]) is None:
        return None
    row = solver.table(problem, [system.latest])[0]
    # A curve that passes through a standstill meets the standstills there: no news.
    if abs(row.measures[1]) < 1e-3 * solver.robot.anatomy.leg_length:
        return None
    return Bifurcation(kind, row.gait, row.measures, problem.gait(0 * row.gait, ends[1] - ends[0]))


def _tests(
    solver: Solver,
    gaits: list[Evaluated],
    tangents: Array,
    orientations: list[float],
    multipliers: Multipliers,
) -> Array:
    """A row for each gait, and a column for each of KINDS."""
    slope = solver.step.launch.quantities["slope"]
    gradients = np.array(
        [each.linearised[0][1].quantities[slope, : tangents.shape[1]] for each in gaits]
    )
    past_minus_one = (multipliers.imag == 0) & (multipliers.real < -1)
    pairs = np.where(multipliers.imag > 0, np.abs(multipliers) - 1, np.nan)
    return np.column_stack(
        [
            np.einsum("ij,ij->i", gradients, tangents),
            orientations,
            _signed_nearest(np.abs(multipliers + 1), past_minus_one),
            _signed_nearest(np.abs(pairs), pairs > 0),
        ]
    )


def _signed_nearest(distances: Array, beyond: NDArray[np.bool_]) -> Array:
    """The least distance in each row, with a sign that flips as any multiplier goes beyond."""
    nearest = np.fmin.reduce(distances, axis=1, initial=np.inf)
    # Far away, the sign changes only when a grazing touchdown sends a multiplier to infinity.
    return np.where(nearest < NEAR_THE_CIRCLE, nearest * (-1) ** beyond.sum(axis=1), np.nan)


def new_curve(solver: Solver, bifurcation: Bifurcation) -> tuple[Array, Array]:
    """The gait at which another curve leaves a branch point or a doubling, and its direction."""
    repeats = 2 if bifurcation.kind == "period-doubling" else 1
    gait, tangent = (
        np.tile(each, (repeats, 1)) for each in (bifurcation.gait, bifurcation.tangent)
    )
    problem = solver.problem(period=len(gait))
    jacobian = CurveSystem(problem, gait, "precise").jacobian(np.zeros(problem.size))
    return gait, problem.gait(0 * gait, crossing_direction(jacobian, problem.unknowns(tangent)))
