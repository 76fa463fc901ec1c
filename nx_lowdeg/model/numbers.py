"""Numbers in the forms that users and file readers give them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from datetime import timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from .edges import Floats
from .labels import shown

# How files spell numbers, and the arguments with which `read_csv` takes each spelling.
_SPELLINGS = (
    (r"[-+]?[1-9]\d{0,2},\d{3}", 'decimal="," or thousands=",", whichever the comma is'),
    (r"[-+]?\d*,\d+([eE][-+]?\d+)?", 'decimal="," (in polars, decimal_comma=True)'),
    (r"[-+]?\d{1,3}([. '])(\d{3}\1)*\d{3},\d+", r'decimal=",", thousands="\1"'),
    (r"[-+]?\d{1,3}([,. '])(\d{3}\1)*\d{3}(\.\d+)?", r'thousands="\1"'),
    (r"([-–—?.xX]+|#.*)", r'na_values="\1" (in polars, null_values)'),
)


def as_floats(values: Any, describe: Callable[[int], str]) -> tuple[Floats, bool]:
    """The values, with NaN for the missing, and whether they were written as integers.

    `describe` names the owner of the value at a flat position, as in "The weight of edge (1, 2)".
    """
    if isinstance(values, np.ndarray) and np.any(mask := getattr(values, "mask", False)):
        floats, places = np.full(values.shape, np.nan), np.flatnonzero(~mask)
        floats[~mask], integers = as_floats(
            np.asarray(values)[~mask], lambda i: describe(places[i])
        )
        return floats, integers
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
        if isinstance(value, timedelta | np.timedelta64):
            raise TypeError(
                f"{describe(i)} is a duration, not a real number. Choose a unit, as in "
                'durations / numpy.timedelta64(1, "s").'
            )
        try:
            floats[i] = as_float(value)
        except (ValueError, TypeError, OverflowError) as error:
            raise (TypeError if isinstance(error, TypeError) else ValueError)(
                f"{describe(i)} is {shown(value):.60}, which cannot be read as a real number. "
                "Give a number, or text such as '1.5' with a decimal point and nothing else."
                + _file_advice(value)
            ) from None
        integers = integers and (_is_integer(value) or not math.isfinite(floats[i]))
    return floats.reshape(array.shape), integers


def floats_or_nothing(values: Any) -> Floats:
    """Return the values as floats, or an empty array if any of them is no number."""
    try:
        return as_floats(values, str)[0]
    except (ValueError, TypeError):
        return np.empty(0)


def first_true(flags: Any) -> int | None:
    """Return the flat position of the first true value, or None if there is none."""
    return int(flags.argmax()) if flags.any() else None


def is_numeric_text(text: str) -> bool:
    try:
        as_float(text)
    except ValueError:
        return False
    return bool(text.strip())


def is_whole(value: Any) -> bool:
    if isinstance(value, Decimal):
        return value.is_finite() and value == int(value)
    return isinstance(value, Integral) or (isinstance(value, Real) and float(value).is_integer())


def is_missing(value: Any) -> bool:
    """None, NaN, NaT, pandas' NA, a masked value, or blank text."""
    if isinstance(value, str):
        return not value.strip()
    if isinstance(value, float | np.floating):
        return math.isnan(value)
    if isinstance(value, np.datetime64 | np.timedelta64):
        return bool(np.isnat(value))
    return value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant")


def _file_advice(value: Any) -> str:
    text = value.strip() if isinstance(value, str) else ""
    for pattern, arguments in _SPELLINGS:
        if match := re.fullmatch(pattern, text):
            return f" If it comes from a file, give read_csv {match.expand(arguments)}."
    return ""


def _unquoted(text: str | bytes) -> str:
    return (text.decode() if isinstance(text, bytes) else text).strip().strip("\"'")


def as_float(value: Any) -> float:
    if isinstance(value, str | bytes):
        if "_" in (text := _unquoted(value)):
            raise ValueError(text)
        return float(text.replace("\N{MINUS SIGN}", "-") or "nan")
    if is_missing(value):
        return math.nan
    if isinstance(value, np.complexfloating | np.datetime64 | np.timedelta64):
        raise TypeError(value)
    return float(value)


def _is_integer(value: Any) -> bool:
    if isinstance(value, str | bytes):
        return _unquoted(value).lstrip("+-").isdigit()
    return isinstance(value, Integral | np.bool_)
