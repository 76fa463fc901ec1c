# mypy: disable-error-code="valid-type, untyped-decorator"
"""A symmetric matrix: the check that it is one, its spanning trees and its near neighbours."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import double, int as i32

from ..kernels import check_signals

INF = cython.declare(double, np.inf)
TILE = cython.declare(i32, 32)  # rows and columns compared at a time: both must fit the cache


def symmetric_range(matrix: cython.const[double][:, ::1]) -> tuple[float, float] | None:
    """The least and greatest entry off the diagonal, if the matrix is exactly symmetric."""
    n = matrix.shape[0]
    low, high = INF, -INF
    differs: cython.bint = False
    entry: double
    for batch in range((n + TILE - 1) // TILE):
        top: i32 = batch * TILE
        with cython.nogil:
            for tile in range((n - top + TILE - 1) // TILE):
                left = top + tile * TILE
                for x in range(top, min(top + TILE, n)):
                    for y in range(max(left, x + 1), min(left + TILE, n)):
                        entry = matrix[x, y]
                        differs |= entry != matrix[y, x]
                        low, high = min(low, entry), max(high, entry)
        if differs:
            return None
        check_signals()
    return (low, high) if n > 1 else (1.0, 1.0)


def prim(matrix: cython.const[double][:, ::1], penalty: double[::1]) -> Any:
    """Each node's parent in a minimum spanning forest under penalties; -1 for a root."""
    n = matrix.shape[0]
    parent: i32[::1] = np.full(n, -1, np.int32)
    outside: i32[::1] = np.arange(n, dtype=np.int32)
    cost: double[::1] = np.full(n, np.inf)
    c: double
    at = 0
    for batch in range(n, 0, -256):
        with cython.nogil:
            for left in range(batch - 1, max(batch - 257, -1), -1):
                x = outside[at]
                low, k, at = INF, 0, 0
                for i in range(left + 1):  # compacting in place keeps the row read in order
                    y = outside[i]
                    if y == x:
                        continue
                    c = matrix[x, y] + (penalty[x] + penalty[y])
                    if c <= cost[y] and (
                        c < cost[y] or (parent[y] >= 0 and abs(x - y) < abs(parent[y] - y))
                    ):
                        cost[y], parent[y] = c, x
                    if cost[y] <= low and (
                        cost[y] < low or abs(parent[y] - y) < abs(parent[outside[at]] - outside[at])
                    ):
                        low, at = cost[y], k
                    outside[k] = y
                    k += 1
        check_signals()
    return np.asarray(parent)


def upper_triangle(matrix: cython.const[double][:, ::1], first: i32, stop: i32) -> Any:
    """The ends and weights of the edges from these rows to later ones."""
    n = matrix.shape[0]
    size = (stop - first) * (2 * n - first - stop - 1) // 2
    ends, weights = np.empty((2, size), np.int32), np.empty(size)
    end: i32[:, ::1] = ends
    weight: double[::1] = weights
    count: i32 = 0
    with cython.nogil:
        for x in range(first, stop):
            for y in range(x + 1, n):
                end[0, count], end[1, count], weight[count] = x, y, matrix[x, y]
                count += matrix[x, y] < INF
    return ends[0, :count], ends[1, :count], weights[:count]


def nearest(
    matrix: cython.const[double][:, ::1], penalty: double[::1], nodes: i32[::1], found: i32[:, ::1]
) -> None:
    """Fill each row of `found` with the nodes nearest under penalties; leave the rest as it is."""
    n, k = matrix.shape[0], found.shape[1]
    cost: double[::1] = np.empty(k)
    c: double
    with cython.nogil:
        for q in range(nodes.shape[0]):
            x = nodes[q]
            cost[:] = INF
            for step in range(1, n):  # starting after x, ties do not all pick the same few nodes
                y = x + step if x + step < n else x + step - n
                c = matrix[x, y] + penalty[y]
                if c < cost[k - 1]:
                    j = k - 1
                    while j and cost[j - 1] > c:
                        cost[j], found[q, j] = cost[j - 1], found[q, j - 1]
                        j -= 1
                    cost[j], found[q, j] = c, y
