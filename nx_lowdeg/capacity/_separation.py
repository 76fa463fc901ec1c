# mypy: disable-error-code="valid-type, untyped-decorator"
"""A greedy search for sets whose capacity cut, or extended one, a fractional solution violates.

For a fraction r, call what rounding adds to an arc's term its *waste*. A set's cut is violated if
the waste of the arcs that enter and leave it is less than what rounding adds to r d(S). So from
each node a set is grown by the neighbour that adds the least waste, and likewise a complement.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import bint, double, int as i32, longlong as i64

from ..kernels.trees import incidence

INF = cython.declare(double, np.inf)


@cython.final
@cython.cclass
class Grower:
    start: i32[::1]
    arc: i32[::1]
    tail: i32[::1]
    head: i32[::1]
    is_root: cython.uchar[::1]
    demand: i64[::1]
    entering: double[::1]  # by arc, its waste if it enters the grown set
    leaving: double[::1]
    added: double[::1]  # by node, the waste that taking it would add
    alone: double[::1]  # the same for an empty set
    status: cython.uchar[::1]  # 0 for a node not met, 1 on the frontier, 2 in the set
    frontier: i32[::1]
    n_frontier: i32
    members: i32[::1]
    size: i32
    waste: double
    held: i64
    work = cython.declare(i64, visibility="readonly")

    def __init__(self, tail: Any, head: Any, is_root: Any) -> None:
        n = len(is_root)
        self.start, self.arc = incidence(n, tail, head)
        self.tail, self.head, self.is_root = tail, head, is_root.view(np.uint8)
        self.status = np.zeros(n, np.uint8)
        self.frontier, self.members = np.empty((2, n), np.int32)
        self.added, self.work = np.empty(n), 0

    @cython.cfunc
    @cython.nogil
    def take(self, x: i32) -> cython.void:
        self.waste += self.added[x]
        self.held += self.demand[x]
        self.members[self.size], self.status[x] = x, 2
        self.size += 1
        for j in range(self.start[x], self.start[x + 1]):
            a = self.arc[j]
            y = self.tail[a] + self.head[a] - x
            self.added[y] -= self.entering[a] + self.leaving[a]
            if not self.status[y] and not self.is_root[y]:
                self.frontier[self.n_frontier], self.status[y] = y, 1
                self.n_frontier += 1

    @cython.cfunc
    @cython.nogil
    def take_best(self) -> cython.void:
        best, least = 0, INF
        for i in range(self.n_frontier):
            if self.added[self.frontier[i]] < least:
                best, least = i, self.added[self.frontier[i]]
        x = self.frontier[best]
        self.work += 10 + self.n_frontier
        self.n_frontier -= 1
        self.frontier[best] = self.frontier[self.n_frontier]
        self.take(x)

    def sets(
        self,
        entering: Any,
        leaving: Any,
        by_node: Any,
        demand: Any,
        top: i64,
        bottom: i64,
        least: i64,
        is_complement: bint,
    ) -> tuple[Any, Any]:
        """From each node, the most violated set and its violation. r is top / bottom.

        `by_node` is further waste for each node of the set. `least` is the least right-hand side.
        A complement starts with the roots in it.
        """
        self.demand = demand.astype(np.longlong)
        n = self.demand.shape[0]
        if is_complement:
            entering, leaving, by_node = leaving, entering, -by_node
        self.entering, self.leaving = entering, leaving
        self.alone = (
            np.bincount(self.head, entering, n) + np.bincount(self.tail, leaving, n) + by_node
        )
        start: double = -np.sum(by_node) if is_complement else 0.0
        total: i64 = np.sum(self.demand)
        inside: cython.uchar[:, ::1] = np.zeros((n, n), np.uint8)
        violation: double[::1] = np.zeros(n)
        with cython.nogil:
            for seed in range(n):
                self.size, self.n_frontier, self.waste, self.held = 0, 0, start, 0
                for x in range(n):
                    self.added[x], self.status[x] = self.alone[x], 0
                if not self.is_root[seed]:
                    self.take(seed)
                elif not is_complement:
                    continue
                for x in range(n if is_complement else 0):
                    if self.is_root[x]:
                        self.take(x)
                best, lowest = 0, self.waste
                while self.size < n and self.waste < lowest + 1.5:
                    scaled: i64 = top * (total - self.held if is_complement else self.held)
                    side: i64 = max((scaled + bottom - 1) // bottom, least)
                    gain = side - scaled / cython.cast(double, bottom) - self.waste
                    if gain > violation[seed] + 1e-6:
                        best, violation[seed] = self.size, gain
                    if not self.n_frontier:
                        break
                    lowest = min(lowest, self.waste)
                    self.take_best()
                for i in range(best):
                    inside[seed, self.members[i]] = 1
        return np.asarray(inside).view(bool) != is_complement, np.asarray(violation)
