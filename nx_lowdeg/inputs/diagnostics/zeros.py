"""Whether the zeros of a dense matrix are distances, or stand for "no edge".

Two nodes at distance 0 are about equally far from every other node, so their rows nearly agree.
The rows of two nodes that merely lack an edge do not.
"""

from __future__ import annotations

import numpy as np

from ...errors import warn_of_doubt
from ...model.edges import Floats, Mask
from ...model.numbers import first_true

_BLOCK = 128  # rows looked at together: more need more memory, and fewer more calls
_NOISE = 1e-6  # how far, relatively, the rows of a repeated point may differ
# Counts and rounded distances may differ by so many steps of their last digit, or by this fraction.
# More would let a missing link between close nodes pass in silence, and less would warn of clean
# tables.
_STEPS, _FRACTION = 3, 0.05


def doubtful_zero(matrix: Floats) -> tuple[int, int] | None:
    """A zero between two rows that differ too much. The diagonal is 0.

    Each row is compared only with those of its first and last zeros. That links all the rows that
    zeros connect.
    """
    n, step = len(matrix), None
    for first in range(0, n, _BLOCK):
        zero = matrix[first : first + _BLOCK] == 0
        np.fill_diagonal(zero[:, first:], False)
        has_zero = np.flatnonzero(zero.any(axis=1))
        zero, rows = zero[has_zero], first + has_zero
        lowest, highest = zero.argmax(axis=1), n - 1 - zero[:, ::-1].argmax(axis=1)
        for i, j in ((rows, lowest), (rows[lowest != highest], highest[lowest != highest])):
            if not np.array_equal(a := matrix[i], b := matrix[j]):
                step = _last_digit(matrix) if step is None else step
                if (e := first_true(_differ(a, b, step))) is not None:
                    return int(i[e]), int(j[e])
    return None


def _last_digit(matrix: Floats) -> float:
    """The least difference between two values in a sample of the rows."""
    values = np.unique(matrix[:: 1 + len(matrix) // 16])
    values = values[np.isfinite(values)]
    with np.errstate(over="ignore"):
        steps = np.diff(values)
    return float(min(steps[steps > _NOISE * np.abs(values[1:])], default=0))


def _differ(a: Floats, b: Floats, step: float) -> Mask:
    """Row by row. Where all edges weigh about the same, rows that agree say nothing."""
    with np.errstate(over="ignore", invalid="ignore"):
        apart, size = np.abs(a - b), np.maximum(np.abs(a), np.abs(b))
        spread = size.max(axis=1) - size.min(axis=1, initial=np.inf, where=size > 0)
        size = np.maximum(size, np.median(size, axis=1, keepdims=True))
        rounding = np.minimum(np.maximum(_STEPS * step, _FRACTION * size), spread[:, None] / 2)
        return (apart > np.fmax(rounding, 0) + _NOISE * size).any(axis=1)


def warn_of_zero(entry: str) -> None:
    warn_of_doubt(
        f"Entry {entry} is 0, and is read as an edge that costs nothing. If 0 stands for no edge, "
        "as in an adjacency matrix, pass no_edge=0; if zeros are edges, pass no_edge=numpy.inf."
    )
