"""Ruling out far points by matrix products, in dimensions where a k-d tree prunes little.

|x - y|² = |x|² + |y|² - 2 x·y. In single precision that is fast, but its rounding differs between
machines. So it only gives a lower bound, which holds in whatever order the terms are added, and
every point that the bound lets through is measured exactly.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from ..model.edges import Floats, Ints

SCORES = 1_000_000  # in one product: enough to keep it efficient, and few enough for the cache
LEAST_ROWS = 32  # in one product, however many points there are
UNDERFLOW = 1e-30  # more than all that products of tiny coordinates can lose


class Screen:
    """`scores(points)[q, j] + own[points[q]]` is at most the squared distance, times `scale`²."""

    def __init__(self, x: Floats) -> None:
        n, dimensions = x.shape
        centre = np.median(x[:: 1 + n // 1000], axis=0)
        reach = max((x.max(axis=0) - centre).max(), (centre - x.min(axis=0)).max(), 1e-100)
        self.scale = math.ldexp(1.0, -math.frexp(reach)[1])
        self.columns = np.empty((dimensions + 1, n), np.float32)
        self.own = np.empty(n)
        # Four times the rounding of the coordinates and of the sum, relative to |x|² + |y|².
        shrink = 1 - (dimensions + 8) * 2.0**-22
        for low in range(0, n, size := 1 + SCORES // dimensions):
            block = (x[low : low + size] - centre) * self.scale
            self.columns[:-1, low : low + size] = block.T
            self.own[low : low + size] = np.square(block).sum(axis=1) * shrink - UNDERFLOW
        self.columns[-1] = self.own
        self.rows = max(SCORES // n, LEAST_ROWS)

    def scores(self, points: Ints) -> NDArray[np.float32]:
        rows = np.float32(-2) * self.columns[:, points].T
        rows[:, -1] = 1
        return rows @ self.columns
