"""The outline of a flat foot."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from bipedgait.arrays import Array
from bipedgait.errors import InputError, warn
from bipedgait.robot.anatomy import Foot
from bipedgait.robot.survey import outline
from bipedgait.robot.survey.limbs import sole_normal
from bipedgait.robot.survey.shapes import inertia_box, surface
from bipedgait.robot.survey.skeleton import FORWARD, UP, Chain, Skeleton, across, unit

# In leg lengths:
_TREAD = 0.004  # a point this close to the ground is part of the sole
_SHORTEST = 0.06
_NARROWEST = 0.01


def find_sole(skeleton: Skeleton, chain: Chain, size: float, planar: bool) -> Array | None:
    """The sole's corners, or heel and toe if it has no width. `size` is the leg's length."""
    links = skeleton.links_of[chain[-1].outer]
    ankle = skeleton.point(chain[-1])
    origins = np.array([skeleton.frames[link].translation for link in links])
    frames = origins[np.linalg.norm(origins - ankle, axis=1) > 1e-9]
    cloud = surface(skeleton, links, UP)
    from_shapes = from_frames = None
    if len(cloud):
        up = _underside(cloud, size, skeleton.frames[links[0]].rotation)
        cloud = surface(skeleton, links, up)
        from_shapes = _patch(cloud, up, size)
    if len(frames) > 1:
        from_frames = _patch(frames, _underside(frames, size, np.eye(3)), size)
    if from_frames is None or from_shapes is None:
        return from_shapes if from_frames is None else from_frames
    # Frames at the corners were put there on purpose; frames higher up are sensors' or mounts'.
    at_ground = ((from_frames - from_shapes[0]) @ up).max() < 3 * _TREAD * size
    return from_frames if at_ground and (planar or len(from_frames) > 2) else from_shapes


def guess_sole(skeleton: Skeleton, chain: Chain, size: float, key: str) -> Array:
    """For a foot with no shape to read: the underside of the box that has its inertia."""
    body = chain[-1].outer
    links = skeleton.links_of[body]
    box = inertia_box(skeleton, max(links, key=lambda link: skeleton.mass([link])))
    advice = f"Give the sole's corners, in that link's frame, in {key}.points."
    low, high = box.min(axis=0, initial=np.inf), box.max(axis=0, initial=-np.inf)
    foot_length, width, _ = (high - low) / size
    if not (0.1 < foot_length < 0.7 and 0.03 < width < 0.45):
        raise InputError(
            f'The sole of "{body}" cannot be worked out: it has no shape that could be read and '
            f"no frames at its corners.\n{advice}"
        )
    warn(f'"{body}" has no shape that could be read, so its inertia sizes the sole. {advice}')
    framed = min(skeleton.frames[link].translation[2] for link in links)
    ground = framed if framed < skeleton.centre_of_mass(links)[2] else low[2]
    corners = [(low, low), (high, low), (high, high), (low, high)]
    return np.array([[x[0], y[1], ground] for x, y in corners])


def checked(skeleton: Skeleton, foot: Foot, key: str, planar: bool) -> Foot:
    """A sole from a config, with its corners in order. Corners already in order stay as they are."""
    fewest = 2 if planar else 3
    points = skeleton.placed(foot.link, foot.points)
    corners = outline.hull(points[:, :2]) if len(points) else points
    if len(corners) < fewest or np.ptp(points[:, 0]) < 1e-6:
        raise InputError(
            f"{key}.points do not span a sole. A flat foot needs three corners that are not in "
            "line when seen from above, or on a planar robot a heel and a toe."
        )
    order = [int(np.argmin(np.abs(points[:, :2] - corner).sum(axis=1))) for corner in corners]
    start = order.index(min(order))
    foot = replace(foot, points=foot.points[order[start:] + order[:start]])
    heights = points @ sole_normal(skeleton, foot)
    if np.ptp(heights) > 0.01 * np.ptp(points[:, 0]):
        raise InputError(
            f"{key}.points are {np.ptp(heights):.3g} m out of one plane. Give only the corners "
            "that touch the ground."
        )
    return foot


def _basis(up: Array) -> Array:
    forward = unit(across(FORWARD, up))
    return np.array([forward, np.cross(up, forward), up])


def _patch(cloud: Array, up: Array, size: float) -> Array | None:
    """The outline of the points that touch a floor with this normal."""
    basis = _basis(up)
    points = cloud @ basis.T
    floor = points[:, 2].min()
    touching = points[points[:, 2] < floor + _TREAD * size, :2]
    sole_length, width = np.ptp(touching, axis=0)
    if sole_length < _SHORTEST * size:
        return None
    corners = outline.hull(touching)
    if width < _NARROWEST * size or outline.area(corners) < _NARROWEST * size * sole_length / 2:
        ends = [touching[:, 0].min(), touching[:, 0].max()]
        corners = np.array([[end, corners[:, 1].mean()] for end in ends])
    corners = outline.simplified(corners)
    return np.column_stack([corners, np.full(len(corners), floor)]) @ basis


def _underside(cloud: Array, size: float, drawn: Array) -> Array:
    """The normal of the floor that the foot would rest on. `drawn` is its frame's rotation."""
    up = UP
    for along in (0, 1):  # pitch, then roll
        basis = _basis(up)
        corners = outline.hull(cloud @ basis[[along, 2]].T)
        edges = np.roll(corners, -1, axis=0) - corners
        spans = np.linalg.norm(edges, axis=1) * (edges[:, 0] > 0.5 * np.abs(edges[:, 1]))
        # An edge that leans must be clearly the longest, or a sloping instep could win.
        run, rise = edges[np.argmax(spans * np.abs(edges[:, 0]))]
        if spans.max() > (_SHORTEST if along == 0 else 4 * _NARROWEST) * size:
            up = unit(run * basis[2] - rise * basis[along])
    # A mesh's facets are a little uneven, so prefer a direction that the designer drew.
    for candidate in (UP, *drawn.T, *-drawn.T):
        if candidate @ up > np.cos(0.03):
            return candidate
    return up


def levelled(standing: Skeleton, foot: Foot) -> Foot:
    """With the rounding of the URDF's own angles taken out of a sole that is all but level."""
    points = standing.placed(foot.link, foot.points)
    if not 1e-13 < np.ptp(points[:, 2]) < 5e-3 * np.ptp(points[:, 0]):
        return foot
    points[:, 2] = points[:, 2].mean()
    return replace(foot, points=standing.local(foot.link, points))
