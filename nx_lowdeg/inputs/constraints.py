"""The arguments that name edges: `required`, `forbidden` and `initial_tree`."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..adapters import adapter_for, find_adapter
from ..kernels.sets import joins
from ..model.edges import NO_EDGES, Edges, Ints, among, canonical
from ..model.protocols import Tree
from ..result import Result
from .nodes import Nodes
from .source import Source


def read_constraints(source: Source, required: Any, forbidden: Any) -> tuple[Edges, Edges]:
    """Both in canonical form. To forbid a pair that is no edge is harmless."""
    needed, banned = NO_EDGES, NO_EDGES
    if required is not None:
        needed = canonical(_edges(source, *_pairs(source, required, "required"), "required"))[0]
    if forbidden is not None:
        u, v = _pairs(source, forbidden, "forbidden")
        banned = canonical(Edges(u, v, np.zeros(len(u))))[0]
    for e in np.flatnonzero(among(needed, banned))[:1]:
        raise ValueError(
            f"Edge {source.nodes.describe(needed.u[e], needed.v[e])} is both required and "
            "forbidden. Remove it from one of the two."
        )
    return needed, banned


def read_initial_tree(source: Source, given: Any) -> Edges:
    tree = _edges(source, *_pairs(source, given, "initial_tree"), "initial_tree")
    for e in np.flatnonzero(~joins(len(source.nodes), tree.u, tree.v))[:1]:
        raise ValueError(
            f"initial_tree is not a tree: edge {source.nodes.describe(tree.u[e], tree.v[e])} "
            "closes a cycle or is listed twice. Remove it."
        )
    return tree


def check_spanning(nodes: Nodes, tree: Edges, size: int) -> None:
    """`size` is the number of edges that a spanning forest has."""
    if len(tree) < size:
        alone = np.setdiff1d(np.arange(len(nodes)), np.concatenate([tree.u, tree.v]))
        example = f", and none at node {nodes.labels[alone[0]]!r}" if len(alone) else ""
        raise ValueError(
            f"initial_tree is not a spanning tree: it has {len(tree):,} edges where {size:,} are "
            f"needed{example}. Connect it, or leave it out to start from a minimum spanning tree."
        )


def _pairs(source: Source, given: Any, argument: str) -> tuple[Ints, Ints]:
    nodes = source.nodes
    if isinstance(given, Result):
        given = given.edges
    if isinstance(given, Tree):
        u, v = given.edges.u, given.edges.v
        if len(given) != len(nodes) or not np.isin([u, v], np.arange(len(nodes))).all():
            raise ValueError(f"{argument} must be on the graph's {len(nodes):,} nodes.")
        return u, v
    if isinstance(given, np.ndarray) or hasattr(given, "columns"):
        return nodes.pairs(np.asarray(given), argument)
    if isinstance(given, list | tuple | set) or find_adapter(given) is None:
        return nodes.pairs(given, argument)
    adapter = adapter_for(given)
    labels = adapter.nodes
    if not isinstance(nodes.labels, range):
        labels = adapter.aliases() or labels
    u, v = adapter.pairs()
    return nodes.pairs([(labels[a], labels[b]) for a, b in zip(u, v)], argument)


def _edges(source: Source, u: Ints, v: Ints, argument: str) -> Edges:
    weight = np.full(len(u), np.inf)
    weight[u != v] = source.metric.distances(u[u != v], v[u != v])
    for e in np.flatnonzero(np.isinf(weight))[:1]:
        raise ValueError(
            f"{argument} holds {source.nodes.describe(u[e], v[e])}, which is not an edge that a "
            "tree can use. Remove it, add it to the graph, or allow any pair with metric=."
        )
    return Edges(u, v, weight)
