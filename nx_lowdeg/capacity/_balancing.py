# mypy: disable-error-code="valid-type, untyped-decorator"
"""The loop of `start.balance`: give each node in turn the parent that costs least."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import double, int as i32, longlong as i64

INF = cython.declare(double, np.inf)


@cython.final
@cython.cclass
class Exchanger:
    """A rooted forest whose cost is its weight over `scale`, plus `price * load ** 2` at each node.

    The arrays `parent`, `cost` and `load` are the caller's, and are changed in place.
    """

    parent: i32[::1]
    cost: double[::1]
    load: double[::1]
    residual: i32[::1]  # by node, the links that its limit still allows
    start: i32[::1]
    near: i32[::1]
    near_cost: double[::1]
    root_start: i32[::1]
    root: i32[::1]
    root_cost: double[::1]
    price: double[::1]
    toll: double[::1]  # by node, what the subtree being moved would pay from there to the root
    stamp: i64[::1]  # by node, the move for which its toll was worked out
    path: i32[::1]
    move: i64
    scale: double
    work: i64

    def __init__(self, parent: Any, cost: Any, load: Any, residual: Any, scale: double) -> None:
        self.scale = scale
        self.parent, self.cost, self.load, self.residual = parent, cost, load, residual
        self.toll, self.path = np.empty(len(parent)), np.empty(len(parent), np.int32)
        self.stamp, self.move, self.work = np.zeros(len(parent), np.longlong), 0, 0

    @cython.cfunc
    @cython.nogil
    def carry(self, x: i32, amount: double) -> cython.void:
        """Add to the load of x and of all nodes above x."""
        while x >= 0:
            self.load[x] += amount
            x = self.parent[x]
            self.work += 1

    @cython.cfunc
    @cython.nogil
    def toll_from(self, y: i32, amount: double) -> double:
        """Return the rise in cost if y and all nodes above y carry this amount more."""
        count = 0
        while y >= 0 and self.stamp[y] != self.move:
            self.path[count], count = y, count + 1
            y = self.parent[y]
        toll: double = self.toll[y] if y >= 0 else 0.0
        for i in range(count - 1, -1, -1):
            y = self.path[i]
            toll += self.price[y] * amount * (2 * self.load[y] + amount)
            self.toll[y], self.stamp[y] = toll, self.move
        self.work += count
        return toll

    @cython.cfunc
    @cython.nogil
    def exchange(self, x: i32) -> cython.void:
        """Hang x and its subtree on the cheapest parent that has a link to spare."""
        best, amount = self.parent[x], self.load[x]
        self.carry(best, -amount)
        self.residual[best] += 1
        self.move += 1
        self.toll[x], self.stamp[x] = INF, self.move  # A parent below x would close a cycle.
        least: double = INF
        if self.residual[best] > 0:
            least = self.cost[x] / self.scale + self.toll_from(best, amount)
        n_near: i32 = self.start[x + 1] - self.start[x]
        for k in range(n_near + self.root_start[x + 1] - self.root_start[x]):
            if k < n_near:
                y, cost = self.near[self.start[x] + k], self.near_cost[self.start[x] + k]
            else:
                j = self.root_start[x] + k - n_near
                y, cost = self.root[j], self.root_cost[j]
            self.work += 1
            if self.residual[y] > 0 and cost / self.scale < least and y != self.parent[x]:
                total = cost / self.scale + self.toll_from(y, amount)
                if total < least:
                    best, least, self.cost[x] = y, total, cost
        self.parent[x] = best
        self.residual[best] -= 1
        self.carry(best, amount)

    def sweep(self, nodes: i32[::1], price: double[::1], near: Any, roots: Any) -> int:
        """Offer each of these nodes a new parent, in this order, and return the work done.

        `near` and `roots` are the `Lists` of links to other nodes and to roots.
        """
        self.price, self.work = price, 0
        self.start, self.near, self.near_cost = near
        self.root_start, self.root, self.root_cost = roots
        with cython.nogil:
            for i in range(nodes.shape[0]):
                self.exchange(nodes[i])
        return self.work
