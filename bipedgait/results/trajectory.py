"""A sampled motion of the whole robot in the world."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from bipedgait.arrays import Array, Indices
from bipedgait.robot.biped import Biped


@dataclass(frozen=True, eq=False, repr=False)
class Trajectory:
    """One row for each sample. Each step has both of its ends, so an impact is two rows.

    Even steps stand on the left foot. The ground is the plane through the origin with the slope.
    """

    time: Array
    step: Indices
    q: Array  # `q`, `v` and `a` are those of `robot.model`
    v: Array
    a: Array
    torque: Array  # in the order of `joint_names`
    contact_force: Array  # of the ground on the stance foot, in world axes
    contact_moment: Array  # about `contact_point`
    contact_point: Array  # the point of contact, or the middle of the sole
    robot: Biped
    slope_deg: float
    parameters: Mapping[str, float] = field(default_factory=dict)

    @property
    def joint_names(self) -> list[str]:
        return list(self.robot.coordinates.all_joints)

    def __repr__(self) -> str:
        steps = len(np.unique(self.step))
        return f"<Trajectory of {self.robot.name}: {steps} steps, {len(self.time)} samples>"
