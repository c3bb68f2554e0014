"""Tall Jacobians that are kept as factors, since only the few rows that bind are ever needed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bipedgait.arrays import Array, Indices, spread


@dataclass(frozen=True, eq=False)
class Products:
    """The `kept` rows of `left[0] @ right[0]`, then those of `left[1] @ right[1]`, and so on. They
    are zero but for `columns`."""

    left: Array
    right: Array
    kept: Indices
    columns: Indices

    @cached_property
    def shape(self) -> tuple[int, int]:
        return len(self.left) * len(self.kept), int(self.columns.max(initial=-1)) + 1

    def __matmul__(self, vector: Array) -> Array:
        every = self.left @ (self.right @ vector[self.columns])[:, :, None]
        return every.take(self.kept, axis=1).ravel()

    def __getitem__(self, rows: Indices) -> Array:
        blocks, inner = np.divmod(rows, max(len(self.kept), 1))
        taken = np.empty((len(rows), len(self.columns)))
        for block in set(blocks.tolist()):
            own = blocks == block
            taken[own] = self.left[block, self.kept[inner[own]]] @ self.right[block]
        return spread(taken, self.columns, self.shape[1])


class Stacked:
    """Blocks of rows, one under another. A block is zero to the right of its own columns."""

    def __init__(self, blocks: Sequence[Rows]) -> None:
        self._blocks = blocks
        self._starts = np.cumsum([0, *(block.shape[0] for block in blocks)])
        self.shape: tuple[int, int] = int(self._starts[-1]), max(block.shape[1] for block in blocks)

    def __matmul__(self, vector: Array) -> Array:
        return np.concatenate([block @ vector[: block.shape[1]] for block in self._blocks])

    def __getitem__(self, rows: Indices) -> Array:
        owners = np.searchsorted(self._starts, rows, side="right") - 1
        taken = np.zeros((len(rows), self.shape[1]))
        for owner in set(owners.tolist()):
            block, own = self._blocks[owner], owners == owner
            taken[own, : block.shape[1]] = block[rows[own] - self._starts[owner]]
        return taken


Rows = Array | Products | Stacked
