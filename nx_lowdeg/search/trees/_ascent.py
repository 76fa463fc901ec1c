# mypy: disable-error-code="valid-type, untyped-decorator"
"""Subgradient ascent on the node penalties, over a fixed list of edges.

Each node has its own step, so that regions whose weights differ by orders of magnitude converge
together. Steps shrink on a fixed schedule, which needs no upper bound to aim at. A node's excess is
divided by its recent size, so that a hub moves no faster than the others.

Where many edges nearly tie, the node that is cheapest by a hair takes them all, and one tree says
little about the others. Fresh noise on the costs at every step spreads them out.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import bint, double, int as i32, longlong as i64
from cython.cimports.libc.math import sqrt

from ...kernels.rough import RoughForest

# Of a node's squared excess. A shorter one would clip rare large values, and so bias the ascent.
MEMORY = cython.declare(double, 0.97)
LEAD = cython.declare(double, 0.2)  # of the latest excess over the trend: damps the swings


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
        u, v, weight, penalty, excess = self.u, self.v, self.weight, self.penalty, self.excess
        cost, tree, noise, blur = self.forest.cost, self.forest.tree, self.noise, self.blur
        turn, stride, mask = self.turn, self.turn >> 16 | 1, noise.shape[0] - 1
        for e in range(u.shape[0]):
            jolt = heat * blur[e] * noise[(turn + e * stride) & mask]
            cost[e] = weight[e] + (penalty[u[e]] + penalty[v[e]]) + jolt
        self.forest.run()
        for x in range(excess.shape[0]):
            excess[x] = -self.room[x]
            self.total[x] += penalty[x]
        for i in range(self.forest.n_tree):
            e = tree[i]
            self.uses[e] += 1
            excess[u[e]] += 1
            excess[v[e]] += 1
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
