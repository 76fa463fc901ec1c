"""Messages and steps that several adapters have in common."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from difflib import get_close_matches
from typing import Any

import networkx as nx
import numpy as np

from ..model.edges import Edges


def refuse_directed(remedy: str) -> nx.NetworkXNotImplemented:
    return nx.NetworkXNotImplemented(
        f"not implemented for directed type: spanning trees need an undirected graph. Use {remedy}."
    )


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


def check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(
            f"A matrix of weights must be square, but this one has shape {shape}. If the rows are "
            "coordinates, pass nx_lowdeg.Points(coordinates); if it is a condensed distance "
            "vector, expand it with scipy.spatial.distance.squareform."
        )


def check_no_attributes(weight: Any) -> None:
    if not (weight is None or (isinstance(weight, str) and weight == "weight")):
        raise ValueError(
            f"This input has no edge attributes, so weight={weight!r:.60} has no meaning. "
            "Leave weight out."
        )


def frame_labels(index: Any) -> Sequence[Hashable]:
    if not index.is_unique:
        raise ValueError(
            f"The label {index[index.duplicated()].tolist()[0]!r} stands for more than one row. "
            "Make the labels unique, for instance with reset_index(drop=True)."
        )
    return index.tolist()


def symmetric_entries(edges: Edges, weights: Any) -> tuple[Any, Any, Any]:
    return np.append(edges.u, edges.v), np.append(edges.v, edges.u), np.append(weights, weights)


def measured(values: Mapping[str, Sequence[Any]], dtype: Any) -> Any:
    """Weights from a metric, in the matrix's own dtype if that holds them exactly."""
    weights = np.array(next(iter(values.values())))
    with np.errstate(all="ignore"):
        cast = weights.astype(dtype)
    return cast if (cast == weights).all() else weights
