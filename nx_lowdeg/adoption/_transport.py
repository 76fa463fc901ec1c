# mypy: disable-error-code="valid-type, untyped-decorator"
"""The network simplex method for a transportation problem whose arcs arrive in batches.

Sources have supply and sinks have demand. An extra root absorbs the supply that is not needed,
for nothing, and meets any demand at a cost dearer than all real ones: potentials count that cost
apart, in `tier`, so that no large constant spoils their precision. The basis is kept strongly
feasible, which rules out cycling.

A leaf of the basis drops out of its parent's list of children, and stores its potential relative to
its parent's. So a pivot does not visit the thousands of sinks that may hang on a few sources.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import double, int as i32

# For each arc. After more, potentials that cancel are taken to be cycling on their rounding, and
# gains that are tiny beside the largest cost no longer count.
MOST_PIVOTS = 100


@cython.final
@cython.cclass
class Transport:
    n_sources: i32
    root: i32
    tail: i32[::1]
    head: i32[::1]
    cost: double[::1]
    cursor: i32
    fresh: i32
    # The basis, as a tree. Each node holds the flow and cost of the arc to its parent.
    parent: i32[::1]
    child: i32[::1]
    n_children: i32[::1]
    anchor: i32[::1]  # the node itself if it is listed, and otherwise its parent
    offset: double[::1]  # its potential above its anchor's
    before: i32[::1]
    after: i32[::1]
    depth: i32[::1]
    flow: i32[::1]
    arc_cost: double[::1]
    potential: double[::1]
    tier: i32[::1]
    pivots = cython.declare(cython.longlong, visibility="readonly")

    def __init__(self, supply: Any, demand: Any) -> None:
        """Sources are numbered from 0, and sinks follow them."""
        self.n_sources = len(supply)
        self.root = n = len(supply) + len(demand)
        self.tail, self.head = np.empty((2, 0), np.int32)
        self.cost, self.cursor, self.fresh, self.pivots = np.empty(0), 0, 0, 0
        self.parent, self.child, self.before, self.after = np.full((4, n + 1), -1, np.int32)
        self.depth, self.tier, self.n_children = np.zeros((3, n + 1), np.int32)
        self.anchor = np.arange(n + 1, dtype=np.int32)
        self.arc_cost, self.potential, self.offset = np.zeros((3, n + 1))
        self.flow = np.concatenate([supply, demand, [0]]).astype(np.int32)
        for x in range(n):
            self.attach(x, n)
            self.depth[x], self.tier[x] = 1, x >= self.n_sources

    def add_arcs(self, tail: Any, head: Any, cost: Any) -> None:
        """New arcs are first tried one by one from the cheapest, which settles a hub at once."""
        order = np.argsort(cost, kind="stable")
        self.cursor, self.fresh = self.tail.shape[0], len(order)
        self.tail = np.concatenate([self.tail, tail[order]], dtype=np.int32)
        self.head = np.concatenate([self.head, head[order]], dtype=np.int32)
        self.cost = np.concatenate([self.cost, cost[order]])

    @cython.cfunc
    @cython.nogil
    def attach(self, x: i32, p: i32) -> cython.void:
        self.parent[x] = p
        self.n_children[p] += 1
        self.enlist(x)

    @cython.cfunc
    @cython.nogil
    def detach(self, x: i32) -> cython.void:
        self.n_children[self.parent[x]] -= 1
        if self.anchor[x] == x:
            self.unlist(x)

    @cython.cfunc
    @cython.nogil
    def enlist(self, x: i32) -> cython.void:
        p = self.parent[x]
        self.before[x], self.after[x] = -1, self.child[p]
        self.anchor[x], self.offset[x] = x, 0.0
        if self.child[p] >= 0:
            self.before[self.child[p]] = x
        self.child[p] = x

    @cython.cfunc
    @cython.nogil
    def unlist(self, x: i32) -> cython.void:
        self.anchor[x], self.offset[x] = self.parent[x], self.step(x)
        if self.before[x] >= 0:
            self.after[self.before[x]] = self.after[x]
        else:
            self.child[self.parent[x]] = self.after[x]
        if self.after[x] >= 0:
            self.before[self.after[x]] = self.before[x]

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def step(self, x: i32) -> double:
        """Return the node's potential above its parent's."""
        return -self.arc_cost[x] if x < self.n_sources else self.arc_cost[x]

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def follow_parent(self, x: i32) -> cython.void:
        p = self.parent[x]
        self.depth[x], self.tier[x] = self.depth[p] + 1, self.tier[p]
        self.potential[x] = self.potential[p] + self.step(x)

    @cython.cfunc
    @cython.nogil
    def pivot(self, tail: i32, head: i32, cost: double) -> cython.longlong:
        """Bring an arc into the basis. Returns the number of nodes whose potential moved."""
        if self.anchor[tail] != tail:
            self.follow_parent(tail)
        if self.anchor[head] != head:
            self.follow_parent(head)
        a, b = tail, head
        low_a, low_b, out_a, out_b = 0, 0, -1, -1
        while a != b:  # a source's arc points up to its parent, and a sink's points down
            if self.depth[a] >= self.depth[b]:
                if a < self.n_sources and (out_a < 0 or self.flow[a] < low_a):
                    low_a, out_a = self.flow[a], a
                a = self.parent[a]
            else:
                if b >= self.n_sources and (out_b < 0 or self.flow[b] <= low_b):
                    low_b, out_b = self.flow[b], b
                b = self.parent[b]
        if out_b >= 0 and (out_a < 0 or low_b <= low_a):
            amount, leaving, top, p = low_b, out_b, head, tail
        else:
            amount, leaving, top, p = low_a, out_a, tail, head
        while tail != a:
            self.flow[tail] += -amount if tail < self.n_sources else amount
            tail = self.parent[tail]
        while head != a:
            self.flow[head] += amount if head < self.n_sources else -amount
            head = self.parent[head]
        if self.anchor[p] != p:
            self.enlist(p)
        x = top
        while p != leaving:  # turn the path from the new arc to the leaving one upside down
            above = self.parent[x]
            self.detach(x)
            self.attach(x, p)
            self.flow[x], amount = amount, self.flow[x]
            self.arc_cost[x], cost = cost, self.arc_cost[x]
            p, x = x, above
        x, moved = top, 0
        while True:
            self.follow_parent(x)
            moved += 1
            if not self.n_children[x] and x != top:
                self.unlist(x)  # which leaves `after[x]` as it is
            if self.child[x] >= 0:
                x = self.child[x]
                continue
            while x != top and self.after[x] < 0:
                x = self.parent[x]
            if x == top:
                return moved
            x = self.after[x]

    def optimise(self, work: cython.longlong) -> bool:
        """Pivot for about so many steps. True once no arc improves the flow."""
        m = self.tail.shape[0]
        total = m + self.n_sources  # after the real arcs come those from sources to the root
        block: i32 = 16 + int(total**0.5) // 12
        floor: double = 0.0
        if self.pivots > MOST_PIVOTS * total:
            floor = 1e-12 * np.abs(np.asarray(self.cost)).max(initial=0.0)
        idle = 0
        with cython.nogil:
            while (work > 0 or idle) and idle < total:
                best_tier, best, best_tail, best_head, best_cost = 0, 0.0, -1, -1, 0.0
                size = 1 if self.fresh else block
                self.fresh = max(self.fresh - 1, 0)
                for _ in range(size):
                    e = self.cursor
                    self.cursor = e + 1 if e + 1 < total else 0
                    tail, head, cost = e - m, self.root, 0.0
                    if e < m:
                        tail, head, cost = self.tail[e], self.head[e], self.cost[e]
                    a, b = self.anchor[tail], self.anchor[head]
                    tier = self.tier[a] - self.tier[b]
                    here = self.potential[a] + self.offset[tail]
                    there = self.potential[b] + self.offset[head]
                    reduced = cost + here - there
                    if ((tier < best_tier) | ((tier == best_tier) & (reduced < best))) and (
                        tier < 0 or reduced < -1e-12 * (abs(here) + abs(there)) - floor
                    ):
                        best_tier, best = tier, reduced
                        best_tail, best_head, best_cost = tail, head, cost
                idle, work = idle + size, work - size
                if best_tail >= 0:
                    self.pivots += 1
                    idle, work = 0, work - self.pivot(best_tail, best_head, best_cost)
        return idle >= total

    def prices(self) -> Any:
        """The dual values; infinite where demand is unmet, or supply is wanted for such demand."""
        for x in range(self.root):
            if self.anchor[x] != x:
                self.follow_parent(x)
        return np.where(np.asarray(self.tier) > 0, np.inf, self.potential)[: self.root]

    def shipments(self) -> tuple[Any, Any, Any]:
        """The sources, sinks and amounts of the real arcs that carry flow."""
        parent, flow = np.asarray(self.parent), np.asarray(self.flow)
        x = np.flatnonzero((parent != self.root) & (flow > 0))
        return np.minimum(x, parent[x]), np.maximum(x, parent[x]), flow[x]
