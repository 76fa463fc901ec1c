"""rustworkx graphs."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from copy import copy
from functools import partial
from numbers import Number
from typing import Any

import numpy as np
import rustworkx

from ..model.edges import Edges, Index
from .attributes import Attributes, Written, from_records
from .native import Native
from .shared import ABSENT, attribute_weights, called, check_weight_name


class RustworkxAdapter(Native):
    """Nodes are indices. A payload is a dict or object of attributes, or else a name or weight."""

    is_positional = True

    def __init__(self, graph: Any) -> None:
        self.graph, indices = graph, list(graph.node_indices())
        has_holes = bool(indices) and indices[-1] >= len(indices)
        self.nodes = indices if has_holes else range(len(indices))
        self.payloads = graph.edges()
        if isinstance(graph, rustworkx.PyDiGraph):
            self.form = "arcs"

    @classmethod
    def accepts(cls, graph: Any) -> bool:
        return isinstance(graph, rustworkx.PyGraph | rustworkx.PyDiGraph)

    def read(self, weight: Any) -> tuple[Any, Any, Any]:
        check_weight_name(weight, "rustworkx")
        u, v = self.pairs()
        if weight is None or not len(u):
            return u, v, None
        if callable(weight):
            return u, v, called(weight, self.graph.weighted_edge_list())
        if weight == "weight" and set(map(type, self.payloads)) <= {int, float}:
            return u, v, self.payloads
        data = [_attributes(payload) for payload in self.payloads]
        values = [attributes.get(weight, ABSENT) for attributes in data]
        return u, v, attribute_weights(weight, values, data, self.nodes, u, v)

    def pairs(self) -> tuple[Any, Any]:
        ends = np.asarray(self.graph.edge_list()).astype(np.int64).reshape(-1, 2)
        if not isinstance(self.nodes, range):
            ends = np.searchsorted(self.nodes, ends)
        return ends[:, 0], ends[:, 1]

    def edge_attributes(self) -> Sequence[Hashable]:
        return list(_attributes(self.payloads[0])) if self.payloads else ()

    def edge_values(self, name: Hashable, rows: Index) -> Sequence[Any]:
        return [_attributes(self.payloads[row]).get(name) for row in rows.tolist()]

    def node_attributes(self) -> Sequence[Hashable]:
        return list(_fields(self.graph[self.nodes[0]])) if self.nodes else ()

    def node_values(self, name: str) -> Sequence[Any] | None:
        return _values(self.graph.nodes(), name)

    def aliases(self) -> Sequence[Hashable] | None:
        return _names(self.graph.nodes())

    def declared_crs(self) -> Any:
        return _fields(self.graph.attrs).get("crs")

    def edge_ids(self, rows: Index) -> Any:
        return np.append(np.asarray(self.graph.edge_indices()).astype(np.int64), -1)[rows]

    def write(
        self, edges: Edges, rows: Index | None, values: Mapping[str, Sequence[Any]]
    ) -> Callable[[], Any]:
        assert rows is not None
        graph = self.graph
        payloads = [_copied(self.payloads[row]) if row >= 0 else None for row in rows.tolist()]
        if values:
            bare = not any(map(_fields, self.payloads[:1])) and next(iter(values)) == "weight"
            payloads = [
                _with(payload, {name: column[e] for name, column in values.items()}, bare)
                for e, payload in enumerate(payloads)
            ]
        nodes = dict(zip(self.nodes, map(_copied, graph.nodes())))
        ends = ([self.nodes[x] for x in end.tolist()] for end in (edges.u, edges.v))
        parts = copy(graph.attrs), nodes, [*zip(*ends, payloads)]
        return Written(partial(build, graph.multigraph, *parts), partial(attributes, *parts))


def _fields(payload: Any) -> Mapping[Any, Any]:
    if isinstance(payload, Mapping):
        return payload
    if hasattr(payload, "_asdict"):
        return payload._asdict()
    slots = {x: getattr(payload, x) for x in getattr(payload, "__slots__", ()) if x[0] != "_"}
    return getattr(payload, "__dict__", slots)


def _values(payloads: Sequence[Any], name: str) -> Sequence[Any] | None:
    data = list(map(_fields, payloads))
    return [d.get(name) for d in data] if any(name in d for d in data) else None


def _names(payloads: Sequence[Any]) -> Sequence[Hashable] | None:
    if all(isinstance(payload, str | int | np.integer | tuple) for payload in payloads):
        return payloads
    return _values(payloads, "name") or _values(payloads, "__networkx_node__")


def _attributes(payload: Any) -> Mapping[Any, Any]:
    """Of an edge. Any payload without fields is offered as the weight, and judged later."""
    if isinstance(payload, Number):
        return {"weight": payload}
    fields = _fields(payload)
    has_none = payload is None or isinstance(payload, Mapping)
    return fields if fields or has_none else {"weight": payload}


def _copied(payload: Any) -> Any:
    return dict(payload) if type(payload) is dict else payload


def _with(payload: Any, values: dict[str, Any], bare: bool) -> Any:
    """A graph whose payloads are bare weights keeps to them."""
    if bare:
        return values["weight"]
    return {**_attributes(payload), **{k: x for k, x in values.items() if x is not None}}


def attributes(own: Any, nodes: dict[int, Any], edges: list[Any]) -> Attributes:
    """Collect the attributes from the arguments of `build`. Pickles need this name."""
    payloads, data = list(nodes.values()), [_attributes(payload) for *_, payload in edges]
    return from_records(_fields(own), list(map(_fields, payloads)), data, _names(payloads))


def build(multigraph: bool, own: Any, nodes: dict[int, Any], edges: list[Any]) -> Any:
    tree = rustworkx.PyGraph(multigraph=multigraph, attrs=own)
    indices = range(max(nodes, default=-1) + 1)
    tree.add_nodes_from([nodes.get(x) for x in indices])
    tree.remove_nodes_from([x for x in indices if x not in nodes])
    tree.add_edges_from(edges)
    return tree


ADAPTERS = (RustworkxAdapter,)
