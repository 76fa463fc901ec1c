# mypy: disable-error-code="valid-type, untyped-decorator"
"""Finding the inequalities that a fractional tree violates."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import bint, double, int as i32

from ...kernels import check_signals
from ...kernels.trees import incidence

TINY = cython.declare(double, 1e-9)


@cython.final
@cython.cclass
class Subtours:
    """Exact search for node sets S that hold edges worth more than |S| - 1.

    Share each edge's value between its ends, so that no node holds more than 1. If some node then
    cannot hand all it holds to others, the nodes it can reach are full, and form such a set.
    """

    u: i32[::1]
    v: i32[::1]
    start: i32[::1]
    edge: i32[::1]
    share: double[:, ::1]  # by edge: what u holds of it, and what v holds
    load: double[::1]
    reached: i32[::1]
    via: i32[::1]
    n_reached: i32

    def __init__(self, n: i32, u: Any, v: Any, value: Any) -> None:
        self.u, self.v = u, v
        self.start, self.edge = incidence(n, u, v)
        self.share = np.column_stack([value, value]) / 2
        self.load = (np.bincount(u, value, n) + np.bincount(v, value, n)) / 2
        self.reached, self.via = np.empty(n, np.int32), np.full(n, -1, np.int32)
        self.n_reached = 0

    @cython.cfunc
    @cython.nogil
    def find_room(self, source: i32) -> i32:
        for i in range(self.n_reached):
            self.via[self.reached[i]] = -1
        self.reached[0], self.n_reached = source, 1
        i = 0
        while i < self.n_reached:
            x = self.reached[i]
            i += 1
            for j in range(self.start[x], self.start[x + 1]):
                e = self.edge[j]
                y = self.u[e] + self.v[e] - x
                if y == source or self.via[y] >= 0:
                    continue
                if self.share[e, 0 if self.u[e] == x else 1] > TINY:
                    self.via[y], self.reached[self.n_reached] = e, y
                    self.n_reached += 1
                    if self.load[y] < 1 - TINY:
                        return y
        return -1

    @cython.cfunc
    @cython.nogil
    def drain(self, source: i32, level: double) -> bint:
        """Bring the source's load down to `level`. False if a real amount is stuck."""
        while self.load[source] > level + TINY:
            sink = self.find_room(source)
            if sink < 0:
                return self.load[source] < level + 1e-5
            amount: double = min(self.load[source] - level, 1 - self.load[sink])
            for moving in range(2):
                y = sink
                while y != source:
                    e = self.via[y]
                    giver = 1 if self.u[e] == y else 0
                    if moving:
                        self.share[e, giver] -= amount
                        self.share[e, 1 - giver] += amount
                    else:
                        amount = min(amount, self.share[e, giver])
                    y = self.u[e] + self.v[e] - y
            self.load[source] -= amount
            self.load[sink] += amount
        return True

    @cython.cfunc
    @cython.nogil
    def remove(self, x: i32) -> cython.void:
        for j in range(self.start[x], self.start[x + 1]):
            e = self.edge[j]
            self.load[self.u[e]] -= self.share[e, 0]
            self.load[self.v[e]] -= self.share[e, 1]
            self.share[e, 0], self.share[e, 1] = 0.0, 0.0

    def violated(self, order: i32[::1], most: i32) -> list[Any]:
        """Up to `most` violated sets; none only if there is none. Nodes are tried in this order."""
        found: list[Any] = []
        for level in (1, 0):
            for i in range(order.shape[0]):
                target: double = level
                with cython.nogil:
                    drained = self.drain(order[i], target)
                    if not drained or target == 0:
                        self.remove(order[i])
                if not drained:
                    found.append(np.array(self.reached[: self.n_reached]))
                    if len(found) == most:
                        return found
                if i % 256 == 0:
                    check_signals()
        return found
