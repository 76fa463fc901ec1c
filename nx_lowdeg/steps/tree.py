"""A tree in the caller's own type, by way of the adapter that read the graph."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..inputs.diagnostics.unused import warn_of_overwriting
from ..inputs.graph.source import Source
from ..metrics.edgelist import EdgeList
from ..metrics.paths import ShortestPaths, Terminals
from ..model.edges import Edges, Floats, Index, distinct
from ..model.layout import route_steps
from ..model.options import Options


def new_routes(source: Source, tree: Edges) -> dict[int, list[int]] | None:
    """Under "shortest_path", the nodes along each edge that the graph lacks or has a way round."""
    paths = source.metric.metric if isinstance(source.metric, Terminals) else source.metric
    if not isinstance(paths, ShortestPaths) or source.own is None:
        return None
    new = np.flatnonzero(source.own.metric.distances(tree.u, tree.v) > tree.weight)
    return {e: paths.path(tree.u[e], tree.v[e]) for e in new.tolist()}


def used_roads(source: Source, tree: Edges, routes: dict[int, list[int]]) -> Edges:
    """Return the graph's own edges that the tree runs along, in canonical form."""
    assert source.own is not None
    u, v = route_steps(np.column_stack([tree.u, tree.v]), routes)[0].T.astype(np.int32, "C")
    return distinct(source.own.metric.between(u, v))


def write_roads(source: Source, roads: Edges) -> tuple[Callable[[], Any], Any]:
    """Return a function that builds a graph of these edges of the input, and their edge ids."""
    own, adapter = source.own, source.adapter
    assert own is not None
    if own.rows is None or not isinstance(own.metric, EdgeList):
        return adapter.write(roads, None, {}), None
    rows = own.rows[own.metric.index.positions(roads.u, roads.v)]
    return adapter.write(roads, rows, {}), adapter.edge_ids(rows)


class Draft(NamedTuple):
    """The arguments of `Adapter.write`."""

    tree: Edges
    rows: Index | None  # by edge, its position in what the adapter read, or -1 if it is new
    values: dict[Any, Sequence[Any]]  # the attributes to set, where None leaves one as it was


def draft_tree(
    source: Source, tree: Edges, routes: dict[int, list[int]] | None, options: Options
) -> Draft:
    """Find the tree's edges in the input, and work out their weights and paths."""
    own = source.own
    values: dict[Any, Sequence[Any]] = {}
    new = np.zeros(len(tree), bool)
    name = options.weight if isinstance(options.weight, str) else "weight"
    if options.metric is not None:
        values[name] = _listed(tree.weight, source.integers)
    elif own is not None and own.merged is not None:
        merged = own.merged.distances(tree.u, tree.v)
        values[name] = _listed(merged, own.integers and options.weight is not None)
    if routes is not None:
        labels, new[list(routes)] = source.nodes.labels, True
        paths: list[Any] = [None] * len(tree)
        for e, route in routes.items():
            paths[e] = [labels[x] for x in route]
        values["path"] = paths
    if own is None or own.rows is None or not isinstance(own.metric, EdgeList):
        return Draft(tree, None, values)
    at = own.metric.index.positions(tree.u, tree.v)
    found = (at >= 0) & ~new
    rows = np.full(len(tree), -1)
    rows[found] = own.rows[at[found]]
    was_read = isinstance(options.weight, str) and (options.metric is None or options.on_roads)
    if values and not was_read and source.nodes.native is not None:
        warn_of_overwriting(source.nodes.native, name, rows[found], tree.weight[found])
    return Draft(tree, rows, values)


def _listed(weights: Floats, integers: bool) -> list[Any]:
    return [int(w) for w in weights.tolist()] if integers else weights.tolist()
