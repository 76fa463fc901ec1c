"""The last step of a call: the answer as a `Result`, with its tree in the caller's type."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..adapters.attributes import Written
from ..adapters.layers import LineLayer
from ..adapters.native import is_own
from ..inputs.graph.source import Source
from ..inputs.request import Request
from ..model.edges import Edges, Ints
from ..model.layout import Layout, Roads
from ..model.options import Options
from ..result import Result
from .answer import Answer, total
from .geometry import with_lines
from .pose import Posed
from .terminals import Shown
from .tree import draft_tree, new_routes, used_roads, write_roads


def write(request: Request, posed: Posed, answer: Answer, options: Options) -> Result:
    source, numbering, scaled = request.source, posed.numbering, posed.scaled
    tree, weight, adoptions = answer.tree, answer.weight, answer.adoptions
    start = numbering.edges_out(posed.real(posed.start.edges))
    shown, whole, points = Shown(source), source.in_input(tree), source.points
    routes = new_routes(source, whole)
    draft = draft_tree(source, whole, routes, options)
    build, attributes = _parts(source.adapter.write(*draft))
    edge_ids = None if draft.rows is None else source.adapter.edge_ids(draft.rows)
    initial_weight = guarantee = cost = moves = None
    if adoptions is not None:
        initial_weight = weight
        if len(adoptions.moves):
            initial_weight = total(scaled.weights(start), source.integers)
        guarantee, cost = adoptions.guarantee, adoptions.cost * scaled.unit
        cost = round(cost) if source.integers else cost
        moves = shown.nodes(numbering.nodes_out(adoptions.moves))
    layout = Layout(
        nodes=source.nodes.labels,
        pairs=_pairs(whole),
        start_pairs=np.empty((0, 2), np.int32),
        limits=np.empty(0, np.int32),
        adoptions=None,
        coordinates=None if points is None else points.coordinates,
        geographic=points is not None and points.metric == "haversine",
        crs=None if points is None else points.crs,
        xy=None if points is None else points.xy,
        ends=source.ends,
        attributes=attributes,
        has_attributes=source.own is not None and not is_own(type(source.adapter)),
        has_other_weight=_has_other_weight(options),
        routes=routes,
    )
    is_routed = bool(routes) or (source.terminals is not None and len(tree) > 0)
    if routes is not None and is_routed:
        layout = _with_roads(layout, source, used_roads(source, whole, routes), options)
    if (lined := with_lines(draft, source, Roads(edge_ids, layout, build))) is not None:
        build, attributes = _parts(source.adapter.write(*lined))
        # Exports keep the attributes without the added direct lines, so that they can draw those
        # links at their own `pos`. A plain layer's exports have always used the added lines.
        if routes or isinstance(source.adapter, LineLayer):
            layout = replace(layout, attributes=attributes)
    return Result(
        weight=weight,
        best_bound=answer.bound,
        penalties=shown.values(answer.penalties),
        method=options.method,
        edge_ids=edge_ids,
        initial_weight=initial_weight,
        guarantee=guarantee,
        adoption_cost=cost,
        _build=shown.tree(build),
        _layout=replace(
            layout,
            nodes=shown.labels,
            pairs=layout.pairs if source.terminals is None else shown.nodes(_pairs(tree)),
            start_pairs=shown.nodes(_pairs(start)),
            limits=shown.values(numbering.values_out(posed.plain.limits), -1),
            adoptions=moves,
            coordinates=shown.rows(layout.coordinates),
            xy=shown.rows(layout.xy),
            weights=tree.weight,
            roots=shown.nodes(numbering.nodes_out(posed.roots)) if len(posed.roots) else None,
            loads=shown.values(_loads(request, tree, options)),
            terminals=source.terminals,
        ),
    )


def _with_roads(layout: Layout, source: Source, edges: Edges, options: Options) -> Layout:
    """Add the input's edges that the routes use to the layout.

    Another package's adapter can only write trees, so for its graphs only the weights are added.
    """
    roads = None
    if source.nodes.native is not None:
        written, ids = write_roads(source, edges)
        build, attributes = _parts(written)
        is_other = not isinstance(options.weight, str) or options.weight != "weight"
        own = replace(layout, pairs=_pairs(edges), attributes=attributes, routes=None)
        roads = Roads(ids, replace(own, has_other_weight=is_other), build)
    return replace(layout, roads=roads, road_weights=edges.weight)


def _parts(written: Callable[[], Any]) -> tuple[Callable[[], Any], Callable[[], Any] | None]:
    """Return the function that builds the tree, and any that gives its attributes."""
    return (written.build, written.attributes) if isinstance(written, Written) else (written, None)


def _loads(request: Request, tree: Edges, options: Options) -> Any:
    if (loads := request.loads) is None:
        return None
    carried = loads.in_callers_units(loads.carried(tree, request.roots))
    if options.capacity is not None and carried.dtype.kind == "f":
        # A load that counts as equal to the capacity may round to the next float.
        most = float(min(options.capacity, sys.float_info.max))
        is_over = carried > most
        is_over[request.roots] = False
        carried[is_over] = most
    return carried


def _pairs(edges: Edges) -> Ints:
    pairs = np.empty((len(edges), 2), np.int32)
    pairs[:, 0], pairs[:, 1] = edges.u, edges.v
    return pairs


def _has_other_weight(options: Options) -> bool:
    """An attribute "weight" is the one weighed by if it was read, or if a metric overwrote it."""
    if isinstance(options.weight, str):
        return options.weight != "weight"
    return options.metric is None
