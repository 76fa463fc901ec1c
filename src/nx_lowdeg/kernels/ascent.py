"""Subgradient ascent on the node penalties, over a fixed list of edges.

Each node has its own step, which grows while the node stays on one side of its limit and shrinks
when it changes sides. Far-apart regions, whose weights may differ by orders of magnitude, so
converge each at its own pace, as no common step would let them.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import double, int as i32

from .boruvka import Boruvka


@cython.final
@cython.cclass
class Ascent:
    forest: Boruvka
    u: i32[::1]
    v: i32[::1]
    weight: double[::1]
    room: i32[::1]
    excess: i32[::1]
    penalty: double[::1]
    best_penalty: double[::1]
    trend: double[::1]
    step: double[::1]
    floor: double[::1]
    ceiling: double
    bound = cython.declare(double, visibility="readonly")
    P = cython.declare(double[::1], visibility="public")

    def __init__(self, core: Any, penalty: Any, step: Any, ceiling: double) -> None:
        self.forest = Boruvka(core.n_pieces, core.a, core.b, np.empty(len(core.edges)))
        self.u, self.v, self.weight, self.room = core.u, core.v, core.edges.weight, core.room
        self.excess = np.empty(len(penalty), np.int32)
        self.penalty, self.best_penalty = penalty.copy(), penalty.copy()
        self.trend = np.zeros(len(penalty))
        self.step, self.floor, self.ceiling = step.copy(), step.copy(), ceiling
        self.bound = -np.inf

    @cython.cfunc
    @cython.nogil
    def evaluate(self) -> cython.void:
        for e in range(self.u.shape[0]):
            toll = self.penalty[self.u[e]] + self.penalty[self.v[e]]
            self.forest.cost[e] = self.weight[e] + toll
        self.forest.restart()
        while self.forest.n_live:
            self.forest.step()
        for x in range(self.room.shape[0]):
            self.excess[x] = -self.room[x]
        value = 0.0
        for i in range(self.forest.n_tree):
            e = self.forest.tree[i]
            value += self.weight[e]
            self.excess[self.u[e]] += 1
            self.excess[self.v[e]] += 1
        for x in range(self.room.shape[0]):
            value += self.penalty[x] * self.excess[x]
        if value >= self.bound:
            self.bound = value
            for x in range(self.room.shape[0]):
                self.best_penalty[x] = self.penalty[x]

    def climb(self, iterations: i32, cooling: double) -> None:
        """Take so many steps. The least step that a node may take shrinks by `cooling` each time."""
        with cython.nogil:
            for _ in range(iterations):
                self.evaluate()
                for x in range(self.room.shape[0]):
                    self.floor[x] *= cooling
                    push = max(min(self.excess[x], self.P[3]), -self.P[3])
                    if push < 0 and self.penalty[x] == 0:
                        push = 0
                    if push * self.trend[x] > 0:
                        self.step[x] = min(self.step[x] * self.P[0], self.ceiling)
                    elif push * self.trend[x] < 0:
                        self.step[x] = max(self.step[x] * self.P[1], self.floor[x] * self.P[4])
                    self.trend[x] = self.P[2] * self.trend[x] + (1 - self.P[2]) * push
                    self.penalty[x] = max(self.penalty[x] + self.step[x] * self.trend[x], 0.0)

    def costs(self) -> Any:
        """The penalised costs in the last step."""
        return np.asarray(self.forest.cost)

    def tree(self) -> Any:
        """The edges of the minimum spanning forest in the last step."""
        return np.asarray(self.forest.tree)[: self.forest.n_tree]

    def penalties(self) -> Any:
        """The penalties that gave `bound`."""
        return np.array(self.best_penalty)
