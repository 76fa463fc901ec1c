# mypy: disable-error-code="valid-type, untyped-decorator"
"""Shortest paths in a sparse graph, by searches that stop as soon as they can."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import double, int as i32

from ..kernels import check_signals
from ..kernels.frontier import Frontier

INF = cython.declare(double, np.inf)


@cython.final
@cython.cclass
class Roads:
    """A graph in compressed rows, with weights of 0 or more. Not for two threads at once."""

    n: i32
    start: i32[::1]
    target: i32[::1]
    weight: double[::1]
    forward: Frontier
    backward: Frontier
    meeting: i32

    def __init__(self, start: i32[::1], target: i32[::1], weight: double[::1]) -> None:
        self.n = start.shape[0] - 1
        self.start, self.target, self.weight = start, target, weight
        self.forward, self.backward = Frontier(2 * self.n), Frontier(self.n)

    def voronoi(self, penalty: double[::1]) -> tuple[Any, Any]:
        """For each node x, the node s with least penalty[s] + d(s, x) or -1, and that distance."""
        site: i32[::1] = np.full(self.n, -1, np.int32)
        length: double[::1] = np.full(self.n, np.inf)
        self.forward.reset()
        for x in range(self.n):
            if self.forward.offer(x, penalty[x], -1):
                site[x], length[x] = x, 0.0
        while self.forward.size:
            with cython.nogil:
                for _ in range(min(self.n, 200_000)):
                    if not self.forward.size:
                        break
                    x = self.forward.pop()
                    for j in range(self.start[x], self.start[x + 1]):
                        y = self.target[j]
                        if self.forward.offer(y, self.forward.key[x] + self.weight[j], x):
                            site[y], length[y] = site[x], length[x] + self.weight[j]
            check_signals()
        return np.asarray(site), np.asarray(length)

    @cython.cfunc
    @cython.nogil
    def expand(self, side: Frontier, other: Frontier, best: double) -> double:
        x = side.pop()
        for j in range(self.start[x], self.start[x + 1]):
            y = self.target[j]
            if side.offer(y, side.key[x] + self.weight[j], x) and side.key[y] + other.key[y] < best:
                best, self.meeting = side.key[y] + other.key[y], y
        return best

    @cython.cfunc
    @cython.nogil
    def between(self, u: i32, v: i32) -> double:
        """Search from both ends, each time on the side that has less to do."""
        self.forward.reset()
        self.backward.reset()
        self.forward.offer(u, 0.0, -1)
        self.backward.offer(v, 0.0, -1)
        best, self.meeting = 0.0 if u == v else INF, u
        while self.forward.size and self.backward.size:
            x, y = self.forward.heap[0], self.backward.heap[0]
            if self.forward.key[x] + self.backward.key[y] >= best:
                break
            ahead = self.forward.n_seen + self.start[x + 1] - self.start[x]
            if ahead <= self.backward.n_seen + self.start[y + 1] - self.start[y]:
                best = self.expand(self.forward, self.backward, best)
            else:
                best = self.expand(self.backward, self.forward, best)
        return best

    def distances(self, u: i32[::1], v: i32[::1]) -> Any:
        out: double[::1] = np.empty(u.shape[0])
        e = 0
        while e < u.shape[0]:
            with cython.nogil:
                work = 0
                while e < u.shape[0] and work < 200_000:
                    out[e] = self.between(u[e], v[e])
                    e, work = e + 1, work + self.forward.n_seen + self.backward.n_seen
            check_signals()
        return np.asarray(out)

    def path(self, u: i32, v: i32) -> list[int]:
        self.between(u, v)
        nodes = [self.meeting]
        x = self.meeting
        while x != u:
            x = self.forward.came_from[x]
            nodes.append(int(x))
        nodes.reverse()
        x = self.meeting
        while x != v:
            x = self.backward.came_from[x]
            nodes.append(int(x))
        return nodes

    def nearest(
        self, penalty: double[::1], ahead: double[::1], nodes: i32[::1], k: i32, fan_out: i32
    ) -> tuple[Any, Any]:
        """The k nearest under penalties, and how far they are, by A* from each of `nodes`.

        `ahead[x]` is the least penalty plus distance from x. Only the first `fan_out` roads from
        a node are followed, so the caller puts a hub's most promising ones first. Entry n + x of
        the frontier stands for stopping at x.
        """
        found: i32[:, ::1] = np.full((nodes.shape[0], k), -1, np.int32)
        lengths: double[:, ::1] = np.empty((nodes.shape[0], k))
        length: double[::1] = np.empty(self.n)
        q = 0
        while q < nodes.shape[0]:
            with cython.nogil:
                work = 0
                while q < nodes.shape[0] and work < 200_000:
                    origin, count = nodes[q], 0
                    self.forward.reset()
                    self.forward.offer(origin, ahead[origin], -1)
                    length[origin] = 0.0
                    while self.forward.size and count < k:
                        x = self.forward.pop()
                        if x >= self.n:
                            found[q, count], lengths[q, count] = x - self.n, length[x - self.n]
                            count += 1
                            continue
                        if x != origin:
                            self.forward.offer(self.n + x, length[x] + penalty[x], x)
                        first = self.start[x]
                        for j in range(first, min(self.start[x + 1], first + fan_out)):
                            y, step = self.target[j], length[x] + self.weight[j]
                            if self.forward.offer(y, step + ahead[y], x):
                                length[y] = step
                    q, work = q + 1, work + 1 + self.forward.n_seen
            check_signals()
        return np.asarray(found), np.asarray(lengths)
