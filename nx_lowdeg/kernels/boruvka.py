# mypy: disable-error-code="valid-type, untyped-decorator"
"""Borůvka's minimum spanning forest of an edge list."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import bint, double, int as i32

from . import check_signals

INF = cython.declare(double, np.inf)


class Boruvka:
    """Reusable: write new values into `cost`, `restart`, and `step` while edges are live."""

    def __init__(self, n: i32, u: i32[::1], v: i32[::1], cost: double[::1]) -> None:
        self.n, self.u, self.v, self.cost = n, u, v, cost
        self.a, self.b, self.live = np.empty((3, u.shape[0]), np.int32)
        self.best, self.label, self.tree = np.empty((3, n), np.int32)
        self.low = np.empty(n)

    def restart(self) -> cython.void:
        self.n_groups, self.n_tree = self.n, 0
        k: i32 = 0
        for e in range(self.u.shape[0]):
            self.a[k], self.b[k], self.live[k] = self.u[e], self.v[e], e
            k += self.u[e] != self.v[e]
        self.n_live = k

    def precedes(self, i: i32, j: i32) -> bint:
        """Between equal costs, prefer ends close in node order: ties form paths, not stars."""
        if j < 0:
            return True
        e, f = self.live[i], self.live[j]
        return abs(self.u[e] - self.v[e]) < abs(self.u[f] - self.v[f])

    def step(self) -> cython.void:
        """Join every group to its nearest, and drop the edges that fall inside a group."""
        for g in range(self.n_groups):
            self.best[g], self.low[g] = -1, INF
        for i in range(self.n_live):
            c, a, b = self.cost[self.live[i]], self.a[i], self.b[i]
            if c <= self.low[a] and (c < self.low[a] or self.precedes(i, self.best[a])):
                self.low[a], self.best[a] = c, i
            if c <= self.low[b] and (c < self.low[b] or self.precedes(i, self.best[b])):
                self.low[b], self.best[b] = c, i
        count = 0
        for g in range(self.n_groups):  # label: the group that g hooks to, or ~(its new number)
            i = self.best[g]
            other = g if i < 0 else self.a[i] + self.b[i] - g
            if g <= other and self.best[other] == i:
                self.label[g] = ~count
                count += 1
            else:
                self.label[g] = other
                self.tree[self.n_tree] = self.live[i]
                self.n_tree += 1
        for g in range(self.n_groups):
            top = self.label[g]
            while top >= 0:
                top = self.label[top]
            x = g
            while self.label[x] >= 0:
                above = self.label[x]
                self.label[x] = top
                x = above
        k: i32 = 0
        for i in range(self.n_live):
            a, b = ~self.label[self.a[i]], ~self.label[self.b[i]]
            self.a[k], self.b[k], self.live[k] = a, b, self.live[i]
            k += a != b
        self.n_groups, self.n_live = count, k


def minimum_forest(n: i32, u: i32[::1], v: i32[::1], cost: double[::1]) -> Any:
    """The positions of a minimum spanning forest's edges."""
    forest: Boruvka = Boruvka(n, u, v, cost)
    with cython.nogil:
        forest.restart()
    while forest.n_live:
        with cython.nogil:
            forest.step()
        check_signals()
    return np.asarray(forest.tree)[: forest.n_tree].copy()
