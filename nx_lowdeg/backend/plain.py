"""A spanning tree without limits, exactly as networkx's Kruskal gives it.

With the backend in `backend_priority`, this serves code that has never heard of it. So it keeps
to networkx's rules where ours differ: ties go by edge order, an infinite weight is still an edge,
and a missing weight is 1 without a warning.
"""

from __future__ import annotations

from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from ..adapters.networkx import NetworkxAdapter
from ..kernels.sets import joins
from ..model.arithmetic import EXACT_INTEGERS
from ..model.edges import Edges
from ..model.labels import shown_pair


def has_real_weights(graph: Any, weight: Any) -> bool:
    """Otherwise, as with text, networkx's own function decides what they mean."""
    if graph.is_directed():  # which is refused as in networkx
        return True
    kinds = set(map(type, NetworkxAdapter(graph).scan(weight, 1)[2]))
    return all(issubclass(kind, Real | Decimal | np.bool_) for kind in kinds)


def plain_spanning_tree(graph: Any, weight: Any, ignore_nan: bool, maximize: bool) -> Any:
    adapter = NetworkxAdapter(graph)
    u, v, values = adapter.scan(weight, 1)
    values = values or [1] * len(u)
    weights = np.array(values) if set(map(type, values)) <= {int, float} else None
    if weights is None or weights.dtype == object or (np.abs(weights) >= EXACT_INTEGERS).any():
        weights = np.fromiter(values, object, len(values))  # compared exactly, as Python does
    is_nan = weights != weights
    for e in np.flatnonzero(is_nan & (not ignore_nan))[:1]:
        raise ValueError(
            f"NaN found as an edge weight. Edge {shown_pair(adapter.nodes, u[e], v[e])}. Give "
            "it a weight, or pass ignore_nan=True to skip such edges."
        )
    rows = np.flatnonzero(~is_nan)
    if maximize:
        rows = rows[::-1][np.argsort(weights[rows[::-1]], kind="stable")][::-1]
    else:
        rows = rows[np.argsort(weights[rows], kind="stable")]
    rows = rows[joins(len(adapter.nodes), u[rows], v[rows])]
    return adapter.write(Edges(u[rows], v[rows], np.zeros(len(rows))), rows, {})()
