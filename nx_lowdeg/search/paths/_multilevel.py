# mypy: disable-error-code="valid-type, untyped-decorator"
"""Subgradient ascent that moves the penalties of whole groups of nodes, at every scale.

A cluster that the tree meets three times is one edge over its limits, however many nodes it has.
Its penalties must all rise by the distance to the next cluster, and yet keep their differences,
which are as small as the distances within it. No one step length does both. So nodes are nested in
groups, each group steps along its total excess, and each learns its own step length: longer while
its excess keeps its sign, and shorter when that flips.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import double, int as i32

from ...kernels.rough import RoughForest

INF = cython.declare(double, np.inf)


@cython.final
@cython.cclass
class Groups:
    """Nested groups, and what each has learnt. Group x is node x, and parents follow children."""

    parent: i32[::1]
    step: double[::1]
    shortest: double[::1]
    longest: double[::1]
    trend: double[::1]
    value: double[::1]
    momentum: double
    learning: double

    def __init__(
        self, parent: Any, step: Any, momentum: double, learning: double, latitude: double
    ) -> None:
        """A step changes by the share `learning` at a time, and by `latitude` times at most."""
        self.parent, self.momentum, self.learning = parent, momentum, learning
        self.step, self.shortest, self.longest = step.copy(), step / latitude, step * latitude
        self.trend, self.value = np.zeros((2, len(step)))

    @cython.cfunc
    @cython.nogil
    def steer(self, n: i32, pace: double, clip: double) -> cython.void:
        """Turn the `value` of the n nodes from their excess into the change of their penalty."""
        top = self.parent.shape[0] - 1
        longer, momentum = 1 + self.learning, self.momentum
        shorter = 1 / longer - 1
        for g in range(n, top + 1):
            self.value[g] = 0.0
        for g in range(top + 1):
            push = self.value[g]
            self.value[self.parent[g]] += push
            if g == top:
                push = max(min(push, clip), -clip)
            agreement = push * self.trend[g]
            keeps: i32 = agreement > 0
            flips: i32 = agreement < 0
            step = self.step[g] * (1 + keeps * (longer - 1) + flips * shorter)
            self.step[g] = step = max(min(step, self.longest[g]), self.shortest[g])
            self.trend[g] = momentum * self.trend[g] + (1 - momentum) * push
            self.value[g] = pace * step * self.trend[g]
        for g in range(top - 1, -1, -1):
            self.value[g] += self.value[self.parent[g]]


@cython.final
@cython.cclass
class Climb:
    """An ascent on one list of edges. `used` counts the trees that each edge was in."""

    groups: Groups
    forest: RoughForest
    u: i32[::1]
    v: i32[::1]
    weight: double[::1]
    room: i32[::1]
    clip: double
    lightest: double
    penalty: double[::1]
    best_penalty: double[::1]
    count: i32[::1]
    stays: cython.uchar[::1]  # nodes with ports to spare do not rise with their groups
    peak = cython.declare(double, visibility="readonly")  # the largest excess at a node
    bound = cython.declare(double, visibility="readonly")

    def __init__(
        self, edges: Any, piece: Any, room: Any, groups: Groups, penalty: Any, clip: double
    ) -> None:
        """The trees span the pieces that the nodes lie in. An excess counts as `clip` at most."""
        self.groups = groups
        self.forest = RoughForest(piece.max() + 1, piece[edges.u], piece[edges.v])
        self.u, self.v, self.room, self.clip = edges.u, edges.v, room, clip
        self.lightest = edges.weight.min()
        self.weight, self.count = edges.weight - self.lightest, np.zeros(len(edges), np.int32)
        self.penalty, self.best_penalty, self.bound = penalty.copy(), penalty.copy(), -np.inf
        self.stays, self.peak = np.empty(len(room), np.uint8), 0.0

    @cython.cfunc
    @cython.nogil
    def evaluate(self) -> cython.void:
        n = self.room.shape[0]
        for e in range(self.u.shape[0]):
            self.forest.cost[e] = self.weight[e] + self.penalty[self.u[e]] + self.penalty[self.v[e]]
        self.forest.run()
        for x in range(n):
            self.groups.value[x] = -self.room[x]
        value, peak = self.lightest * self.forest.n_tree, self.peak
        for i in range(self.forest.n_tree):
            e = self.forest.tree[i]
            value += self.weight[e]
            self.count[e] += 1
            self.groups.value[self.u[e]] += 1
            self.groups.value[self.v[e]] += 1
        for x in range(n):
            value += self.penalty[x] * self.groups.value[x]
            peak = max(peak, self.groups.value[x])
        self.peak = peak
        if value >= self.bound:
            self.bound = value
            for x in range(n):
                self.best_penalty[x] = self.penalty[x]

    def run(self, iterations: i32, pace: double, cooling: double) -> double:
        """Take so many steps, at a pace that falls by the factor `cooling` with each.

        Returns the pace for the next.
        """
        n = self.room.shape[0]
        with cython.nogil:
            for _ in range(iterations):
                self.evaluate()
                for x in range(n):
                    self.stays[x] = (self.groups.value[x] < -1) & (self.penalty[x] == 0)
                    floor = -self.clip if self.penalty[x] > 0 else 0.0
                    self.groups.value[x] = max(min(self.groups.value[x], self.clip), floor)
                self.groups.steer(n, pace, self.clip)
                lowest = INF
                for x in range(n):
                    self.penalty[x] += 0.0 if self.stays[x] else self.groups.value[x]
                    lowest = min(lowest, self.penalty[x])
                lowest = max(lowest, 0.0)  # raising all penalties alike never helps
                for x in range(n):
                    self.penalty[x] = max(self.penalty[x] - lowest, 0.0)
                pace *= cooling
        return pace

    def penalties(self) -> Any:
        """The penalties that gave `bound`."""
        return np.array(self.best_penalty)

    def used(self) -> Any:
        return np.asarray(self.count)
