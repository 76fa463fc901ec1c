"""The numbers that the algorithms give the nodes.

On large inputs most time goes in waiting for memory. So where a metric knows an order in which near
nodes lie close together, the problem is posed in that order, and the answer is translated back.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ..model.edges import Edges, Index, Ints
from ..model.metric import BaseMetric

MIN_NODES = 50_000  # fewer fit in the cache, so renumbering them would only cost time


class Numbering:
    def __init__(self, metric: BaseMetric, labels: Sequence[Hashable]) -> None:
        self.labels = labels
        self.metric, self.order = metric.localised() if len(metric) >= MIN_NODES else (metric, None)

    def label(self, x: int) -> Hashable:
        return self.labels[x if self.order is None else self.order[x]]

    def values_in(self, by_node: Any) -> Any:
        return by_node if self.order is None else by_node[self.order]

    def values_out(self, by_node: Any) -> Any:
        if self.order is None:
            return by_node
        values = np.empty_like(by_node)
        values[self.order] = by_node
        return values

    def edges_in(self, edges: Edges) -> Edges:
        if self.order is None or not len(edges):
            return edges
        place = self.values_out(np.arange(len(self.order)))
        return Edges(place[edges.u], place[edges.v], edges.weight)

    def nodes_in(self, nodes: Ints) -> Ints:
        """In rising order, if they came so."""
        if self.order is None or not len(nodes):
            return nodes
        return np.flatnonzero(np.isin(self.order, nodes)).astype(np.int32)

    def edges_out(self, edges: Edges) -> Edges:
        return Edges(self.nodes_out(edges.u), self.nodes_out(edges.v), edges.weight)

    def nodes_out(self, nodes: Index) -> Index:
        return nodes if self.order is None else self.order.take(nodes)
