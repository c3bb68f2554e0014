"""The array types of the package's annotations, and a few helpers for numbers and symbols."""

from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Multipliers = NDArray[np.complex128]  # Floquet's


def largest(vector: Array) -> float:
    """The largest magnitude, or NaN. On short vectors `max` takes several times as long."""
    sizes = np.abs(vector)
    return float(sizes[sizes.argmax()]) if len(sizes) else 0.0


def spread(array: Array, places: Indices, width: int) -> Array:
    """With its last axis at these ascending places of a wider one, and zeros between."""
    if len(places) == width:
        return array
    wide = np.zeros((*array.shape[:-1], width))
    wide[..., places] = array
    return wide


def maths(*values: Any) -> ModuleType:
    """NumPy for numbers and CasADi for symbols, whose functions have the same names."""
    if all(isinstance(each, int | float | np.number | np.ndarray) for each in values):
        return np
    import casadi

    return casadi
