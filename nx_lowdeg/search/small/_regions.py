# mypy: disable-error-code="valid-type, untyped-decorator"
"""Cutting small regions out of a tree on a core, and putting better ones back."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import double, int as i32

from ...kernels.frontier import Frontier
from ...kernels.linkcut import LinkCut
from ...kernels.trees import incidence, root


@cython.final
@cython.cclass
class Regions:
    u: i32[::1]
    v: i32[::1]
    piece: i32[::1]
    length: double[::1]
    start: i32[::1]
    edge: i32[::1]
    frontier: Frontier
    chosen: cython.uchar[::1]
    parent: i32[::1]
    entry: i32[::1]  # a piece's subtree is `size` places from here, in preorder
    size: i32[::1]

    def __init__(self, core: Any, length: Any) -> None:
        """Regions grow along the edges of least `length`."""
        self.u, self.v, self.piece, self.length = core.u, core.v, core.piece, length
        self.start, self.edge = incidence(len(core.room), core.u, core.v)
        self.frontier = Frontier(len(core.room))

    def plant(self, core: Any, tree: Any) -> None:
        """Work on this tree from now on. `replace` changes it in place."""
        order: i32[::1]
        order, self.parent, _ = root(core.n_pieces, core.a[tree], core.b[tree])
        self.chosen, self.size = tree.view(np.uint8), np.ones(core.n_pieces, np.int32)
        self.entry = np.empty(core.n_pieces, np.int32)
        total: i32 = 0
        with cython.nogil:
            for i in range(order.shape[0]):  # at first, `entry` is relative to the parent's
                p = order[i]
                if self.parent[p] < 0:
                    self.entry[p], total = total, total + self.size[p]
                else:
                    self.entry[p] = self.size[self.parent[p]]
                    self.size[self.parent[p]] += self.size[p]
            for i in range(order.shape[0] - 1, -1, -1):
                p = order[i]
                if self.parent[p] >= 0:
                    self.entry[p] += self.entry[self.parent[p]]

    def cut(self, seeds: i32[::1], most: i32) -> tuple[Any, Any, Any]:
        """Disjoint regions of up to `most` nodes, around those seeds that no earlier one took.

        Gives where each region starts in the list of their edges, that list, and for each node a
        node of its region that stands for what it is joined to by the tree's other edges.
        """
        n = self.piece.shape[0]
        owner: i32[::1] = np.full(n, -1, np.int32)
        label: i32[::1] = np.zeros(n, np.int32)
        start: i32[::1] = np.zeros(seeds.shape[0] + 1, np.int32)
        edges: i32[::1] = np.empty(self.u.shape[0], np.int32)
        nodes: i32[::1] = np.empty(most, np.int32)
        below: i32[::1] = np.empty(2 * most, np.int32)
        count, k = 0, 0
        with cython.nogil:
            for s in range(seeds.shape[0]):
                if owner[seeds[s]] >= 0:
                    continue
                size = self.grow(seeds[s], nodes, owner)
                n_cuts = 0
                for i in range(size):
                    x = nodes[i]
                    for j in range(self.start[x], self.start[x + 1]):
                        e = self.edge[j]
                        if self.u[e] == x and owner[self.v[e]] == seeds[s] and self.chosen[e]:
                            is_child: cython.bint = (
                                self.parent[self.piece[x]] == self.piece[self.v[e]]
                            )
                            below[n_cuts] = x if is_child else self.v[e]
                            n_cuts += 1
                self.name_pieces(nodes, size, below, n_cuts, label)
                for i in range(size):
                    x = nodes[i]
                    for j in range(self.start[x], self.start[x + 1]):
                        e = self.edge[j]
                        y = self.v[e]
                        if self.u[e] == x and owner[y] == seeds[s] and label[x] != label[y]:
                            edges[k], k = e, k + 1
                if k > start[count]:
                    count += 1
                    start[count] = k
        return np.asarray(start)[: count + 1], np.asarray(edges)[:k], np.asarray(label)

    @cython.cfunc
    @cython.nogil
    def grow(self, seed: i32, nodes: i32[::1], owner: i32[::1]) -> i32:
        """Dijkstra's algorithm among the nodes without an owner. Returns how many it took."""
        self.frontier.reset()
        self.frontier.offer(seed, 0.0, -1)
        size = 0
        while self.frontier.size and size < nodes.shape[0]:
            x = self.frontier.pop()
            nodes[size], owner[x], size = x, seed, size + 1
            for j in range(self.start[x], self.start[x + 1]):
                e = self.edge[j]
                y = self.u[e] + self.v[e] - x
                if owner[y] < 0:
                    self.frontier.offer(y, self.frontier.key[x] + self.length[e], x)
        return size

    @cython.cfunc
    @cython.nogil
    def name_pieces(
        self, nodes: i32[::1], size: i32, below: i32[::1], n_cuts: i32, label: i32[::1]
    ) -> cython.void:
        """Name each node after the lower end of the nearest cut edge above it, if there is one."""
        top = -1
        for i in range(size):
            x, name, deepest = nodes[i], -1, -1
            place = self.entry[self.piece[x]]
            for j in range(n_cuts):
                p = self.piece[below[j]]
                if deepest < self.entry[p] <= place < self.entry[p] + self.size[p]:
                    name, deepest = below[j], self.entry[p]
            if name < 0 and top < 0:
                top = x
            label[x] = top if name < 0 else name

    def replace(self, start: i32[::1], edges: i32[::1], wanted: cython.uchar[::1]) -> None:
        """Give each region its wanted edges, unless with the earlier ones' they close a cycle."""
        forest: LinkCut = LinkCut(np.asarray(self.parent))
        with cython.nogil:
            for r in range(start.shape[0] - 1):
                low, high = start[r], start[r + 1]
                for i in range(low, high):
                    if self.chosen[edges[i]] and not wanted[i]:
                        self.toggle(forest, edges[i], False)
                stop = low
                while stop < high and (
                    self.chosen[edges[stop]]
                    or not wanted[stop]
                    or self.toggle(forest, edges[stop], True)
                ):
                    stop += 1
                if stop == high:
                    for i in range(low, high):
                        self.chosen[edges[i]] = wanted[i]
                    continue
                for i in range(low, stop):
                    if wanted[i] and not self.chosen[edges[i]]:
                        self.toggle(forest, edges[i], False)
                for i in range(low, high):
                    if self.chosen[edges[i]] and not wanted[i]:
                        self.toggle(forest, edges[i], True)

    @cython.cfunc
    @cython.nogil
    def toggle(self, forest: LinkCut, e: i32, present: cython.bint) -> cython.bint:
        """Link or cut an edge. False, and no change, if it would close a cycle."""
        p, q = self.piece[self.u[e]], self.piece[self.v[e]]
        if not present:
            forest.cut(p, q)
        elif forest.connects(p, q):
            return False
        else:
            forest.link(p, q)
        return True
