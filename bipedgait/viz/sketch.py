"""Shapes for a rigid body that has none of its own: rods between its joints, its bulk, its sole."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pinocchio as pin
import trimesh
from matplotlib.colors import to_rgba

from bipedgait.arrays import Array
from bipedgait.robot.anatomy import Foot
from bipedgait.robot.biped import Biped
from bipedgait.robot.description import Link
from bipedgait.viz.meshes import Mesh
from bipedgait.viz.palette import BLUE, GREY, LIGHT_GREY, ORANGE

ROD = 0.022  # radius, as a share of the leg's length
ARC = np.radians(np.linspace(-50, 50, 21))  # of a curved foot


def sketch(robot: Biped, link: Link) -> Iterator[Mesh]:
    """In the link's frame."""
    radius, color = ROD * robot.anatomy.leg_length, to_rgba(_side_color(robot, link.name))
    joints = robot.description.joints.values()
    feet = [foot for foot in robot.anatomy.feet if foot.link == link.name]
    ends = [joint.origin.translation for joint in joints if joint.parent == link.name]
    for foot in feet:
        yield Mesh.of(_sole(robot, foot, radius), to_rgba(GREY))
        rise = robot.standing_rotation(link.name)[2] * (radius - foot.radius)
        ends.append(foot.points.mean(axis=0) + rise)
    for end in ends or [link.com]:
        if np.linalg.norm(end) > radius:
            rod = trimesh.creation.cylinder(0.8 * radius, segment=[np.zeros(3), end], sections=20)
            yield Mesh.of(rod, color)
    if any(joint.child == link.name and joint.kind != "fixed" for joint in joints):
        yield Mesh.of(trimesh.creation.icosphere(2, 1.4 * radius), to_rgba(GREY))
    if link.mass > 0.01 * robot.mass and not feet:
        yield Mesh.of(trimesh.creation.icosphere(3), color).moved(_bulk(robot, link))


def _bulk(robot: Biped, link: Link) -> Array:
    """Turns the unit ball into an ellipsoid over which the mass is spread about as in the link."""
    moments, axes = np.linalg.eigh(link.inertia)
    spreads = np.maximum(moments.sum() / 2 - moments, 0.0) / link.mass
    ball = 0.08 * robot.anatomy.leg_length * (link.mass / robot.mass) ** (1 / 3)
    matrix = np.eye(4)
    matrix[:3, :3] = axes * np.clip(np.sqrt(3 * spreads), ball, 4 * ball)
    matrix[:3, 3] = link.com
    return matrix


def _sole(robot: Biped, foot: Foot, radius: float) -> trimesh.Trimesh:
    forward, left, up = robot.standing_rotation(foot.link)
    if foot.contact == "point":
        return trimesh.creation.icosphere(2, radius).apply_translation(foot.points[0] + radius * up)
    outline = foot.points
    if foot.contact == "curved":
        outline = outline + foot.radius * np.array([pin.exp3(left * turn) @ -up for turn in ARC])
    pads = (radius * left, -radius * left, radius * up, 0.1 * radius * forward)
    return trimesh.convex.convex_hull(np.vstack([outline + pad for pad in pads]))


def _side_color(robot: Biped, link: str) -> str:
    bodies, joints = robot.description.bodies(), robot.description.joints
    for leg, foot, color in zip(
        robot.anatomy.legs, robot.anatomy.feet, (BLUE, ORANGE), strict=True
    ):
        if bodies[link] in (bodies[foot.link], *(joints[name].child for name in leg)):
            return color
    return LIGHT_GREY
