"""Whether the zeros of a dense matrix are distances, or stand for "no edge"."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..model.edges import Floats

_BLOCK = 128  # rows looked at together: more need more memory, and fewer more calls
_SAME = 1e-6  # how far, relatively, the rows of a repeated point may differ by rounding


def doubtful_zero(matrix: Floats) -> tuple[int, int] | None:
    """A zero between two rows that differ, and so are not one repeated point. The diagonal is 0.

    It is enough to compare each row with those of its first and last zeros: if all such rows are
    equal, then so are any two with a zero between them.
    """
    n = len(matrix)
    for first in range(0, n, _BLOCK):
        zero = matrix[first : first + _BLOCK] == 0
        np.fill_diagonal(zero[:, first:], False)
        has_zero = np.flatnonzero(zero.any(axis=1))
        zero, rows = zero[has_zero], first + has_zero
        lowest, highest = zero.argmax(axis=1), n - 1 - zero[:, ::-1].argmax(axis=1)
        for i, j in ((rows, lowest), (rows[lowest != highest], highest[lowest != highest])):
            for e in np.flatnonzero(_differ(matrix[i], matrix[j]))[:1]:
                return int(i[e]), int(j[e])
    return None


def _differ(a: Floats, b: Floats) -> Any:
    """Row by row."""
    if np.array_equal(a, b):
        return np.zeros(len(a), bool)
    typical = np.median(np.where(np.isfinite(a), np.abs(a), 0), axis=1, keepdims=True)
    with np.errstate(over="ignore", invalid="ignore"):
        size = np.maximum(typical, np.minimum(np.abs(a), np.abs(b)))
        return (np.abs(a - b) > _SAME * size).any(axis=1)
