"""Where each number sits in the two vectors that describe a step."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from bipedgait.arrays import Array
from bipedgait.robot.biped import Biped


@dataclass(frozen=True, eq=False)
class Layout:
    """A *step vector* holds the state before impact, the settings, then free Bézier coefficients.

    The *flow vector* holds the same settings, then every Bézier coefficient. The settings are
    the step time, the slope, the switching times and the parameters.
    """

    names: tuple[str, ...]  # of the step vector
    coordinates: int
    switching_times: tuple[str, ...]
    parameters: tuple[str, ...]
    # Without an indicator there is no need to eliminate the slope, which is 0/0 at a standstill.
    slope_is_unknown: bool

    @property
    def states(self) -> int:
        return 2 * self.coordinates

    @property
    def step_time(self) -> int:
        return self.states

    @property
    def slope(self) -> int:
        return self.states + 1

    @property
    def times(self) -> list[int]:
        """The switching times, then the step time."""
        first = self.states + 2
        return [*range(first, first + len(self.switching_times)), self.step_time]

    @property
    def settings(self) -> int:
        return 2 + len(self.switching_times) + len(self.parameters)

    @property
    def parameter_slice(self) -> slice:
        end = self.states + self.settings
        return slice(end - len(self.parameters), end)

    def times_ascend(self, gait: Array) -> bool:
        """Whether every phase of every step lasts some time."""
        return bool((np.diff(gait[:, self.times], prepend=0.0) > 0).all())

    def standstill(self, robot: Biped, angles: Array, step_time: float) -> Array:
        vector = np.zeros(len(self.names))
        vector[: self.coordinates] = angles
        vector[self.times] = np.linspace(0, step_time, len(self.times) + 1)[1:]
        vector[self.parameter_slice] = list(robot.parameter_values.values())
        return vector


def layout_of(robot: Biped) -> Layout:
    coordinates, config = robot.coordinates, robot.config
    times = tuple(phase.ends_at for phase in config.phases if phase.ends_at)
    joint_names = (*coordinates.rotations, *coordinates.joints)
    shapes = [
        f"bezier{order}:{joint_names[index]}"
        for index, degree in coordinates.degrees.items()
        for order in range(2, degree - 1)
    ]
    tracked = len(coordinates.degrees) - len(coordinates.blends)
    spare = 2 * tracked + len(shapes) - len(config.conditions)
    states = [*coordinates.angle_names, *coordinates.rate_names]
    return Layout(
        names=(*states, "step_time", "slope", *times, *config.parameters, *shapes),
        coordinates=len(coordinates),
        switching_times=times,
        parameters=tuple(config.parameters),
        slope_is_unknown=robot.feet[0].contact != "point" or spare > 0,
    )
