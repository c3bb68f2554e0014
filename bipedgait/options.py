"""Checks on the numbers that callers pass."""

from __future__ import annotations

import math
from numbers import Integral, Real

from bipedgait.errors import InputError


def finite_number(name: str, value: object) -> float:
    if getattr(value, "shape", None) == ():  # a NumPy array of no dimensions
        value = value[()]  # type: ignore[index]
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}.")
    return float(value)


def positive_number(name: str, value: object, *, or_zero: bool = False) -> float:
    number = finite_number(name, value)
    if number < 0 or (number == 0 and not or_zero):
        raise InputError(
            f"{name} must be {'zero or more' if or_zero else 'above zero'}, not {number:g}."
        )
    return number


def whole_number(name: str, value: object, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of {least} or more, not {value!r}.")
    return int(value)
