"""Folds, branch points, period doublings and torus bifurcations along a curve of gaits."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from bipedgait.arrays import Array
from bipedgait.continuation.curve import Bordered, Point, crossing_direction
from bipedgait.continuation.events import locate_zero
from bipedgait.gaits.curve_system import CurveSystem
from bipedgait.gaits.solver import Solver
from bipedgait.gaits.stability import Multipliers
from bipedgait.gaits.table import Row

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


class Watcher:
    """Watches one test function of each kind for a change of sign."""

    def __init__(self, solver: Solver, system: CurveSystem) -> None:
        self._solver, self._system, self._problem = solver, system, system.problem
        self._slope = solver.step.launch.quantities["slope"]
        self._last: tuple[Array, dict[str, float]] | None = None
        self.found: list[Bifurcation] = []

    def resume(self, point: Point) -> None:
        """Take up at a point that an earlier stretch has seen."""
        system = self._system
        bordered = Bordered(system.jacobian(point.x), point.tangent)
        system.residual(point.x)
        row = system.row(self._solver)
        self.observe(replace(point, orientation=bordered.orientation()), row)

    def observe(self, point: Point, row: Row) -> None:
        """Call it while the system's latest evaluations are still those at `point`."""
        tests = {
            "fold": self._slope_rate(self._system, point.tangent),
            "branch": point.orientation,
            "period-doubling": _doubling_test(row.multipliers),
            "torus": _torus_test(row.multipliers),
        }
        if self._last:
            x, before = self._last
            for kind in KINDS:
                values = (before[kind], tests[kind])
                if values[0] * values[1] < 0 and abs(values[0] - values[1]) > NOISE:
                    self._locate(kind, (x, point.x), values)
        self._last = (point.x, tests)

    def _locate(self, kind: str, ends: tuple[Array, Array], values: tuple[float, float]) -> None:
        problem, tolerance = self._problem, TOLERANCES[kind]
        system = CurveSystem(
            problem, self._system.anchor, "steering" if kind == "branch" else "path"
        )

        def test(_: Array, bordered: Bordered) -> float:
            if kind == "branch":
                return bordered.orientation()
            if kind == "fold":
                return self._slope_rate(system, bordered.tangent()[0])
            row = system.row(self._solver)
            return (_torus_test if kind == "torus" else _doubling_test)(row.multipliers)

        if locate_zero(system, ends, values, test, tolerance) is None:
            return
        row = system.row(self._solver)
        tangent = problem.gait(0 * row.gait, ends[1] - ends[0])
        # A curve that passes through a standstill meets the standstills there: no news.
        if abs(row.measures[1]) > 1e-3 * self._solver.robot.anatomy.leg_length:
            self.found.append(Bifurcation(kind, row.gait, row.measures, tangent))

    def _slope_rate(self, system: CurveSystem, tangent: Array) -> float:
        return float(system.linearised[0][1].quantities[self._slope, : len(tangent)] @ tangent)


def _doubling_test(multipliers: Multipliers) -> float:
    """The distance from −1 to the nearest multiplier, with the sign of det(A + I)."""
    values = [value for value in multipliers.tolist() if value == value]
    nearest = min((abs(value + 1) for value in values), default=math.inf)
    beyond = sum(value.imag == 0 and value.real < -1 for value in values)
    # Far from −1, the sign changes only when a grazing touchdown sends a multiplier to infinity.
    return (-nearest if beyond % 2 else nearest) if nearest < NEAR_THE_CIRCLE else math.nan


def _torus_test(multipliers: Multipliers) -> float:
    """The distance from the unit circle to the nearest complex pair, with a sign that flips as
    any pair crosses it."""
    gaps = [abs(value) - 1 for value in multipliers.tolist() if value.imag > 0]
    nearest = min(map(abs, gaps), default=math.inf)
    beyond = sum(gap > 0 for gap in gaps)
    return (-nearest if beyond % 2 else nearest) if nearest < NEAR_THE_CIRCLE else math.nan


def new_curve(solver: Solver, bifurcation: Bifurcation) -> tuple[Array, Array]:
    """The gait at which another curve leaves a branch point or a doubling, and its direction."""
    repeats = 2 if bifurcation.kind == "period-doubling" else 1
    gait, tangent = (
        np.tile(each, (repeats, 1)) for each in (bifurcation.gait, bifurcation.tangent)
    )
    problem = solver.problem(period=len(gait))
    jacobian = CurveSystem(problem, gait, "precise").jacobian(np.zeros(problem.size))
    return gait, problem.gait(0 * gait, crossing_direction(jacobian, problem.unknowns(tangent)))
