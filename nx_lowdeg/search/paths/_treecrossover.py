# mypy: disable-error-code="valid-type, untyped-decorator"
"""Edge assembly crossover for trees with a few branch vertices.

As in `_crossover`, a child is its first parent with the edges of one alternating walk exchanged
for those of the second. Here the walk may also end at nodes where their degrees differ. The cycles
that this leaves are cut, or spliced into the parts that it cut off. Finding those takes a pass over
the core.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import bint, double, int as i32, longlong as i64

from ...kernels.sets import DisjointSets
from ...kernels.trees import incidence
from ...model.arithmetic import TIE
from ._costs import Lehmer

INF = cython.declare(double, np.inf)
NOISE = cython.declare(double, TIE)  # gains below this share of a child's weights may be rounding
NO_LOSS = cython.declare(double, 1e-9)  # of entropy: what a child that loses none is charged
REPAIRS = cython.declare(i32, 5)  # of one child, before it is given up
OFFERS = cython.declare(i32, 8)  # of a node's edges that a repair looks at


@cython.final
@cython.cclass
class TreePopulation:
    u: i32[::1]
    v: i32[::1]
    a: i32[::1]
    b: i32[::1]
    weight: double[::1]
    start: i32[::1]
    edge: i32[::1]
    trees: cython.uchar[:, ::1]
    count: i32[::1]  # by edge, the trees that have it
    entropy: double[::1]
    generator: Lehmer
    has: cython.uchar[::1]  # the child
    residual: i32[::1]
    limit: i32[::1]
    knot: i32[:, ::1]  # by piece: its degree, and the XOR of its neighbours
    peeled: i32[:, ::1]
    order: i32[::1]
    parts: DisjointSets
    changed: i32[::1]
    n_changed: i32
    surplus: i32  # its edges beyond a tree's
    gain: double
    size: double
    relief: i32
    differing: i32[::1]
    walk: i32[::1]
    is_walked: cython.uchar[::1]
    is_tried: cython.uchar[::1]
    reached: i32[:, ::1]  # by node and parent, where the walk left it by that parent's edge
    best: i32[::1]
    patch: i32[::1]
    work = cython.declare(i64, visibility="readonly")

    def __init__(self, core: Any, trees: Any, entropy: Any, seed: int) -> None:
        """`trees` are masks of the core's edges, and are changed in place."""
        n, m = len(core.residual), len(core.u)
        self.u, self.v, self.a, self.b, self.limit = core.u, core.v, core.a, core.b, core.residual
        self.start, self.edge = incidence(n, core.u, core.v)
        self.weight, self.entropy, self.generator = core.edges.weight, entropy, Lehmer(seed)
        self.trees, self.count = trees.view(np.uint8), trees.sum(axis=0, dtype=np.int32)
        self.has, self.is_walked, self.is_tried = np.zeros((3, m), np.uint8)
        self.residual, self.reached = core.residual.copy(), np.full((n, 2), -1, np.int32)
        self.knot, self.peeled = np.zeros((2, core.n_pieces, 2), np.int32)
        self.order, self.parts = np.empty(core.n_pieces + 1, np.int32), DisjointSets(core.n_pieces)
        self.changed, self.best, self.differing, self.walk = np.empty(
            (4, m + 4 * REPAIRS), np.int32
        )
        self.patch, self.work = np.empty(4, np.int32), 0
        self.n_changed, self.surplus, self.gain, self.size, self.relief = 0, 0, 0.0, 0.0, 0

    @cython.cfunc
    @cython.nogil
    def toggle(self, e: i32) -> cython.void:
        self.has[e] ^= 1
        sign: i32 = 1 if self.has[e] else -1
        self.gain, self.surplus = self.gain - sign * self.weight[e], self.surplus + sign
        self.size += abs(self.weight[e])
        for side in range(2):
            x, piece = (self.u[e], self.a[e]) if side else (self.v[e], self.b[e])
            self.knot[piece, 0] += sign
            self.knot[piece, 1] ^= self.a[e] ^ self.b[e] ^ piece
            self.relief += min(self.residual[x] - sign, 0) - min(self.residual[x], 0)
            self.residual[x] -= sign

    @cython.cfunc
    @cython.nogil
    def change(self, e: i32) -> cython.void:
        self.toggle(e)
        self.changed[self.n_changed] = e
        self.n_changed += 1

    @cython.cfunc
    @cython.nogil
    def next_edge(self, x: i32, parent_b: i32, in_first: i32) -> i32:
        """At random, one of x's edges that only that parent has, and the walk has not."""
        found, seen = -1, 0
        for i in range(self.start[x], self.start[x + 1]):
            e = self.edge[i]
            if self.has[e] == in_first != self.trees[parent_b, e] and not self.is_walked[e]:
                seen += 1
                found = found if self.generator.draw(seen) else e
        return found

    @cython.cfunc
    @cython.nogil
    def exchange_walk(self, first: i32, parent_b: i32) -> cython.void:
        """Walk from an edge until a cycle closes, and take that; or else to both dead ends."""
        e, x, length, low = first, self.u[first], 0, -1
        while e >= 0 and low < 0:
            self.reached[x, self.has[e]] = length
            self.walk[length], self.is_walked[e], length = e, 1, length + 1
            x = self.u[e] + self.v[e] - x
            low = self.reached[x, self.has[e] ^ 1]
            e = self.next_edge(x, parent_b, self.has[e] ^ 1)
        e, x = first, self.u[first]
        while low < 0 and (e := self.next_edge(x, parent_b, self.has[e] ^ 1)) >= 0:
            self.walk[length], self.is_walked[e], length = e, 1, length + 1
            x = self.u[e] + self.v[e] - x
        for i in range(length):
            e = self.walk[i]
            self.is_walked[e] = 0
            self.reached[self.u[e], self.has[e]] = self.reached[self.v[e], self.has[e]] = -1
            if i >= low:
                self.is_tried[e] = 1
                self.change(e)
        self.work += 10 * length

    @cython.cfunc
    @cython.nogil
    def peel(self) -> i32:
        """Peel leaves. Returns how many pieces went, which are listed in `order`."""
        count: i32 = 0
        for p in range(self.knot.shape[0]):
            self.peeled[p, 0], self.peeled[p, 1] = self.knot[p, 0], self.knot[p, 1]
            self.parts.parent[p], self.order[count] = p, p
            count += self.knot[p, 0] <= 1
        i = 0
        while i < count:
            p, i = self.order[i], i + 1
            if self.peeled[p, 0]:
                up: i32 = self.peeled[p, 1]
                self.peeled[up, 0] -= 1
                self.peeled[up, 1] ^= p
                self.peeled[p, 0], self.parts.parent[p], self.order[count] = 0, up, up
                count += self.peeled[up, 0] == 1
        self.work += self.knot.shape[0] // 2
        return count

    @cython.cfunc
    @cython.nogil
    def propose(self, least: double, old: i32, new: i32, other_old: i32, other_new: i32) -> double:
        """Keep these edges, or -1 for none, as the patch if that is cheaper than the last."""
        cost = (self.weight[new] if new >= 0 else 0) - (self.weight[old] if old >= 0 else 0)
        cost += self.weight[other_new] - self.weight[other_old] if other_old >= 0 else 0
        if cost < least:
            self.patch[0], self.patch[1], self.patch[2], self.patch[3] = (
                old,
                new,
                other_old,
                other_new,
            )
        return min(cost, least)

    @cython.cfunc
    @cython.nogil
    def splices(self, least: double, old: i32, x: i32, part: i32) -> double:
        """Propose the ways to lead x's edge on a cycle into another part."""
        other = self.u[old] + self.v[old] - x
        for i in range(self.start[x], min(self.start[x + 1], self.start[x] + OFFERS)):
            new = self.edge[i]
            y, piece = (
                (self.v[new], self.b[new]) if self.u[new] == x else (self.u[new], self.a[new])
            )
            if self.has[new] or self.parts.find(piece) == part:
                continue
            if self.residual[y] > 0:
                least = self.propose(least, old, new, -1, -1)
            for j in range(self.start[y], min(self.start[y + 1], self.start[y] + OFFERS)):
                z = self.u[self.edge[j]] + self.v[self.edge[j]] - y
                for k in range(self.start[z], self.start[z + 1] if self.has[self.edge[j]] else 0):
                    if self.u[self.edge[k]] + self.v[self.edge[k]] - z == other:
                        least = self.propose(least, old, new, self.edge[j], self.edge[k])
        return least

    @cython.cfunc
    @cython.nogil
    def repair(self) -> bint:
        """Make the child a tree, by the cheapest patch each time. False if that fails."""
        for _ in range(REPAIRS):
            n_peeled, least, n_cyclic = self.peel(), INF, 0
            if n_peeled == self.knot.shape[0] and not self.surplus:
                return True
            for i in range(n_peeled - 1, -1, -1):
                p = self.order[i]
                self.parts.parent[p] = self.parts.parent[self.parts.parent[p]]
            for e in range(self.u.shape[0]):
                if self.has[e] & (self.peeled[self.a[e], 0] > 0) & (self.peeled[self.b[e], 0] > 0):
                    self.parts.join(self.a[e], self.b[e])
                    self.walk[n_cyclic], n_cyclic = e, n_cyclic + 1
            for i in range(n_cyclic):
                e = self.walk[i]
                if self.surplus > 0:
                    least = self.propose(least, e, -1, -1, -1)
                else:
                    least = self.splices(least, e, self.u[e], self.parts.find(self.a[e]))
                    least = self.splices(least, e, self.v[e], self.parts.find(self.a[e]))
            for e in range(self.u.shape[0] if self.surplus < 0 else 0):
                has_room: bint = (self.residual[self.u[e]] > 0) & (self.residual[self.v[e]] > 0)
                if has_room and self.parts.find(self.a[e]) != self.parts.find(self.b[e]):
                    least = self.propose(least, -1, e, -1, -1)
            self.work += self.u.shape[0] // 4 + 10 * n_cyclic
            if least == INF:
                return False
            for i in range(4):
                if self.patch[i] >= 0:
                    self.change(self.patch[i])
        return False

    @cython.cfunc
    @cython.nogil
    def merit(self, parent_a: i32) -> double:
        """Less overflow comes first, and then the gain for the entropy lost."""
        if self.relief or self.gain <= NOISE * self.size:
            return INF if self.relief > 0 else 0.0
        loss: double = 0.0
        for i in range(self.n_changed):
            e = self.changed[i]
            if self.has[e] != self.trees[parent_a, e]:
                loss += self.entropy[self.count[e]]
                loss -= self.entropy[self.count[e] + (1 if self.has[e] else -1)]
        return self.gain / max(loss, NO_LOSS)

    @cython.cfunc
    @cython.nogil
    def cross(self, parent_a: i32, parent_b: i32, children: i32) -> bint:
        n_differing, n_best, best = 0, 0, 0.0
        for e in range(self.u.shape[0]):
            if self.has[e] != self.trees[parent_a, e]:
                self.toggle(e)
            if self.has[e] and not self.trees[parent_b, e]:
                self.differing[n_differing], self.is_tried[e], n_differing = e, 0, n_differing + 1
        for i in range(n_differing):
            j = i + self.generator.draw(n_differing - i)
            first, self.differing[j] = self.differing[j], self.differing[i]
            if self.is_tried[first] or not children:
                continue
            self.n_changed, self.surplus, self.gain, self.size, self.relief = 0, 0, 0.0, 0.0, 0
            self.exchange_walk(first, parent_b)
            children -= 1
            merit = self.merit(parent_a) if self.relief >= 0 and self.repair() else 0.0
            for k in range(self.n_changed):
                self.toggle(self.changed[k])
                self.best[k] = self.changed[k] if merit > best else self.best[k]
            n_best, best = self.n_changed if merit > best else n_best, max(merit, best)
        for k in range(n_best):
            self.trees[parent_a, self.best[k]] ^= 1
            self.count[self.best[k]] += 1 if self.trees[parent_a, self.best[k]] else -1
        self.work += self.u.shape[0] // 2
        return n_best > 0

    def recombine(self, parents_a: i32[::1], children: i32) -> int:
        """Replace each tree but the last by its best child with the next. Counts the changes."""
        count = 0
        with cython.nogil:
            for i in range(parents_a.shape[0] - 1):
                count += 1 if self.cross(parents_a[i], parents_a[i + 1], children) else 0
        return count
