# mypy: disable-error-code="valid-type, untyped-decorator"
"""Borůvka's minimum spanning tree of points, under node penalties.

Each round finds every group's cheapest edge to another. A point's stored near neighbours mostly
settle that; the k-d tree is searched only from points that might still beat their group's best.
Threads share `bound` without a lock. Whatever is written there is the cost of a real edge, so a
lost update can only prune less, and the tree does not depend on the threads.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import bint, double, int as i32

from ..kernels import check_signals
from ..kernels.sets import DisjointSets
from ._kdtree import KDTree, Query

INF = cython.declare(double, np.inf)
FARTHER = cython.declare(double, 1.5)  # looking beyond the group's best spares later searches


@cython.final
@cython.cclass
class PointForest:
    tree: KDTree
    neighbor: i32[:, ::1]
    length: double[:, ::1]
    penalty: double[::1]
    penalised: bint
    group: i32[::1]
    cell_group: i32[::1]  # the group of all of a cell's points, or -1; -2 if all are left out
    near: i32[::1]  # the nearest point of another group; -1 if not known; -2 if not in the list
    low: double[::1]  # its cost, or a lower bound on it
    bound: double[::1]  # by group
    ends: i32[:, ::1]
    weight: double[::1]
    n_edges: i32
    n_groups: i32
    penalties: object

    def __init__(
        self, tree: KDTree, neighbor: Any, length: Any, penalty: Any, n_groups: i32, group: Any
    ) -> None:
        """`neighbor` and `length` list each point's nearest. `group` joins some from the start."""
        n = tree.n
        self.tree, self.neighbor, self.length = tree, neighbor, length
        self.penalised, self.penalties = penalty is not None, None
        if self.penalised:
            self.penalty = penalty
            self.penalties = penalty, tree.summarise(penalty, np.minimum)
        self.group = group
        self.cell_group = np.full(2 * tree.n_leaves, -1, np.int32)
        self.near, self.low = np.full(n, -1, np.int32), np.zeros(n)
        self.bound = np.full(n_groups, np.inf)
        self.ends, self.weight = np.empty((2, n_groups), np.int32), np.empty(n_groups)
        self.n_edges, self.n_groups = 0, n_groups

    @cython.cfunc
    @cython.nogil
    def consult_list(self, i: i32) -> cython.void:
        j: i32
        k, own = self.neighbor.shape[1], self.group[i]
        if not self.penalised:
            for slot in range(k):
                j = self.neighbor[i, slot]
                if self.group[j] != own:
                    self.near[i], self.low[i] = j, self.length[i, slot]
                    return
            self.near[i], self.low[i] = -2, max(self.low[i], self.length[i, k - 1])
            return
        unlisted: double = self.length[i, k - 1] + self.penalty[i]
        best, low = -2, unlisted
        for slot in range(k):
            j = self.neighbor[i, slot]
            if self.group[j] == own:
                continue
            cost: double = self.length[i, slot] + (self.penalty[i] + self.penalty[j])
            if cost > low:
                continue
            if cost < low or (best >= 0 and 2 * abs(i - j) + (j > i) <= 2 * abs(i - best)):
                best, low = j, cost
        self.near[i], self.low[i] = best, max(self.low[i], low)

    def refresh(self, first: i32, stop: i32) -> None:
        """For the points of these leaves, renew from the lists what the last merge outdated."""
        with cython.nogil:
            for leaf in range(self.tree.n_leaves + first, self.tree.n_leaves + stop):
                shared = -2
                for i in range(self.tree.first[leaf], self.tree.stop[leaf]):
                    if self.penalised and self.penalty[i] == INF:
                        self.low[i] = INF
                        continue
                    own, j = self.group[i], self.near[i]
                    shared = own if shared == -2 or shared == own else -1
                    if j == -1 or (j >= 0 and self.group[j] == own):
                        self.consult_list(i)
                    if self.near[i] >= 0 and self.low[i] < self.bound[own]:
                        self.bound[own] = self.low[i]
                self.cell_group[leaf] = shared

    def summarise(self) -> None:
        for cell in range(self.tree.n_leaves - 1, 0, -1):
            left, right = self.cell_group[2 * cell], self.cell_group[2 * cell + 1]
            agree = left == right or min(left, right) == -2
            self.cell_group[cell] = max(left, right) if agree else -1

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def is_pending(self, i: i32) -> bint:
        return (self.low[i] <= self.bound[self.group[i]]) & (self.near[i] < 0) & (self.low[i] < INF)

    def pending(self, points: i32[::1]) -> Any:
        """Those of the points that may hold their group's best edge, and have yet to find it."""
        kept: i32[::1] = np.empty(points.shape[0], np.int32)
        count: i32 = 0
        with cython.nogil:
            for q in range(points.shape[0]):
                kept[count] = points[q]
                count += self.is_pending(points[q])
        return np.asarray(kept)[:count]

    def search(self, points: i32[::1], screen: Any, bans: Any) -> int:
        """Search from those of the points that are pending. Returns how many others it measured."""
        query: Query = Query(1, bans, self.penalties, (self.group, self.cell_group))
        if screen is not None:
            points = self.pending(points)
            query.screen(screen, np.asarray(points))
        with cython.nogil:
            leaf = self.tree.n_leaves
            for q in range(points.shape[0]):
                i = points[q]
                if not self.is_pending(i):
                    continue
                if i >= self.tree.stop[leaf]:
                    leaf = self.tree.leaf_of(i)
                own = self.group[i]
                limit = self.bound[own] * FARTHER
                query.begin(self.penalty[i] if self.penalised else 0.0, limit, own, q)
                self.tree.run(query, i, leaf)
                self.low[i] = query.cost[0]
                if query.found[0] >= 0:
                    self.near[i] = query.found[0]
                    if self.low[i] < self.bound[own]:
                        self.bound[own] = self.low[i]
        return query.work

    def merge(self) -> bool:
        """Join every group along its best edge. False when there is nothing left to do."""
        best: i32[::1] = np.full(self.n_groups, -1, np.int32)
        label: i32[::1] = np.empty(self.n_groups, np.int32)
        sets: DisjointSets = DisjointSets(self.n_groups)
        i: i32
        h: i32
        before, count = self.n_edges, 0
        group, near, low, bound = self.group, self.near, self.low, self.bound
        with cython.nogil:
            for i in range(group.shape[0]):
                g = group[i]
                if (near[i] < 0) | (low[i] > bound[g]):
                    continue
                h = best[g]
                if h < 0 or low[i] < low[h]:
                    best[g] = i
                elif low[i] == low[h]:
                    span, other = abs(i - near[i]), abs(h - near[h])
                    if span < other or (span == other and near[i] < min(h, near[h])):
                        best[g] = i
        check_signals()
        with cython.nogil:
            for g in range(self.n_groups):
                i = best[g]
                if i < 0:
                    continue
                a, b = sets.find(g), sets.find(self.group[self.near[i]])
                if a != b:
                    sets.parent[max(a, b)] = min(a, b)
                    self.ends[0, self.n_edges], self.ends[1, self.n_edges] = i, self.near[i]
                    self.weight[self.n_edges] = self.low[i]
                    if self.penalised:
                        self.weight[self.n_edges] = self.tree.space.distance(i, self.near[i])
                    self.n_edges += 1
        check_signals()
        with cython.nogil:
            for g in range(self.n_groups):
                if sets.parent[g] == g:
                    label[g], self.bound[count] = count, INF
                    count += 1
                else:
                    label[g] = label[sets.parent[g]]
            for i in range(group.shape[0]):
                group[i] = label[group[i]]
        self.n_groups = count
        return self.n_edges > before and count > 1

    def edges(self) -> Any:
        return *np.asarray(self.ends)[:, : self.n_edges], np.asarray(self.weight)[: self.n_edges]
