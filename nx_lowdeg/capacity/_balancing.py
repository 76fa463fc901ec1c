# mypy: disable-error-code="valid-type, untyped-decorator"
"""The loop of `start.balance`: give each node in turn the parent that costs least."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import double, int as i32, longlong as i64

from ..model.edges import among, degrees

INF = cython.declare(double, np.inf)


@cython.final
@cython.cclass
class Exchanger:
    """A forest whose cost is its weight over `scale`, plus `price * load ** 2` at each node."""

    parent: i32[::1]
    cost: double[::1]
    is_required: cython.uchar[::1]  # by node, whether the link to its parent is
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
    found_cost: double
    work: i64

    def __init__(self, network: Any, links: Any, load: Any, scale: double) -> None:
        """Start from `links`, which lead from nodes to their parents, and the nodes' loads."""
        n = len(network)
        parent, cost, is_required = np.full(n, -1, np.int32), np.zeros(n), np.zeros(n, np.uint8)
        parent[links.u], cost[links.u] = links.v, links.weight
        is_required[links.u] = among(links, network.required)
        self.parent, self.cost, self.is_required, self.scale = parent, cost, is_required, scale
        self.load = load
        self.residual = (network.limits - degrees(links, n)).astype(np.int32)
        self.toll, self.path = np.empty(n), np.empty(n, np.int32)
        self.stamp, self.move, self.work = np.zeros(n, np.longlong), 0, 0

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
    def cheapest_parent(self, x: i32, amount: double, least: double) -> i32:
        """Return the parent with a link to spare that costs least, if below `least`; or else -1.

        The cost of its link is left in `found_cost`.
        """
        best = -1
        n_near: i32 = self.start[x + 1] - self.start[x]
        for k in range(n_near + self.root_start[x + 1] - self.root_start[x]):
            if k < n_near:
                y, cost = self.near[self.start[x] + k], self.near_cost[self.start[x] + k]
            else:
                j = self.root_start[x] + k - n_near
                y, cost = self.root[j], self.root_cost[j]
            self.work += 1
            if self.residual[y] > 0 and cost / self.scale < least:
                total = cost / self.scale + self.toll_from(y, amount)
                if total < least:
                    best, least, self.found_cost = y, total, cost
        return best

    @cython.cfunc
    @cython.nogil
    def exchange(self, x: i32) -> cython.void:
        """Hang x on a cheaper parent, in place of the first link above x that is not required."""
        top = x
        while self.is_required[top]:
            top = self.parent[top]
            self.work += 1
        above, amount = self.parent[top], self.load[top]
        if above < 0 or (x != top and self.residual[x] <= 0):
            return
        self.carry(above, -amount)
        self.residual[above] += 1
        self.move += 1
        self.toll[top], self.stamp[top] = INF, self.move  # A parent below would close a cycle.
        least: double = INF  # if the present link exceeds a limit
        if self.residual[above] > 0:
            least = self.cost[top] / self.scale + self.toll_from(above, amount)
        best = self.cheapest_parent(x, amount, least)
        if best >= 0:
            self.residual[top] += 1
            self.residual[x] -= 1
            self.rehang(x, top, best)
            above = best
        self.residual[above] -= 1
        self.carry(above, amount)

    @cython.cfunc
    @cython.nogil
    def rehang(self, x: i32, top: i32, parent: i32) -> cython.void:
        """Give x this parent, and reverse the required links from x up to `top`."""
        total: double = self.load[top]
        cost, load, first = self.found_cost, total, x
        while True:
            above, old_cost, old_load = self.parent[x], self.cost[x], self.load[x]
            self.parent[x], self.cost[x], self.load[x] = parent, cost, load
            self.is_required[x] = x != first
            if x == top:
                return
            parent, x, cost, load = x, above, old_cost, total - old_load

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

    def forest(self) -> tuple[Any, Any]:
        """Return each node's parent, or -1, and the cost of that link."""
        return np.array(self.parent), np.array(self.cost)
