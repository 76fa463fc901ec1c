# mypy: disable-error-code="valid-type, untyped-decorator"
"""Nagata and Kobayashi's edge assembly crossover, on a population of tours.

The edges in which two tours A and B differ fall into cycles that alternate between them. A child
is A with the edges of one such cycle exchanged, and with any subtours that this leaves merged by
the cheapest exchange of two edges. A is replaced by the child that gains the most for the variety
that it takes from the population, as measured by the entropy of its edges.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import bint, double, int as i32, longlong as i64

from ...model.arithmetic import TIE
from ._costs import Costs, Cover, Lehmer

INF = cython.declare(double, np.inf)
NOISE = cython.declare(double, TIE)  # gains below this share of a child's costs may be rounding
NO_LOSS = cython.declare(double, 1e-9)  # of entropy: what a child that loses none is charged


def entropies(size: int) -> Any:
    """Of an edge in a population, by how many members have it. Rounded, so all machines agree."""
    share = np.maximum(np.arange(size + 2), 1e-300) / size
    return np.round(-share * np.log(share), 9)


@cython.final
@cython.cclass
class Population:
    """Changes wait for `commit`, so that the pairs of a generation can be crossed in any order."""

    costs: Costs
    link: i32[:, :, ::1]  # by tour and node, its two neighbours
    saved: double[:, :, ::1]  # what dropping each saves
    by_node: i32[:, ::1]  # the same neighbours, by node and then tour
    entropy: double[::1]  # of an edge, by how many tours have it
    changes: i32[:, :, ::1]  # by tour: nodes, each with its new neighbours
    n_changes: i32[::1]
    length: double[::1]  # less that of the edges which all must have

    def __init__(self, costs: Costs, tours: i32[:, ::1]) -> None:
        size, n = tours.shape[0], tours.shape[1]
        self.costs, self.length = costs, np.zeros(size)
        self.link, self.saved = np.empty((size, n, 2), np.int32), np.zeros((size, n, 2))
        self.by_node = np.empty((n, 2 * size), np.int32)
        self.entropy = entropies(size)
        self.changes = np.stack([tours, np.roll(tours, 1, 1), np.roll(tours, -1, 1)], axis=2)
        self.n_changes = np.full(size, n, np.int32)
        self.commit()

    def commit(self) -> int:
        """Replace tours by their chosen children. Returns how many had one."""
        x: i32
        y: i32
        count = 0
        with cython.nogil:
            for a in range(self.length.shape[0]):
                for i in range(self.n_changes[a]):
                    for side in range(2):
                        x, y = self.changes[a, i, 0], self.changes[a, i, 1 + side]
                        old: double = self.saved[a, x, side]
                        new: double = self.costs.saved(x, y)
                        self.length[a] += (new if new > -INF else 0) / 2
                        self.length[a] -= (old if old > -INF else 0) / 2
                        self.link[a, x, side] = self.by_node[x, 2 * a + side] = y
                        self.saved[a, x, side] = new
                count += 1 if self.n_changes[a] else 0
                self.n_changes[a] = 0
        return count

    @cython.cfunc
    @cython.nogil
    def entropy_change(self, x: i32, y: i32, more: i32) -> double:
        count: i32 = 0
        for i in range(self.by_node.shape[1]):
            count += self.by_node[x, i] == y
        return self.entropy[count + more] - self.entropy[count]

    @cython.cfunc
    @cython.nogil
    def line_up(self, a: i32, order: i32[::1]) -> cython.void:
        x: i32 = 0
        previous: i32 = self.link[a, 0, 0]
        for p in range(order.shape[0]):
            order[p] = x
            x, previous = self.link[a, x, 0] + self.link[a, x, 1] - previous, x

    def lengths(self) -> Any:
        return np.asarray(self.length)

    def tour(self, a: i32) -> Any:
        order = np.empty(self.link.shape[1], np.int32)
        self.line_up(a, order)
        return order


@cython.final
@cython.cclass
class Crossover:
    """The working space of one thread."""

    tours: Population
    generator: Lehmer
    n: i32
    a: i32
    patience: i32
    order: i32[::1]  # of A
    position: i32[::1]
    child: Cover
    unused: i32[:, :, ::1]  # by node and parent: its edges there that no cycle has yet
    stack: i32[::1]
    height: i32[:, ::1]  # where on the stack a node is, at an even and at an odd place
    cycles: i32[::1]  # one after another; each starts with an edge of A
    spans: i32[:, ::1]
    cut: i32[::1]  # sorted: segment r of A ends at position cut[r]
    entry: i32[::1]  # by position, the entry of the cycle that lies before a cut there
    across: i32[::1]
    segment: i32[::1]
    subtour: i32[::1]  # by segment
    count: i32[::1]  # by subtour, its nodes
    differing: i32[::1]
    work = cython.declare(i64, visibility="readonly")

    def __init__(self, tours: Population, patience: i32) -> None:
        """A child that gains nothing so far is given up at a subtour of over `patience` nodes."""
        self.tours, self.child, self.generator = tours, Cover(tours.costs), Lehmer(0)
        self.patience = patience
        self.n = n = tours.link.shape[1]
        self.order, self.position, self.differing = np.empty((3, n), np.int32)
        self.cut, self.subtour, self.count, self.entry = np.full((4, n), -1, np.int32)
        self.stack, self.cycles, self.across, self.segment = np.empty((4, 2 * n + 2), np.int32)
        self.spans, self.height = np.full((2, n, 2), -1, np.int32)
        self.unused, self.work = np.empty((n, 2, 2), np.int32), 0

    @cython.cfunc
    @cython.nogil
    def compare(self, b: i32) -> i32:
        """Copy A, and list in `differing` the nodes where B differs. Returns their number."""
        a, count = self.a, 0
        for x in range(self.n):
            p: i32 = self.tours.link[a, x, 0]
            q: i32 = self.tours.link[a, x, 1]
            r: i32 = self.tours.link[b, x, 0]
            s: i32 = self.tours.link[b, x, 1]
            self.child.link[x, 0], self.child.link[x, 1] = p, q
            self.child.saved[x, 0] = self.tours.saved[a, x, 0]
            self.child.saved[x, 1] = self.tours.saved[a, x, 1]
            if (min(p, q) != min(r, s)) | (max(p, q) != max(r, s)):
                self.unused[x, 0, 0] = -1 if p in (r, s) else p
                self.unused[x, 0, 1] = -1 if q in (r, s) else q
                self.unused[x, 1, 0] = -1 if r in (p, q) else r
                self.unused[x, 1, 1] = -1 if s in (p, q) else s
                self.differing[count] = x
                count += 1
        self.work += self.n + 4 * count
        return count

    @cython.cfunc
    @cython.nogil
    def find_cycles(self, n_differing: i32) -> i32:
        """Walk at random, by turns in A and B, and cut out a cycle whenever one closes."""
        count, end = 0, 0
        for i in range(n_differing):
            j = i + self.generator.draw(n_differing - i)
            x, self.differing[j] = self.differing[j], self.differing[i]
            top = 0
            self.stack[0], self.height[x, 0] = x, 0
            while top or max(self.unused[x, 0, 0], self.unused[x, 0, 1]) >= 0:
                parent = top & 1
                side: i32 = 1 if self.unused[x, parent, 0] < 0 else 0
                if not side and self.unused[x, parent, 1] >= 0:
                    side = self.generator.draw(2)
                y: i32 = self.unused[x, parent, side]
                self.unused[x, parent, side] = -1
                side = 1 if self.unused[y, parent, 1] == x else 0
                self.unused[y, parent, side] = -1
                x, top = y, top + 1
                low: i32 = self.height[x, top & 1]
                self.stack[top] = x
                if low < 0:
                    self.height[x, top & 1] = top
                    continue
                self.spans[count, 0], self.spans[count, 1] = end, (top - low) // 2
                for h in range(low + (low & 1), top + (low & 1)):
                    self.cycles[end], self.height[self.stack[h], h & 1] = self.stack[h], -1
                    end += 1
                self.height[x, low & 1], top, count = low, low, count + 1
            self.height[x, 0] = -1
        return count

    @cython.cfunc
    @cython.nogil
    def exchange(self, first: i32, k: i32) -> i32:
        """Exchange the 2k edges of a cycle, and label the subtours. Returns their number."""
        n = self.n
        for i in range(k):
            x, y = self.cycles[first + 2 * i], self.cycles[first + 2 * i + 1]
            self.child.drop(x, y)
            p, q = self.position[x], self.position[y]
            at: i32 = min(p, q) if abs(p - q) == 1 else n - 1
            self.entry[at], self.cut[i] = 2 * i + (p != at), at
        for i in range(k):
            x, y = self.cycles[first + 2 * i + 1], self.cycles[first + (2 * i + 2) % (2 * k)]
            self.child.add(x, y, self.child.costs.of(x, y))
        gap = k
        while gap > 1:  # Shell's sort
            gap = 1 if gap < 12 else gap // 4
            for i in range(gap, k):
                at, r = self.cut[i], i
                while r >= gap and self.cut[r - gap] > at:
                    self.cut[r] = self.cut[r - gap]
                    r -= gap
                self.cut[r] = at
        j = self.entry[self.cut[k - 1]] ^ 1
        for r in range(k):
            last = self.entry[self.cut[r]]
            self.across[j], self.across[last], self.segment[j], self.segment[last] = last, j, r, r
            self.subtour[r], j = -1, last ^ 1
        count = 0
        for r in range(k):
            if self.subtour[r] < 0:
                j, self.count[count] = self.entry[self.cut[r]], 0
                while self.subtour[self.segment[j]] < 0:
                    s = self.segment[j]
                    self.subtour[s] = count
                    self.count[count] += self.cut[s] - self.start(s, k) + 1
                    j = self.across[j]
                    j = (j + (1 if j & 1 else 2 * k - 1)) % (2 * k)
                count += 1
        self.work += 20 * k
        return count

    @cython.cfunc
    @cython.nogil
    def start(self, r: i32, k: i32) -> i32:
        """The first position of segment r, below 0 if it wraps around."""
        return self.cut[r - 1] + 1 if r else self.cut[k - 1] + 1 - self.n

    @cython.cfunc
    @cython.nogil
    def merge_smallest(self, k: i32, n_subtours: i32) -> bint:
        """Merge the smallest subtour into another. False if none is near."""
        y: i32
        small, size = 0, 0
        for s in range(n_subtours):
            if self.count[s] < self.count[small]:
                small = s
        if self.child.gain <= 0 and self.count[small] > self.patience:
            return False
        for r in range(k):
            if self.subtour[r] == small:
                for p in range(self.start(r, k), self.cut[r] + 1):
                    x = self.order[p if p >= 0 else p + self.n]
                    self.child.members[size] = x
                    size += 1
        self.work += 30 + k + 5 * size
        y = self.child.merge(size)
        if y < 0:
            return False
        r = 0
        while r < k and self.cut[r] < self.position[y]:
            r += 1
        other = self.subtour[r % k]
        self.count[other], self.count[small] = self.count[other] + size, self.n
        for r in range(k):
            if self.subtour[r] == small:
                self.subtour[r] = other
        return True

    @cython.cfunc
    @cython.nogil
    def merit(self) -> double:
        loss: double = 0.0
        a = self.a
        for i in range(self.child.n_touched):
            x = self.child.touched[i]
            for side in range(2):
                old: i32 = self.tours.link[a, x, side]
                new: i32 = self.child.link[x, side]
                if x < old and not self.child.has(x, old):
                    loss -= self.tours.entropy_change(x, old, -1)
                if x < new and new != self.tours.link[a, x, 0] and new != self.tours.link[a, x, 1]:
                    loss -= self.tours.entropy_change(x, new, 1)
        self.work += self.child.n_touched * (2 + self.tours.length.shape[0] // 8)
        return self.child.gain / max(loss, NO_LOSS)

    @cython.cfunc
    @cython.nogil
    def undo(self, is_chosen: bint) -> cython.void:
        """Go back to A, having noted the child as its successor if it is chosen."""
        a = self.a
        if is_chosen:
            self.tours.n_changes[a] = self.child.n_touched
        for i in range(self.child.n_touched):
            x = self.child.touched[i]
            self.child.is_touched[x] = 0
            for side in range(2):
                if is_chosen:
                    self.tours.changes[a, i, 0] = x
                    self.tours.changes[a, i, 1 + side] = self.child.link[x, side]
                self.child.link[x, side] = self.tours.link[a, x, side]
                self.child.saved[x, side] = self.tours.saved[a, x, side]
        self.child.n_touched = 0

    @cython.cfunc
    @cython.nogil
    def cross(self, a: i32, b: i32, children: i32) -> cython.void:
        self.a = a
        n_cycles = self.find_cycles(self.compare(b))
        if not n_cycles:
            return
        self.tours.line_up(a, self.order)
        for p in range(self.n):
            self.position[self.order[p]] = p
        best = 0.0
        for i in range(min(children, n_cycles)):
            j = i + self.generator.draw(n_cycles - i)
            first: i32 = self.spans[j, 0]
            k: i32 = self.spans[j, 1]
            self.spans[j, 0], self.spans[j, 1] = self.spans[i, 0], self.spans[i, 1]
            self.child.gain, self.child.size = 0.0, 0.0
            n_subtours = left = self.exchange(first, k)
            while left > 1 and self.merge_smallest(k, n_subtours):
                left -= 1
            merit = self.merit() if left == 1 and self.child.gain > NOISE * self.child.size else 0.0
            self.undo(merit > best)
            best = max(best, merit)

    def recombine(
        self, parents_a: i32[::1], parents_b: i32[::1], seeds: i32[::1], children: i32
    ) -> None:
        """Choose for each first parent the best of up to so many children."""
        with cython.nogil:
            for i in range(parents_a.shape[0]):
                self.generator.state = cython.cast(i64, seeds[i])
                self.cross(parents_a[i], parents_b[i], children)
