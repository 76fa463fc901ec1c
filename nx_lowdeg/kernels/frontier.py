# mypy: disable-error-code="valid-type, untyped-decorator"
"""The priority queue of Dijkstra's algorithm."""

from __future__ import annotations

import cython
import numpy as np
from cython import double, int as i32

INF = cython.declare(double, np.inf)


class Frontier:
    """An indexed binary heap with each node's label, which can be reset in the time it was used."""

    def __init__(self, n: i32) -> None:
        self.key, self.heap_key = np.full(n, np.inf), np.empty(n)  # by node, and by position
        # `slot` is the position in the heap: -1 if never seen, and -2 once settled.
        self.came_from, self.slot, self.heap, self.seen = np.full((4, n), -1, np.int32)
        self.size, self.n_seen = 0, 0

    def reset(self) -> cython.void:
        for i in range(self.n_seen):
            self.key[self.seen[i]], self.slot[self.seen[i]] = INF, -1
        self.size, self.n_seen = 0, 0

    def offer(self, x: i32, key: double, came_from: i32) -> cython.bint:
        i = self.slot[x]
        if i == -2 or key >= self.key[x]:
            return False
        if i == -1:
            self.seen[self.n_seen] = x
            i, self.n_seen, self.size = self.size, self.n_seen + 1, self.size + 1
        self.key[x], self.came_from[x] = key, came_from
        while i and self.heap_key[(i - 1) >> 1] > key:
            self.put(i, self.heap[(i - 1) >> 1], self.heap_key[(i - 1) >> 1])
            i = (i - 1) >> 1
        self.put(i, x, key)
        return True

    def put(self, i: i32, x: i32, key: double) -> cython.void:
        self.heap[i], self.heap_key[i], self.slot[x] = x, key, i

    def settle(self, x: i32, key: double) -> cython.void:
        """Give a node that has not been offered its final key, without a turn in the heap."""
        self.key[x], self.came_from[x], self.slot[x], self.seen[self.n_seen] = key, -1, -2, x
        self.n_seen += 1

    def pop(self) -> i32:
        top = self.heap[0]
        self.size -= 1
        x, key, i = self.heap[self.size], self.heap_key[self.size], 0
        while 2 * i + 1 < self.size:
            j: i32 = 2 * i + 1
            j += (j + 1 < self.size) & (self.heap_key[j + 1] < self.heap_key[j])
            if self.heap_key[j] >= key:
                break
            self.put(i, self.heap[j], self.heap_key[j])
            i = j
        self.put(i, x, key)
        self.slot[top] = -2
        return top
