"""The last step of a call: the solution in the caller's nodes, units and type."""

from __future__ import annotations

import math

import numpy as np

from ..inputs.source import Source, drawing_points
from ..model.arithmetic import EXACT_INTEGERS, optimum_size, rounded_sum, size_of
from ..model.edges import Edges, Floats, Ints, distinct
from ..model.layout import Layout
from ..model.options import Options
from ..model.solution import Solution
from ..result import Result
from .pose import Posed
from .tree import new_routes, write_tree

FEW_EDGES = 1000  # up to so many, a plain sort beats the set-up of a linear one


def write(source: Source, posed: Posed, solution: Solution, options: Options) -> Result:
    numbering, scaled, adoptions = posed.numbering, posed.scaled, solution.adoptions

    tree, start = (
        _sorted(numbering.edges_out(posed.real(solution.tree))),
        numbering.edges_out(posed.real(posed.start.edges)),
    )
    tree = Edges(tree.u, tree.v, scaled.weights(tree))
    weight = _total(tree.weight, source.integers)
    routes, points = new_routes(source, tree), drawing_points(source, options.pos)
    build, edge_ids = write_tree(source, tree, routes, options)
    initial_weight = guarantee = cost = moves = None
    if adoptions is not None:
        initial_weight = weight
        if len(adoptions.moves):
            initial_weight = _total(scaled.weights(start), source.integers)
        guarantee, cost = adoptions.guarantee, adoptions.cost * scaled.unit
        cost = round(cost) if source.integers else cost
        moves = numbering.nodes_out(adoptions.moves)
    with np.errstate(over="ignore"):
        penalties = numbering.values_out(solution.penalties[: len(posed.plain)]) * abs(scaled.unit)
    return Result(
        weight=weight,
        best_bound=_best_bound(posed, solution, weight),
        penalties=penalties,
        method=options.method,
        edge_ids=edge_ids,
        initial_weight=initial_weight,
        guarantee=guarantee,
        adoption_cost=cost,
        _build=build,
        _layout=Layout(
            nodes=source.nodes.labels,
            pairs=_pairs(tree),
            start_pairs=_pairs(start),
            limits=numbering.values_out(posed.plain.limits),
            adoptions=moves,
            coordinates=None if points is None else points.coordinates,
            geographic=points is not None and points.metric == "haversine",
            crs=None if points is None else points.crs,
            xy=None if points is None else points.xy,
            weights=tree.weight,
            routes=routes,
            ends=source.ends,
            has_attributes=source.own is not None,
            has_other_weight=_has_other_weight(options),
            roots=numbering.nodes_out(posed.roots) if len(posed.roots) else None,
        ),
    )


def _sorted(tree: Edges) -> Edges:
    """In canonical form."""
    if len(tree) > FEW_EDGES:
        return distinct(tree)
    u, v = np.minimum(tree.u, tree.v), np.maximum(tree.u, tree.v)
    order = np.lexsort((v, u))
    return Edges(u[order], v[order], tree.weight[order])


def _pairs(edges: Edges) -> Ints:
    pairs = np.empty((len(edges), 2), np.int32)
    pairs[:, 0], pairs[:, 1] = edges.u, edges.v
    return pairs


def _has_other_weight(options: Options) -> bool:
    """An attribute "weight" is the one weighed by if it was read, or if a metric overwrote it."""
    if isinstance(options.weight, str):
        return options.weight != "weight"
    return options.metric is None


def _total(weights: Floats, integers: bool) -> float:
    """Exact for integers, and otherwise rounded only once."""
    if not integers:
        return rounded_sum(weights)
    if size_of(weights) < EXACT_INTEGERS:
        return round(float(weights.sum()))
    return sum(map(int, weights.tolist()))


def _best_bound(posed: Posed, solution: Solution, weight: float) -> float:
    """Equal to the tree's weight only if that is proved to be optimal."""
    bound, units, doubt = solution.bound, posed.problem.units, posed.scaled.doubt(solution.tree)
    if bound is None and not doubt:
        return weight
    if bound is None:
        bound = rounded_sum(solution.tree.weight)
    size = optimum_size(solution.tree.weight, posed.minimum.weight)
    sign = 1 if units.unit > 0 else -1
    if isinstance(weight, int):
        return sign * math.ceil(sign * units.bound(bound - doubt, size))
    just_short = math.nextafter(weight, -sign * math.inf)
    return sign * min(sign * units.float_bound(bound - doubt, size), sign * just_short)
