# mypy: disable-error-code="valid-type, untyped-decorator"
"""Iterated local search on a tree, by ejection chains of adoptions.

One link of a chain drops an edge (y, z) and hangs z on another node t, which passes a unit of
degree from y to t. If t then exceeds its limit, the next link starts there. As in the search of
[1], a chain goes on only while its gain is positive, here under the penalties.

References
----------
.. [1] S. Lin and B. W. Kernighan, "An effective heuristic algorithm for the traveling-salesman
   problem", Operations Research 21 (1973), 498-516.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import bint, double, int as i32

from ...kernels.linkcut import LinkCut
from ...kernels.trees import incidence, root

INF = cython.declare(double, np.inf)
MAX_DEPTH = cython.declare(i32, 12)
MAX_OFFERS = cython.declare(i32, 12)  # how many of a node's cheapest edges a link considers
JOURNAL = cython.declare(i32, 1024)


@cython.final
@cython.cclass
class Chains:
    u: i32[::1]
    v: i32[::1]
    piece: i32[::1]
    weight: double[::1]
    cost: double[::1]
    penalty: double[::1]
    start: i32[::1]
    edge: i32[::1]
    forest: LinkCut
    chosen: cython.uchar[::1]
    locked: cython.uchar[::1]
    residual: i32[::1]
    queue: i32[::1]
    queued: cython.uchar[::1]
    head: i32  # of the queue, which is a ring
    n_queued: i32
    journal: i32[:, ::1]
    n_swaps: i32
    change: double  # in weight, and below in total violation, since the last reset
    violation: i32
    goal_change: double
    goal_violation: i32
    tries: i32
    unit: double
    random: cython.longlong
    work = cython.declare(cython.longlong, visibility="readonly")

    def __init__(self, core: Any, penalty: Any, order: Any, chosen: Any, seed: int) -> None:
        """`order` lists the core's edges by rising cost under `penalty`."""
        self.u, self.v, self.piece, self.weight = core.u, core.v, core.piece, core.edges.weight
        self.penalty, self.cost = penalty, core.costs(penalty)
        n = len(core.residual)
        self.start, ranks = incidence(n, core.u[order], core.v[order])
        self.edge = order[ranks].astype(np.int32)
        self.forest = LinkCut(root(core.n_pieces, core.a[chosen], core.b[chosen])[1])
        self.chosen, self.locked = chosen.astype(np.uint8), np.zeros(len(chosen), np.uint8)
        self.residual = -core.excess(chosen)
        self.queue, self.queued = np.empty(n, np.int32), np.zeros(n, np.uint8)
        self.journal = np.empty((JOURNAL + 2 * MAX_DEPTH, 2), np.int32)
        self.n_queued, self.n_swaps, self.change, self.violation, self.work = 0, 0, 0.0, 0, 0
        self.head, self.unit, self.random = 0, core.unit, seed % 2147483646 + 1

    @cython.cfunc
    @cython.nogil
    def draw(self, n: i32) -> i32:
        self.random = self.random * 48271 % 2147483647
        return self.random % n

    @cython.cfunc
    @cython.nogil
    def exchange(self, out: i32, new: i32) -> cython.void:
        self.forest.cut(self.piece[self.u[out]], self.piece[self.v[out]])
        self.forest.link(self.piece[self.u[new]], self.piece[self.v[new]])
        self.chosen[out], self.chosen[new] = 0, 1
        self.change += self.weight[new] - self.weight[out]
        for side in range(2):
            x = self.v[out] if side else self.u[out]
            self.violation -= 1 if self.residual[x] < 0 else 0
            self.residual[x] += 1
            x = self.v[new] if side else self.u[new]
            self.residual[x] -= 1
            self.violation += 1 if self.residual[x] < 0 else 0
        self.work += 20

    @cython.cfunc
    @cython.nogil
    def swap(self, out: i32, new: i32) -> cython.void:
        self.exchange(out, new)
        self.journal[self.n_swaps, 0], self.journal[self.n_swaps, 1] = out, new
        self.n_swaps += 1

    @cython.cfunc
    @cython.nogil
    def undo(self) -> cython.void:
        self.n_swaps -= 1
        self.exchange(self.journal[self.n_swaps, 1], self.journal[self.n_swaps, 0])

    @cython.cfunc
    @cython.nogil
    def reconnects(self, z: i32, y: i32, t: i32) -> bint:
        """Whether t is on y's side of the tree edge (y, z)."""
        self.work += 8
        return self.forest.toward(self.piece[z], self.piece[t]) == self.piece[y]

    @cython.cfunc
    @cython.nogil
    def extend(self, y: i32, gain: double, depth: i32) -> bint:
        """Try the most promising links from y, keeping the first chain that meets the goal."""
        ceiling = INF
        for _ in range(4 if depth == 0 else 3 if depth < 4 else 1):
            best, best_out, best_new, best_t, closes = 0.0, -1, -1, -1, False
            for i in range(self.start[y], self.start[y + 1]):
                out = self.edge[i]
                self.work += 1
                if not self.chosen[out] or self.locked[out]:
                    continue
                z = self.u[out] + self.v[out] - y
                relief = self.violation - (1 if self.residual[y] < 0 else 0)
                for j in range(self.start[z], min(self.start[z + 1], self.start[z] + MAX_OFFERS)):
                    new = self.edge[j]
                    self.work += 1
                    if self.chosen[new] or self.locked[new]:
                        continue
                    t = self.u[new] + self.v[new] - z
                    ahead = gain + self.cost[out] - self.cost[new]
                    change = self.change + self.weight[new] - self.weight[out]
                    violation = relief + (1 if self.residual[t] <= 0 else 0)
                    done: bint = (violation < self.goal_violation and ahead > 0) or (
                        violation <= self.goal_violation and change < self.goal_change
                    )
                    if done:
                        score = -change
                        if closes and score <= best:
                            continue
                    else:
                        score = ahead
                        if closes or not best < score < ceiling:
                            continue
                    if self.reconnects(z, y, t):
                        best, best_out, best_new, best_t, closes = score, out, new, t, done
            if best_out < 0 or not (closes or (self.tries > 0 and depth < MAX_DEPTH)):
                return False
            self.swap(best_out, best_new)
            if closes:
                return True
            self.tries -= 1
            self.locked[best_out], self.locked[best_new] = 1, 1
            closes = self.extend(best_t, best, depth + 1)
            self.locked[best_out], self.locked[best_new] = 0, 0
            if closes:
                return True
            self.undo()
            ceiling = best
        return False

    @cython.cfunc
    @cython.nogil
    def enqueue(self, x: i32) -> cython.void:
        if not self.queued[x]:
            self.queue[(self.head + self.n_queued) % self.queue.shape[0]], self.queued[x] = x, 1
            self.n_queued += 1

    @cython.cfunc
    @cython.nogil
    def wake(self, since: i32) -> cython.void:
        for i in range(since, self.n_swaps):
            for side in range(2):
                self.enqueue(self.u[self.journal[i, side]])
                self.enqueue(self.v[self.journal[i, side]])

    @cython.cfunc
    @cython.nogil
    def improve_next(self, only_overloaded: bint) -> cython.void:
        """Look for a chain from the next queued node, and ever harder if it is overloaded."""
        y = self.queue[self.head]
        self.head, self.n_queued = (self.head + 1) % self.queue.shape[0], self.n_queued - 1
        self.queued[y] = 0
        if only_overloaded and self.residual[y] >= 0:
            return
        since, bonus = self.n_swaps, 0.0
        for attempt in range(4 if self.residual[y] < 0 else 1):
            self.goal_violation, self.tries = self.violation, 12 + 20 * attempt
            self.goal_change = self.change - 1e-10 * self.unit - 1e-12 * abs(self.change)
            if self.extend(y, bonus, 0):
                self.wake(since)
                return
            bonus = 10 * bonus + 0.2 * (self.unit + self.penalty[y])

    def enqueue_all(self, nodes: i32[::1]) -> None:
        for i in range(nodes.shape[0]):
            self.enqueue(nodes[i])

    def descend(self, work: cython.longlong, only_overloaded: bint) -> bool:
        """Improve from the queued nodes for about so much work. True when none is left."""
        work += self.work
        with cython.nogil:
            while self.n_queued and self.work < work:
                self.n_swaps, self.change = 0, 0.0
                self.improve_next(only_overloaded)
        return self.n_queued == 0

    @cython.cfunc
    @cython.nogil
    def perturb(self, z: i32) -> i32:
        """Force a random link at z. Returns the node that z now hangs on, or else z."""
        new = self.edge[self.start[z] + self.draw(min(self.start[z + 1] - self.start[z], 8))]
        if self.chosen[new]:
            return z
        t = self.u[new] + self.v[new] - z
        way = self.forest.toward(self.piece[z], self.piece[t])
        for i in range(self.start[z], self.start[z + 1]):
            out = self.edge[i]
            if self.chosen[out] and self.piece[self.u[out] + self.v[out] - z] == way:
                self.swap(out, new)
                return t
        return z

    def kick(self, work: cython.longlong) -> None:
        """Disturb the tree at random and descend again, keeping what is no worse."""
        work += self.work
        with cython.nogil:
            while self.work < work:
                self.n_swaps, self.change, self.violation = 0, 0.0, 0
                z = self.draw(self.residual.shape[0])
                for _ in range(4):
                    z = self.perturb(z)
                self.work += 10
                self.wake(0)
                while self.n_queued and self.n_swaps < JOURNAL:
                    self.improve_next(False)
                if self.violation > 0 or (self.violation == 0 and self.change > 0):
                    while self.n_swaps:
                        self.undo()

    def tree(self) -> Any:
        return np.array(self.chosen, bool)
