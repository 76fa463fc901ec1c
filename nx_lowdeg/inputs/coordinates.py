"""Coordinates, as an array, a DataFrame or a mapping by node."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from ..adapters.shared import frame_labels
from ..model.edges import Floats
from ..model.numbers import as_floats
from ..model.points import METRICS, PointSet
from ..model.sizes import check_size


def read_points(given: Any, metric: str, p: float | None = None) -> PointSet:
    if not isinstance(metric, str) or metric not in METRICS:
        raise ValueError(f"Unknown point metric {metric!r}. Choose from {', '.join(METRICS)}.")
    if metric != "minkowski" and p is not None:
        raise ValueError(f'p has no meaning for metric={metric!r}. Use metric="minkowski".')
    if metric == "minkowski" and not (isinstance(p, Real) and float(p) >= 1):
        raise ValueError(
            f'"minkowski" needs an exponent of 1 or more, not {p!r}. '
            'Write Points(coordinates, "minkowski", p=3), for instance.'
        )
    return PointSet(*read_coordinates(given, metric == "haversine"), metric, p)


def read_coordinates(given: Any, geographic: bool) -> tuple[Sequence[Hashable], Floats]:
    """The labels, and a checked copy of the coordinates."""
    nodes: Sequence[Hashable] | None = None
    if hasattr(given, "columns") and hasattr(given, "index"):
        nodes, given = frame_labels(given.index), _latitude_first(given, geographic).to_numpy()
    elif hasattr(given, "items"):
        by_node: Mapping[Hashable, Any] = dict(given.items())
        nodes, given = list(by_node), list(by_node.values())
    if not hasattr(given, "__len__") or isinstance(given, str):
        raise TypeError(
            "Coordinates must be an array with one row a point, a DataFrame or a dict by node, "
            f"not {type(given).__name__}."
        )
    check_size(len(given), "nodes")
    labels = range(len(given)) if nodes is None else nodes
    table = _as_table(given, labels)
    width = table.shape[1]
    values, _ = as_floats(table, lambda i: f"A coordinate of node {labels[i // width]!r}")
    if not np.isfinite(values).all():
        x = int(np.isfinite(values).all(axis=1).argmin())
        raise ValueError(
            f"Node {labels[x]!r} has missing or infinite coordinates, {values[x].tolist()}. "
            "Fill them in, or leave the node out."
        )
    if geographic and len(values):
        if width != 2:
            raise ValueError(f'"haversine" takes (latitude, longitude), not {width} coordinates.')
        for x in np.flatnonzero(np.abs(values[:, 0]) > 90)[:1]:
            raise ValueError(
                f"Node {labels[x]!r} has latitude {values[x, 0]:g}, which is beyond 90. Give "
                "(latitude, longitude) in degrees, in that order."
            )
    return labels, values.copy() if np.may_share_memory(values, table) else values


def _latitude_first(frame: Any, geographic: bool) -> Any:
    """Columns that say they are longitude and latitude are taken at their word."""
    names = [str(column).lower()[:3] for column in frame.columns]
    swapped = geographic and names in (["lon", "lat"], ["lng", "lat"])
    return frame.iloc[:, ::-1] if swapped else frame


def _as_table(given: Any, labels: Sequence[Hashable]) -> Any:
    if not len(given):
        return np.empty((0, 2))
    if hasattr(given, "filled"):  # a masked array
        given = given.astype(float).filled(np.nan)
    if not isinstance(given, np.ndarray):
        given = [_split(point) if isinstance(point, str) else point for point in given]
        widths = [len(point) if hasattr(point, "__len__") else 0 for point in given]
        width = next((w for w in widths if w), 0)
        for x, point in enumerate(given):
            if point is None or widths[x] != width:
                raise ValueError(
                    f"Node {labels[x]!r} has the coordinates {point!r:.60}. "
                    f"Give every node {width or 'the same number of'} coordinates."
                )
    table = np.asarray(given)
    if table.dtype.kind in "US":
        table = np.asarray(given, object)
    if table.ndim != 2 or not table.shape[1]:
        raise ValueError(
            f"Coordinates must have one row a point, but their shape is {table.shape}. "
            "For points on a line, use reshape(-1, 1)."
        )
    return table


def _split(text: str) -> list[str]:
    """A point as DOT writes it: "1.5,2" or "1.5,2!"."""
    return text.strip("\"'()[]! ").split(",")
