"""Numbers in the forms that users and file readers give them."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np

from .edges import Floats

EXACT_INTEGERS = 2.0**53


def as_floats(values: Any, describe: Callable[[int], str]) -> tuple[Floats, bool]:
    """The values, with NaN for the missing, and whether they were written as integers.

    `describe` names the owner of the value at a flat position, as in "The weight of edge (1, 2)".
    """
    if isinstance(values, np.ndarray) and np.any(mask := getattr(values, "mask", False)):
        values = np.where(mask, np.nan, values)
    array = values if isinstance(values, np.ndarray) else None
    if array is None:
        try:
            array = np.array(values)
        except (ValueError, TypeError, OverflowError):
            array = None
        if array is None or array.ndim != 1 or array.dtype.kind not in "biuf":
            array = np.fromiter(values, object, len(values))
    if array.dtype.kind in "biuf":
        return np.asarray(array, np.float64, order="C"), array.dtype.kind != "f"
    floats, integers = np.empty(array.size), True
    for i, value in enumerate(array.flat):
        try:
            floats[i] = _as_float(value)
        except (ValueError, TypeError, OverflowError) as error:
            shown = value.item() if isinstance(value, np.str_) else value
            raise (TypeError if isinstance(error, TypeError) else ValueError)(
                f"{describe(i)} is {shown!r:.60}, which cannot be read as a real number. "
                "Give a number, or text such as '1.5' with a decimal point and nothing else."
            ) from None
        integers = integers and (_is_integer(value) or not math.isfinite(floats[i]))
    return floats.reshape(array.shape), integers


def is_numeric_text(text: str) -> bool:
    try:
        _as_float(text)
    except ValueError:
        return False
    return True


def _unquoted(text: str | bytes) -> str:
    return (text.decode() if isinstance(text, bytes) else text).strip().strip("\"'")


def _as_float(value: Any) -> float:
    if value is None or value is getattr(sys.modules.get("pandas"), "NA", None):
        return math.nan
    if isinstance(value, str | bytes):
        if "_" in (text := _unquoted(value)):
            raise ValueError(text)
        return float(text)
    if isinstance(value, np.complexfloating | np.datetime64 | np.timedelta64):
        raise TypeError(value)
    return float(value)


def _is_integer(value: Any) -> bool:
    if isinstance(value, str | bytes):
        return _unquoted(value).lstrip("+-").isdigit()
    return isinstance(value, Integral | np.bool_)


def common_unit(weights: Floats) -> float | None:
    """The largest number of which all weights are whole multiples, up to rounding, if any.

    Searching in that unit lets bounds be rounded up, and makes the scale of the weights
    irrelevant. A sample turns most real-valued inputs away at little cost.
    """
    flat = weights.ravel()
    unit = 0.0
    for part in (flat[:: len(flat) // 61 + 1], flat):
        sizes = np.abs(part[part != 0])
        if len(sizes):
            unit = _refined(unit or float(sizes.min()), sizes)
            if not unit:
                return None
    return unit or 1.0


def _refined(unit: float, sizes: Floats) -> float:
    largest = float(sizes.max())
    if largest <= EXACT_INTEGERS and unit.is_integer() and (sizes == np.rint(sizes)).all():
        return 1.0 if unit == 1 else float(np.gcd.reduce(sizes.astype(np.int64), initial=int(unit)))
    while largest < 1e11 * unit:
        ratio = sizes / unit
        off = np.abs(ratio - np.rint(ratio)) > 2e-15 * ratio
        if not off.any():
            return unit
        sizes, stray = sizes[off], float(ratio[off].min())
        fraction = Fraction(stray).limit_denominator(10**7)
        if fraction.denominator == 1 or abs(fraction - stray) > 2e-15 * stray:
            break
        unit /= fraction.denominator
    return 0.0
