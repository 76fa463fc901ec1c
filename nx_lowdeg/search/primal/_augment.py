# mypy: disable-error-code="valid-type, untyped-decorator"
"""Removing violations of the limits by shortest chains of adoptions, however long they must be.

Where few nodes have residual degree, the nearest may be far from an overloaded node. This is the
method of successive shortest paths for minimum-cost flows, on the links of `_chains` and with the
penalties as potentials. A link can spoil a later one, so each is checked as it is made.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import double, int as i32

from ...kernels.frontier import Frontier
from ...kernels.linkcut import LinkCut
from ...kernels.trees import incidence, root

MAX_OFFERS = cython.declare(i32, 16)  # how many of a node's cheapest edges a link considers


@cython.final
@cython.cclass
class Augmenter:
    u: i32[::1]
    v: i32[::1]
    piece: i32[::1]
    weight: double[::1]
    penalty: double[::1]
    start: i32[::1]
    edge: i32[::1]
    forest: LinkCut
    chosen: cython.uchar[::1]
    residual: i32[::1]
    frontier: Frontier
    link: i32[:, ::1]  # by node: the edge dropped and the edge added to reach it
    chain: i32[::1]
    hop_cost: double  # on every link, so that of equal chains the shortest is taken
    reach: double  # how far the last search went
    spend: Any
    spent: cython.longlong
    work = cython.declare(cython.longlong, visibility="readonly")

    def __init__(self, core: Any, penalty: Any, order: Any, chosen: Any, spend: Any) -> None:
        """`order` lists the core's edges by rising cost under `penalty`.

        `spend` is told of the work done every so often, and may raise to give up.
        """
        n = len(core.residual)
        self.u, self.v, self.piece, self.weight = core.u, core.v, core.piece, core.edges.weight
        self.start, ranks = incidence(n, core.u[order], core.v[order])
        self.edge, self.penalty = order[ranks].astype(np.int32), penalty.copy()
        self.forest = LinkCut(root(core.n_pieces, core.a[chosen], core.b[chosen])[1])
        self.chosen, self.residual = chosen.astype(np.uint8), -core.excess(chosen)
        self.frontier = Frontier(n)
        self.link, self.chain = np.empty((n, 2), np.int32), np.empty(n, np.int32)
        self.hop_cost, self.spend, self.spent, self.work = 1e-3 * core.unit, spend, 0, 0

    @cython.cfunc
    @cython.nogil
    def expand(self, y: i32) -> cython.void:
        for i in range(self.start[y], self.start[y + 1]):
            out = self.edge[i]
            self.work += 1
            if not self.chosen[out]:
                continue
            z = self.u[out] + self.v[out] - y
            saved = self.weight[out] + self.penalty[y]
            for j in range(self.start[z], min(self.start[z + 1], self.start[z] + MAX_OFFERS)):
                new = self.edge[j]
                t = self.u[new] + self.v[new] - z
                extra = max(self.weight[new] + self.penalty[t] - saved, 0.0)
                key = self.frontier.key[y] + extra + self.hop_cost
                self.work += 1
                if self.chosen[new] or key >= self.frontier.key[t]:
                    continue
                self.work += 8
                if self.forest.toward(self.piece[z], self.piece[t]) == self.piece[y]:
                    self.frontier.offer(t, key, y)
                    self.link[t, 0], self.link[t, 1] = out, new

    @cython.cfunc
    @cython.nogil
    def follow(self, end: i32, from_violation: cython.bint) -> i32:
        """Make the links that lead to `end`, as far as they still hold. 1 if any was made."""
        y, length = end, 0
        while self.frontier.came_from[y] >= 0:
            if not self.chosen[self.link[y, 0]] or self.chosen[self.link[y, 1]]:
                return 0
            self.chain[length] = y
            y, length = self.frontier.came_from[y], length + 1
        if not length or (from_violation and self.residual[y] >= 0):
            return 0
        for i in range(length):
            t = self.chain[length - 1 - i]
            out: i32 = self.link[t, 0]
            new: i32 = self.link[t, 1]
            z = self.u[out] + self.v[out] - y
            self.work += 30
            if (
                not self.chosen[out]
                or self.chosen[new]
                or self.forest.toward(self.piece[z], self.piece[t]) != self.piece[y]
            ):
                return 1 if i else 0
            self.forest.cut(self.piece[z], self.piece[y])
            self.forest.link(self.piece[z], self.piece[t])
            self.chosen[out], self.chosen[new] = 0, 1
            self.residual[y] += 1
            self.residual[t] -= 1
            y = t
        return 1

    def search(self, wanted: i32, from_violation: cython.bint) -> i32:
        """Run Dijkstra's algorithm until so many chains are made. Returns how many were."""
        made: i32 = 0
        while self.frontier.size and made < wanted:
            with cython.nogil:
                while self.frontier.size and made < wanted and self.work < self.spent + 1_000_000:
                    y = self.frontier.pop()
                    self.reach = self.frontier.key[y]
                    if self.residual[y] > 0:
                        made += self.follow(y, from_violation)
                    self.expand(y)
            self.spend(self.work - self.spent)
            self.spent = self.work
        return made

    def fill(self) -> bool:
        """Move degree to penalised nodes that are below their limits. False if none pays."""
        self.frontier.reset()
        for y in range(self.residual.shape[0]):
            self.frontier.offer(y, self.penalty[y], -1)
        made = self.search(self.residual.shape[0], False)
        for y in range(self.residual.shape[0]):
            self.penalty[y] -= self.frontier.key[y]
        return made > 0

    def relieve(self) -> bool:
        """Search from all overloaded nodes, and relieve the easiest. False if none could be."""
        sources: i32 = 0
        self.frontier.reset()
        for y in range(self.residual.shape[0]):
            if self.residual[y] < 0:
                self.frontier.offer(y, 0.0, -1)
                sources += 1
        self.work += self.residual.shape[0] // 8
        made = self.search((sources + 7) // 8, True)
        for i in range(self.frontier.n_seen):
            y = self.frontier.seen[i]
            self.penalty[y] += max(self.reach - self.frontier.key[y], 0.0)
        return made > 0

    def tree(self) -> Any:
        return np.array(self.chosen, bool)
