# mypy: disable-error-code="valid-type, untyped-decorator"
"""Chained Lin–Kernighan search for a light path, held as a tour through one extra free node.

A move is an alternating walk t0, t1, t2, ... that drops the tour edges (t0, t1), (t2, t3), ...
and adds (t1, t2), (t3, t4), ... and a closing edge back to t0. It grows by exhaustive steps of
two exchanges, as in Helsgaun's variant. The tour is not touched while a move is explored: whether
the walk closes to one tour follows from the order of its cuts. So a plain array is fast enough.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import bint, double, int as i32

from ...kernels.oracles import Oracle

STEP = cython.declare(i32, 2)
MAX_CUTS = cython.declare(i32, 32)
JOURNAL = cython.declare(i32, 256)
MAX_REWRITE = cython.declare(i32, 100_000)  # moves that shift more of a huge tour are passed over


@cython.final
@cython.cclass
class Tour:
    n: i32  # with the free node, which is the last
    oracle: Oracle
    missing: double  # the cost of a pair that is no edge
    penalty: double[::1]
    offer: i32[:, ::1]
    offer_cost: double[:, ::1]
    fixed: i32[:, ::1]
    order: i32[::1]
    position: i32[::1]
    kept: i32[::1]
    buffer: i32[::1]
    journal: i32[:, ::1]
    n_rewrites: i32
    queue: i32[::1]
    queued: cython.uchar[::1]
    first_queued: i32
    n_queued: i32
    t: i32[::1]
    best_t: i32[::1]
    cut: i32[::1]  # by exchange: its edge lies between this position and the next
    is_cut: cython.uchar[::1]
    by_position: i32[::1]
    rank: i32[::1]
    best_gain: double
    gained: double
    tolerance: double  # above the rounding error of the gains summed so far
    random: cython.longlong
    work = cython.declare(cython.longlong, visibility="readonly")

    def __init__(
        self,
        order: Any,
        oracle: Oracle,
        missing: double,
        penalty: Any,
        offer: Any,
        fixed: Any,
        seed: int,
    ) -> None:
        """`offer` lists the nodes worth joining to each node, and `fixed` those it must keep.

        Both are padded with -1.
        """
        self.n = n = len(order)
        self.oracle, self.missing, self.penalty = oracle, missing, penalty
        self.offer, self.offer_cost, self.fixed = offer, np.empty(offer.shape), fixed
        self.order, self.kept = order.copy(), order.copy()
        self.position = np.argsort(order).astype(np.int32)
        self.buffer, self.journal = np.empty(n, np.int32), np.empty((JOURNAL, 2), np.int32)
        self.queue, self.queued = order.copy(), np.ones(n, np.uint8)
        self.n_rewrites, self.first_queued, self.n_queued = 0, 0, n
        self.t, self.best_t, self.cut, self.by_position, self.rank = np.empty(
            (5, 2 * MAX_CUTS), np.int32
        )
        self.is_cut = np.zeros(n, np.uint8)
        self.gained, self.work, self.random = 0.0, 0, seed % 2147483646 + 1
        for x in range(n):
            for j in range(self.offer.shape[1]):
                if self.offer[x, j] >= 0:
                    self.offer_cost[x, j] = self.cost(x, self.offer[x, j])

    @cython.cfunc
    @cython.nogil
    def draw(self, n: i32) -> i32:
        self.random = self.random * 48271 % 2147483647
        return self.random % n

    @cython.cfunc
    @cython.nogil
    def cost(self, x: i32, y: i32) -> double:
        toll = self.penalty[x] + self.penalty[y]
        if x == self.n - 1 or y == self.n - 1 or x == y:
            return toll
        return min(self.oracle.distance(x, y), self.missing) + toll

    @cython.cfunc
    @cython.nogil
    def wrap(self, p: i32) -> i32:
        return p - self.n if p >= self.n else p + self.n if p < 0 else p

    @cython.cfunc
    @cython.nogil
    def can_cut(self, p: i32) -> bint:
        x, y = self.order[p], self.order[self.wrap(p + 1)]
        return not self.is_cut[p] and self.fixed[x, 0] != y and self.fixed[x, 1] != y

    @cython.cfunc
    @cython.nogil
    def across_segment(self, j: i32, k: i32) -> i32:
        """From entry j of the walk along the tour, away from its cut, to the next entry."""
        i = j >> 1
        forward: bint = self.position[self.t[j]] != self.cut[i]
        r = self.rank[i] + (1 if forward else -1)
        i = self.by_position[0 if r == k else k - 1 if r < 0 else r]
        before_cut: bint = self.position[self.t[2 * i]] == self.cut[i]
        return 2 * i if before_cut == forward else 2 * i + 1

    @cython.cfunc
    @cython.nogil
    def across_new_edge(self, j: i32, k: i32) -> i32:
        j += 1 if j & 1 else -1
        return 0 if j == 2 * k else 2 * k - 1 if j < 0 else j

    @cython.cfunc
    @cython.nogil
    def closes(self, k: i32) -> bint:
        """Whether the first k exchanges and the closing edge leave one tour."""
        self.work += k
        for i in range(k):
            r = i
            while r and self.cut[self.by_position[r - 1]] > self.cut[i]:
                self.by_position[r] = self.by_position[r - 1]
                r -= 1
            self.by_position[r] = i
        for r in range(k):
            self.rank[self.by_position[r]] = r
        j, count = self.across_new_edge(self.across_segment(0, k), k), 1
        while j:
            j, count = self.across_new_edge(self.across_segment(j, k), k), count + 1
        return count == k

    @cython.cfunc
    @cython.nogil
    def explore(self, k: i32, gain: double, levels: i32) -> bint:
        """Extend a walk of k exchanges in every way. Makes the first move that improves."""
        x = self.t[2 * k - 1]
        for j in range(self.offer.shape[1]):
            y: i32 = self.offer[x, j]
            if y < 0:
                break
            opened: double = gain - self.offer_cost[x, j]
            if opened <= self.tolerance:
                continue
            here = self.position[y]
            apart = abs(here - self.position[x])
            if apart == 1 or apart == self.n - 1:
                continue
            for side in range(2):
                p = self.wrap(here - side)
                if not self.can_cut(p):
                    continue
                self.work += 2
                z = self.order[p if side else self.wrap(p + 1)]
                ahead = opened + self.cost(y, z)
                self.t[2 * k], self.t[2 * k + 1], self.cut[k] = y, z, p
                self.tolerance = max(self.tolerance, 1e-13 * (opened + abs(ahead)))
                total = ahead - self.cost(z, self.t[0])
                if total > self.tolerance and self.closes(k + 1) and self.make_move(k + 1):
                    self.gained += total
                    return True
                if levels > 1:
                    self.is_cut[p] = 1
                    moved = self.explore(k + 1, ahead, levels - 1)
                    self.is_cut[p] = 0
                    if moved:
                        return True
                elif ahead > self.best_gain and self.closes(k + 1):
                    self.best_gain = ahead
                    for i in range(2 * k + 2):
                        self.best_t[i] = self.t[i]
        return False

    @cython.cfunc
    @cython.nogil
    def improve(self, x: i32, side: i32) -> bint:
        p = self.wrap(self.position[x] - side)
        if not self.can_cut(p):
            return False
        self.t[0], self.t[1] = x, self.order[p if side else self.wrap(p + 1)]
        self.cut[0], self.is_cut[p] = p, 1
        k, gain, moved = 1, self.cost(x, self.t[1]), False
        self.tolerance = 1e-13 * abs(gain)
        while k + STEP <= MAX_CUTS:
            self.best_gain = 0.0
            moved = self.explore(k, gain, STEP)
            if moved or self.best_gain == 0:
                break
            for i in range(k, k + STEP):
                y, z = self.best_t[2 * i], self.best_t[2 * i + 1]
                p = self.position[y]
                p = p if self.order[self.wrap(p + 1)] == z else self.position[z]
                self.t[2 * i], self.t[2 * i + 1], self.cut[i], self.is_cut[p] = y, z, p, 1
            k, gain = k + STEP, self.best_gain
        for i in range(k):
            self.is_cut[self.cut[i]] = 0
        return moved

    @cython.cfunc
    @cython.nogil
    def make_move(self, k: i32) -> bint:
        """Carry out the walk that `closes` just accepted. Its longest segment stays in place."""
        longest, last = 0, 0
        for r in range(k):
            i = self.by_position[r]
            length = self.wrap(self.cut[i] - self.cut[self.by_position[r - 1 if r else k - 1]])
            if length > longest:
                longest, last = length, i
        if self.n - longest > MAX_REWRITE:
            return False
        j: i32 = 2 * last if self.position[self.t[2 * last]] == self.cut[last] else 2 * last + 1
        count = 0
        for _ in range(k - 1):
            j = self.across_new_edge(j, k)
            p = self.position[self.t[j]]
            direction = -1 if p == self.cut[j >> 1] else 1
            j = self.across_segment(j, k)
            for _ in range(self.wrap((self.position[self.t[j]] - p) * direction) + 1):
                self.buffer[count] = self.order[p]
                p, count = self.wrap(p + direction), count + 1
        self.rewrite(self.wrap(self.cut[last] + 1), count)
        for j in range(2 * k):
            self.enqueue(self.t[j])
        return True

    @cython.cfunc
    @cython.nogil
    def rewrite(self, p: i32, count: i32) -> cython.void:
        if self.n_rewrites < JOURNAL:
            self.journal[self.n_rewrites, 0], self.journal[self.n_rewrites, 1] = p, count
            self.n_rewrites += 1
        else:
            self.journal[0, 1] = self.n
        for i in range(count):
            self.order[p], self.position[self.buffer[i]] = self.buffer[i], p
            p = self.wrap(p + 1)
        self.work += count // 2

    @cython.cfunc
    @cython.nogil
    def settle(self, keep: bint) -> cython.void:
        """Keep, or take back, everything since the last call."""
        for i in range(self.n_rewrites):
            p: i32 = self.journal[i, 0]
            for _ in range(self.journal[i, 1]):
                if keep:
                    self.kept[p] = self.order[p]
                else:
                    self.order[p], self.position[self.kept[p]] = self.kept[p], p
                p = self.wrap(p + 1)
        self.n_rewrites, self.gained = 0, 0.0

    @cython.cfunc
    @cython.nogil
    def enqueue(self, x: i32) -> cython.void:
        if not self.queued[x]:
            self.queue[self.wrap(self.first_queued + self.n_queued)], self.queued[x] = x, 1
            self.n_queued += 1

    @cython.cfunc
    @cython.nogil
    def improve_next(self) -> cython.void:
        x = self.queue[self.first_queued]
        self.first_queued, self.n_queued = self.wrap(self.first_queued + 1), self.n_queued - 1
        self.queued[x] = 0
        self.work += 1
        if not self.improve(x, 0):
            self.improve(x, 1)

    @cython.cfunc
    @cython.nogil
    def double_bridge(self) -> cython.void:
        """Cut at four nodes of a short random walk, and reverse the order of the three between."""
        x = self.draw(self.n)
        origin = self.position[x]
        for i in range(4):
            for _ in range(8):
                y: i32 = self.offer[x, self.draw(self.offer.shape[1])]
                x = y if y >= 0 else x
            p = self.wrap(self.position[x] - origin)
            p = p if p <= self.n // 2 else p - self.n
            if abs(p) > 1000:
                p = self.draw(101) - 50
            r = i
            while r and self.cut[r - 1] > p:
                self.cut[r] = self.cut[r - 1]
                r -= 1
            self.cut[r] = p
        for i in range(1, 4):
            self.cut[i] = max(self.cut[i], self.cut[i - 1] + 1)
        if self.cut[3] - self.cut[0] >= self.n:
            return
        for i in range(4):
            p = self.wrap(self.wrap(origin + self.cut[i]))
            if not self.can_cut(p):
                return
            self.t[2 * i], self.t[2 * i + 1] = self.order[p], self.order[self.wrap(p + 1)]
        count = 0
        for i in range(4):
            self.gained += self.cost(self.t[2 * i], self.t[2 * i + 1])
            self.gained -= self.cost(self.t[2 * i], self.t[(2 * i + 5) % 8])
            self.enqueue(self.t[2 * i])
            self.enqueue(self.t[2 * i + 1])
        for i in range(2, -1, -1):
            for p in range(self.cut[i] + 1, self.cut[i + 1] + 1):
                self.buffer[count] = self.order[self.wrap(self.wrap(origin + p))]
                count += 1
        self.rewrite(self.position[self.t[1]], count)

    @cython.cfunc
    @cython.nogil
    def is_missing(self, x: i32, y: i32) -> bint:
        return x != self.n - 1 and y != self.n - 1 and self.oracle.distance(x, y) >= self.missing

    @cython.cfunc
    @cython.nogil
    def rotate(self, a: i32, x: i32) -> i32:
        """Pósa's rotation: trade the missing edge (a, x) for (a, z), and return z.

        The choice is random, but leans to cheap edges and takes any that ends the search.
        """
        side = 0 if self.order[self.wrap(self.position[a] + 1)] == x else 1
        best, low, seen = -1, 0.0, 0
        at_random: bint = self.draw(3) > 0
        self.t[0], self.t[1], self.cut[0] = a, x, self.wrap(self.position[a] - side)
        for j in range(self.offer.shape[1]):
            y: i32 = self.offer[x, j]
            if y < 0:
                break
            p = self.wrap(self.position[y] - 1 + side)
            z = self.order[self.wrap(p + side)]
            if y == a or z == x or not self.can_cut(p):
                continue
            ends: bint = self.is_missing(y, z) or not self.is_missing(a, z)
            score: double = self.offer_cost[x, j] - self.cost(y, z)
            seen += 1
            if ends or best < 0 or (not self.draw(seen) if at_random else score < low):
                best, low = z, score
                self.t[2], self.t[3], self.cut[1] = y, z, p
            if ends:
                break
        self.work += 30
        return best if best >= 0 and self.closes(2) and self.make_move(2) else x

    def mend(self, work: cython.longlong, unavoidable: i32) -> bool:
        """Walk missing edges about until they cancel. True once only `unavoidable` are left."""
        work += self.work
        count = self.n
        with cython.nogil:
            while self.work < work:
                a, x, count = -1, -1, 0
                for p in range(self.n):
                    if self.is_missing(self.order[p], self.order[self.wrap(p + 1)]):
                        count += 1
                        if not self.draw(count):
                            a, x = self.order[p], self.order[self.wrap(p + 1)]
                self.work += self.n
                if count <= unavoidable:
                    break
                for _ in range(1000):
                    if not self.is_missing(a, x):
                        break
                    if not self.draw(20):
                        a, x = x, a
                    x = self.rotate(a, x)
        return count <= unavoidable

    def run(self, work: cython.longlong) -> None:
        """Descend to a local optimum, then kick and descend again, for about so much work."""
        work += self.work
        with cython.nogil:
            while self.n_queued and self.work < work:
                self.improve_next()
            self.settle(True)
            while self.work < work:
                self.work += 30
                self.double_bridge()
                while self.n_queued:
                    self.improve_next()
                self.settle(self.gained >= 0)

    def path(self) -> Any:
        order = np.asarray(self.order)
        at = self.position[self.n - 1]
        return np.concatenate([order[at + 1 :], order[:at]])
