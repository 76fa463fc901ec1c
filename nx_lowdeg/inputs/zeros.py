"""Whether the zeros of a dense matrix are distances, or stand for "no edge"."""

from __future__ import annotations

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
        rows = np.arange(first, first + len(zero))
        for others in (n - 1 - zero[:, ::-1].argmax(axis=1), zero.argmax(axis=1)):
            i, j = rows[others != rows], others[others != rows]
            a, b = matrix[i], matrix[j]
            if not np.array_equal(a, b):
                typical = np.median(np.where(np.isfinite(a), np.abs(a), 0), axis=1, keepdims=True)
                with np.errstate(over="ignore", invalid="ignore"):
                    differ = np.abs(a - b) > _SAME * np.maximum(typical, np.minimum(abs(a), abs(b)))
                for e in np.flatnonzero(differ.any(axis=1))[:1]:
                    return int(i[e]), int(j[e])
    return None
