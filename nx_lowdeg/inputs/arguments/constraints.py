"""The arguments that name edges: `required`, `forbidden` and `initial_tree`."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...kernels.sets import joins
from ...model.edges import NO_EDGES, Edges, Ints, among, canonical
from ...model.labels import shown_pair
from ...model.numbers import first_true
from ..graph.source import Source
from .pairs import read_pairs


def read_constraints(
    required: Any, forbidden: Any, source: Source, max_length: float | None
) -> tuple[Edges, Edges]:
    """Return both in canonical form. To forbid a pair that is no edge is harmless."""
    needed, banned = NO_EDGES, NO_EDGES
    if required is not None:
        needed = canonical(_edges(source, *_pairs(source, required, "required"), "required"))[0]
    if forbidden is not None:
        u, v = _pairs(source, forbidden, "forbidden")
        banned = canonical(Edges(u, v, np.zeros(len(u))))[0]
    if (e := first_true(among(needed, banned))) is not None:
        raise ValueError(
            f"Edge {source.describe(needed.u[e], needed.v[e])} is both required and "
            "forbidden. Remove it from one of the two."
        )
    if max_length is not None and (needed.weight * source.metric.unit > max_length).any():
        e = int(needed.weight.argmax())
        length = float(needed.weight[e] * source.metric.unit)
        raise ValueError(
            f"The required edge {source.describe(needed.u[e], needed.v[e])} is longer than "
            f"max_length allows. Drop it, or pass max_length={length!r} or more."
        )
    return needed, banned


def read_initial_tree(given: Any, source: Source) -> Edges | None:
    if given is None:
        return None
    tree = _edges(source, *_pairs(source, given, "initial_tree"), "initial_tree")
    if (e := first_true(~joins(len(source.metric), tree.u, tree.v))) is not None:
        raise ValueError(
            f"initial_tree is not a tree: edge {source.describe(tree.u[e], tree.v[e])} "
            "closes a cycle or is listed twice. Remove it."
        )
    return tree


def _pairs(source: Source, given: Any, argument: str) -> tuple[Ints, Ints]:
    """Return the pairs on the metric's nodes."""
    ends = read_pairs(given, source, argument)
    u, v = map(source.among_terminals, ends)
    is_inside = (u >= 0) & (v >= 0)
    if argument != "forbidden" and (e := first_true(~is_inside)) is not None:
        pair = shown_pair(source.nodes.labels, ends[0][e], ends[1][e])
        raise ValueError(
            f"{argument} holds {pair}, but the tree joins only terminals. Remove it, or add its "
            "ends to terminals."
        )
    return u[is_inside], v[is_inside]


def _edges(source: Source, u: Ints, v: Ints, argument: str) -> Edges:
    weight = np.full(len(u), np.inf)
    weight[u != v] = source.metric.distances(u[u != v], v[u != v])
    if (e := first_true(np.isinf(weight))) is not None:
        raise ValueError(
            f"{argument} holds {source.describe(u[e], v[e])}, which is not an edge that a "
            "tree can use. Remove it, add it to the graph, or allow any pair with metric=."
        )
    return Edges(u, v, weight)
