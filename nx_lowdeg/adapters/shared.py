"""Messages and steps that several adapters have in common."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from difflib import get_close_matches
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np

from ..errors import warn
from ..model.edges import Edges
from ..model.labels import shown

ABSENT = object()  # stands for an attribute that an edge lacks


def refuse_directed() -> nx.NetworkXNotImplemented:
    return nx.NetworkXNotImplemented(
        "not implemented for directed type: a spanning tree is undirected. Pass "
        'symmetrize="min", "max" or "mean" to say what a link weighs if its two directions differ '
        "(G.to_undirected() would keep either one)."
    )


def check_weight_name(weight: Any, library: str) -> None:
    if not isinstance(weight, Hashable):
        raise TypeError(
            f"For a {library} graph, weight must be an attribute's name, a function or None, "
            f"not a {type(weight).__name__}."
        )


def attribute_weights(
    name: Hashable, values: list[Any], data: Sequence[Any], nodes: Sequence[Any], u: Any, v: Any
) -> list[Any] | None:
    """The values of one attribute in the edges' `data`. As in networkx, an absent one is 1."""
    if object not in set(map(type, values)):
        return values
    absent = [e for e, value in enumerate(values) if value is ABSENT]
    if len(absent) == len(values):
        check_absent_weight(name, chain.from_iterable(data))
        return None
    if absent:
        edge = nodes[u[absent[0]]], nodes[v[absent[0]]]
        warn(
            f"{len(absent):,} of {len(values):,} edges, such as {shown(edge)}, have no {name!r} "
            "attribute and count as 1. Set it on them if that is not meant."
        )
    return [1 if value is ABSENT else value for value in values]


def listed_weights(weight: Any, count: int) -> Any:
    """Weights that the caller gave as a sequence in edge order."""
    weights = weight if isinstance(weight, np.ndarray) and weight.ndim == 1 else list(weight)
    if len(weights) != count:
        raise ValueError(f"weight has {len(weights):,} values for {count:,} edges. Give one each.")
    return weights


def check_absent_weight(name: Hashable, known: Iterable[Hashable]) -> None:
    """No edge has this attribute. That is a mistake, unless it is the default name."""
    if name == "weight":
        return
    names = {str(other).lower(): other for other in known}
    near = get_close_matches(str(name).lower(), list(names), 1)
    advice = f"The edges have {sorted(map(str, names.values()))}."
    if near:
        advice = f"Did you mean {names[near[0]]!r}?"
    raise ValueError(
        f"No edge has the attribute {name!r}. {advice} For unit weights pass weight=None."
    )


def called(function: Callable[..., Any], edges: Iterable[tuple[Any, Any, Any]]) -> list[Any]:
    """Weights from a function of (u, v, data). As in networkx, None hides the edge."""
    weights = [function(u, v, data) for u, v, data in edges]
    return [np.inf if weight is None else weight for weight in weights]


def check_ends(n: int, u: Any, v: Any, values: Any) -> None:
    """Check what another package's adapter has read."""
    if len({len(u), len(v), len(u if values is None else values)}) > 1 or any(
        len(end) and not 0 <= np.min(end) <= np.max(end) < n for end in (u, v)
    ):
        raise ValueError("An adapter must give two node positions and a weight for each edge.")


def check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        is_wide = len(shape) == 2 and shape[0] <= 3 < shape[1]
        parts, array = ("columns", "array.T") if is_wide else ("rows", "array")
        raise ValueError(
            f"A matrix of weights must be square, but this one has shape {shape}. If its {parts} "
            f"are coordinates, pass nx_lowdeg.Points({array}); if they are edges (u, v) or (u, v, "
            f"weight), pass {array} with ends=(0, 1)."
        )


def check_no_attributes(weight: Any) -> None:
    if not (weight is None or (isinstance(weight, str) and weight == "weight")):
        raise ValueError(
            f"This input has no edge attributes, so weight={weight!r:.60} has no meaning. "
            "Leave weight out."
        )


def symmetric_entries(edges: Edges, weights: Any) -> tuple[Any, Any, Any]:
    return np.append(edges.u, edges.v), np.append(edges.v, edges.u), np.append(weights, weights)


def measured(values: Mapping[str, Sequence[Any]], dtype: Any) -> Any:
    """Weights from a metric, in the matrix's own dtype if that holds them exactly."""
    weights = np.array(next(iter(values.values())))
    with np.errstate(all="ignore"):
        cast = weights.astype(dtype)
    return cast if (cast == weights).all() else weights
