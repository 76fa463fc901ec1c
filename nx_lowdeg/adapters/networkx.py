"""networkx graphs."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np

from ..model.edges import Edges, Index
from ._adjacency import entries
from .attributes import Written, from_records
from .native import Native
from .shared import ABSENT, attribute_weights, called, check_weight_name, refuse_directed


class NetworkxAdapter(Native):
    def __init__(self, graph: Any) -> None:
        self.graph, self.nodes = graph, list(graph)
        self.data: list[Any] = []  # by row, as are the keys of a multigraph
        self.keys: list[Hashable] | None = None
        if graph.is_directed():
            self.form = "arcs"

    @classmethod
    def accepts(cls, graph: Any) -> bool:
        return isinstance(graph, nx.Graph)

    def read(self, weight: Any) -> tuple[Any, Any, Any]:
        check_weight_name(weight, "networkx")
        name = None if callable(weight) else weight
        u, v, values = self._walk(name, ABSENT)
        if callable(weight):
            ends = ([self.nodes[x] for x in end.tolist()] for end in (u, v))
            return u, v, called(weight, zip(*ends, self.data))
        if name is None or not values:
            return u, v, None
        return u, v, attribute_weights(name, values, self.data, self.nodes, u, v)

    def scan(self, name: Hashable, default: Any) -> tuple[Any, Any, list[Any]]:
        """An undirected graph's edges but loops, in the order of `graph.edges`, with a value."""
        if self.form == "arcs":
            raise refuse_directed()
        return self._walk(name, default)

    def _walk(self, name: Hashable, default: Any) -> tuple[Any, Any, list[Any]]:
        index = {node: x for x, node in enumerate(self.nodes)}
        adjacency, directed = dict(self.graph.adjacency()), self.form == "arcs"
        rows = [adjacency[node] for node in self.nodes]
        if not self.graph.is_multigraph():
            u, v, self.data, values = entries(rows, index, name, default, directed)
            return u, v, values
        u, v, bundles, _ = entries(rows, index, None, None, directed)
        self.keys = list(chain.from_iterable(bundles))
        self.data = [data for bundle in bundles for data in bundle.values()]
        counts = np.fromiter(map(len, bundles), int, len(bundles))
        return u.repeat(counts), v.repeat(counts), [data.get(name, default) for data in self.data]

    def edge_attributes(self) -> Sequence[Hashable]:
        return list(self.data[0]) if self.data else ()

    def edge_values(self, name: Hashable, rows: Index) -> Sequence[Any]:
        return [self.data[row].get(name) for row in rows.tolist()]

    def node_attributes(self) -> Sequence[Hashable]:
        return list(self.graph.nodes[self.nodes[0]]) if self.nodes else ()

    def node_values(self, name: str) -> Sequence[Any] | None:
        data = [data for _, data in self.graph.nodes(data=True)]
        return [d.get(name) for d in data] if any(name in d for d in data) else None

    def declared_crs(self) -> Any:
        return self.graph.graph.get("crs")

    def edge_ids(self, rows: Index) -> Any:
        if self.keys is None:
            return None
        return tuple(self.keys[row] if row >= 0 else None for row in rows.tolist())

    def write(
        self, edges: Edges, rows: Index | None, values: Mapping[str, Sequence[Any]]
    ) -> Written:
        assert rows is not None
        data = [dict(self.data[row]) if row >= 0 else {} for row in rows.tolist()]
        for name, column in values.items():
            _set_values(data, name, column)
        node_data = [dict(data) for _, data in self.graph.nodes(data=True)]
        graph, keys = self.graph, self.edge_ids(rows)
        kind = graph.to_undirected_class() if self.form == "arcs" else type(graph)
        own = dict(graph.graph)
        return Written(
            partial(build, kind, own, self.nodes, node_data, edges, data, keys),
            partial(from_records, own, node_data, data),
        )


def build(
    kind: Any,
    attributes: Mapping[Any, Any],
    nodes: Sequence[Hashable],
    node_data: Sequence[Any],
    edges: Edges,
    edge_data: Sequence[Any],
    keys: Sequence[Hashable] | None = None,
) -> Any:
    tree = kind()
    tree.graph.update(attributes)
    tree.add_nodes_from(zip(nodes, node_data))
    ends = [[nodes[x] for x in end.tolist()] for end in (edges.u, edges.v)]
    tree.add_edges_from(zip(*ends, edge_data) if keys is None else zip(*ends, keys, edge_data))
    return tree


def build_weighted(
    nodes: Sequence[Hashable], edges: Edges, weights: Any, pos: Any = None, paths: Any = ()
) -> Any:
    """A tree for an input that has labels or coordinates, but no graph type of its own."""
    node_data = [{}] * len(nodes) if pos is None else [{"pos": tuple(p)} for p in pos.tolist()]
    data = [{"weight": weight} for weight in weights.tolist()]
    _set_values(data, "path", paths)
    return build(nx.Graph, {}, nodes, node_data, edges, data)


def _set_values(data: Sequence[dict[str, Any]], name: str, column: Sequence[Any]) -> None:
    for attributes, value in zip(data, column):
        if value is not None:
            attributes[name] = value


ADAPTERS = (NetworkxAdapter,)
