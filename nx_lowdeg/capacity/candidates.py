"""The candidate links of the search with capacities.

Each node lists its nearest nodes and roots. In a cluster, the nearest nodes all lie in that
cluster. So a node can also list its nearest in ever sparser random samples of the nodes, which
gives it a few *far* candidates at every scale of distance, as in a skip list.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..kernels.oracles import Dense, Listed, Oracle
from ..kernels.sorting import smallest
from ..model.budget import Budget
from ..model.edges import Edges, Floats, Ints, concat, distinct, finite
from ..model.metric import MAX_SORTED
from .network import Network

TABLE_NODES = 1000  # Up to this many nodes, all distances go in a table, which is faster to ask.
ROOT_PAIRS = 2_000_000  # List at most this many links to roots, to save memory.


@dataclass(frozen=True)
class CandidateParameters:
    """More candidates make each step of the search slower, and take memory.

    Attributes
    ----------
    neighbors
        The nearest nodes that each node lists.
    roots
        The nearest roots that each node lists, if no root can be full.
    thinning
        Each sample is this many times smaller than the one before.
    groups
        The nodes are split into this many groups with different samples, so that far candidates
        do not all end at the same few nodes.
    sparse_radius
        In a sparse graph, a link is long if it exceeds the node's cheapest by this many times the
        usual spread of costs.
    least_clustering
        Below this `Candidates.clustering`, the nodes count as evenly spread.
    """

    neighbors: int = 18
    roots: int = 3
    thinning: float = 1.6
    groups: int = 6
    sparse_radius: float = 10
    least_clustering: float = 0.05


PARAMETERS = CandidateParameters()


class Lists(NamedTuple):
    """Links by rising cost. Those of node x are at `start[x]` and up to `start[x + 1]`."""

    start: Ints
    end: Ints
    cost: Floats

    @classmethod
    def of(cls, arcs: Edges, n: int) -> Lists:
        """List each arc once, under its node `u`."""
        arcs = _sorted(arcs)
        return cls(np.searchsorted(arcs.u, np.arange(n + 1)).astype(np.int32), arcs.v, arcs.weight)

    def arcs(self) -> Edges:
        tails = np.repeat(np.arange(len(self.start) - 1, dtype=np.int32), np.diff(self.start))
        return Edges(tails, self.end, self.cost)


class Candidates:
    """The links that the search tries, and the scales of their costs.

    Attributes
    ----------
    nodes, roots
        Each node's links to nodes that are not roots, and its links to roots.
    backbone
        A minimum spanning forest of the nodes that are not roots.
    home, distance
        By node, its nearest root and the cost of that link; or -1 and 0 if it has no such link.
    scale
        By node, a typical difference between the costs of its cheapest links.
    radius
        By node, the cost above which a link is *long*, because it leaves the node's cluster.
    clustering
        From 0 to 1, how much of the spread of a tree's costs is due to long links.
    long_scale
        The typical amount by which a long link exceeds the radius.
    """

    def __init__(self, network: Network, known: Edges, penalties: Floats) -> None:
        """List the links of `known`, and each node's cheapest under the penalties."""
        self.network, n, is_root = network, len(network), network.is_root
        self.others = np.flatnonzero(~is_root).astype(np.int32)
        # A tree without the roots joins the clusters even where each has a root of its own.
        self.backbone = network.metric.spanning_tree(np.where(is_root, np.inf, 0))
        known = _both_ways(distinct(known, self.backbone))
        known = known[~is_root[known.u]]
        self.roots = Lists.of(concat(self._root_links(), known[is_root[known.v]]), n)
        self.nodes = self._near_links(known[~is_root[known.v]], penalties)
        has_root = np.diff(self.roots.start) > 0
        nearest = self.roots.start[:-1][has_root]
        self.home, self.distance = np.full(n, -1, np.int32), np.zeros(n)
        self.home[has_root] = self.roots.end[nearest]
        self.distance[has_root] = self.roots.cost[nearest]
        self._measure_scales()

    def add_far_links(self, random: np.random.Generator, budget: Budget) -> None:
        """Give each node some far candidates."""
        p, network, others = PARAMETERS, self.network, self.others
        found = [self.nodes.arcs()]
        for group in np.array_split(random.permutation(others), p.groups):
            size = 2 * len(others) // p.neighbors
            while size and budget.remaining > 0:
                hidden = np.full(len(network), np.inf)
                hidden[random.choice(others, size, replace=False)] = 0
                found.append(network.metric.neighbors(np.sort(group), 1, hidden))
                size = int(size / p.thinning)
        self.nodes = Lists.of(concat(*found), len(network))

    def add_links(self, edges: Edges) -> None:
        """List these edges at both ends, except those at a root."""
        is_root = self.network.is_root
        arcs = _both_ways(edges[~(is_root[edges.u] | is_root[edges.v])])
        self.nodes = Lists.of(concat(self.nodes.arcs(), arcs), len(self.network))

    def cheapest(self, count: int) -> Edges:
        """Return each node's link to its nearest root, and its `count` cheapest other links."""
        arcs, fed = self.nodes.arcs(), np.flatnonzero(self.home >= 0)
        rank = np.arange(len(arcs), dtype=np.int32) - self.nodes.start[arcs.u]
        return concat(arcs[rank < count], Edges(fed, self.home[fed], self.distance[fed]))

    def with_all_links_of(self, nodes: Ints) -> Lists:
        """Return a copy of the lists between nodes, in which these nodes have all their links."""
        n, hidden = len(self.network), np.where(self.network.is_root, np.inf, 0)
        every = self.network.metric.neighbors(nodes, n, hidden)
        return Lists.of(concat(self.nodes.arcs(), every), n)

    def oracle(self) -> Oracle:
        """Return an oracle for link costs. Where distances are slow, it knows only candidates."""
        metric, n = self.network.metric, len(self.network)
        if n <= TABLE_NODES:
            table = np.full((n, n), np.inf)
            for edges in metric.edges():
                table[edges.u, edges.v] = table[edges.v, edges.u] = edges.weight
            return Dense(table)
        if (oracle := metric.oracle()) is not None:
            return oracle
        edges = distinct(self.nodes.arcs(), self.roots.arcs())
        return Listed(n, edges.u, edges.v, edges.weight, Oracle())

    def _near_links(self, known: Edges, penalties: Floats) -> Lists:
        network, n = self.network, len(self.network)
        hidden = np.where(network.is_root, np.inf, penalties)
        ends, costs, counts = [], [], np.zeros(n + 1, np.int32)
        for batch in np.array_split(self.others, min(1 + n // 5000, 20)):  # This saves memory.
            nearest = network.metric.candidates(batch, PARAMETERS.neighbors, hidden)
            arcs = _sorted(concat(nearest, known[np.isin(known.u, batch)]))
            ends.append(arcs.v)
            costs.append(arcs.weight)
            counts[1:] += np.bincount(arcs.u, minlength=n)
        return Lists(np.cumsum(counts, dtype=np.int32), np.concatenate(ends), np.concatenate(costs))

    def _root_links(self) -> Edges:
        """Return the links to all roots that memory allows, or to a few if no root can be full."""
        network, others = self.network, self.others
        metric, roots, loads = network.metric, network.roots, network.loads
        can_be_overloaded = loads.capacity[roots] < loads.total
        can_be_full = can_be_overloaded | (network.limits[roots] < len(others))
        count = len(roots) if can_be_full.any() else min(len(roots), PARAMETERS.roots)
        if not metric.is_sparse and len(others) * len(roots) <= ROOT_PAIRS:
            links = finite(metric.between(others.repeat(len(roots)), np.tile(roots, len(others))))
            return links[smallest(links.u, links.weight, np.full(len(network), count, np.int32))]
        if not metric.is_sparse:
            count = min(count, max(ROOT_PAIRS // len(others), PARAMETERS.roots), MAX_SORTED)
        return metric.neighbors(others, count, np.where(network.is_root, 0, np.inf))

    def _measure_scales(self) -> None:
        """Set `scale`, `radius`, `clustering` and `long_scale`.

        A node's *spread* is the cost of its ninth cheapest link less that of its cheapest.
        """
        n, backbone, (start, _, cost) = len(self.network), self.backbone, self.nodes
        first, last = start[:-1], np.minimum(start[:-1] + 8, start[1:] - 1)
        has_two = first < last
        spread = cost[last[has_two]] - cost[first[has_two]]
        usual = float(np.median(spread[spread > 0])) if spread.any() else 1.0
        self.scale, self.radius = np.full(n, usual), np.full(n, np.inf)
        self.scale[has_two] = (usual + np.minimum(spread, 30 * usual)) / 2
        self.radius[has_two] = cost[last[has_two]] + spread
        if self.network.metric.is_sparse:
            # A node has so few links that its ninth, or its last, may itself be long.
            cheapest = cost[first[has_two]]
            self.radius[has_two] = cheapest + np.minimum(
                2 * spread, PARAMETERS.sparse_radius * usual
            )
        excess = backbone.weight - np.minimum(self.radius[backbone.u], self.radius[backbone.v])
        excess = excess[excess > 0]
        self.clustering = float(excess.sum() / (excess.sum() + self.scale.sum()))
        if self.clustering >= PARAMETERS.least_clustering:
            self.long_scale = float((excess / excess.sum() * excess).sum())
        else:
            self.clustering, self.long_scale = 0.0, 0.0
            self.radius[:] = np.inf


def _both_ways(edges: Edges) -> Edges:
    return concat(edges, Edges(edges.v, edges.u, edges.weight))


def _sorted(arcs: Edges) -> Edges:
    """Sort arcs by their node `u` and then by weight, and drop repeated ones."""
    arcs = arcs[np.unique(arcs.u.astype(np.int64) << 32 | arcs.v, return_index=True)[1]]
    return arcs[np.lexsort((arcs.weight, arcs.u))]
