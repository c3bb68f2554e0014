"""The links as solids: their collision shapes, or else rods between their joints."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import coal
import numpy as np
import pinocchio as pin

from bipedgait.arrays import Array
from bipedgait.robot.anatomy.shapes import CORNERS
from bipedgait.robot.biped import Biped
from bipedgait.robot.collision.capsules import Capsule, capsule_about
from bipedgait.robot.description import Description, Link, Shape
from bipedgait.robot.formats.mesh_file import Y_TO_Z, declares_y_up, read_triangles

ROD = 0.025  # of the leg's length: the radius of the skeleton's capsules
FLATTEST = 1e-6  # of its size: a mesh that is thinner has no hull
_ENDS = np.array([[0.0, 0.0, -0.5], [0.0, 0.0, 0.5]])


@dataclass(frozen=True, eq=False)
class Solid:
    """It lies within `padding` of the hull of `points`, which are in its own frame."""

    link: str
    placement: Array  # 4 × 4, in the link's frame
    points: Array  # of a mesh: three for each triangle
    padding: float = 0.0
    primitive: coal.CollisionGeometry | None = None
    sketched: bool = False  # it stands in for shapes that the robot lacks

    @cached_property
    def capsule(self) -> Capsule:
        """About it, in its own frame."""
        return capsule_about(self.link, self.points, self.padding)

    @cached_property
    def hull(self) -> coal.CollisionGeometry:
        if self.primitive is not None:
            return self.primitive
        # A triangle's corners are also its neighbours', so most points come about six times.
        _, distinct = np.unique(self.points @ np.sqrt([2.0, 3.0, 5.0]), return_index=True)
        points, listed = self.points[distinct], coal.StdVec_Vec3s()
        spreads = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
        if len(points) < 4 or spreads[-1] < FLATTEST * spreads[0]:
            points = (points[:, None] + FLATTEST * spreads[0] * CORNERS).reshape(-1, 3)
        listed.extend(points)
        return coal.Convex.convexHull(listed, False, None)

    def surface_near(self, box: Array) -> coal.CollisionGeometry | None:
        """Itself; or of a mesh, the triangles that reach between a box's two corners, if any."""
        if self.primitive is not None:
            return self.primitive
        low, high = self._triangle_boxes
        near = np.flatnonzero(((high >= box[0]) & (low <= box[1])).all(axis=1))
        if not len(near):
            return None
        mesh = coal.BVHModelOBBRSS()
        mesh.beginModel(len(near), 3 * len(near))
        mesh.addVertices(self.points.reshape(-1, 3, 3)[near].reshape(-1, 3))
        mesh.addTriangles(np.arange(3 * len(near)).reshape(-1, 3))
        mesh.endModel()
        return mesh

    @cached_property
    def _triangle_boxes(self) -> tuple[Array, Array]:
        first, second, third = (self.points[corner::3] for corner in range(3))
        return np.fmin(np.fmin(first, second), third), np.fmax(np.fmax(first, second), third)


def solids_of(robot: Biped, description: Description) -> dict[str, list[Solid]]:
    """By rigid body. `description` is the robot's, with its design parameters applied."""
    heads = description.bodies()
    solids: dict[str, list[Solid]] = {head: [] for head in heads.values()}
    lost = set()
    for link in description.links.values():
        for shape in link.collisions:
            if solid := _solid(link, shape):
                solids[heads[link.name]].append(solid)
            elif shape.kind == "mesh":
                lost.add(heads[link.name])
    bare = lost | {body for body, own in solids.items() if not own}
    for name in description.links:
        if heads[name] in bare:
            solids[heads[name]].extend(_skeleton(robot, description, name))
    return solids


def link_frames(description: Description, angles: dict[str, Array]) -> dict[str, Array]:
    """Each link's 4 × 4 placements in the root's frame, for a column of angles for each joint.
    A link that does not move has one."""
    frames = {description.root: np.eye(4)[None]}
    for joint in description.joints.values():
        values = angles.get(joint.name, np.zeros(1))
        values = values if (values != values[0]).any() else values[:1]
        origin, change = joint.origin.homogeneous, np.zeros((4, 4))
        if joint.kind == "revolute":
            change[:3, :3] = pin.skew(joint.axis)
            shares = np.array([np.sin(values), 1 - np.cos(values)])
        else:
            change[:3, 3] = joint.axis
            shares = np.array([values, 0 * values])
        terms = (origin @ (change, change @ change)).reshape(2, 16)
        own = origin + (shares.T @ terms).reshape(-1, 4, 4)
        frames[joint.child] = placed(frames[joint.parent], own)
    return frames


def placed(frames: Array, inner: Array) -> Array:
    """The products of two stacks of 4 × 4 placements. One inner placement takes a single product
    of matrices, which is many times quicker."""
    if inner.size == 16:
        return (frames.reshape(-1, 4) @ inner.reshape(4, 4)).reshape(-1, 4, 4)
    return frames @ inner


def _solid(link: Link, shape: Shape) -> Solid | None:
    placement, size = shape.placement.homogeneous, shape.size
    if shape.kind == "mesh":
        points = read_triangles(shape.mesh_path).reshape(-1, 3) * size
        if not len(points) or not (points != points[0]).any():
            return None
        if declares_y_up(shape.mesh_path):  # some files count on that being ignored
            middle = (points.min(axis=0) + points.max(axis=0)) / 2
            placement = min(
                (shape.placement, shape.placement * Y_TO_Z),
                key=lambda each: float(np.linalg.norm(each.act(middle) - link.com)),
            ).homogeneous
        return Solid(link.name, placement, points)
    if size[0] <= 0:
        return None
    if shape.kind == "box":
        return Solid(link.name, placement, CORNERS * size, 0.0, coal.Box(*size))
    if shape.kind == "sphere":
        return Solid(link.name, placement, np.zeros((1, 3)), size[0], coal.Sphere(*size))
    kind = coal.Capsule if shape.kind == "capsule" else coal.Cylinder
    return Solid(link.name, placement, _ENDS * size[1], size[0], kind(*size))


def _skeleton(robot: Biped, description: Description, link: str) -> Iterator[Solid]:
    """Rods to what a link carries, and round its sole. None reaches below the sole."""
    radius, feet = ROD * robot.anatomy.leg_length, {foot.link: foot for foot in robot.anatomy.feet}
    # A link with no mass that carries nothing only marks a place, such as a sensor's.
    matter = {joint.parent for joint in description.joints.values()} | set(feet)
    matter |= {name for name, each in description.links.items() if each.mass}
    ends = [
        joint.origin.translation
        for joint in description.joints.values()
        if joint.parent == link and joint.child in matter
    ]
    rods = [(np.zeros(3), end) for end in ends or [description.links[link].com]]
    if foot := feet.get(link):
        up = robot.standing_rotation(link)[2]
        rim = foot.points + (radius - foot.radius) * up
        inward = rim.mean(axis=0) - rim
        rim += inward * radius / np.maximum(np.linalg.norm(inward, axis=1), radius)[:, None]
        rods = [(np.zeros(3), rim.mean(axis=0)), *zip(rim, np.roll(rim, 1, axis=0), strict=True)]
    for first, last in rods:
        if (length := float(np.linalg.norm(last - first))) > radius:
            turn = pin.Quaternion.FromTwoVectors(_ENDS[1].copy(), last - first).matrix()
            placement = pin.SE3(turn, (first + last) / 2).homogeneous
            rod = coal.Capsule(radius, length)
            yield Solid(link, placement, _ENDS * length, radius, rod, sketched=True)
