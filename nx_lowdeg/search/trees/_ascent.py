# mypy: disable-error-code="valid-type, untyped-decorator"
"""Subgradient ascent on the node penalties, over a fixed list of edges.

Each node has its own step, so that regions whose weights differ by orders of magnitude converge
together. Steps shrink on a fixed schedule, which needs no upper bound to aim at. A node's excess is
divided by its recent size, so that a hub moves no faster than the others.

Where many edges nearly tie, the node that is cheapest by a hair takes them all, and one tree says
little about the others. Fresh noise on the costs at every step spreads them out.

Nothing here is a proof: costs are ranked by their leading bits alone.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import bint, double, int as i32, longlong as i64
from cython.cimports.libc.math import sqrt

LAST = cython.declare(i64, 2**63 - 1)
SAMPLE = cython.declare(i32, 256)  # of a forest's edges; its dearest sixteenth sets the threshold
# Of a node's squared excess. A shorter one would clip rare large values, and so bias the ascent.
MEMORY = cython.declare(double, 0.97)
LEAD = cython.declare(double, 0.2)  # of the latest excess over the trend: damps the swings


@cython.final
@cython.cclass
class RoughForest:
    """Borůvka's algorithm without branches on the data, which a processor cannot predict.

    An edge's key is its cost, with its position in place of the last bits. So one integer minimum
    finds both a group's least cost and the edge that has it.

    Edges that are dearer than nearly all of the last forest wait until the others are done. By then
    most lie inside a group, and they have been spared all the rounds.
    """

    n: i32
    u: i32[::1]
    v: i32[::1]
    cost: double[::1]
    bits: i64[::1]  # the same memory as `cost`
    mask: i64
    key: i64[::1]
    a: i32[::1]
    b: i32[::1]
    edge: i32[::1]
    best: i64[::1]
    label: i32[::1]
    tree: i32[::1]
    n_tree: i32
    threshold: i64
    late: i32[::1]
    sample: i64[::1]

    def __init__(self, n: i32, u: Any, v: Any) -> None:
        cost = np.empty(len(u))
        self.n, self.u, self.v, self.cost, self.bits = n, u, v, cost, cost.view(np.int64)
        self.mask = 2 ** len(u).bit_length() - 1
        self.key, self.best = np.empty(len(u), np.int64), np.empty(n, np.int64)
        self.a, self.b, self.edge = np.empty((3, len(u)), np.int32)
        self.late, self.threshold = np.empty(len(u), np.int32), LAST
        self.tree, self.label = np.empty(n + 1, np.int32), np.empty(2 * n, np.int32)
        self.sample = np.empty(SAMPLE, np.int64)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def leading(self, e: i32) -> i64:
        """The first bits of a cost, as an integer that rises with it."""
        bits: i64 = self.bits[e]
        return (bits ^ ((bits >> 63) & LAST)) & ~self.mask  # negative floats count downwards

    @cython.cfunc
    @cython.nogil
    def run(self) -> cython.void:
        k: i32 = 0
        n_late: i32 = 0
        e: i32
        for e in range(self.u.shape[0]):
            key = self.leading(e)
            self.key[k], self.a[k], self.b[k], self.edge[k] = key | k, self.u[e], self.v[e], e
            is_late: i32 = 1 if key > self.threshold else 0
            self.late[n_late] = e
            k, n_late = k + 1 - is_late, n_late + is_late
        self.n_tree = 0
        n_groups = self.contract(self.n, k, n_late > 0)
        k = 0
        for i in range(n_late):
            e = self.late[i]
            a, b = self.label[self.u[e]], self.label[self.v[e]]
            self.key[k], self.a[k], self.b[k], self.edge[k] = self.leading(e) | k, a, b, e
            k += 1 if a != b else 0
        self.contract(n_groups, k, False)
        if self.u.shape[0] > 2 * self.n > 2 * SAMPLE and self.n_tree:
            for i in range(SAMPLE):
                self.sample[i] = self.leading(
                    self.tree[cython.cast(i64, i) * self.n_tree // SAMPLE]
                )
            self.threshold = self.nearly_largest()

    @cython.cfunc
    @cython.nogil
    def nearly_largest(self) -> i64:
        """Of the sample, which it spoils."""
        largest = LAST
        for _ in range(SAMPLE // 16):
            at = 0
            for i in range(SAMPLE):
                at = i if self.sample[i] > self.sample[at] else at
            largest, self.sample[at] = self.sample[at], -LAST
        return largest

    @cython.cfunc
    @cython.nogil
    def contract(self, n_groups: i32, n_live: i32, names: bint) -> i32:
        """Add a forest of the live edges. With `names`, `label` ends with each node's group."""
        self.best[:n_groups] = LAST
        for i in range(n_live):
            self.best[self.a[i]] = min(self.best[self.a[i]], self.key[i])
            self.best[self.b[i]] = min(self.best[self.b[i]], self.key[i])
        first: i32 = 0
        if names:
            for x in range(self.n):
                self.label[x] = x
            first = self.n
        while n_live:
            n_groups = self.hook(n_groups, first)
            for x in range(first):
                self.label[x] = ~self.label[first + self.label[x]]
            self.best[:n_groups] = LAST
            k: i32 = 0
            for i in range(n_live):
                a, b = ~self.label[first + self.a[i]], ~self.label[first + self.b[i]]
                inside: i64 = 1 if a == b else 0
                key = self.key[i] & ~self.mask | k
                self.key[k], self.a[k], self.b[k], self.edge[k] = key, a, b, self.edge[i]
                key ^= (key ^ LAST) & -inside
                self.best[a] = min(self.best[a], key)
                self.best[b] = min(self.best[b], key)
                k += 1 - inside
            n_live = k
        return n_groups

    @cython.cfunc
    @cython.nogil
    def hook(self, n_groups: i32, first: i32) -> i32:
        """Join each group to its nearest. `label[first + g]` becomes ~(its new number)."""
        count: i32 = 0
        n_tree: i32 = self.n_tree
        for g in range(n_groups):
            key = self.best[g]
            if key == LAST:
                self.label[first + g] = ~count
                count += 1
                continue
            i = key & self.mask
            other: i32 = self.a[i] + self.b[i] - g
            is_top: i32 = 1 if (g < other) & (self.best[other] == key) else 0
            self.label[first + g] = other ^ ((other ^ ~count) & -is_top)
            self.tree[n_tree] = self.edge[i]
            count, n_tree = count + is_top, n_tree + 1 - is_top
        self.n_tree, pending = n_tree, -1
        while pending < 0:  # every pass at least halves the way to the top
            pending = 0
            for g in range(n_groups):
                above: i32 = self.label[first + g]
                above = self.label[first + (above ^ ((above ^ g) & (above >> 31)))]
                self.label[first + g] = above
                pending |= ~above
        return count


