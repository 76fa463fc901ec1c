# mypy: disable-error-code="valid-type, untyped-decorator"
"""The search of `_linkernighan`, carried over to a tree with a few branch vertices.

A move drops and adds edges by turns along a walk from t0. It ends back at t0, as on a tour, or at a
node with residual degree, which leaves t0 with some. The tree is not touched while a move is
explored: each subtree is a run in preorder, so the parts that the dropped edges leave are known
from comparisons alone. A move that is made renumbers the whole core, which should be small.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import bint, double, int as i32, longlong as i64

from ...kernels.trees import incidence
from ...model.arithmetic import TIE

INF = cython.declare(double, np.inf)
NOISE = cython.declare(double, TIE)  # gains below this share of a move's costs may be rounding
STEP = cython.declare(i32, 3)  # exchanges that are tried in every way; each more doubles the time
DEPTH = cython.declare(i32, 18)  # exchanges in one move
SLOTS = cython.declare(i32, 64)  # above twice that
RAISES = cython.declare(i32, 6)  # of the bonus for relieving a node that overflows, from none
FIRST_BONUS = cython.declare(double, 0.3)  # in typical steps; it then triples
OFFERS = cython.declare(i32, 8)  # of a node's edges that a walk may add; hubs have many more


@cython.final
@cython.cclass
class Exchanges:
    u: i32[::1]
    v: i32[::1]
    a: i32[::1]
    b: i32[::1]
    cost: double[::1]
    weight: double[::1]
    penalty: double[::1]
    scale: double[::1]
    floor: double[::1]  # by node, the least cost of its edges
    start: i32[::1]
    edge: i32[::1]  # from `start`, each node's edges, the likeliest first
    held: i32[::1]  # likewise, the `degree` edges that it has in the tree
    degree: i32[::1]
    residual: i32[::1]
    state: cython.uchar[::1]  # by edge: 1 if in the tree, and 2 more while it may not change
    knot: i32[:, ::1]  # by piece: its degree, and the XOR of its neighbours
    peeled: i32[:, ::1]
    order: i32[::1]
    first: i32[::1]  # by piece, where its subtree starts in preorder
    size: i32[::1]
    t0: i32
    bonus: double
    dropped: i32[::1]
    added: i32[::1]
    best: i32[::1]
    best_promise: double
    best_gain: double
    best_end: i32
    low: i32[::1]
    width: i32[::1]
    part: i32[::1]
    queue: i32[::1]
    queued: cython.uchar[::1]
    n_queued: i32
    work = cython.declare(i64, visibility="readonly")

    def __init__(self, core: Any, tree: Any, penalty: Any, scale: Any) -> None:
        """The core's edges come with the likeliest first. `scale` is a typical step, by node."""
        n, m = len(core.residual), len(tree)
        self.u, self.v, self.a, self.b = core.u, core.v, core.a, core.b
        self.weight, self.cost = core.edges.weight, core.costs(penalty)
        self.penalty, self.scale, self.floor = penalty, scale, np.full(n, np.inf)
        self.start, self.edge = incidence(n, core.u, core.v)
        self.held, self.state = np.empty(2 * m, np.int32), np.zeros(m, np.uint8)
        self.residual, self.degree = core.residual, np.zeros(n, np.int32)
        self.knot, self.peeled = np.zeros((2, core.n_pieces, 2), np.int32)
        self.order, self.first, self.size = np.empty((3, core.n_pieces), np.int32)
        self.dropped, self.added, self.best, self.low, self.width, self.part = np.empty(
            (6, SLOTS), np.int32
        )
        self.queue, self.queued = np.arange(n, dtype=np.int32), np.ones(n, np.uint8)
        self.n_queued, self.work = n, 0
        chosen: cython.uchar[::1] = tree.view(np.uint8)
        for e in range(self.u.shape[0]):
            self.floor[self.u[e]] = min(self.floor[self.u[e]], self.cost[e])
            self.floor[self.v[e]] = min(self.floor[self.v[e]], self.cost[e])
            if chosen[e]:
                self.toggle(e)
        self.renumber()

    @cython.cfunc
    @cython.nogil
    def toggle(self, e: i32) -> cython.void:
        """Put an edge into the tree, or take it out."""
        self.state[e] ^= 1
        sign: i32 = 1 if self.state[e] & 1 else -1
        for side in range(2):
            x, piece = (self.u[e], self.a[e]) if side else (self.v[e], self.b[e])
            self.knot[piece, 0] += sign
            self.knot[piece, 1] ^= self.a[e] ^ self.b[e] ^ piece
            i = end = self.start[x] + self.degree[x]
            if sign < 0:
                i = self.start[x]
                while self.held[i] != e:
                    i += 1
            self.held[i] = e if sign > 0 else self.held[end - 1]
            self.degree[x] += sign

    @cython.cfunc
    @cython.nogil
    def renumber(self) -> cython.void:
        """Peel leaves to find each piece's parent and size, then lay the subtrees out."""
        n: i32 = self.order.shape[0]
        count: i32 = 0
        up: i32
        for p in range(n):
            self.peeled[p, 0], self.peeled[p, 1] = self.knot[p, 0], self.knot[p, 1]
            self.size[p], self.order[count] = 1, p
            count += self.knot[p, 0] <= 1
        for i in range(n):
            p = self.order[i]
            if self.peeled[p, 0]:
                up = self.peeled[p, 1]
                self.peeled[up, 0] -= 1
                self.peeled[up, 1] ^= p
                self.first[p] = self.size[up]  # for now, from its parent's
                self.size[up] += self.size[p]
                if self.peeled[up, 0] == 1:
                    self.order[count] = up
                    count += 1
        count = 0
        for i in range(n - 1, -1, -1):
            p = self.order[i]
            if self.peeled[p, 0]:
                self.first[p] += self.first[self.peeled[p, 1]]
            else:
                self.first[p], count = count, count + self.size[p]
        self.work += n // 2

    @cython.cfunc
    @cython.nogil
    def part_of(self, piece: i32, k: i32) -> i32:
        """The dropped edge nearest above it, or k; and then the name of that part's union."""
        at = self.first[piece]
        inner: i64 = k
        for i in range(k):
            inside: i64 = (self.low[i] <= at) & (at < self.low[i] + self.width[i])
            inner = max(inner, inside * ((self.low[i] + 1) * SLOTS + i))
        name: i32 = inner % SLOTS
        while self.part[name] != name:
            name = self.part[name]
        return name

    @cython.cfunc
    @cython.nogil
    def is_forest(self, n_dropped: i32, n_added: i32) -> bint:
        self.work += 5 + n_dropped * n_added // 4
        for i in range(n_dropped):
            p, q = self.a[self.dropped[i]], self.b[self.dropped[i]]
            p = p if self.first[p] > self.first[q] else q
            self.low[i], self.width[i], self.part[i] = self.first[p], self.size[p], i
        self.part[n_dropped] = n_dropped
        for i in range(n_added - 1, -1, -1):
            p = self.part_of(self.a[self.added[i]], n_dropped)
            q = self.part_of(self.b[self.added[i]], n_dropped)
            if p == q:
                return False
            self.part[p] = q
        return True

    @cython.cfunc
    @cython.nogil
    def ends_well(self, y: i32, gain: double, k: i32) -> bint:
        """Whether a walk of k exchanges may end at y, and then gains, with its bonus if due."""
        t0 = self.t0
        if y == t0:
            gain -= self.bonus if self.degree[t0] > self.residual[t0] else 0.0
        elif self.degree[y] < self.residual[y]:
            gain += (
                0.0 if self.degree[t0] > self.residual[t0] else self.penalty[y] - self.penalty[t0]
            )
        else:
            return False
        size: double = 0.0
        for i in range(k if gain > 0 else 0):
            size += abs(self.cost[self.dropped[i]]) + abs(self.weight[self.dropped[i]])
        return gain > NOISE * size and self.is_forest(k, k)

    @cython.cfunc
    @cython.nogil
    def explore(self, x: i32, k: i32, gain: double, levels: i32) -> i32:
        """Go on from x, after k drops. Returns the length of a move that gains, or 0."""
        found = 0
        self.work += 6
        for i in range(self.start[x], min(self.start[x + 1], self.start[x] + OFFERS)):
            new = self.edge[i]
            opened = gain - self.cost[new]
            if (opened <= 0) | (self.state[new] != 0):
                continue
            y = self.u[new] + self.v[new] - x
            self.added[k - 1] = new
            if self.ends_well(y, opened, k):
                return k
            self.state[new] = 2
            for j in range(self.start[y], self.start[y] + min(self.degree[y], OFFERS)):
                old = self.held[j]
                z, ahead = self.u[old] + self.v[old] - y, opened + self.cost[old]
                promise = ahead - self.floor[z]
                self.work += 1
                if self.state[old] != 1 or promise <= 0:
                    continue
                self.dropped[k] = old
                if levels > 1:
                    self.state[old] = 3
                    found = self.explore(z, k + 1, ahead, levels - 1)
                    self.state[old] = 1
                    if found:
                        break
                elif promise > self.best_promise and self.is_forest(k + 1, k):
                    self.best_promise, self.best_gain, self.best_end = promise, ahead, z
                    for d in range(k + 1 - STEP, k + 1):
                        self.best[2 * d], self.best[2 * d + 1] = self.added[d - 1], self.dropped[d]
            self.state[new] = 0
            if found:
                break
        return found

    @cython.cfunc
    @cython.nogil
    def improve(self, t0: i32, old: i32, bonus: double) -> bint:
        """Make a move that drops this edge of t0, and that costs less than the bonus."""
        if self.state[old] != 1:
            return False
        self.t0, self.bonus, self.dropped[0], self.state[old] = t0, bonus, old, 3
        x, k, gain = self.u[old] + self.v[old] - t0, 1, self.cost[old] + bonus
        while True:
            self.best_promise = 0.0
            found = self.explore(x, k, gain, STEP)
            if found or self.best_promise == 0 or k + STEP > DEPTH:
                break
            for d in range(k, k + STEP):
                self.added[d - 1], self.dropped[d] = self.best[2 * d], self.best[2 * d + 1]
                self.state[self.added[d - 1]], self.state[self.dropped[d]] = 2, 3
            x, k, gain = self.best_end, k + STEP, self.best_gain
        for d in range(k):
            self.state[self.dropped[d]] = 1
            if d:
                self.state[self.added[d - 1]] = 0
        for d in range(found):
            for side in range(2):
                e = self.added[d] if side else self.dropped[d]
                self.toggle(e)
                self.wake(e)
        if found:
            self.renumber()
        return found > 0

    @cython.cfunc
    @cython.nogil
    def wake(self, e: i32) -> cython.void:
        for side in range(2):
            x = self.u[e] if side else self.v[e]
            if not self.queued[x]:
                self.queue[self.n_queued], self.queued[x] = x, 1
                self.n_queued += 1

    @cython.cfunc
    @cython.nogil
    def improve_next(self) -> cython.void:
        """Look for a move from the next queued node, and ever harder if it is overloaded."""
        self.n_queued -= 1
        x, bonus = self.queue[self.n_queued], 0.0
        self.queued[x] = 0
        for _ in range(RAISES if self.degree[x] > self.residual[x] else 1):
            for j in range(self.start[x], self.start[x] + min(self.degree[x], OFFERS)):
                if self.improve(x, self.held[j], bonus):
                    return
            bonus = 3 * bonus + FIRST_BONUS * self.scale[x]

    def descend(self, work: i64) -> bool:
        """Improve the tree for about so much work. True once it is at a local optimum."""
        work += self.work
        with cython.nogil:
            while self.n_queued and self.work < work:
                self.improve_next()
        return not self.n_queued

    def tree(self) -> Any:
        return np.array(self.state, bool)
