"""A networkx graph that GraphML, GEXF, GML and node-link JSON can all write."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Hashable, Iterator, Sequence
from typing import Any

import networkx as nx
import numpy as np

from ..adapters.attributes import Columns
from ..model.labels import plain
from ..model.layout import Solved
from .links import Links, free_name
from .values import portable, text

# Names to which one of the formats gives a meaning of its own, in lower case.
_OF_GRAPHS = {"directed", "multigraph", "node", "edge", "id", "mode", "start", "end", "defaults"}
_OF_NODES = {"id", "label", "pid", "start", "end", "viz", "parents", "slices", "spells"}
_OF_EDGES = {"source", "target", "key", "id", "type", "start", "end", "viz", "slices", "spells"}
_GRAPH_TEXTS, _EDGE_TEXTS = ("name", "description", "keywords"), ("label", "kind")  # in GEXF
_OF_READERS = ("node_default", "edge_default")  # left by `read_graphml`; its writer needs dicts


def to_networkx(result: Solved) -> Any:
    links, layout, graph = Links(result), result._layout, nx.Graph()
    labels = _labels(layout.nodes)
    given = {name: [x] for name, x in links.attributes.graph.items() if name not in _OF_READERS}
    graph.graph.update(next(_records({}, given, _OF_GRAPHS, 1, _GRAPH_TEXTS)))
    ours, theirs = _node_columns(links)
    graph.add_nodes_from(zip(labels, _records(ours, theirs, _OF_NODES, len(labels))))
    ends = ([labels[x] for x in end.tolist()] for end in (links.source, links.target))
    data = _records(links.figures, links.columns, _OF_EDGES, len(links), _EDGE_TEXTS)
    graph.add_edges_from(zip(*ends, data))
    return graph


def _node_columns(links: Links) -> tuple[Columns, Columns]:
    """Coordinates get an attribute for each axis, unless the nodes already have those."""
    layout, theirs = links.layout, links.attributes.nodes
    ours: Columns = {}
    if (coordinates := layout.coordinates) is not None:
        if not layout.geographic and layout.xy is not None and layout.xy.shape == coordinates.shape:
            coordinates = layout.xy
        names: Sequence[str] = ("lat", "lon") if layout.geographic else "xyz"
        if coordinates.shape[1] > len(names):
            names = [f"x{axis}" for axis in range(coordinates.shape[1])]
        if not any(name in theirs for name in names):
            ours.update(zip(names, coordinates.T))
    if layout.roots is not None:
        ours["is_root"] = np.isin(np.arange(len(layout.nodes)), layout.roots)
    return ours, theirs


def _records(
    ours: Columns, theirs: Columns, reserved: set[str], count: int, texts: Collection[str] = ()
) -> Iterator[dict[str, Any]]:
    taken = reserved | set(map(str, ours))
    columns = {str(name): values.tolist() for name, values in ours.items()}
    for name, values in theirs.items():
        key = free_name(_key(name), taken)
        columns[key] = portable(values, as_text=key in texts)
    for row in range(count):
        yield {name: cells[row] for name, cells in columns.items() if cells[row] is not None}


def _key(name: Hashable) -> str:
    """GML allows only ASCII letters, digits and underscores, after a first letter."""
    bare = "".join(
        c for c in unicodedata.normalize("NFKD", str(name)) if not unicodedata.combining(c)
    )
    key = re.sub(r"[^A-Za-z0-9_]+", "_", bare)
    return key if key[:1].isalpha() else f"input_{key}"


def _labels(nodes: Sequence[Hashable]) -> Sequence[Hashable]:
    """Numbers, text and tuples of them stay. Others, or ones that print alike, become text."""
    if isinstance(nodes, range):
        return nodes
    labels: list[Hashable] = []
    taken: set[str] = set()
    for node in nodes:
        label = node if _is_simple(node := plain(node)) else text(node)
        while not taken.isdisjoint(_spellings(label)):
            label = f"{label}'"
        taken.update(_spellings(label))
        labels.append(label)
    return labels


def _spellings(label: Hashable) -> tuple[str, ...]:
    """As it prints, and for a tuple also as GML writes it."""
    if type(label) is tuple:
        return str(label), f"({','.join(map(repr, label))})"
    return (str(label),)


def _is_simple(label: Any) -> bool:
    if type(label) is tuple:  # GML writes it as it prints, and escapes nothing
        is_safe = repr(label).isascii() and not set(repr(label)) & set('"&')
        return is_safe and all(type(part) is not tuple and _is_simple(part) for part in label)
    return type(label) in (int, float) or (type(label) is str and text(label) == label)
