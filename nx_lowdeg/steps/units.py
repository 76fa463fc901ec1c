"""What the weights themselves say of how finely they are meant."""

from __future__ import annotations

import math
import sys

import numpy as np

from ..model.arithmetic import EXACT_INTEGERS, TOLERANCE
from ..model.edges import Floats

SAMPLE = 300  # so many weights turn most inputs away at little cost; fewer are seen whole
NOISE = 2e-15  # a multiple of a unit may be off by this share, after a few operations in floats
MOST_UNITS = 1e14  # in one weight; with more, `NOISE` would hide which multiple is meant
MOST_EVIDENCE = 1e11  # a weight of more units than this is too blurred to reveal a finer unit
MOST_PARTS = 10**7  # a unit is never cut into more, since any ratio is near such a fraction
TIED_SHARE = 0.1  # of a sample, the near ties that show small differences to be meant


def sample_of(weights: Floats) -> Floats:
    return weights[:: len(weights) // SAMPLE + 1] if len(weights) > SAMPLE else weights


def whole_unit(weights: Floats) -> float | None:
    """The largest whole number that divides all the weights, if they are whole.

    Every large float is whole, so that says something only if some are below 2**53.
    """
    for part in (sample_of(weights), weights):
        if not (part == np.rint(part)).all():
            return None
    sizes = np.abs(weights)
    if sizes.max(initial=0) >= EXACT_INTEGERS:
        return 1.0 if ((sizes > 0) & (sizes < EXACT_INTEGERS)).any() else None
    unit = int(np.gcd.reduce(sample_of(sizes).astype(np.int64), initial=0))
    if unit != 1:
        unit = int(np.gcd.reduce(sizes.astype(np.int64), initial=unit))
    return float(unit or 1)


def common_unit(weights: Floats) -> float | None:
    """A number of which all weights are whole multiples, up to rounding, if there is one.

    Searching in that unit lets bounds be rounded up, and makes the scale of the weights
    irrelevant. The largest weight may be out of all proportion: it often stands for "no edge".
    """
    sample = _sizes(sample_of(weights))
    for guess in (_by_ratios, _by_decimals):
        unit = guess(sample, 0.0)
        if unit is not None and len(weights) > SAMPLE:
            unit = guess(_sizes(weights), unit)
        if unit:
            ordinary = weights[weights != weights.max()] if weights.max() > 0 else weights
            if np.abs(ordinary).max(initial=0) < MOST_UNITS * unit:
                return unit
    return None


def _denominator(ratio: float) -> int:
    """The least that makes it whole, by its continued fraction; 0 if there is none in reach."""
    rest, before, parts = ratio % 1, 0, 1
    while abs(ratio * parts - round(ratio * parts)) > NOISE * ratio * parts:
        if rest * MOST_PARTS < 1:
            return 0
        whole, rest = divmod(1 / rest, 1)
        before, parts = parts, before + int(whole) * parts
        if parts > MOST_PARTS:
            return 0
    return parts


def _sizes(weights: Floats) -> Floats:
    return np.abs(weights[weights != 0])


def _strays(sizes: Floats, unit: float) -> Floats:
    sizes = sizes[sizes < MOST_UNITS * unit]
    ratio = sizes / unit
    return sizes[np.abs(ratio - np.rint(ratio)) > NOISE * ratio]


def _by_ratios(sizes: Floats, unit: float) -> float | None:
    """Start from the smallest weight, and cut it finer for each that is no multiple."""
    if not len(sizes):
        return unit
    unit = unit or float(sizes.min())
    while unit >= sys.float_info.min:  # below which it would lack digits itself
        if not len(sizes := _strays(sizes, unit)):
            return unit
        ratio = float(sizes.min()) / unit
        parts = _denominator(ratio)
        if parts < 2 or ratio * parts > MOST_EVIDENCE:
            return None
        unit /= parts
    return None


def _by_decimals(sizes: Floats, unit: float) -> float | None:
    """For prices that are all large, so that no ratio of two reveals the cents."""
    if not len(sizes):
        return unit
    digits, least = round(-math.log10(unit or 0.1)), float(sizes.min())
    if float(f"{least:.14g}") != least:
        return None
    while least * 10**digits < MOST_UNITS and digits < 20:
        sizes = sizes[sizes < MOST_UNITS / 10**digits]
        if not len(sizes := sizes[np.rint(sizes * 10**digits) / 10**digits != sizes]):
            return 10.0**-digits
        digits += 1
    return None


def has_near_ties(sample: Floats, n: int, is_all: bool) -> bool:
    """Whether the weights differ in ways that the tolerance would overlook.

    Among all the weights of a small graph one such difference is enough. In a sample they must be
    common, and above rounding, for exact arithmetic is dear on a large one.
    """
    values = np.sort(sample)
    with np.errstate(over="ignore"):
        gaps = values[1:] - values[:-1]
    if is_all:
        largest = float(max(-values[0], values[-1])) if len(values) else 0.0
        return bool(((gaps > 0) & (gaps < 4 * n * TOLERANCE * largest)).any())
    sizes = np.abs(values[1:])
    meant = gaps > NOISE * sizes
    return bool((meant & (gaps < TOLERANCE * sizes)).sum() > max(TIED_SHARE * meant.sum(), 1))
