"""Finding the links of a robot that meet along a motion."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from bipedgait.arrays import Array
from bipedgait.robot.biped import Biped
from bipedgait.robot.collision.capsules import axis_distance
from bipedgait.robot.collision.meeting import first_meeting, inverted
from bipedgait.robot.collision.solids import Solid, link_frames, placed, solids_of

SHORT_CHAIN = 0.2  # of the leg's length; bodies that are joined by less touch by design
GRAZE = 1e-4  # of the leg's length; a shallower overlap does not count
COLLIDE = " collide"  # how a collision's label ends


@dataclass(frozen=True)
class Collision:
    links: tuple[str, str]
    depth: float  # m: the most by which the two shapes' convex hulls overlap
    row: int  # the first in which they meet

    @property
    def label(self) -> str:
        return " and ".join(self.links) + COLLIDE


def is_solid(robot: Biped, smooth: bool) -> bool:
    """Whether collisions count, in a smooth style or on one foot at a time. The paper's walkers
    are abstractions, whose limbs pass through each other."""
    return smooth or "posture" in (robot.config.limits.enforce or ())


def first_collision(robot: Biped, parameters: Mapping[str, float], q: Array) -> Collision | None:
    """The earliest along rows of `robot.model`'s configurations."""
    return shapes_of(robot, parameters).first_collision(q[:, 7:])


def shapes_of(robot: Biped, parameters: Mapping[str, float]) -> Shapes:
    design = {effect.parameter: parameters[effect.parameter] for effect in robot.effects}
    return _shapes_of(robot, tuple(design.items()))


class Shapes:
    """A robot's solids, and the pairs of them that must not meet."""

    def __init__(self, robot: Biped, design: Mapping[str, float]) -> None:
        self._robot, self.description = robot, robot.designed(design, symmetric=False)
        self.by_body = solids_of(robot, self.description)
        self.solids = [solid for own in self.by_body.values() for solid in own]
        self._slack = GRAZE * robot.anatomy.leg_length
        # For each link, the joints from the root.
        self.chains: dict[str, tuple[str, ...]] = {self.description.root: ()}
        for joint in self.description.joints.values():
            own = () if joint.kind == "fixed" else (joint.name,)
            self.chains[joint.child] = (*self.chains[joint.parent], *own)
        pose = {name: np.array([angle]) for name, angle in robot.anatomy.pose.items()}
        self.standing = link_frames(self.description, pose)
        self._places = {solid: place for place, solid in enumerate(self.solids)}
        self._radii = np.array([solid.capsule.radius for solid in self.solids])
        self._pairs = [
            pair for pair in itertools.combinations(self.by_body, 2) if self._free(*pair)
        ]
        self._standing_touch: dict[tuple[str, str], bool] = {}

    @property
    def complete(self) -> bool:
        """Whether every mesh that the robot names for collisions is at hand."""
        links = self.description.links.values()
        named = sum(shape.kind == "mesh" for link in links for shape in link.collisions)
        return named == sum(solid.primitive is None for solid in self.solids)

    def first_collision(self, angles: Array) -> Collision | None:
        """`angles` has a column for each of the robot's joints."""
        columns = dict(zip(self._robot.coordinates.all_joints, angles.T, strict=True))
        moving = {name for name, column in columns.items() if np.ptp(column)}
        pairs = [
            (first, second)
            for first, second in self._pairs
            if not moving.isdisjoint({*self.chains[first]} ^ {*self.chains[second]})
        ]
        found = self._collisions(pairs, link_frames(self.description, columns), len(angles))
        return min(found, key=lambda each: (each.row, -each.depth), default=None)

    def must_not_meet(self, first: str, second: str) -> bool:
        """Of two bodies."""
        return self._free(first, second) and not self._touch_when_standing(first, second)

    def _collisions(
        self, pairs: list[tuple[str, str]], frames: dict[str, Array], count: int
    ) -> list[Collision]:
        """Boxes about each solid's whole path rule out most pairs, and capsules most rows."""
        candidates = [
            (bodies, self._places[first], self._places[second])
            for bodies in pairs
            for first, second in itertools.product(*map(self.by_body.__getitem__, bodies))
        ]
        if not candidates:
            return []
        poses = [placed(frames[solid.link], solid.placement) for solid in self.solids]
        ends = np.empty((2, 3, len(poses), count))
        for place, (solid, pose) in enumerate(zip(self.solids, poses, strict=True)):
            points = pose.reshape(-1, 4) @ np.vstack((solid.capsule.ends.T, (1.0, 1.0)))
            ends[:, :, place] = points.reshape(-1, 4, 2)[:, :3].T
        low, high = ends.min(axis=(0, 3)) - self._radii, ends.max(axis=(0, 3)) + self._radii
        firsts, seconds = np.array([places for _, *places in candidates]).T
        boxed = (low[:, firsts] < high[:, seconds]) & (low[:, seconds] < high[:, firsts])
        found = []
        for index in np.flatnonzero(boxed.all(axis=0)).tolist():
            bodies, *places = candidates[index]
            if self._standing_touch.get(bodies):
                continue
            distances = axis_distance(ends[:, :, places[0]], ends[:, :, places[1]])
            if not len(rows := np.flatnonzero(distances < self._radii[places].sum())):
                continue
            if self._touch_when_standing(*bodies):
                continue
            first, second = (self.solids[place] for place in places)
            relative = np.broadcast_to(inverted(poses[places[0]]) @ poses[places[1]], (count, 4, 4))
            if met := first_meeting(first, second, relative, rows, self._slack):
                found.append(Collision((first.link, second.link), met[1], met[0]))
        return found

    def _touch_when_standing(self, first: str, second: str) -> bool:
        if (first, second) not in self._standing_touch:
            self._standing_touch[first, second] = any(
                self._meet_when_standing(*pair)
                for pair in itertools.product(self.by_body[first], self.by_body[second])
            )
        return self._standing_touch[first, second]

    def _meet_when_standing(self, first: Solid, second: Solid) -> bool:
        own, other = (self.standing[each.link] @ each.placement for each in (first, second))
        relative = inverted(own) @ other
        ends = second.capsule.ends @ relative[0, :3, :3].T + relative[0, :3, 3]
        if axis_distance(first.capsule.ends, ends) > first.capsule.radius + second.capsule.radius:
            return False
        return bool(first_meeting(first, second, relative, np.zeros(1, np.intp), -self._slack))

    def _free(self, first: str, second: str) -> bool:
        """Whether two bodies are far enough apart in the tree to be meant not to touch."""
        anatomy, chains = self._robot.anatomy, (self.chains[first], self.chains[second])
        own, other = ([name for name in a if name not in b] for a, b in (chains, chains[::-1]))
        if own and other and anatomy.planar:  # its limbs pass beside each other
            return False
        if own and other and anatomy.mirror.get(own[0], ("",))[0] == other[0]:
            return True
        links = [self.description.joints[name].child for name in (*own[::-1], *other)]
        joints = np.array([self.standing[link][0, :3, 3] for link in links])
        length = np.linalg.norm(np.diff(joints, axis=0), axis=1).sum()
        return bool(length > SHORT_CHAIN * anatomy.leg_length)


@lru_cache(maxsize=4)
def _shapes_of(robot: Biped, design: tuple[tuple[str, float], ...]) -> Shapes:
    return Shapes(robot, dict(design))
