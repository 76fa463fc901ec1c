"""A tree in the caller's own type, by way of the adapter that read the graph."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from ..inputs.diagnostics.unused import warn_of_overwriting
from ..inputs.graph.source import Source
from ..metrics.edgelist import EdgeList
from ..metrics.paths import ShortestPaths, Terminals
from ..model.edges import Edges, Floats, distinct
from ..model.options import Options


def new_routes(source: Source, tree: Edges) -> dict[int, list[int]] | None:
    """Under "shortest_path", the nodes along each edge that the graph lacks or has a way round."""
    paths = source.metric.metric if isinstance(source.metric, Terminals) else source.metric
    if not isinstance(paths, ShortestPaths) or source.own is None:
        return None
    new = np.flatnonzero(source.own.metric.distances(tree.u, tree.v) > tree.weight)
    return {e: paths.path(tree.u[e], tree.v[e]) for e in new.tolist()}


def write_roads(
    source: Source, tree: Edges, routes: dict[int, list[int]]
) -> tuple[Edges, Callable[[], Any], Any]:
    """The graph's own edges that the tree runs along, and those as `write_tree` gives a tree."""
    own, adapter = source.own, source.adapter
    assert own is not None
    u = np.fromiter(chain.from_iterable(way[:-1] for way in routes.values()), np.int32)
    v = np.fromiter(chain.from_iterable(way[1:] for way in routes.values()), np.int32)
    direct = tree[np.delete(np.arange(len(tree)), list(routes))]
    roads = distinct(own.metric.between(np.append(direct.u, u), np.append(direct.v, v)))
    if own.rows is None or not isinstance(own.metric, EdgeList):
        return roads, adapter.write(roads, None, {}), None
    rows = own.rows[own.metric.index.positions(roads.u, roads.v)]
    return roads, adapter.write(roads, rows, {}), adapter.edge_ids(rows)


def write_tree(
    source: Source, tree: Edges, routes: dict[int, list[int]] | None, options: Options
) -> tuple[Callable[[], Any], Any]:
    """A function that builds the tree, given with the caller's weights, and its edge ids."""
    adapter, own = source.adapter, source.own
    values: dict[str, Sequence[Any]] = {}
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
        return adapter.write(tree, None, values), None
    at = own.metric.index.positions(tree.u, tree.v)
    found = (at >= 0) & ~new
    rows = np.full(len(tree), -1)
    rows[found] = own.rows[at[found]]
    was_read = isinstance(options.weight, str) and (options.metric is None or options.on_roads)
    if values and not was_read and source.nodes.native is not None:
        warn_of_overwriting(source.nodes.native, name, rows[found], tree.weight[found])
    return adapter.write(tree, rows, values), adapter.edge_ids(rows)


def _listed(weights: Floats, integers: bool) -> list[Any]:
    return [int(w) for w in weights.tolist()] if integers else weights.tolist()
