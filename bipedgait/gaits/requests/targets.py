"""Targets and bounds, on a quantity's name or on a user's own expression."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Any, Protocol

import casadi as ca
import numpy as np

from bipedgait.arrays import Array
from bipedgait.dynamics.compiling.kernels import Call
from bipedgait.dynamics.step import Step
from bipedgait.errors import InputError
from bipedgait.gaits.figures import CLEARANCE, SAMPLED, gait_figures, reading_places
from bipedgait.gaits.scales import natural_unit
from bipedgait.robot.names import known

SIDEWAYS = ("side_speed", "turn_rate")  # zero in a gait whose steps mirror each other
OF_THE_STRIDE = ("speed", "step_length", "heading", *SIDEWAYS)  # one step's own mean little

Measure = str | Callable[[Mapping[str, Any]], Any]
# Both are keyed by Measure, which a type checker would not let a mapping of names stand for.
Targets = Mapping[Any, float]
Bounds = Mapping[Any, tuple[float, float]]


class Symbols(Mapping[str, ca.SX]):
    """Symbols by name, with a helpful error for a name that is not there."""

    def __init__(self, symbols: Mapping[str, ca.SX], key: str) -> None:
        self._symbols, self._key = symbols, key

    def __getitem__(self, name: str) -> ca.SX:
        return self._symbols[known(name, self._symbols, "quantity", self._key)]

    def __contains__(self, name: object) -> bool:
        return name in self._symbols

    def __iter__(self) -> Iterator[str]:
        return iter(self._symbols)

    def __len__(self) -> int:
        return len(self._symbols)


def measure_name(measure: Measure) -> str:
    return measure if isinstance(measure, str) else getattr(measure, "__name__", "the expression")


def nameable(step: Step) -> list[str]:
    """What a target or a bound can name."""
    return [*step.quantities.named, CLEARANCE]


def scalar_expression(function: Callable[[Mapping[str, Any]], Any], symbols: Symbols) -> ca.SX:
    result = function(symbols)
    if not isinstance(result, ca.SX) or result.numel() != 1:
        raise InputError(
            f"{measure_name(function)} must return one CasADi expression of its argument's "
            f"entries, not {result!r}. Use casadi.sin and the like, not math.sin."
        )
    return result


class Period:
    """The readings of a gait's steps, as symbols."""

    def __init__(self, steps: Sequence[Step]) -> None:
        self.robot, self.steered = steps[0].robot, steps[0].motion.steered
        self.readings = [
            ca.SX.sym("reading", len(step.quantities) + len(SAMPLED)) for step in steps
        ]
        entries = [ca.vertsplit(reading) for reading in self.readings]
        self.steps = [
            {name: own[place] for name, place in reading_places(step).items()}
            for step, own in zip(steps, entries, strict=True)
        ]
        self._public = [
            Symbols({name: named[name] for name in nameable(step)}, "target")
            for step, named in zip(steps, self.steps, strict=True)
        ]
        self._figures, self.motions = gait_figures(self.steps), [step.motion for step in steps]

    @property
    def durations(self) -> list[list[ca.SX]]:
        """Of each phase of each step."""
        ends = [
            [0.0, *(step[name] for name in motion.switching_times), step["step_time"]]
            for step, motion in zip(self.steps, self.motions, strict=True)
        ]
        return [[end - begin for begin, end in pairwise(own)] for own in ends]

    def unit(self, measure: Measure) -> float:
        return natural_unit(self.robot, measure) if isinstance(measure, str) else 1.0

    def in_each_step(self, measure: Measure) -> list[ca.SX]:
        if measure in ("heading", *SIDEWAYS) or (self.steered and measure in OF_THE_STRIDE):
            return [self.over_all(measure)]
        if isinstance(measure, str):
            return [symbols[measure] for symbols in self._public]
        return [scalar_expression(measure, symbols) for symbols in self._public]

    def over_all(self, measure: Measure) -> ca.SX:
        """As the gait reports it, or else the mean of its steps."""
        if isinstance(measure, str) and measure in self._figures:
            return self._figures[measure]
        return sum(self.in_each_step(measure)) / len(self.steps)


period_of = lru_cache(maxsize=32)(Period)


class Aim(Hashable, Protocol):
    def rows(self, period: Period) -> list[ca.SX]:
        """Zero when it is met, in natural units."""


