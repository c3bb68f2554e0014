"""Points on the surface of links, from their shapes or their inertia."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from bipedgait.arrays import Array
from bipedgait.robot.description import Link, Shape
from bipedgait.robot.survey.skeleton import Skeleton, across, length, unit

_CORNERS = np.array(list(itertools.product((-0.5, 0.5), repeat=3)))
_TURN = np.linspace(0, 2 * np.pi, 32, endpoint=False)


def surface(skeleton: Skeleton, links: Iterable[str], up: Array) -> Array:
    """(n, 3) points whose hull lies in the links' own and has the same lowest points.

    They come from the collision shapes, or where those give none, from the visual ones.
    """
    parts = [skeleton.description.links[name] for name in links]
    for collisions in (True, False):
        clouds = [np.empty((0, 3))]
        for link in parts:
            for shape in link.collisions if collisions else link.visuals:
                frame = skeleton.frames[link.name] * shape.placement
                points = _points(shape, frame.rotation.T @ up)
                clouds.append(points @ frame.rotation.T + frame.translation)
        cloud = np.vstack(clouds)
        if len(cloud):
            break
    return cloud


def inertia_box(skeleton: Skeleton, name: str) -> Array:
    """The corners of the solid box that has a link's mass and inertia; none if it has no mass."""
    link = skeleton.description.links[name]
    if link.mass <= 0:
        return np.empty((0, 3))
    moments = np.diag(link.inertia)
    sides = np.sqrt(np.maximum(6 * (moments.sum() - 2 * moments) / link.mass, 0.0))
    return skeleton.placed(name, link.com + _CORNERS * sides)


def has_mesh(link: Link) -> bool:
    return any(shape.kind == "mesh" for shape in link.collisions + link.visuals)


def _points(shape: Shape, up: Array) -> Array:
    if shape.kind == "box":
        return _CORNERS * shape.size
    if shape.kind == "mesh":
        path = shape.mesh_path
        if path is None or not path.is_file():
            return np.empty((0, 3))
        return _vertices(path, path.stat().st_mtime_ns) * shape.size
    radius = shape.size[0]
    if shape.kind == "sphere":
        return radius * np.array([-up, up])
    axis = np.array([0.0, 0.0, 1.0])
    ends = np.outer([-0.5, 0.5], axis) * shape.size[1]
    if shape.kind == "capsule":
        return np.vstack([ends - radius * up, ends + radius * up])
    rim = across(up, axis)
    if length(rim) > 0.1:
        rims = np.array([-unit(rim), unit(rim)])
    else:
        rims = np.column_stack([np.cos(_TURN), np.sin(_TURN), np.zeros_like(_TURN)])
    return (ends[:, None] + radius * rims).reshape(-1, 3)


@functools.lru_cache(maxsize=16)
def _vertices(path: Path, modified: int) -> Array:
    """A mesh that cannot be read has none. `modified` keeps the cache fresh."""
    import coal

    try:
        return np.array(coal.MeshLoader().load(str(path)).vertices(), dtype=float)
    except (ValueError, RuntimeError):
        return np.empty((0, 3))
