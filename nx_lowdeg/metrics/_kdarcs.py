# mypy: disable-error-code="valid-type, untyped-decorator"
"""The arcs between points that would make a forest cheaper, found through the k-d tree.

Costs are those of `directed`. An arc's *gain* is the cost of the edge that it would replace, less
its own. As in `_kdprices`, the range of positions in a cell bounds the former for the whole cell.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import double, int as i32

from ..kernels.trees import RangeMaxima
from ._kdtree import KDTree

INF = cython.declare(double, np.inf)
SLICE = cython.declare(i32, 5_000_000)  # work between looks at the clock, in the units of `Effort`


@cython.final
@cython.cclass
class ArcFinder:
    """Points, and all arrays by point, are in tree order."""

    tree: KDTree
    tails: double[:, ::1]
    heads: double[:, ::1]
    seams: RangeMaxima
    position: i32[::1]
    least: double[:, ::1]  # by cell, as are the two below
    lowest: i32[::1]
    highest: i32[::1]
    longest: double
    found: i32[::1]  # the heads of the arcs from the current point
    count: i32
    work: cython.longlong
    gain: double  # Only an arc that gains more is wanted.

    def __init__(self, tree: KDTree, prices: Any, longest: double) -> None:
        self.tails, self.heads, self.position, self.seams = prices
        self.tree, self.longest = tree, longest
        self.least = tree.summarise(prices.heads, np.minimum)
        self.lowest = tree.summarise(prices.position, np.minimum)
        self.highest = tree.summarise(prices.position, np.maximum)

    def search(self, points: i32[::1], most: i32) -> tuple[Any, int]:
        """Return a row of `most` heads for each point, of arcs that gain. -1 is padding.

        A row without padding may have missed some arcs. If the forest is connected, it holds the
        one that gains most. The rows end early after a slice of work, which is returned too.
        """
        rows: i32[:, ::1] = np.full((points.shape[0], most), -1, np.int32)
        self.found, self.work = np.empty(most, np.int32), 0
        q: i32 = 0
        with cython.nogil:
            while q < points.shape[0] and self.work < SLICE:
                i, cell = points[q], self.tree.leaf_of(points[q])
                self.count, self.gain = 0, 0.0
                self.visit(i, cell, 0, self.heads.shape[1])
                while cell > 1:  # Search outwards, since near arcs tend to gain most.
                    self.visit(i, cell ^ 1, 0, self.heads.shape[1])
                    cell >>= 1
                rows[q, : self.count] = self.found[: self.count]
                q += 1
        return np.asarray(rows)[:q], self.work

    @cython.cfunc
    @cython.nogil
    def ceiling(self, i: i32, low: i32, high: i32) -> double:
        """Bound the cost of the edge that an arc from i to one of these positions would replace."""
        return self.seams.largest(min(low, self.position[i]), max(high, self.position[i]))

    @cython.cfunc
    @cython.nogil
    def visit(self, i: i32, cell: i32, first: i32, stop: i32) -> cython.void:
        """Search the cell for arcs from i, which can gain only in the columns `first:stop`."""
        reach: double = self.tree.reach(i, cell)
        ceiling: double = self.ceiling(i, self.lowest[cell], self.highest[cell])
        goal: double = ceiling - self.gain
        self.work += 2 * self.tree.x.shape[1]
        while first < stop and reach + (self.tails[i, first] + self.least[cell, first]) >= goal:
            first += 1
        if first == stop or reach > self.longest:
            return
        while reach + (self.tails[i, stop - 1] + self.least[cell, stop - 1]) >= goal:
            stop -= 1
        if cell < self.tree.n_leaves:
            self.visit(i, 2 * cell, first, stop)
            self.visit(i, 2 * cell + 1, first, stop)
            return
        self.work += (self.tree.stop[cell] - self.tree.first[cell]) * self.tree.x.shape[1] // 2
        for j in range(self.tree.first[cell], self.tree.stop[cell]):
            toll: double = INF
            for k in range(first, stop):
                toll = min(toll, self.tails[i, k] + self.heads[j, k])
            if reach + toll < goal and j != i:
                length: double = self.tree.space.distance(i, j)
                if length + toll < goal and length <= self.longest:
                    self.note(j, length + toll, self.ceiling(i, self.position[j], self.position[j]))

    @cython.cfunc
    @cython.nogil
    def note(self, j: i32, cost: double, ceiling: double) -> cython.void:
        """List the arc to j if it gains enough. In a full row, it replaces the last."""
        if cost < ceiling - self.gain:
            self.count = min(self.count + 1, self.found.shape[0])
            self.found[self.count - 1] = j
            if self.count == self.found.shape[0] and ceiling < INF:
                self.gain = ceiling - cost
