"""What came of walking a gait in closed loop."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from bipedgait.arrays import Array
from bipedgait.results.gait import Gait
from bipedgait.results.trajectory import Trajectory

FALLEN = 0.5  # of the gait's lowest height of the centre of mass
FALLS_OVER = "its centre of mass drops to half its height"


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """The arrays have one entry for each step that was completed."""

    engine: str
    reason: str | None  # why it fell
    errors: Array  # the distance from the gait's state as each step ends, in rad and rad/s
    step_times: Array
    step_lengths: Array
    violations: tuple[str, ...]  # the limits that it broke on the way, and that did not stop it
    trajectory: Trajectory  # with the step in which it fell

    def __repr__(self) -> str:
        ending = f", then fell: {self.reason}" if self.fell else ""
        return f"<Simulation of {self.trajectory.robot.name}: {self.steps} steps{ending}>"

    @property
    def steps(self) -> int:
        return len(self.step_times)

    @property
    def fell(self) -> bool:
        return self.reason is not None

    @property
    def speed(self) -> float | None:
        """The mean along the ground, in m/s. None if no step was completed."""
        return float(self.step_lengths.sum() / self.step_times.sum()) if self.steps else None

    def to_dict(self) -> dict[str, Any]:
        """The outcome as `--json` gives it."""
        plain = ("engine", "steps", "fell", "reason", "speed")
        lists = ("violations", "errors", "step_times", "step_lengths")
        return {name: getattr(self, name) for name in plain} | {
            name: np.asarray(getattr(self, name)).tolist() for name in lists
        }


class Record:
    """Gathers a simulation as it runs."""

    def __init__(self, engine: str, gait: Gait) -> None:
        self._engine, self._gait = engine, gait
        self._samples: list[list[Array]] = []
        self._steps: list[tuple[float, float, float]] = []
        self.violations: list[str] = []

    def add_samples(self, rows: list[tuple[Any, ...]]) -> None:
        """Of the step under way: the time, then what follows `step` in a Trajectory."""
        time, *rest = map(np.array, zip(*rows, strict=True))
        self._samples.append([time, np.full(len(time), len(self._steps)), *rest])

    def complete_step(self, error: float, duration: float, length: float) -> None:
        self._steps.append((error, duration, length))

    def result(self, reason: str | None) -> Simulation:
        gait = self._gait
        time, step, q, v, a, torque, force, moment, point = map(
            np.concatenate, zip(*self._samples, strict=True)
        )
        setting = gait.robot, gait.slope_deg, gait.parameters
        motion = Trajectory(time, step, q, v, a, torque, force, moment, point, *setting)
        errors, times, lengths = np.reshape(self._steps, (-1, 3)).T
        violations = tuple(dict.fromkeys(self.violations))
        return Simulation(self._engine, reason, errors, times, lengths, violations, motion)


def random_push(size: float, count: int, seed: int) -> Array:
    """A vector of this length, in a direction that the seed decides."""
    direction = np.random.default_rng(seed).normal(size=count)
    return size * direction / np.linalg.norm(direction)
