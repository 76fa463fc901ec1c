# mypy: disable-error-code="valid-type, untyped-decorator"
"""Distances that compiled code can ask for one pair at a time."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import double, int as i32
from cython.cimports.libc.math import asin, sqrt

INF = cython.declare(double, np.inf)
BATCH = cython.declare(i32, 128)  # pairs, whose rows fit in the first-level cache


class Oracle:
    """Knows no edge at all."""

    def distance(self, u: i32, v: i32) -> double:
        return INF

    def distances(self, u: i32[::1], v: i32[::1]) -> Any:
        out: double[::1] = np.empty(u.shape[0])
        with cython.nogil:
            for e in range(u.shape[0]):
                out[e] = self.distance(u[e], v[e])
        return np.asarray(out)


class Space(Oracle):
    """The rows of `x` under the Lp norm, or along a sphere of the given radius if it has one."""

    def __init__(self, x: cython.const[double][:, ::1], p: double, radius: double) -> None:
        self.x, self.p, self.radius = x, p, radius

    def distance(self, u: i32, v: i32) -> double:
        return self.norm(u, v, v)

    def distances(self, u: i32[::1], v: i32[::1]) -> Any:
        """Each batch's rows are first read in a tight loop, so that their cache misses overlap."""
        out: double[::1] = np.empty(u.shape[0])
        with cython.nogil:
            for batch in range((u.shape[0] + BATCH - 1) // BATCH):
                low, high = batch * BATCH, min((batch + 1) * BATCH, u.shape[0])
                for e in range(low, high if self.x.shape[1] else low):
                    out[e] = max(self.x[u[e], 0], self.x[v[e], 0])
                for e in range(low, high):
                    out[e] = self.norm(u[e], v[e], v[e])
        return np.asarray(out)

    def norm(self, i: i32, low: i32, high: i32) -> double:
        """The distance from row i to the box whose corners are rows `low` and `high`."""
        a: double
        b: double
        g: double
        h: double
        gap: double
        dim = self.x.shape[1]
        total, largest = 0.0, 0.0
        if self.p == 2:
            done = 0
            if low == high:  # between points, four terms at a time keep the adder busy
                while done + 4 <= dim:
                    a = self.x[i, done] - self.x[low, done]
                    b = self.x[i, done + 1] - self.x[low, done + 1]
                    g = self.x[i, done + 2] - self.x[low, done + 2]
                    h = self.x[i, done + 3] - self.x[low, done + 3]
                    total += (a * a + b * b) + (g * g + h * h)
                    done += 4
                while done < dim:
                    gap = self.x[i, done] - self.x[low, done]
                    total += gap * gap
                    done += 1
            for c in range(done, dim):
                gap = self.x[i, c] - min(max(self.x[i, c], self.x[low, c]), self.x[high, c])
                total += gap * gap
            if low != high and dim >= 4:
                total *= 1 - 1e-13  # summed in another order, a box must still never be farther
            if self.radius:
                return 2 * self.radius * asin(min(sqrt(total) / (2 * self.radius), 1.0))
            return sqrt(total)
        for c in range(dim):
            gap = abs(self.x[i, c] - min(max(self.x[i, c], self.x[low, c]), self.x[high, c]))
            total += gap
            largest = max(largest, gap)
        if self.p == 1:
            return total
        if self.p == INF or largest == 0:
            return largest
        total = 0.0
        for c in range(dim):  # relative to the largest term, so that no power overflows
            gap = abs(self.x[i, c] - min(max(self.x[i, c], self.x[low, c]), self.x[high, c]))
            total += (gap / largest) ** self.p
        return largest * total ** (1 / self.p) * (1.0 if low == high else 1 - 1e-13)


@cython.cclass
class Dense(Oracle):
    matrix: cython.const[double][:, ::1]

    def __init__(self, matrix: cython.const[double][:, ::1]) -> None:
        self.matrix = matrix

    @cython.cfunc
    @cython.nogil
    def distance(self, u: i32, v: i32) -> double:
        return self.matrix[u, v]


@cython.cclass
class Listed(Oracle):
    """Edges sorted by (u, v) with u < v, and another oracle for the pairs that are not listed."""

    start: i32[::1]
    v: i32[::1]
    weight: double[::1]
    fallback: Oracle

    def __init__(
        self, n: i32, u: i32[::1], v: i32[::1], weight: double[::1], fallback: Oracle
    ) -> None:
        self.start = np.zeros(n + 1, np.int32)
        with cython.nogil:
            for e in range(u.shape[0]):
                self.start[u[e] + 1] += 1
            for x in range(n):
                self.start[x + 1] += self.start[x]
        self.v, self.weight, self.fallback = v, weight, fallback

    @cython.cfunc
    @cython.nogil
    def position(self, u: i32, v: i32) -> i32:
        u, v = min(u, v), max(u, v)
        low, high = self.start[u], self.start[u + 1]
        while low < high:
            middle = low + (high - low) // 2
            if self.v[middle] < v:
                low = middle + 1
            else:
                high = middle
        return low if low < self.start[u + 1] and self.v[low] == v else -1

    @cython.cfunc
    @cython.nogil
    def distance(self, u: i32, v: i32) -> double:
        e = self.position(u, v)
        return self.weight[e] if e >= 0 else self.fallback.distance(u, v)

    def positions(self, u: i32[::1], v: i32[::1]) -> Any:
        """Where each pair is in the list, or -1."""
        out: i32[::1] = np.empty(u.shape[0], np.int32)
        with cython.nogil:
            for e in range(u.shape[0]):
                out[e] = self.position(u[e], v[e])
        return np.asarray(out)


@cython.cclass
class Renamed(Oracle):
    """Another oracle, for some of its nodes."""

    oracle: Oracle
    nodes: i32[::1]

    def __init__(self, oracle: Oracle, nodes: i32[::1]) -> None:
        self.oracle, self.nodes = oracle, nodes

    @cython.cfunc
    @cython.nogil
    def distance(self, u: i32, v: i32) -> double:
        return self.oracle.distance(self.nodes[u], self.nodes[v])
