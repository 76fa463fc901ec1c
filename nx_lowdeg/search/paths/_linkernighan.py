# mypy: disable-error-code="valid-type, untyped-decorator"
"""Lin and Kernighan's local search on a tour [1].

A move is an alternating walk t0, t1, t2, ... that drops the tour edges (t0, t1), (t2, t3), ... and
adds (t1, t2), (t3, t4), ... and a closing edge back to t0. It grows by exhaustive steps of a few
exchanges, as in the variant of [2]. The tour is not touched while a move is explored: whether the
walk closes to one tour follows from the order of its cuts. So a plain array is fast enough.

References
----------
.. [1] S. Lin and B. W. Kernighan, "An effective heuristic algorithm for the traveling-salesman
   problem", Operations Research 21 (1973), 498-516.
.. [2] K. Helsgaun, "An effective implementation of the Lin-Kernighan traveling salesman heuristic",
   European Journal of Operational Research 126 (2000), 106-130.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import bint, double, int as i32, longlong as i64

from ...model.arithmetic import TIE
from ._costs import Costs

INF = cython.declare(double, np.inf)
MAX_REWRITE = cython.declare(i32, 200_000)  # moves that shift more of a huge tour are passed over
NOISE = cython.declare(double, TIE)  # gains below this share of a move's costs may be rounding


@cython.final
@cython.cclass
class Tour:
    n: i32
    costs: Costs
    near: i32[:, ::1]
    near_cost: double[:, ::1]
    floor: double[::1]
    link: i32[:, ::1]  # by node, its two neighbours in no order
    saved: double[:, ::1]  # what dropping each saves; -inf while the walk has dropped it
    order: i32[::1]
    position: i32[::1]
    buffer: i32[::1]
    queue: i32[::1]
    queued: cython.uchar[::1]
    first_queued: i32
    n_queued: i32
    t: i32[::1]
    best_t: i32[::1]
    best_promise: double
    best_gain: double
    dropped: double[::1]  # by exchange, what it saved
    cut: i32[::1]  # its edge lies between this position and the next
    before: i32[::1]  # the entry of the walk that lies before that cut
    by_position: i32[::1]
    presorted: i32[::1]  # the same, for only the exchanges that are settled
    n_sorted: i32
    across: i32[::1]
    step: i32
    depth: i32
    work = cython.declare(i64, visibility="readonly")

    def __init__(self, costs: Costs, order: Any, step: i32, depth: i32) -> None:
        """Moves grow by `step` exchanges at a time, to `depth` at most."""
        self.n = n = len(order)
        self.costs, self.step, self.depth = costs, step, depth
        self.near, self.near_cost, self.floor = costs.near, costs.near_cost, costs.floor
        self.order, self.queue = order.copy(), order.copy()
        self.position, self.buffer = np.empty((2, n), np.int32)
        self.link, self.saved = np.empty((n, 2), np.int32), np.empty((n, 2))
        self.queued, self.first_queued, self.n_queued = np.ones(n, np.uint8), 0, n
        self.t, self.best_t, self.cut, self.before, self.by_position, self.presorted = np.empty(
            (6, 2 * depth), np.int32
        )
        self.across, self.dropped = np.empty(2 * depth, np.int32), np.empty(depth)
        self.n_sorted, self.work = 0, 0
        with cython.nogil:
            for p in range(self.n):
                x, y = self.order[p], self.order[self.wrap(p + 1)]
                self.position[x], self.link[x, 1], self.link[y, 0] = p, y, x
                self.saved[x, 1] = self.saved[y, 0] = costs.saved(x, y)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def wrap(self, p: i32) -> i32:
        return p - self.n if p >= self.n else p + self.n if p < 0 else p

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def side(self, x: i32, y: i32) -> i32:
        return 1 if self.link[x, 1] == y else 0

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def mark(self, x: i32, y: i32, saved: double) -> cython.void:
        self.saved[x, self.side(x, y)] = self.saved[y, self.side(y, x)] = saved

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def locate(self, i: i32) -> cython.void:
        """Find the cut of exchange i, and put it in its place among those before it."""
        p, q = self.position[self.t[2 * i]], self.position[self.t[2 * i + 1]]
        at: i32 = min(p, q) if abs(p - q) == 1 else self.n - 1
        self.cut[i] = at
        self.before[i] = 2 * i + (p != at)  # the entry of the walk that lies before the cut
        r = i
        while r and self.cut[self.by_position[r - 1]] > at:
            self.by_position[r] = self.by_position[r - 1]
            r -= 1
        self.by_position[r] = i

    @cython.cfunc
    @cython.nogil
    def closes(self, k: i32) -> bint:
        """Whether the first k exchanges and the closing edge leave one tour.

        Leaves in `across` the entry of the walk at the other end of each entry's segment.
        """
        self.work += 4 + k
        for r in range(self.n_sorted):
            self.by_position[r] = self.presorted[r]
        for i in range(self.n_sorted, k):
            self.locate(i)
        first = self.before[self.by_position[k - 1]] ^ 1
        for r in range(k):
            last = self.before[self.by_position[r]]
            self.across[first], self.across[last] = last, first
            first = last ^ 1
        j, count = self.across[0], 1
        while j != 2 * k - 1:
            j, count = self.across[((j - 1) ^ 1) + 1], count + 1
        return count == k

    @cython.cfunc
    @cython.nogil
    def explore(self, k: i32, gain: double, levels: i32) -> bint:
        """Extend a walk of k exchanges in every way. Makes the first move that improves."""
        z: i32
        saved: double
        x = self.t[2 * k - 1]
        self.work += 4
        for j in range(self.near.shape[1]):
            y: i32 = self.near[x, j]
            if y < 0:
                break
            opened: double = gain - self.near_cost[x, j]
            if (opened <= 0) | (y == self.link[x, 0]) | (y == self.link[x, 1]):
                continue
            for side in range(2):
                z, saved = self.link[y, side], self.saved[y, side]
                if saved == -INF:
                    continue
                self.work += 2
                ahead = opened + saved
                self.t[2 * k], self.t[2 * k + 1], self.dropped[k] = y, z, saved
                if ahead > self.floor[self.t[0]] or z == self.costs.free:
                    total = ahead - self.costs.of(z, self.t[0])
                    if total > 0 and self.is_real(total, k + 1) and self.make_move(k + 1):
                        return True
                promise = ahead - self.floor[z]
                if levels > 1:
                    if promise > 0:
                        self.mark(y, z, -INF)
                        if self.explore(k + 1, ahead, levels - 1):
                            return True
                        self.mark(y, z, saved)
                elif promise > self.best_promise and self.closes(k + 1):
                    self.best_promise, self.best_gain = promise, ahead
                    for i in range(2 * (k + 1 - self.step), 2 * k + 2):
                        self.best_t[i] = self.t[i]
        return False

    @cython.cfunc
    @cython.nogil
    def is_real(self, gain: double, k: i32) -> bint:
        size: double = 0.0
        for i in range(k):
            size += abs(self.dropped[i])
        return gain > NOISE * size

    @cython.cfunc
    @cython.nogil
    def drop(self, i: i32, y: i32, z: i32) -> cython.void:
        """Settle on the edge (y, z) for exchange i."""
        self.t[2 * i], self.t[2 * i + 1], self.dropped[i] = y, z, self.saved[y, self.side(y, z)]
        self.mark(y, z, -INF)
        for r in range(i):
            self.by_position[r] = self.presorted[r]
        self.locate(i)
        for r in range(i + 1):
            self.presorted[r] = self.by_position[r]
        self.n_sorted = i + 1

    @cython.cfunc
    @cython.nogil
    def improve(self, x: i32, side: i32) -> bint:
        gain: double = self.saved[x, side]
        if gain <= self.floor[self.link[x, side]]:
            return False
        self.drop(0, x, self.link[x, side])
        k, moved = 1, False
        while True:
            self.best_promise = 0.0
            moved = self.explore(k, gain, self.step)
            if moved or self.best_promise == 0 or k + 2 * self.step > self.depth:
                break
            for i in range(k, k + self.step):
                self.drop(i, self.best_t[2 * i], self.best_t[2 * i + 1])
            k, gain = k + self.step, self.best_gain
        for i in range(0 if moved else k):
            self.mark(self.t[2 * i], self.t[2 * i + 1], self.dropped[i])
        self.n_sorted = 0
        return moved

    @cython.cfunc
    @cython.nogil
    def make_move(self, k: i32) -> bint:
        """Carry out the walk, if it closes. Its longest segment stays in place."""
        if not self.closes(k):
            return False
        longest, last = 0, 0
        for r in range(k):
            i = self.by_position[r]
            length = self.wrap(self.cut[i] - self.cut[self.by_position[r - 1 if r else k - 1]])
            if length > longest:
                longest, last = length, i
        if self.n - longest > MAX_REWRITE:
            return False
        j, count = self.before[last], 0
        for _ in range(k - 1):
            j = (j + (1 if j & 1 else 2 * k - 1)) % (2 * k)
            p = self.position[self.t[j]]
            direction = -1 if j == self.before[j >> 1] else 1
            j = self.across[j]
            left = self.wrap((self.position[self.t[j]] - p) * direction) + 1
            while left:
                run = min(left, self.n - p if direction > 0 else p + 1)
                for i in range(run):
                    self.buffer[count + i] = self.order[p + direction * i]
                p, count, left = self.wrap(p + direction * run), count + run, left - run
        n, p = self.n, self.cut[last] + 1
        for i in range(count):
            x, q = self.buffer[i], p + i if p + i < n else p + i - n
            self.order[q], self.position[x] = x, q
        self.work += 20 + count // 4
        self.relink(k)
        return True

    @cython.cfunc
    @cython.nogil
    def relink(self, k: i32) -> cython.void:
        """Bring the links of the walk's nodes up to date, and queue those nodes."""
        for j in range(2 * k):
            x = self.t[j]
            self.link[x, self.side(x, self.t[j ^ 1])] = -1
            if not self.queued[x]:
                self.queue[self.wrap(self.first_queued + self.n_queued)], self.queued[x] = x, 1
                self.n_queued += 1
        for i in range(k):
            x, y = self.t[2 * i + 1], self.t[2 * i + 2 if i + 1 < k else 0]
            self.link[x, self.side(x, -1)] = y
            self.link[y, self.side(y, -1)] = x
            self.mark(x, y, self.costs.saved(x, y))

    def descend(self, work: i64) -> bool:
        """Improve the tour for about so much work. True once it is at a local optimum."""
        work += self.work
        with cython.nogil:
            while self.n_queued and self.work < work:
                x = self.queue[self.first_queued]
                self.first_queued = self.wrap(self.first_queued + 1)
                self.queued[x], self.n_queued = 0, self.n_queued - 1
                self.work += 1
                if not self.improve(x, 0):
                    self.improve(x, 1)
        return not self.n_queued

    def nodes(self) -> Any:
        return np.asarray(self.order)
