"""What is said of a whole gait, such as its speed, from what each of its steps gives.

A step's *reading* is its quantities, followed by a few of its signals' means.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from bipedgait.arrays import Array, maths
from bipedgait.dynamics.nodes import Nodes
from bipedgait.dynamics.step import Outcome, Step
from bipedgait.gaits.limits.sampling import StepLimits

CLEARANCE = "clearance"  # the other foot's height in the middle of its swing
MEANS = ("root_x", "root_y", "trunk_yaw")  # over a steered step
SAMPLED = (CLEARANCE, *MEANS)


def reading_places(step: Step) -> dict[str, int]:
    sampled = {name: len(step.quantities) + index for index, name in enumerate(SAMPLED)}
    return step.quantities.named | sampled


def gait_figures(steps: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """From each step's reading by name, as numbers, arrays or symbols. Odd steps are mirrored.

    Speeds are the root link's means in a frame that turns steadily. That is the feet's advance,
    and what the frame's own turning adds.
    """

    def total(term: Any, mirrored: bool = False) -> Any:
        return sum((-1) ** (index * mirrored) * term(each) for index, each in enumerate(steps))

    time, length = total(lambda each: each["step_time"]), total(lambda each: each["step_length"])
    aside = turn = heading = 0 * time
    if len(steps) > 1 and "turn" in steps[0]:
        cos = maths(time).cos
        length -= total(lambda each: each["turn"] * each["root_y"] / cos(each["slope"]))
        aside = total(lambda each: each["turn"] * each["root_x"] - each["step_width"], True)
        turn = total(lambda each: each["turn"], True)
        heading = total(lambda each: each["trunk_yaw"] * each["step_time"], True)
    return {
        "step_time": time / len(steps),
        "step_length": length / len(steps),
        "speed": length / time,
        "slope_deg": total(lambda each: each["slope_deg"]) / len(steps),
        "side_speed": aside / time,
        "turn_rate": turn / time,
        "heading": heading / time,
    }


class Sampler:
    """The sampled end of a step's reading, from its signals at the nodes."""

    def __init__(self, step: Step, limits: StepLimits, nodes: Sequence[Nodes]) -> None:
        self._step, self._nodes, self._height = step, nodes, limits.signals["swing_height"]
        self._means = [limits.signals[name] for name in MEANS] if step.motion.steered else []
        self.columns = [self._height, *self._means]  # the signals that it needs
        swings = [i for i, phase in enumerate(step.motion.phases) if not phase.other] or [0]
        places = [(phase, node) for phase in swings for node in range(nodes[phase].base)]
        self._middle = places[len(places) // 2]

    def values(self, outcome: Outcome, signals: Sequence[Array]) -> Array:
        """`signals` has those `columns` of each phase."""
        sampled = np.zeros(len(SAMPLED))
        sampled[0] = signals[self._middle[0]][self._middle[1], 0]
        if self._means:
            durations = self._step.durations(outcome)
            sampled[1:] = durations @ self._phase_means(signals) / durations.sum()
        return sampled

    def changes(
        self,
        outcome: Outcome,
        change: Outcome,
        signals: Sequence[Array],
        d_signals: Sequence[Array],
    ) -> Array:
        rows = np.zeros((len(SAMPLED), change.quantities.shape[1]))
        rows[0] = d_signals[self._middle[0]][self._middle[1], 0]
        if self._means:
            durations, means = self._step.durations(outcome), self._phase_means(signals)
            beyond = means - durations @ means / durations.sum()
            rows[1:] = np.tensordot(durations, self._phase_means(d_signals), 1)
            rows[1:] = (rows[1:] + beyond.T @ self._step.durations(change)) / durations.sum()
        return rows

    def _phase_means(self, signals: Sequence[Array]) -> Array:
        pairs = zip(self._nodes, signals, strict=True)
        return np.array([(rows[: own.base, 1:].T @ own.weights).T for own, rows in pairs])


def reading_of(step: Step, limits: StepLimits, outcome: Outcome, sampled: bool) -> Array:
    """Unless `sampled`, its last entries are zero."""
    if not sampled:
        return np.concatenate((outcome.quantities, np.zeros(len(SAMPLED))))
    sampler = Sampler(step, limits, step.nodes)
    samples = limits.sample(outcome, step.nodes, limits.safe)
    signals = [each.signals[:, sampler.columns] for each in samples]
    return np.concatenate((outcome.quantities, sampler.values(outcome, signals)))
