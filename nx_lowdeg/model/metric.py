"""What the search needs of a metric beyond the public protocol."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..kernels.oracles import Listed, Oracle
from .edges import Edges, Floats, Ints, among, concat, finite, lightest_forest
from .protocols import Metric

MAX_SORTED = 48  # the kernels keep near neighbours in sorted lists, which suits only short ones


class BaseMetric(Metric):
    """A metric in which an infinite distance means that there is no edge."""

    complete = True
    """Whether any two nodes that are connected at all have an edge, as adoption needs."""

    integral = False
    """Whether all weights are whole numbers."""

    unit = 1.0
    """What one unit of distance is in the caller's terms."""

    @property
    def n_edges(self) -> int:
        """How many edges `edges` goes through."""
        return len(self) * (len(self) - 1) // 2

    def between(self, u: Ints, v: Ints) -> Edges:
        u, v = np.ascontiguousarray(u, np.int32), np.ascontiguousarray(v, np.int32)
        return Edges(u, v, self.distances(u, v))

    def oracle(self) -> Oracle | None:
        """All distances for compiled code, if each is cheap to find."""
        return None

    def localised(self) -> tuple[BaseMetric, Ints | None]:
        """The same with near nodes numbered close together, if known, and their old numbers."""
        return self, None

    def without(self, forbidden: Edges) -> BaseMetric:
        """The same with some edges, in canonical form, taken out."""
        return Without(self, forbidden)


def unaffected(lightest: Edges, penalties: Floats) -> Edges:
    """The edges of a minimum spanning forest that stay in one, since no penalty touches them."""
    is_free = penalties == 0
    return lightest[is_free[lightest.u] & is_free[lightest.v]]


def from_table(nodes: Ints, found: Ints, weight: Floats) -> Edges:
    """Edges from each node to its row of neighbours, in which -1 is padding."""
    return Edges(np.repeat(nodes, found.shape[1]), found.ravel(), weight.ravel())[
        found.ravel() >= 0
    ]


class Without(BaseMetric):
    """Keeps a metric's fast ways for all but the nodes that forbidden edges touch."""

    complete = False

    def __init__(self, metric: BaseMetric, forbidden: Edges) -> None:
        self.metric, self.forbidden, self.integral = metric, forbidden, metric.integral
        count = np.bincount(np.concatenate([forbidden.u, forbidden.v]))
        busier = np.where(count[forbidden.u] >= count[forbidden.v], forbidden.u, forbidden.v)
        self.cover = np.unique(busier)
        self.count = np.pad(count, (0, len(metric) - len(count)))

    def __len__(self) -> int:
        return len(self.metric)

    def distances(self, u: Ints, v: Ints) -> Floats:
        edges = self.metric.between(u, v)
        suspects = np.flatnonzero(self.count[u] * self.count[v])
        edges.weight[suspects[among(edges[suspects], self.forbidden)]] = np.inf
        return edges.weight

    def spanning_tree(self, penalties: Floats | None = None) -> Edges:
        n = len(self)

        def batches() -> Iterator[Edges]:
            outside = np.zeros(n) if penalties is None else penalties.copy()
            outside[self.cover] = np.inf
            yield self.metric.spanning_tree(outside)
            for x in self.cover:
                others = np.delete(np.arange(n, dtype=np.int32), x)
                yield finite(self.between(np.full(n - 1, x, np.int32), others))

        return lightest_forest(n, batches(), penalties)

    def neighbors(self, nodes: Ints, k: int, penalties: Floats) -> Edges:
        touched = self.count[nodes] > 0
        return concat(
            self.metric.neighbors(nodes[~touched], k, penalties),
            super().neighbors(nodes[touched], k, penalties),
        )

    def oracle(self) -> Oracle | None:
        inner, banned = self.metric.oracle(), self.forbidden
        if inner is None:
            return None
        return Listed(len(self), banned.u, banned.v, np.full(len(banned), np.inf), inner)
