"""A depth-buffer renderer in NumPy, so that pictures of robots need no display or browser."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from bipedgait.arrays import Array, Indices
from bipedgait.viz.meshes import Mesh

OVERSAMPLING = 2
LIGHT = np.array([-0.35, -0.7, 0.62])  # towards the lamp: above the viewer's left shoulder
AMBIENT, DIFFUSE, OUTLINE = 0.56, 0.52, 0.45  # shares of a surface's colour
STEP_IN_DEPTH = 0.025  # of the picture's size; a greater one between pixels is outlined


@dataclass(frozen=True, eq=False)
class Sprite:
    pixels: NDArray[np.uint8]  # RGBA, top row first
    extent: tuple[float, float, float, float]  # left, right, bottom, top in m


class Posed:
    """A robot's parts where their links are. The viewer looks along +y, with z up."""

    def __init__(self, parts: Sequence[tuple[str, Mesh]], placements: Mapping[str, Array]) -> None:
        sizes = [len(mesh.vertices) for _, mesh in parts]
        starts = np.cumsum(sizes) - sizes
        self.vertices = np.vstack([mesh.moved(placements[link]).vertices for link, mesh in parts])
        self._normals = np.vstack(
            [mesh.normals @ placements[link][:3, :3].T for link, mesh in parts]
        )
        self._faces = np.vstack(
            [mesh.faces + start for (_, mesh), start in zip(parts, starts, strict=True)]
        )
        self._colors = np.repeat(np.array([mesh.color for _, mesh in parts])[:, :3], sizes, axis=0)

    def render(self, pixels_per_metre: float) -> Sprite:
        low, high = self.vertices.min(axis=0), self.vertices.max(axis=0)
        width, height = np.ceil((high - low)[[0, 2]] * pixels_per_metre).astype(int) + 1
        scale, shape = (
            pixels_per_metre * OVERSAMPLING,
            (height * OVERSAMPLING, width * OVERSAMPLING),
        )
        x, depth, z = self.vertices.T
        # A face seen from behind is lit as its front would be: many meshes are wound carelessly.
        facing = self._normals @ LIGHT * np.where(self._normals[:, 1] > 0.5, -1, 1)
        light = AMBIENT + DIFFUSE * np.maximum(facing, 0.0)
        corners = np.column_stack([(high[2] - z) * scale, (x - low[0]) * scale, depth, light])
        face, pixel, depths, lights = _fragments(corners[self._faces], shape[1])

        nearest = np.full(shape, high[1] + np.ptp(self.vertices))
        np.minimum.at(nearest.ravel(), pixel, depths)
        seen = depths == nearest.ravel()[pixel]
        face, pixel, lights = face[seen], pixel[seen], lights[seen]
        lights[_edges(nearest, STEP_IN_DEPTH * (high - low).max()).ravel()[pixel]] *= OUTLINE
        image = np.zeros((*shape, 4), np.uint8)
        shaded = np.minimum(self._colors[self._faces[face, 0]] * lights[:, None], 1.0)
        image.reshape(-1, 4)[pixel] = 255 * np.column_stack([shaded, np.ones(len(pixel))])
        right, bottom = low[0] + width / pixels_per_metre, high[2] - height / pixels_per_metre
        pixels = np.asarray(Image.fromarray(image).reduce(OVERSAMPLING))
        return Sprite(pixels, (low[0], right, bottom, high[2]))


def _fragments(triangles: Array, width: int) -> tuple[Indices, Indices, Array, Array]:
    """Face, pixel, depth and light wherever a triangle covers a pixel's centre.

    Each corner is (row, column, depth, light).
    """
    order = np.argsort(triangles[:, :, 0], axis=1)
    top, middle, bottom = np.take_along_axis(triangles, order[:, :, None], axis=1).swapaxes(0, 1)
    face, row = _centres(top[:, 0], bottom[:, 0])
    top, middle, bottom = top[face], middle[face], bottom[face]
    upper = (row + 0.5 < middle[:, 0])[:, None]
    long = _between(top, bottom, row)
    short = _between(np.where(upper, top, middle), np.where(upper, middle, bottom), row)
    swap = (long[:, 0] > short[:, 0])[:, None]
    left, right = np.where(swap, short, long), np.where(swap, long, short)
    span, column = _centres(left[:, 0], right[:, 0])
    depth, light = _between(left[span], right[span], column).T
    return face[span], row[span] * width + column, depth, light


def _centres(starts: Array, ends: Array) -> tuple[Indices, Indices]:
    """Every pixel whose centre lies in one of the intervals, after the interval's number."""
    first, beyond = (np.ceil(each - 0.5).astype(np.intp) for each in (starts, ends))
    counts = beyond - first
    interval = np.repeat(np.arange(len(counts)), counts)
    return interval, np.arange(len(interval)) + (beyond - np.cumsum(counts))[interval]


def _between(starts: Array, ends: Array, pixels: Indices) -> Array:
    """The other columns, where the first is at the pixels' centres."""
    share = (pixels + 0.5 - starts[:, 0]) / (ends[:, 0] - starts[:, 0])
    return starts[:, 1:] + share[:, None] * (ends[:, 1:] - starts[:, 1:])


def _edges(depth: Array, step: float) -> NDArray[np.bool_]:
    """The pixels that stand in front of a neighbour."""
    padded = np.pad(depth, 1, constant_values=depth.max())
    around = (padded[2:, 1:-1], padded[:-2, 1:-1], padded[1:-1, 2:], padded[1:-1, :-2])
    return np.maximum.reduce(around) - depth > step