@cython.final
@cython.cclass
class Ascent:
    forest: RoughForest
    u: i32[::1]
    v: i32[::1]
    weight: double[::1]
    room: i32[::1]
    excess: i32[::1]
    penalty: double[::1]
    low: double[::1]
    high: double[::1]
    step: double[::1]
    sag: double[::1]  # in steps, off the penalty of a node that is just full, while there is noise
    trend: double[::1]
    square: double[::1]
    noise: double[::1]  # its length is a power of two
    blur: double[::1]  # by edge, the size of its noise at the first step
    # As in `Groups`
    group: i32[::1]
    above: i32[::1]
    pace: double[::1]
    group_trend: double[::1]
    group_square: double[::1]
    group_move: double[::1]
    heat: double
    turn: i64
    # Sums over the steps since `forget`
    uses: i32[::1]
    total: double[::1]
    count: i32
    is_optimal = cython.declare(bint, visibility="readonly")

    def __init__(
        self, core: Any, weight: Any, state: Any, noise: Any, blur: Any, groups: Any
    ) -> None:
        """`state` has seven rows, by node. The first three change in place."""
        self.forest = RoughForest(core.n_pieces, core.a, core.b)
        self.u, self.v, self.room, self.weight = core.u, core.v, core.room, weight
        self.penalty, self.trend, self.square, self.step, self.low, self.high = state[:6]
        self.sag = state[6]
        self.group, self.above, self.pace, (self.group_trend, self.group_square) = groups
        self.group_move = np.zeros(len(self.above))
        self.noise, self.blur, self.heat, self.turn = noise, blur, 1.0, 0
        self.excess, self.total = np.empty(len(core.room), np.int32), np.zeros(len(core.room))
        self.uses, self.count, self.is_optimal = np.zeros(len(weight), np.int32), 0, False

    @cython.cfunc
    @cython.nogil
    def evaluate(self, heat: double) -> cython.void:
        self.turn = (self.turn * 48271 + 1) % 2147483647
        stride, mask = self.turn >> 16 | 1, self.noise.shape[0] - 1
        for e in range(self.u.shape[0]):
            toll = self.penalty[self.u[e]] + self.penalty[self.v[e]]
            jolt = heat * self.blur[e] * self.noise[(self.turn + e * stride) & mask]
            self.forest.cost[e] = self.weight[e] + toll + jolt
        self.forest.run()
        for x in range(self.room.shape[0]):
            self.excess[x] = -self.room[x]
            self.total[x] += self.penalty[x]
        for i in range(self.forest.n_tree):
            e = self.forest.tree[i]
            self.uses[e] += 1
            self.excess[self.u[e]] += 1
            self.excess[self.v[e]] += 1
        self.count += 1

    @cython.cfunc
    @cython.nogil
    def has_faults(self) -> bint:
        for x in range(self.room.shape[0]):
            if self.excess[x] > 0 or (self.excess[x] < 0 and self.penalty[x] > 0):
                return True
        return False

    @cython.cfunc
    @cython.nogil
    def move_groups(self, momentum: double) -> cython.void:
        self.group_move[:] = 0.0
        for x in range(self.room.shape[0]):
            counts: i32 = (self.excess[x] > 0) | (self.penalty[x] > 0)
            self.group_move[self.group[x]] += self.excess[x] * counts
        last = self.above.shape[0] - 1
        for g in range(last):
            push = self.group_move[g]
            self.group_move[self.above[g]] += push
            square: double = max(MEMORY * self.group_square[g] + (1 - MEMORY) * push * push, 1.0)
            push /= sqrt(square)
            trend: double = momentum * self.group_trend[g] + (1 - momentum) * push
            self.group_trend[g], self.group_square[g] = trend + 1e-9 - 1e-9, square
            self.group_move[g] = self.pace[g] * (trend + LEAD * push)
        self.group_move[last] = 0.0
        for g in range(last - 1, -1, -1):
            self.group_move[g] += self.group_move[self.above[g]]

    @cython.cfunc
    @cython.nogil
    def move(self, momentum: double, is_noisy: bint, kept: double) -> cython.void:
        if self.above.shape[0] > 1:
            self.move_groups(momentum)
        for x in range(self.room.shape[0]):
            counts: i32 = (self.excess[x] > 0) | (self.penalty[x] > 0)
            push: double = self.excess[x] * counts
            square: double = max(kept * self.square[x] + (1 - MEMORY) * push * push, 1.0)
            push = push / sqrt(square) - self.sag[x] * (is_noisy & (self.excess[x] == 0))
            trend: double = momentum * self.trend[x] + (1 - momentum) * push
            move: double = trend + LEAD * push + counts * self.group_move[self.group[x]]
            penalty: double = self.penalty[x] + self.heat * self.step[x] * move
            self.penalty[x] = min(max(penalty, self.low[x]), self.high[x])
            self.trend[x] = trend + 1e-9 - 1e-9  # to zero, and not through the slow subnormals
            self.square[x] = square

    def climb(self, iterations: i32, cooling: double, momentum: double, is_noisy: bint) -> None:
        """Take so many steps, each shorter than the last by the factor `cooling`."""
        with cython.nogil:
            for _ in range(iterations):
                self.evaluate(self.heat * is_noisy)
                self.is_optimal = not (is_noisy or self.has_faults())
                if self.is_optimal:
                    break
                self.move(momentum, is_noisy, MEMORY * cooling)  # the excess falls with the step
                self.heat *= cooling

    def forget(self) -> None:
        self.uses[:], self.total[:], self.count = 0, 0.0, 0

    def means(self) -> tuple[Any, Any, Any]:
        """The mean penalties, their tree's edges, and each edge's share of the trees. Call last."""
        if self.is_optimal:
            self.forget()
            self.evaluate(0.0)
        shares, penalties = np.asarray(self.uses) / self.count, np.asarray(self.total) / self.count
        self.penalty = penalties
        with cython.nogil:
            self.evaluate(0.0)
        return penalties, np.asarray(self.forest.tree)[: self.forest.n_tree], shares
