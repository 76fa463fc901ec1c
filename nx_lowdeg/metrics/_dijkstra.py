# mypy: disable-error-code="valid-type, untyped-decorator"
"""Shortest paths in a sparse graph, by searches that stop as soon as they can."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import double, int as i32

from ..kernels import check_signals
from ..kernels.frontier import Frontier
from ..kernels.oracles import Oracle
from ..kernels.trees import RangeMaxima

INF = cython.declare(double, np.inf)
SHARED = cython.declare(i32, 4)  # So many pairs with one end in common may share a search.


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
    is_wanted: i32[::1]
    shortest: double[::1]  # by node, the length of its shortest road

    def __init__(self, start: i32[::1], target: i32[::1], weight: double[::1]) -> None:
        self.n = start.shape[0] - 1
        self.start, self.target, self.weight = start, target, weight
        self.forward, self.backward = Frontier(2 * self.n), Frontier(self.n)
        self.is_wanted, self.shortest = np.zeros(self.n, np.int32), np.full(self.n, np.inf)
        for x in range(self.n):
            for j in range(start[x], start[x + 1]):
                self.shortest[x] = min(self.shortest[x], weight[j])

    def voronoi(self, penalty: double[::1]) -> tuple[Any, Any]:
        """For each node x, the node s with least penalty[s] + d(s, x) or -1, and that distance."""
        owner: i32[::1] = np.full(self.n, -1, np.int32)
        length: double[::1] = np.full(self.n, np.inf)
        least: double = np.min(penalty, initial=np.finfo(float).max)
        with cython.nogil:
            self.forward.reset()
            for x in range(self.n):  # Often most nodes have the least penalty, and own themselves.
                if penalty[x] == least:
                    self.forward.settle(x, least)
                if penalty[x] == least or self.forward.offer(x, penalty[x], -1):
                    owner[x], length[x] = x, 0.0
            for x in range(self.n):
                if penalty[x] == least:
                    self.spread(x, owner, length)
        while self.forward.size:
            with cython.nogil:
                for _ in range(min(self.n, 200_000)):
                    if not self.forward.size:
                        break
                    self.spread(self.forward.pop(), owner, length)
            check_signals()
        return np.asarray(owner), np.asarray(length)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def spread(self, x: i32, owner: i32[::1], length: double[::1]) -> cython.void:
        """Offer the neighbours of a settled node to its owner."""
        for j in range(self.start[x], self.start[x + 1]):
            y = self.target[j]
            if self.forward.offer(y, self.forward.key[x] + self.weight[j], x):
                owner[y], length[y] = owner[x], length[x] + self.weight[j]

    @cython.cfunc
    @cython.nogil
    def direct(self, u: i32, v: i32) -> double:
        """Return the road from u to v if no other way can be shorter, and otherwise infinity.

        Any other way leaves u by one road and reaches v by another.
        """
        if self.start[u + 1] - self.start[u] > self.start[v + 1] - self.start[v]:
            u, v = v, u
        road, leaving = INF, INF
        for j in range(self.start[u], self.start[u + 1]):
            if self.target[j] == v:
                road = min(road, self.weight[j])
            else:
                leaving = min(leaving, self.weight[j])
        return road if u != v and road <= leaving + self.shortest[v] else INF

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

    @cython.cfunc
    @cython.nogil
    def reach(self, u: i32, v: i32[::1], first: i32, end: i32, most: double) -> cython.bint:
        """Search from u until these of `v` are settled. False if that would meet too many nodes."""
        count = 0
        for i in range(first, end):
            count += 1 - self.is_wanted[v[i]]
            self.is_wanted[v[i]] = 1
        self.forward.reset()
        self.forward.offer(u, 0.0, -1)
        while self.forward.size and count:
            x = self.forward.heap[0]
            if self.forward.n_seen + self.start[x + 1] - self.start[x] > most:
                break
            count -= self.is_wanted[self.forward.pop()]
            for j in range(self.start[x], self.start[x + 1]):
                self.forward.offer(self.target[j], self.forward.key[x] + self.weight[j], x)
        for i in range(first, end):
            self.is_wanted[v[i]] = 0
        return count == 0 or self.forward.size == 0

    def distances(self, u: i32[::1], v: i32[::1]) -> Any:
        """Pairs that stand together with the same u share one search, where that is less work."""
        out: double[::1] = np.empty(u.shape[0])
        e: i32 = 0
        end: i32 = 0
        failed = 0.0
        while e < u.shape[0]:
            with cython.nogil:
                work = 0
                while e < u.shape[0] and work < 200_000:
                    if e == end:
                        failed = 0.0
                        while end < u.shape[0] and u[end] == u[e]:
                            end += 1
                    out[e] = self.direct(u[e], v[e])
                    if out[e] < INF:
                        e, work = e + 1, work + 1
                        continue
                    out[e] = self.between(u[e], v[e])
                    seen: double = self.forward.n_seen + self.backward.n_seen
                    e, work = e + 1, work + self.forward.n_seen + self.backward.n_seen
                    if end - e >= SHARED and seen * (end - e) > 2 * failed:
                        failed = seen * (end - e)
                        if self.reach(u[e], v, e, end, failed):
                            for i in range(e, end):
                                out[i] = self.forward.key[v[i]]
                            e = end
                        work += self.forward.n_seen
            check_signals()
        return np.asarray(out)

    def cheap_pairs(
        self,
        first: i32,
        ceilings: Any,
        owner: i32[::1],
        ahead: double[::1],
        slack: double,
        excess: double,
        blur: double,
    ) -> tuple[i32, Any, Any, Any]:
        """From `first` on, the pairs of reduced cost within `slack`; and the next node to ask.

        Let a search from x reach z at the cost D with x's penalty, and let z's `owner` s be `ahead`
        of it by a. A pair (x, y) whose path passes z replaces no more than (x, s) or (s, y) would,
        and the latter no more than its own cost plus `excess`. So its reduced cost is at least
        D + a less the ceiling of (x, s), or else D - a - excess. If both are too high, z is a dead
        end. `blur` allows for rounding.
        """
        penalty: cython.const[double][:] = ceilings.penalties
        stem: double[::1] = ceilings.stem
        position: i32[::1] = ceilings.position
        seams: RangeMaxima = ceilings.seams
        longest: double = ceilings.longest
        u: i32[::1] = np.empty(2 * self.n + 1000, np.int32)
        v: i32[::1] = np.empty(u.shape[0], np.int32)
        length: double[::1] = np.empty(u.shape[0])
        x, count, work = first, 0, 0
        with cython.nogil:
            while x < self.n and count + self.n < u.shape[0] and work < 500_000:
                self.forward.reset()
                if penalty[x] < INF:
                    self.forward.offer(x, 0.0, -1)
                while self.forward.size and self.forward.key[self.forward.heap[0]] <= longest:
                    z = self.forward.pop()
                    cost, s = self.forward.key[z] + penalty[x], owner[z]
                    if z > x and penalty[z] < INF:
                        low, high = min(position[x], position[z]), max(position[x], position[z])
                        if (
                            cost + penalty[z]
                            <= max(stem[x], stem[z], seams.largest(low, high)) + slack + blur
                        ):
                            u[count], v[count], length[count] = x, z, self.forward.key[z]
                            count += 1
                    if cost - ahead[z] - excess > slack + 2 * blur:
                        low, high = min(position[x], position[s]), max(position[x], position[s])
                        if (
                            cost + ahead[z]
                            > max(stem[x], stem[s], seams.largest(low, high)) + slack + 2 * blur
                        ):
                            continue
                    for j in range(self.start[z], self.start[z + 1]):
                        self.forward.offer(self.target[j], self.forward.key[z] + self.weight[j], z)
                x, work = x + 1, work + 1 + self.forward.n_seen
        return x, np.array(u[:count]), np.array(v[:count]), np.array(length[:count])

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
        self,
        penalty: double[::1],
        ahead: double[::1],
        nodes: i32[::1],
        k: i32,
        fan_out: i32,
        bans: Oracle,
    ) -> tuple[Any, Any]:
        """The k nearest under penalties, and how far they are, by A* from each of `nodes`.

        `ahead[x]` is the least penalty plus distance from x. Only the first `fan_out` roads from
        a node are followed, so the caller puts a hub's most promising ones first. Entry n + x of
        the frontier stands for stopping at x. The pairs that `bans` has are passed over.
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
                        if x != origin and penalty[x] < INF and bans.distance(origin, x) == INF:
                            self.forward.offer(self.n + x, length[x] + penalty[x], x)
                        first = self.start[x]
                        for j in range(first, min(self.start[x + 1], first + fan_out)):
                            y, step = self.target[j], length[x] + self.weight[j]
                            if self.forward.offer(y, step + ahead[y], x):
                                length[y] = step
                    q, work = q + 1, work + 1 + self.forward.n_seen
            check_signals()
        return np.asarray(found), np.asarray(lengths)

    def ways_out(
        self, penalty: double[::1], ahead: double[::1], piece: i32[::1], searches: Any, bans: Oracle
    ) -> tuple[Any, Any, Any]:
        """For each piece, the cheapest allowed pair with one end in it: both ends and the length.

        `searches` are some nodes and, by search, where its sources start among them. The sources
        of one search are in one piece, and `bans` may have pairs only of a source that is alone.
        A piece that has no search, or no way out, gets -1.
        """
        sources: i32[::1] = searches[0]
        first: i32[::1] = searches[1]
        count: i32 = np.max(piece) + 1
        inside: i32[::1] = np.full(count, -1, np.int32)
        outside: i32[::1] = np.full(count, -1, np.int32)
        best: double[::1] = np.full(count, np.inf)
        found: double[::1] = np.zeros(count)
        length: double[::1] = np.empty(self.n)
        origin: i32[::1] = np.empty(self.n, np.int32)
        with cython.nogil:
            for search in range(first.shape[0] - 1):
                own = piece[sources[first[search]]]
                self.forward.reset()
                for i in range(first[search], first[search + 1]):
                    x = sources[i]
                    self.forward.offer(x, penalty[x] + ahead[x], -1)
                    length[x], origin[x] = 0.0, x
                while self.forward.size and self.forward.key[self.forward.heap[0]] < best[own]:
                    x = self.forward.pop()
                    source = origin[x]
                    cost = length[x] + (penalty[source] + penalty[x])
                    if piece[x] != own and cost < best[own] and bans.distance(source, x) == INF:
                        best[own], found[own], inside[own], outside[own] = (
                            cost,
                            length[x],
                            source,
                            x,
                        )
                    for j in range(self.start[x], self.start[x + 1]):
                        y, step = self.target[j], length[x] + self.weight[j]
                        if self.forward.offer(y, step + penalty[source] + ahead[y], x):
                            length[y], origin[y] = step, source
        return np.asarray(inside), np.asarray(outside), np.asarray(found)


@cython.cclass
class ViaLandmarks(Oracle):
    """The length of a way from each node to its landmark, and between those by a table."""

    landmark: i32[::1]
    length: double[::1]
    table: double[:, ::1]

    def __init__(self, landmark: i32[::1], length: double[::1], table: double[:, ::1]) -> None:
        self.landmark, self.length, self.table = landmark, length, table

    @cython.cfunc
    @cython.nogil
    def distance(self, u: i32, v: i32) -> double:
        return self.length[u] + self.length[v] + self.table[self.landmark[u], self.landmark[v]]
