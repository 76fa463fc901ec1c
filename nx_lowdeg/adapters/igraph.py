"""igraph graphs."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import Any

import igraph
import numpy as np

from ..model.edges import Edges, Index
from .attributes import Written, from_columns
from .native import Native
from .shared import called, check_absent_weight, listed_weights


class IgraphAdapter(Native):
    takes_sequences = has_handles = True

    def __init__(self, graph: Any) -> None:
        if graph.is_directed():
            self.form = "arcs"
        self.graph, self.nodes = graph, range(graph.vcount())

    @classmethod
    def accepts(cls, graph: Any) -> bool:
        return isinstance(graph, igraph.Graph)

    def read(self, weight: Any) -> tuple[Any, Any, Any]:
        graph, m = self.graph, self.graph.ecount()
        u, v = self.pairs()
        if weight is None or not m:
            return u, v, None
        if callable(weight):
            return u, v, called(weight, ((*edge.tuple, edge.attributes()) for edge in graph.es))
        if isinstance(weight, str) or not isinstance(weight, Iterable):
            if weight in graph.edge_attributes():
                return u, v, graph.es[weight]
            check_absent_weight(weight, graph.edge_attributes())
            return u, v, None
        return u, v, listed_weights(weight, m)

    def pairs(self) -> tuple[Any, Any]:
        m = self.graph.ecount()
        ends = np.fromiter(chain.from_iterable(self.graph.get_edgelist()), np.int32, 2 * m)
        return ends[::2].copy(), ends[1::2].copy()

    def node_values(self, name: str) -> Sequence[Any] | None:
        return self.graph.vs[name] if name in self.graph.vertex_attributes() else None

    def aliases(self) -> Sequence[Hashable] | None:
        """`Graph.from_networkx` keeps the labels in `_nx_name`."""
        return self.node_values("name") or self.node_values("_nx_name")

    def node_attributes(self) -> Sequence[Hashable]:
        return self.graph.vertex_attributes()

    def handle_position(self, handle: Any) -> int:
        is_own = isinstance(handle, igraph.Vertex) and handle.graph is self.graph
        return handle.index if is_own else -1

    def edge_attributes(self) -> Sequence[Hashable]:
        return self.graph.edge_attributes()

    def edge_values(self, name: Hashable, rows: Index) -> Sequence[Any] | None:
        if name not in self.graph.edge_attributes() or not len(rows):
            return None
        return self.graph.es.select(rows.tolist())[name]

    def declared_crs(self) -> Any:
        return self.graph["crs"] if "crs" in self.graph.attributes() else None

    def edge_ids(self, rows: Index) -> Any:
        return rows

    def write(
        self, edges: Edges, rows: Index | None, values: Mapping[str, Sequence[Any]]
    ) -> Callable[[], Any]:
        assert rows is not None
        graph, old = self.graph, np.flatnonzero(rows >= 0)
        kept = graph.es.select(rows[old].tolist())
        columns: dict[Hashable, Any] = {}
        for name in dict.fromkeys([*graph.edge_attributes(), *values]):
            column = columns[name] = [None] * len(edges)
            if len(old) and name in graph.edge_attributes():
                for e, value in zip(old.tolist(), kept[name]):
                    column[e] = value
            for e, value in enumerate(values.get(name, ())):
                column[e] = column[e] if value is None else value
        own = {name: graph[name] for name in graph.attributes()}
        nodes = {name: graph.vs[name] for name in graph.vertex_attributes()}
        build = partial(
            graph.__class__,
            n=graph.vcount(),
            edges=list(zip(edges.u.tolist(), edges.v.tolist())),
            graph_attrs=own,
            vertex_attrs=nodes,
            edge_attrs=columns,
        )
        return Written(build, partial(from_columns, own, nodes, columns, self.aliases()))


ADAPTERS = (IgraphAdapter,)
