"""Shortest-path distances in a sparse graph, without a table of them.

References
----------
.. [1] K. Mehlhorn, "A faster approximation algorithm for the Steiner problem in graphs",
   Information Processing Letters 27 (1988), 125-128.
"""

from __future__ import annotations

import threading
from collections.abc import Iterator
from copy import copy
from dataclasses import replace

import numpy as np

from ..kernels.boruvka import minimum_forest
from ..kernels.oracles import Listed, Oracle
from ..kernels.sets import components
from ..kernels.sorting import stable_order
from ..kernels.trees import incidence
from ..model.arithmetic import ROUNDING, margin
from ..model.bottlenecks import Ceilings
from ..model.caching import cached_property
from ..model.edges import (
    NO_EDGES,
    Edges,
    Floats,
    Index,
    Ints,
    among,
    concat,
    degrees,
    distinct,
    finite,
    lightest_forest,
    penalised,
    split,
)
from ..model.metric import MAX_SORTED, BaseMetric, PassingOver, from_table, unaffected
from ._dijkstra import Roads, ViaLandmarks
from .subset import Subset

_LANDMARKS = 1000  # More give closer estimates, in time and memory that grow as their square.
_FAN_OUT = 24  # the roads of a hub that a search for neighbours follows, the likeliest first


class ShortestPaths(BaseMetric):
    is_triangular = is_thread_safe = True

    def __init__(self, n: int, roads: Edges, integral: bool) -> None:
        self.n, self.roads, self.integral = n, roads, integral
        self.start, edge = incidence(n, roads.u, roads.v)
        self.origin = np.repeat(np.arange(n, dtype=np.int32), np.diff(self.start))
        self.target, self.weight = roads.u[edge] + roads.v[edge] - self.origin, roads.weight[edge]
        self.own = threading.local()  # each thread's `search`, and its last Voronoi diagram
        self.at_hub = np.flatnonzero(np.diff(self.start)[self.origin] > _FAN_OUT)
        self.forbidden, self.bans = NO_EDGES, Oracle()  # the pairs that searches pass over

    def __len__(self) -> int:
        return self.n

    @property
    def search(self) -> Roads:
        """The calling thread's kernel, whose working arrays cannot be shared."""
        if not hasattr(self.own, "search"):
            self.own.search = Roads(self.start, self.target, self.weight)
        search: Roads = self.own.search
        return search

    @property
    def pricing_work(self) -> int:
        return 30 * len(self.target)  # The search from each node seldom goes further.

    def parts(self, parts: list[Index]) -> list[BaseMetric]:
        roads = split(self.roads, parts, self.n)
        return [ShortestPaths(len(nodes), own, self.integral) for nodes, own in zip(parts, roads)]

    def path(self, u: int, v: int) -> list[int]:
        return self.search.path(u, v)

    def distances(self, u: Ints, v: Ints) -> Floats:
        """Each pair is measured from the end that is in more of them."""
        if len(u) < 4:
            return self.search.distances(u, v)
        count = np.bincount(np.append(u, v))
        source = np.where(count[u] >= count[v], u, v)
        order, out = stable_order(len(count), source), np.empty(len(u))
        out[order] = self.search.distances(source[order], (u + v - source)[order])
        return out

    def cheap_edges(self, ceilings: Ceilings) -> Iterator[Edges]:
        """By a search from each node, which turns back where nothing cheap can lie ahead."""
        penalties, stem = ceilings.penalties, ceilings.stem
        tree, (owner, length) = self._tree_of_all_pairs(penalties), self._voronoi(penalties)
        costs, replaced = penalised(tree, penalties), np.empty(len(tree))
        ceilings.seams.between(ceilings.position, tree.u, tree.v, replaced)
        excess = (np.max([replaced, stem[tree.u], stem[tree.v]], axis=0) - costs).max(initial=0)
        blur = 4 * ROUNDING * margin(self.n) * (costs.max(initial=0) + excess)
        ahead, first = length + penalties[owner], 0
        while first < self.n:
            slack = ceilings.slack()
            first, *found = self.search.cheap_pairs(
                first, ceilings, owner, ahead, slack, excess, blur + ROUNDING * self.n * abs(slack)
            )
            yield Edges(*found)

    def estimates(self) -> Oracle:
        """Through a sample of the nodes, which are joined where their Voronoi regions touch."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import dijkstra

        sample = np.random.default_rng(0).permutation(self.n)[:_LANDMARKS]
        owner, length = self.search.voronoi(np.where(np.isin(np.arange(self.n), sample), 0, np.inf))
        number = np.zeros(self.n + 1, np.int32)
        number[sample] = np.arange(len(sample))
        u, v, weight = self.roads.u, self.roads.v, self.roads.weight
        bridges = finite(
            distinct(Edges(number[owner[u]], number[owner[v]], length[u] + weight + length[v]))
        )
        graph = coo_array((bridges.weight, (bridges.u, bridges.v)), (len(sample), len(sample)))
        table = dijkstra(graph, directed=False)
        return ViaLandmarks(number[owner], length, np.minimum(table, table.T))

    def without(self, forbidden: Edges) -> BaseMetric:
        wary = copy(self)
        wary.forbidden = forbidden
        wary.bans = Listed(self.n, forbidden.u, forbidden.v, np.zeros(len(forbidden)), Oracle())
        return PassingOver(wary, forbidden)

    def _voronoi(self, penalties: Floats) -> tuple[Ints, Floats]:
        """The last is kept, since a search asks for a tree and for neighbours by turns."""
        own = self.own
        if not np.array_equal(getattr(own, "penalties", ()), penalties):
            own.diagram = self.search.voronoi(penalties)
            own.penalties = penalties.copy()
        diagram: tuple[Ints, Floats] = own.diagram
        return diagram

    @cached_property
    def lightest(self) -> Edges:
        return lightest_forest(self.n, [self.roads])

    def spanning_tree(self, penalties: Floats | None = None) -> Edges:
        tree = self._tree_of_all_pairs(penalties)
        if not len(self.forbidden):
            return tree
        penalties = np.zeros(self.n) if penalties is None else penalties
        return self._rejoined(tree[~among(tree, self.forbidden)], tree, penalties)

    def _tree_of_all_pairs(self, penalties: Floats | None) -> Edges:
        """The construction of [1], with each node's terminal hung on it at its penalty.

        Every edge of the tree joins two terminals whose Voronoi regions touch. Edges of the
        plain tree that no penalty touches are contracted first.
        """
        if penalties is None:
            return self.lightest
        owner, length = self._voronoi(penalties)
        settled = unaffected(self.lightest, penalties)
        count, piece = components(self.n, settled.u, settled.v)
        side = np.append(piece, -1).take(owner)
        roads = self.roads[side.take(self.roads.u) != side.take(self.roads.v)]
        bridges = Edges(
            owner[roads.u], owner[roads.v], length[roads.u] + roads.weight + length[roads.v]
        )
        taken = np.flatnonzero((owner != np.arange(self.n)) & (owner >= 0) & (penalties < np.inf))
        edges = concat(bridges, Edges(taken, owner[taken], length[taken]))
        costs = penalised(edges, penalties)
        edges, costs = edges[costs < np.inf], costs[costs < np.inf]
        return concat(settled, edges[minimum_forest(count, piece[edges.u], piece[edges.v], costs)])

    def _rejoined(self, kept: Edges, tree: Edges, penalties: Floats) -> Edges:
        """Borůvka's algorithm, on the pieces that the tree's allowed edges leave."""
        owner, length = self._voronoi(penalties)
        ahead, component = length + penalties[owner], components(self.n, tree.u, tree.v)[1]
        is_open = penalties < np.inf
        while len(kept) < len(tree):
            piece = components(self.n, kept.u, kept.v)[1]
            # The largest piece of a component is the dearest to search, and the others find it.
            size, largest = np.bincount(piece)[piece], np.zeros(self.n, np.int64)
            np.maximum.at(largest, component, rank := size * self.n + piece)
            nodes = np.flatnonzero(is_open & (rank < largest[component])).astype(np.int32)
            if not len(nodes):
                break
            bans = self.forbidden[piece[self.forbidden.u] != piece[self.forbidden.v]]
            is_alone = degrees(bans, self.n)[nodes] > 0
            order = np.argsort(
                group := np.where(is_alone, self.n + nodes, piece[nodes]), kind="stable"
            )
            first = np.flatnonzero(np.diff(group[order], prepend=-1, append=-1)).astype(np.int32)
            ways = self.search.ways_out(penalties, ahead, piece, (nodes[order], first), self.bans)
            is_open[nodes[ways[0][piece[nodes]] < 0]] = False
            kept = lightest_forest(self.n, [concat(kept, Edges(*ways)[ways[0] >= 0])], penalties)
        return kept

    def neighbors(self, nodes: Ints, k: int, penalties: Floats) -> Edges:
        if k > MAX_SORTED:
            return super().neighbors(nodes, k, penalties)
        owner, length = self._voronoi(penalties)
        ahead, search = length + penalties[owner], self.search
        if len(at_hub := self.at_hub):
            order, promise = np.arange(len(self.target)), ahead[self.target[at_hub]]
            order[at_hub] = at_hub[np.lexsort((self.weight[at_hub] + promise, self.origin[at_hub]))]
            search = Roads(self.start, self.target[order], self.weight[order])
        fan_out = max(k, _FAN_OUT) + int(degrees(self.forbidden, self.n).max(initial=0))
        return from_table(nodes, *search.nearest(penalties, ahead, nodes, k, fan_out, self.bans))


class Terminals(Subset):
    """Shortest paths between some of the nodes, whose pricing stays as local as that of all."""

    @property
    def pricing_work(self) -> int:
        return self.metric.pricing_work

    def cheap_edges(self, ceilings: Ceilings) -> Iterator[Edges]:
        everywhere = ceilings.of(np.searchsorted(self.nodes[:-1], np.arange(len(self.metric))))
        everywhere = replace(everywhere, penalties=self.widened(ceilings.penalties))
        return map(self.renumbered, self.metric.cheap_edges(everywhere))