@dataclass(frozen=True)
class Target:
    measure: Measure
    value: float

    def rows(self, period: Period) -> list[ca.SX]:
        """The steps of a doubled period differ, so only their mean can be."""
        if self.measure == "turn_rate":  # the path turns steadily
            rates = [self.value * (-1) ** index for index in range(len(period.steps))]
            pairs = zip(period.steps, rates, strict=True)
            return [step["turn"] - rate * step["step_time"] for step, rate in pairs]
        tied = self.measure in ("slope", "slope_deg", "rise", *period.robot.config.parameters)
        apart = period.steered and not tied
        values = period.in_each_step(self.measure) if apart else [period.over_all(self.measure)]
        return [(value - self.value) / period.unit(self.measure) for value in values]


@dataclass(frozen=True)
class Alike:
    """A quantity is the same in every step."""

    measure: str

    def rows(self, period: Period) -> list[ca.SX]:
        first, *others = (step[self.measure] for step in period.steps)
        return [(other - first) / period.unit(self.measure) for other in others]


class Footholds:
    """In a start or a stop: each step lands amid its tread, and the feet end abreast."""

    def rows(self, period: Period) -> list[ca.SX]:
        misses = [
            step["step_length"] - motion.climbs * (motion.tread or 0.0)
            for step, motion in zip(period.steps, period.motions, strict=True)
            if (motion.tread and motion.climbs) or not motion.lands_on
        ]
        return [miss / period.unit("step_length") for miss in misses]


@dataclass(frozen=True)
class Bound:
    measure: Measure
    lower: float
    upper: float

    def rows(self, period: Period) -> list[ca.SX]:
        """What must lie between its ends, in natural units."""
        return [each / period.unit(self.measure) for each in period.in_each_step(self.measure)]


class FirstPhaseShare(Bound):
    def rows(self, period: Period) -> list[ca.SX]:
        return [durations[0] / sum(durations) for durations in period.durations]


class PhaseDurations(Bound):
    def rows(self, period: Period) -> list[ca.SX]:
        return [each for durations in period.durations for each in durations]


class _AimRows:
    """With the targets' values as inputs, so that all the cells of a grid can share it."""

    def __init__(self, period: Period, targets: Sequence[Aim], bounds: Sequence[Bound]) -> None:
        targets = [
            replace(each, value=ca.SX.sym("value")) if isinstance(each, Target) else each
            for each in targets
        ]
        bounded = [(index, row) for index, each in enumerate(bounds) for row in each.rows(period)]
        self.bounded = [index for index, _ in bounded]
        self.units = np.array([period.unit(bounds[index].measure) for index in self.bounded])
        rows = [row for target in targets for row in target.rows(period)]
        values = ca.densify(ca.vertcat(ca.SX(0, 1), *rows, *(row for _, row in bounded)))
        readings = ca.vertcat(*period.readings)
        sampled = ca.vertcat(*(step[name] for step in period.steps for name in SAMPLED))
        self.needs_samples = bool(ca.depends_on(values, sampled))
        inputs = ca.vertcat(readings, *(each.value for each in targets if isinstance(each, Target)))
        outputs = [values, ca.densify(ca.jacobian(values, readings).T)]
        self.call = Call(ca.Function("aims", [inputs], outputs))


_named_rows = lru_cache(maxsize=64)(_AimRows)


class Aims:
    """The rows of some targets and then of some bounds, as one function of the steps' readings."""

    def __init__(
        self, steps: Sequence[Step], targets: Sequence[Aim], bounds: Sequence[Bound] = ()
    ) -> None:
        self._values = np.array([each.value for each in targets if isinstance(each, Target)])
        kinds = [replace(each, value=0.0) if isinstance(each, Target) else each for each in targets]
        ranged = [replace(each, lower=0.0, upper=0.0) for each in bounds]
        # What a user's function reads may have changed since it was last built.
        is_own = any(callable(getattr(each, "measure", None)) for each in (*targets, *bounds))
        build = _AimRows if is_own else _named_rows
        self._rows = rows = build(period_of(tuple(steps)), tuple(kinds), tuple(ranged))
        self.bounds = [bounds[index] for index in rows.bounded]  # for each of the last rows
        ends = np.reshape([(each.lower, each.upper) for each in self.bounds], (-1, 2))
        self.ranges: Array = ends.T / rows.units
        self.needs_samples = rows.needs_samples

    def __call__(self, readings: Sequence[Array]) -> tuple[Array, Array]:
        """The rows, and their Jacobian."""
        values, jacobian = self._rows.call(np.concatenate((*readings, self._values)))
        return values[0], jacobian

    @staticmethod
    def measured(steps: Sequence[Step], measure: Measure, readings: Sequence[Array]) -> float:
        period = period_of(tuple(steps))
        return float(ca.Function("measure", period.readings, [period.over_all(measure)])(*readings))
