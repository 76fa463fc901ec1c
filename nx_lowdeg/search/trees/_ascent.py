# mypy: disable-error-code="valid-type, untyped-decorator"
"""Subgradient ascent on the node penalties, over a fixed list of edges.

Each node has its own step, so that regions whose weights differ by orders of magnitude converge
together. Steps shrink on a fixed schedule, which needs no upper bound to aim at.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import double, int as i32

from ...kernels.boruvka import Boruvka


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
    clip: double  # hubs would overshoot at first, but clipping for good would bias the ascent
    bound = cython.declare(double, visibility="readonly")

    def __init__(self, core: Any, penalty: Any, step: Any) -> None:
        self.forest = Boruvka(core.n_pieces, core.a, core.b, np.empty(len(core.edges)))
        self.u, self.v, self.weight, self.room = core.u, core.v, core.edges.weight, core.room
        self.excess = np.empty(len(penalty), np.int32)
        self.penalty, self.best_penalty = penalty.copy(), penalty.copy()
        self.trend = np.zeros(len(penalty))
        self.step, self.clip, self.bound = step.copy(), 6.0, -np.inf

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

    def climb(self, iterations: i32, cooling: double, momentum: double) -> None:
        """Take so many steps, each shorter than the last by the factor `cooling`."""
        with cython.nogil:
            for _ in range(iterations):
                self.evaluate()
                for x in range(self.room.shape[0]):
                    push: double = min(self.excess[x], self.clip)
                    push = max(push, -self.clip if self.penalty[x] > 0 else 0.0)
                    self.trend[x] = momentum * self.trend[x] + (1 - momentum) * push
                    self.penalty[x] = max(self.penalty[x] + self.step[x] * self.trend[x], 0.0)
                    self.step[x] *= cooling
                self.clip /= cooling**0.6

    def costs(self) -> Any:
        """The penalised costs in the last step."""
        return np.asarray(self.forest.cost)

    def tree(self) -> Any:
        """The edges of the minimum spanning forest in the last step."""
        return np.asarray(self.forest.tree)[: self.forest.n_tree]

    def penalties(self) -> Any:
        """The penalties that gave `bound`."""
        return np.array(self.best_penalty)
