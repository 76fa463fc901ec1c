# mypy: disable-error-code="valid-type, untyped-decorator"
"""The pairs of points that may have a low reduced cost, found through the k-d tree.

The edge that a pair would replace costs at most the dearest seam between their positions. So the
range of positions in a cell bounds it for all of the cell's points at once.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import bint, double, int as i32

from ..kernels.trees import RangeMaxima
from ._kdtree import KDTree


@cython.final
@cython.cclass
class PairFinder:
    tree: KDTree
    seams: RangeMaxima
    penalty: double[::1]
    stem: double[::1]
    position: i32[::1]
    least: double[::1]  # by cell, as are the two below
    lowest: i32[::1]
    highest: i32[::1]
    longest: double
    slack: double
    ends: i32[:, ::1]
    count: i32
    work: cython.longlong
    done = cython.declare(i32, visibility="readonly")  # how many points have been searched from

    def __init__(self, tree: KDTree, ceilings: Any, batch: i32) -> None:
        """`ceilings` is in tree order."""
        self.tree, self.seams, self.longest = tree, ceilings.seams, ceilings.longest
        self.penalty, self.stem = ceilings.penalties, ceilings.stem
        self.position, self.done = ceilings.position, 0
        self.least = tree.summarise(ceilings.penalties, np.minimum)
        self.lowest = tree.summarise(ceilings.position, np.minimum)
        self.highest = tree.summarise(ceilings.position, np.maximum)
        self.ends = np.empty((2, batch + tree.n), np.int32)

    @cython.cfunc
    @cython.nogil
    def is_dear(self, i: i32, length: double, penalty: double, low: i32, high: i32) -> bint:
        low, high = min(low, self.position[i]), max(high, self.position[i])
        ceiling = max(self.stem[i], self.seams.largest(low, high))
        return length > self.longest or length + (self.penalty[i] + penalty) - ceiling > self.slack

    @cython.cfunc
    @cython.nogil
    def visit(self, i: i32, cell: i32) -> cython.void:
        reach = self.tree.reach(i, cell)
        if self.is_dear(i, reach, self.least[cell], self.lowest[cell], self.highest[cell]):
            return
        if cell < self.tree.n_leaves:
            self.visit(i, 2 * cell)
            self.visit(i, 2 * cell + 1)
            return
        for j in range(self.tree.first[cell], self.tree.stop[cell]):
            self.work += self.tree.x.shape[1]
            # Each pair is left to its end with the dearer stem.
            if self.stem[j] < self.stem[i] or (self.stem[j] == self.stem[i] and j < i):
                length, at = self.tree.space.distance(i, j), self.position[j]
                if not self.is_dear(i, length, self.penalty[j], at, at):
                    self.ends[0, self.count], self.ends[1, self.count] = i, j
                    self.count += 1

    def more(self, slack: double, work: cython.longlong) -> Any:
        """The ends of the next batch of pairs, which may be empty, after about so much work."""
        self.slack, self.count, self.work = slack, 0, 0
        batch = self.ends.shape[1] - self.tree.n
        with cython.nogil:
            while self.done < self.tree.n and self.count < batch and self.work < work:
                self.visit(self.done, 1)
                self.done += 1
                self.work += 100
        return np.asarray(self.ends)[:, : self.count].copy()
