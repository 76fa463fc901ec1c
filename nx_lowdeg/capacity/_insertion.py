# mypy: disable-error-code="valid-type, untyped-decorator"
"""Cheapest insertion of a fragment into a forest, with penalties for what it overloads.

Any fragment can hang on a near node or on a root, by any of its own nodes. A single node can also
go in the middle of a link, or become the gate of a branch. Candidates cannot hold the best link
between each two clusters, so the ends of a long link then slide towards each other.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import bint, double, int as i32, longlong as i64

from ..kernels.oracles import Listed, Oracle
from ..model.edges import degrees, distinct
from ._branches import Branches

INF = cython.declare(double, np.inf)
HANG = cython.declare(i32, 0)
SPLIT = cython.declare(i32, 1)
GATE = cython.declare(i32, 2)


class Inserter:
    """The best way so far to insert x is `way`, at y, with new links of `cost` and `other_cost`."""

    def __init__(self, forest: Branches, candidates: Any, parameters: Any, seed: int) -> None:
        oracle: Oracle = candidates.oracle()
        n, required = len(candidates.network), distinct(candidates.network.required)
        self.forest, self.oracle = forest, oracle
        self.required = Listed(n, required.u, required.v, np.zeros(len(required)), Oracle())
        self.has_required = (degrees(required, n) > 0).view(np.uint8)
        self.start, self.near, self.near_cost = candidates.nodes
        self.root_start, self.root, self.root_cost = candidates.roots
        self.home, self.home_cost = candidates.home, candidates.distance
        self.radius, self.stamp, self.insertion = candidates.radius, np.zeros(n, np.longlong), 0
        self.blink, self.scanned = parameters.blink, parameters.scanned
        self.load_penalty, self.degree_penalty = 0.0, 0.0
        self.best = INF
        self.state, self.until_blink = seed % 2147483646 + 1, parameters.blink

    def draw(self, n: i32) -> i32:
        """Lehmer's generator, which gives the same numbers compiled or not."""
        self.state = self.state * 48271 % 2147483647
        return self.state * cython.cast(i64, n) >> 31

    def is_required(self, x: i32) -> bint:
        """Whether the link from x to its parent is."""
        return self.has_required[x] and self.required.distance(x, self.forest.parent[x]) < INF

    def strain(self, x: i32, amount: i64) -> double:
        """The penalty for so much more load on a gate or a root."""
        over: i64 = self.forest.load[x] + amount - self.forest.capacity[x]
        return self.load_penalty * min(over, amount) if over > 0 else 0.0

    def crowding(self, x: i32) -> double:
        """The penalty for one more link at x."""
        return self.degree_penalty if self.forest.residual[x] <= 0 else 0.0

    def consider(
        self, score: double, way: i32, x: i32, y: i32, cost: double, other_cost: double
    ) -> cython.void:
        if score < self.best:
            self.until_blink -= 1
            if self.until_blink < 0 and self.best < INF:
                self.until_blink = self.draw(2 * self.blink)
                return
            self.best, self.way, self.x, self.y = score, way, x, y
            self.cost, self.other_cost = cost, other_cost

    def try_links(self, x: i32, amount: i64) -> cython.void:
        """Hanging a fragment of this demand by x."""
        own = self.crowding(x)
        for j in range(self.root_start[x], self.root_start[x + 1]):
            root, cost = self.root[j], self.root_cost[j]
            if own + cost >= self.best:
                break
            self.forest.work += 1 if root != self.home[x] else 0
            score = own + cost + self.crowding(root) + self.strain(root, amount)
            self.consider(score + self.strain(x, amount), HANG, x, root, cost, 0.0)
        for j in range(self.start[x], self.start[x + 1]):
            y, cost = self.near[j], self.near_cost[j]
            self.forest.work += 1
            if own + cost >= self.best:
                break
            gate = self.forest.gate[y]
            if gate >= 0:
                score = own + cost + self.crowding(y) + self.strain(gate, amount)
                score += self.strain(self.forest.parent[gate], amount)
                self.consider(score, HANG, x, y, cost, 0.0)

    def try_between(self, x: i32) -> cython.void:
        """Giving the single node x two links, in place of one that there is."""
        amount = self.forest.demand[x]
        home: i32 = self.home[x]
        other: double
        for j in range(self.start[x], min(self.start[x + 1], self.start[x] + self.scanned)):
            y, cost = self.near[j], self.near_cost[j]
            gate = self.forest.gate[y]
            self.forest.work += 1
            if gate < 0:
                continue
            root = self.forest.parent[gate]
            strain = self.strain(gate, amount) + self.strain(root, amount)
            if strain > 0 and strain + min(cost, 0.0) >= self.best:
                continue
            self.forest.work += 8
            if y != gate and not self.is_required(y):
                other = self.oracle.distance(x, self.forest.parent[y])
                self.consider(strain + cost + other - self.forest.cost[y], SPLIT, x, y, cost, other)
            child = self.forest.first_child[y]
            if child >= 0 and not self.is_required(child):
                other = self.oracle.distance(x, child)
                score = strain + cost + other - self.forest.cost[child]
                self.consider(score, SPLIT, x, child, other, cost)
            if not self.is_required(gate):
                other = self.home_cost[x] if root == home else self.oracle.distance(x, root)
                score = strain + cost + other - self.forest.cost[gate]
                self.consider(
                    score + (self.crowding(y) if y != gate else 0), GATE, x, y, cost, other
                )
        # A long link of a root may pass x, though its gate is far away.
        gate = self.forest.first_child[home] if home >= 0 else -1
        for _ in range(self.scanned):
            if gate < 0:
                break
            self.forest.work += 1
            strain = self.strain(gate, amount) + self.strain(home, amount)
            if (strain == 0 or strain < self.best) and not self.is_required(gate):
                cost, other = self.oracle.distance(x, gate), self.home_cost[x]
                self.consider(
                    strain + cost + other - self.forest.cost[gate], GATE, x, gate, cost, other
                )
                self.forest.work += 3
            gate = self.forest.sibling[gate]

    def shorten(self, count: i32) -> cython.void:
        """Move the ends of the chosen link to their neighbours, while that makes it cheaper.

        One end stays in the fragment, which has `count` members, and the other in its branch.
        """
        self.insertion += 1
        for i in range(count):
            self.stamp[self.forest.members[i]] = self.insertion
        before: double = INF
        while self.cost < before:
            before, x, y = self.cost, self.x, self.y
            for j in range(self.start[x], self.start[x + 1]):
                z = self.near[j]
                if self.stamp[z] == self.insertion and self.forest.residual[z] > 0:
                    cost: double = self.oracle.distance(z, y)
                    if cost < self.cost:
                        self.x, self.cost = z, cost
            for j in range(self.start[y], self.start[y + 1]):
                z = self.near[j]
                if self.forest.gate[z] == self.forest.gate[y] and self.forest.residual[z] > 0:
                    cost = self.oracle.distance(self.x, z)
                    if cost < self.cost:
                        self.y, self.cost = z, cost
            self.forest.work += 2 * (self.start[x + 1] - self.start[x])

    def adopt_neighbors(self, x: i32) -> cython.void:
        """Hang on x the nodes of its branch that are nearer to it than to their parents."""
        for j in range(self.start[x], min(self.start[x + 1], self.start[x] + 6)):
            if self.forest.residual[x] <= 0:
                break
            y, cost = self.near[j], self.near_cost[j]
            if cost < self.forest.cost[y] and self.forest.gate[y] == self.forest.gate[x]:
                above = x
                while above >= 0 and above != y:
                    above = self.forest.parent[above]
                    self.forest.work += 1
                if above < 0 and not self.is_required(y):
                    self.forest.unlink(y)
                    self.forest.link(y, x, cost)

    def insert(self, top: i32) -> bint:
        """False if the fragment has no near node that is in the forest."""
        count, self.best = self.forest.gather(top), INF
        # A large fragment is tried by its top, and by an even sample of its other nodes.
        stride = 1 + (count - 1) // self.scanned
        i = self.draw(stride) if stride > 1 else 0
        if i:
            self.try_links(top, self.forest.carried)
        while i < count:
            self.try_links(self.forest.members[i], self.forest.carried)
            i += stride
        if count == 1 and self.forest.residual[top] >= 2:
            self.try_between(top)
        self.forest.work += 20
        if self.best == INF:
            return False
        if self.way == HANG and self.cost > self.radius[self.x]:
            self.shorten(count)
        x, y = self.x, self.y
        if self.way == HANG:
            self.forest.hang(x, y, self.cost)
        elif self.way == SPLIT:
            self.forest.hang(x, self.forest.parent[y], self.other_cost)
            self.forest.unlink(y)
            self.forest.link(y, x, self.cost)
        else:
            root = self.forest.parent[self.forest.gate[y]]
            self.forest.cut(self.forest.gate[y])
            self.forest.evert(y)
            self.forest.link(y, x, self.cost)
            self.forest.hang(x, root, self.other_cost)
        self.adopt_neighbors(x)
        return True
