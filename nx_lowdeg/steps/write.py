"""The last step of a call: the solution in the caller's nodes, units and type."""

from __future__ import annotations

import numpy as np

from ..inputs.source import Source, drawing_coordinates
from ..model.edges import Edges, Floats, distinct
from ..model.numbers import EXACT_INTEGERS
from ..model.options import Options
from ..model.solution import Solution
from ..result import Layout, Result
from .pose import Posed
from .tree import write_tree


def write(source: Source, posed: Posed, solution: Solution, options: Options) -> Result:
    numbering, scaled, adoptions = posed.numbering, posed.scaled, solution.adoptions

    def total(weights: Floats) -> float:
        if not source.integers:
            return float(weights.sum())
        if np.abs(weights).sum() < EXACT_INTEGERS:
            return round(float(weights.sum()))
        return sum(map(int, weights.tolist()))

    tree, start = (
        distinct(numbering.edges_out(solution.tree)),
        numbering.edges_out(posed.start.edges),
    )
    tree = Edges(tree.u, tree.v, scaled.weights(tree))
    weight, bound = total(tree.weight), solution.bound
    build, edge_ids = write_tree(source, tree, options)
    initial_weight = guarantee = cost = moves = None
    if adoptions is not None:
        initial_weight = total(scaled.weights(start)) if len(adoptions.moves) else weight
        guarantee, cost = adoptions.guarantee, total(np.array([adoptions.cost * scaled.unit]))
        moves = numbering.nodes_out(adoptions.moves)
    return Result(
        weight=weight,
        best_bound=weight if bound is None else total(np.array([bound * scaled.unit])),
        penalties=numbering.values_out(solution.penalties) * abs(scaled.unit),
        method=options.method,
        edge_ids=edge_ids,
        initial_weight=initial_weight,
        guarantee=guarantee,
        adoption_cost=cost,
        _build=build,
        _layout=Layout(
            nodes=source.nodes.labels,
            pairs=np.column_stack([tree.u, tree.v]),
            start_pairs=np.column_stack([start.u, start.v]),
            limits=numbering.values_out(posed.problem.limits),
            adoptions=moves,
            coordinates=drawing_coordinates(source, options.pos),
            geographic=source.points is not None and source.points.metric == "haversine",
        ),
    )
