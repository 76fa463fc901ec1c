# mypy: disable-error-code="valid-type, untyped-decorator"
"""Sorting and selection in linear time."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import double, int as i32


def stable_order(n: i32, key: i32[::1]) -> Any:
    """The positions of keys below n in rising order, equal ones as they came."""
    start: i32[::1] = np.zeros(n + 1, np.int32)
    order: i32[::1] = np.empty(key.shape[0], np.int32)
    with cython.nogil:
        for e in range(key.shape[0]):
            start[key[e] + 1] += 1
        for x in range(n):
            start[x + 1] += start[x]
        for e in range(key.shape[0]):
            order[start[key[e]]] = e
            start[key[e]] += 1
    return np.asarray(order)


class Ranking:
    def __init__(self, items: i32[::1], key: double[::1]) -> None:
        self.items, self.key = items, key

    def select(self, low: i32, high: i32, k: i32) -> cython.void:
        """Reorder `items[low:high + 1]` so that position k holds what sorting would put there."""
        salt: cython.longlong = 1
        while low < high:
            salt = salt * 48271 % 2147483647
            pivot = self.key[self.items[low + salt % (high - low + 1)]]
            i, j = low, high
            while i <= j:
                while self.key[self.items[i]] < pivot:
                    i += 1
                while self.key[self.items[j]] > pivot:
                    j -= 1
                if i <= j:
                    self.items[i], self.items[j] = self.items[j], self.items[i]
                    i, j = i + 1, j - 1
            if k <= j:
                high = j
            elif k >= i:
                low = i
            else:
                return


def smallest(group: i32[::1], key: double[::1], count: i32[::1]) -> Any:
    """Mark in each group g the `count[g]` entries of smallest key, or all if it has no more."""
    items: i32[::1] = stable_order(count.shape[0], group)
    ranking: Ranking = Ranking(items, key)
    marked: cython.uchar[::1] = np.zeros(key.shape[0], np.uint8)
    low, high = 0, 0
    with cython.nogil:
        while low < items.shape[0]:
            g = group[items[low]]
            while high < items.shape[0] and group[items[high]] == g:
                high += 1
            if low + count[g] < high:
                ranking.select(low, high - 1, low + count[g])
            for i in range(low, min(low + count[g], high)):
                marked[items[i]] = 1
            low = high
    return np.asarray(marked).view(bool)
