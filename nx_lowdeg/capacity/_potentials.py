# mypy: disable-error-code="valid-type, untyped-decorator"
"""One subgradient step of the ascent in `potentials`."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import double, int as i32, longlong as i64
from cython.cimports.libc.math import sqrt

from ..kernels.approximate import ApproximateForest

INF = cython.declare(double, np.inf)


@cython.final
@cython.cclass
class Stepper:
    """Changes the arrays of one `Potentials` in place.

    A *trend* is a moving average of subgradients. Those of `children` and of a root's slopes leave
    out the constant term, which `move_node` adds.
    """

    load: i64[::1]
    slopes: double[:, ::1]
    parent: double[::1]
    children: double[::1]
    slope_trend: double[:, ::1]
    parent_trend: double[::1]
    children_trend: double[::1]
    demand: i64[::1]
    supply: double[::1]
    most_children: double[::1]
    is_root: cython.uchar[::1]
    scale: double[::1]
    group: i32[::1]
    above: i32[::1]
    group_scale: double[::1]
    group_square: double[::1]  # a moving average of the squared sum of trends
    shift: double[:, ::1]  # by group: first the sum of its nodes' trends, and then its step
    momentum: double
    u: i32[::1]
    v: i32[::1]
    forest: ApproximateForest
    before: double[::1]  # This and the next two are scratch space for one node.
    pooled: double[::1]
    first: i32[::1]

    def __init__(
        self, potentials: Any, bound: Any, scale: Any, groups: Any, momentum: double
    ) -> None:
        self.load, self.slopes, self.parent, self.children = potentials
        n, pieces = potentials.slopes.shape
        self.slope_trend = np.zeros((n, pieces))
        self.parent_trend, self.children_trend = np.zeros((2, n))
        self.demand, self.is_root = bound.demand, bound.is_root.view(np.uint8)
        self.supply, self.most_children = (
            bound.supply.astype(float),
            bound.most_children.astype(float),
        )
        self.scale, self.momentum = scale, momentum
        self.group, self.above, self.group_scale = groups.of_node, groups.above, groups.steps.scale
        self.group_square = np.ones(len(groups.above))
        self.shift = np.zeros((len(groups.above), pieces))
        self.before, self.pooled = np.empty((2, pieces))
        self.first = np.empty(pieces, np.int32)

    def use(self, edges: Any, merged: Any) -> None:
        """Take spanning forests of these edges from now on, with the nodes renamed by `merged`."""
        self.u, self.v = edges.u, edges.v
        self.forest = ApproximateForest(len(merged), merged[edges.u], merged[edges.v])

    def step(
        self, costs: double[::1], tails: double[:, ::1], heads: double[:, ::1], size: double
    ) -> None:
        """Take a step of this size, from the edges' costs under the two tables."""
        with cython.nogil:
            self.forest.cost[:] = costs
            self.forest.run()
            for i in range(self.forest.n_tree):
                self.count_link(
                    self.u[self.forest.tree[i]], self.v[self.forest.tree[i]], tails, heads
                )
            self.shift[:, :] = 0
            for x in range(self.scale.shape[0]):
                self.move_node(x, size * self.scale[x])
            self.move_groups(size)

    @cython.cfunc
    @cython.nogil
    def count_link(
        self, x: i32, y: i32, tails: double[:, ::1], heads: double[:, ::1]
    ) -> cython.void:
        """Add an edge of the forest to the trends, in its cheapest direction and at that load."""
        least: double = INF
        tail, head, at, share = x, y, 0, 1 - self.momentum
        for k in range(tails.shape[1]):
            if tails[x, k] + heads[y, k] < least:
                least, tail, head, at = tails[x, k] + heads[y, k], x, y, k
            if tails[y, k] + heads[x, k] < least:
                least, tail, head, at = tails[y, k] + heads[x, k], y, x, k
        self.parent_trend[tail] += share
        self.children_trend[head] += share
        for k in range(max(at, 1)):
            covered: double = self.load[at] - self.demand[tail] - self.load[k]
            covered /= self.load[k + 1] - self.load[k]
            # The first piece extends below 0, as in the table of tails.
            self.slope_trend[tail, k] -= share * min(max(covered, 0.0) if k else covered, 1.0)
            self.slope_trend[head, k] += share if k < at else 0.0

    @cython.cfunc
    @cython.nogil
    def move_node(self, x: i32, step: double) -> cython.void:
        """Move one node's multipliers by at most `step`, and let its trends decay."""
        pieces, share = self.slopes.shape[1], 1 - self.momentum
        capacity: double = self.load[pieces]
        excess: double = self.children_trend[x] - self.most_children[x]
        self.children[x] = max(self.children[x] + step * clipped(excess), 0.0)
        self.children_trend[x] = self.decayed(self.children_trend[x])
        if self.is_root[x]:  # A root's potential stays linear.
            excess = -self.supply[x]
            for k in range(pieces):
                excess += self.slope_trend[x, k] * (self.load[k + 1] - self.load[k])
            slope: double = self.slopes[x, 0] + step / capacity * clipped(excess / capacity)
            self.slopes[x, :] = max(slope, 0.0)
        else:
            self.parent_trend[x] -= share
            self.parent[x] += step * clipped(self.parent_trend[x])
            self.parent_trend[x] = self.decayed(self.parent_trend[x])
            largest: double = 1.0
            for k in range(pieces):
                largest = max(largest, abs(self.slope_trend[x, k]))
            rate: double = step / (capacity * largest)
            for k in range(pieces):
                self.before[k] = self.slopes[x, k]
                self.slopes[x, k] += rate * self.slope_trend[x, k]
            self.make_convex(x)
            # The group sums only the part of the trend that convexity allows.
            if rate > 0:
                for k in range(pieces):
                    self.shift[self.group[x], k] += (self.slopes[x, k] - self.before[k]) / rate
        for k in range(pieces):
            self.slope_trend[x, k] = self.decayed(self.slope_trend[x, k])

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def decayed(self, trend: double) -> double:
        """Return the trend times the momentum."""
        # Adding and subtracting 1e-9 rounds tiny values to 0, since subnormal floats are slow.
        return self.momentum * trend + 1e-9 - 1e-9

    @cython.cfunc
    @cython.nogil
    def move_groups(self, size: double) -> cython.void:
        """Move each group's slopes by its summed trend, divided by its root mean square."""
        top, pieces = self.above.shape[0] - 1, self.slopes.shape[1]
        for g in range(top):
            for k in range(pieces):
                self.shift[self.above[g], k] += self.shift[g, k]
        self.shift[top, :] = 0
        for g in range(top - 1, -1, -1):
            square: double = 0.0
            for k in range(pieces):
                square += self.shift[g, k] * self.shift[g, k] / pieces
            # Adding 0.1 keeps a sum that is nearly 0 from giving a full step.
            self.group_square[g] = 0.9 * self.group_square[g] + 0.1 * (square + 0.1)
            rate: double = (
                size * self.group_scale[g] / sqrt(self.group_square[g]) / self.load[pieces]
            )
            for k in range(pieces):
                self.shift[g, k] = rate * self.shift[g, k] + self.shift[self.above[g], k]
        for x in range(self.scale.shape[0]):
            if not self.is_root[x]:
                for k in range(pieces):
                    self.slopes[x, k] += self.shift[self.group[x], k]
                self.make_convex(x)

    @cython.cfunc
    @cython.nogil
    def make_convex(self, x: i32) -> cython.void:
        """Project the node's slopes onto rising ones, by pooling adjacent violators."""
        count: i32 = 0
        for k in range(self.slopes.shape[1]):
            mean: double = self.slopes[x, k]
            start: i32 = k
            while count and self.pooled[count - 1] > mean:
                count -= 1
                width: double = self.load[start] - self.load[self.first[count]]
                start = self.first[count]
                mean += (self.pooled[count] - mean) * width / (self.load[k + 1] - self.load[start])
            self.pooled[count], self.first[count] = mean, start
            count += 1
        for k in range(self.slopes.shape[1] - 1, -1, -1):
            if k < self.first[count - 1]:
                count -= 1
            self.slopes[x, k] = self.pooled[count - 1]


@cython.cfunc
@cython.nogil
@cython.inline
def clipped(value: double) -> double:
    return min(max(value, -1.0), 1.0)
