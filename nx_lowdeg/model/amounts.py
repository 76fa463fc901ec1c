"""The one rule by which demands and capacities are read. It depends only on a number's type.

- An integer, a `Fraction` or a `Decimal` is exact.
- A float of any precision stands for the decimal that it prints as, so `numpy.float32(0.1)` is 0.1.
- A whole float below 2**53 is exact too. Any other float may have been rounded, as 1 / 3 and
  3 * 0.7 are. If one takes part, a load may exceed a capacity by `SLACK`, in the 16th digit.

An *amount* is the result: a `Fraction` where a float could not be exact, and otherwise a float.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .arithmetic import EXACT_INTEGERS
from .edges import Floats
from .numbers import as_floats

Amount = float | Fraction

SLACK = Fraction(1, 2**50)  # eight roundings of a float
TOTAL_BITS = 60  # of the total demand in units, so that a sum of two loads fits an int64


def as_amount(value: Any) -> Amount:
    """Read one real number, or a NumPy array without dimensions."""
    if isinstance(value, np.ndarray):
        value = value[()]
    if isinstance(value, np.floating):
        return float(np.format_float_scientific(value, unique=True))
    if isinstance(value, np.integer):
        value = int(value)
    if isinstance(value, Rational) or (isinstance(value, Decimal) and value.is_finite()):
        exact = Fraction(value)
        return float(exact) if exact.denominator == 1 and abs(exact) < EXACT_INTEGERS else exact
    return float(value)


def as_amounts(values: NDArray[Any], describe: Callable[[int], str]) -> NDArray[Any]:
    """Read a column as floats, or as objects if it needs a `Fraction`. A gap becomes NaN.

    `describe` names the owner of the value at a position, for errors.
    """
    floats = as_floats(values, describe)[0].copy()
    values, is_finite = np.asarray(values), np.isfinite(floats)
    if values.dtype.kind == "f" and values.dtype.itemsize < 8:
        distinct, place = np.unique(values[is_finite], return_inverse=True)
        floats[is_finite] = np.array([as_amount(x) for x in distinct])[place]
        return floats
    is_large = np.abs(floats) >= EXACT_INTEGERS
    if values.dtype != object and not (values.dtype.kind in "iu" and is_large.any()):
        return floats
    amounts = floats.astype(object)
    for i in np.flatnonzero(is_finite).tolist():
        if isinstance(values[i], np.ndarray | np.floating | Decimal | Rational):
            amounts[i] = as_amount(values[i])
    return amounts if Fraction in set(map(type, amounts)) else amounts.astype(float)


def is_exact(amount: Amount) -> bool:
    """Say whether the amount cannot have been rounded."""
    return isinstance(amount, Fraction) or (amount.is_integer() and amount < EXACT_INTEGERS)


def in_units(demand: NDArray[Any]) -> tuple[NDArray[np.int64], Fraction, bool]:
    """Return the demands as whole numbers of a unit, that unit, and whether they are all exact.

    If they have too many digits for `TOTAL_BITS`, they are rounded down. A load then never seems
    higher than it is, so every bound and refusal stays true.
    """
    if demand.dtype == object:
        fractions = [as_fraction(x) for x in demand]
        if (whole := _over_common_denominator(fractions)) is not None:
            return *whole, all(map(is_exact, demand))
        demand = demand.astype(float)
    elif (whole := _as_decimals(demand)) is not None:
        return *whole, whole[1].denominator == 1
    elif demand.max() < EXACT_INTEGERS and (demand == np.rint(demand)).all():
        return in_units(demand.astype(object))  # Large whole numbers may still have a common unit.
    top = math.frexp(float(demand.max()))[1]
    exponent = TOTAL_BITS - top - math.frexp(float(np.ldexp(demand, -top).sum()))[1]
    return *_reduced(np.floor(np.ldexp(demand, exponent)), Fraction(2) ** -exponent), False


def as_fraction(amount: Amount) -> Fraction:
    """Return a finite amount's value, which for a float is the decimal that it prints as."""
    return Fraction(amount) if is_exact(amount) else Fraction(repr(float(amount)))


def _as_decimals(demand: Floats) -> tuple[NDArray[np.int64], Fraction] | None:
    """Count in tenths, hundredths and so on, if a few digits hold every demand."""
    most = 2.0 ** min(53, TOTAL_BITS - len(demand).bit_length())
    for scale in (10**digits for digits in range(16)):
        if float(demand.max()) * scale >= most:
            break
        if (np.rint(demand * scale) / scale == demand).all():
            return _reduced(np.rint(demand * scale), Fraction(1, scale))
    return None


def _over_common_denominator(demand: list[Fraction]) -> tuple[NDArray[np.int64], Fraction] | None:
    """Count in the largest unit that divides every demand, if the total then fits."""
    unit, total = Fraction(0), sum(demand)
    for x in set(demand) - {0}:
        numerator = math.gcd(unit.numerator, x.numerator)
        unit = Fraction(numerator, math.lcm(unit.denominator, x.denominator))
        if total >= unit * 2**TOTAL_BITS:
            return None
    unit = unit or Fraction(1)
    return np.array([x // unit for x in demand], np.int64), unit


def _reduced(whole: Floats, unit: Fraction) -> tuple[NDArray[np.int64], Fraction]:
    units = whole.astype(np.int64)
    common = int(np.gcd.reduce(units)) or 1
    return units // common, unit * common
