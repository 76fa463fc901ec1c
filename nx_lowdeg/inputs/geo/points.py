"""Coordinates, as an array, a table, shapes or a mapping by node."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from ...adapters import conversion
from ...adapters.frames import Columns
from ...adapters.shapes import is_shape, point_coordinates
from ...errors import warn_of_doubt
from ...model.edges import Floats
from ...model.labels import listed, shown
from ...model.numbers import as_floats, first_true
from ...model.points import FOR_A_MAP, METRICS, PointSet, is_point_metric
from ...model.sizes import check_size
from ..containers import open_container
from ..diagnostics.coordinates import warn_if_swapped, warn_of_columns
from ..diagnostics.files import check_separator, explained, warn_if_shifted
from ..tables.names import globe_columns, named_axes, plane_columns
from ..tables.table import Table
from .places import Places
from .sites import coordinate_columns, row_labels

_MOST_COLUMNS = 20  # a dict with more keys is taken to hold nodes, whatever they are called


def read_points(given: Any, metric: str | None, p: float | None = None) -> PointSet:
    """Without a metric, the points' CRS decides, or else it is "euclidean"."""
    check_metric(metric, p)
    given = open_container(given)
    if (table := coordinate_table(given, metric)) is None:
        points = plain_points(given, metric)
    else:
        with explained(table):
            points = table_points(table, metric)
    points.p = p
    return points


def check_metric(metric: Any, p: Any) -> None:
    if not (metric is None or is_point_metric(metric)):
        raise ValueError(f"Unknown point metric {metric!r}. Choose from {', '.join(METRICS)}.")
    if metric != "minkowski" and p is not None:
        raise ValueError(
            f'p has no meaning for metric={metric or "euclidean"!r}. Use metric="minkowski".'
        )
    if metric == "minkowski" and not (isinstance(p, Real) and float(p) >= 1):
        raise ValueError(
            f'"minkowski" needs an exponent of 1 or more, not {p!r}. '
            'Write Points(coordinates, "minkowski", p=3), for instance.'
        )


def coordinate_table(given: Any, metric: str | None) -> Table | None:
    """Return opened coordinates as a table, if their axes have names."""
    if isinstance(given, Table):
        return given
    if isinstance(given, Mapping) and given:
        if _holds_columns(given, metric):
            return Table(Columns(given))
        return _records(list(given.values()), list(given))
    return _records(given, None) if isinstance(given, list | tuple) and given else None


def _records(points: Sequence[Any], labels: list[Hashable] | None) -> Table | None:
    """Points that are dicts or named tuples."""
    if not all(isinstance(point, Mapping) or hasattr(point, "_asdict") for point in points):
        return None
    records = [point if isinstance(point, Mapping) else point._asdict() for point in points]
    columns = {name: [record.get(name) for record in records] for name in records[0]}
    return Table(Columns(columns, labels, labels is None))


def _holds_columns(given: Mapping[Any, Any], metric: str | None) -> bool:
    """A mapping holds a point for each node, unless that cannot be what is meant."""
    first = next(iter(given.values()))
    if isinstance(first, str | Mapping) or not hasattr(first, "__len__"):
        return False
    names, length = list(given), len(first)
    if len(names) > _MOST_COLUMNS or not all(isinstance(name, str) for name in names):
        return False
    globe, plane = globe_columns(names), plane_columns(names)
    if any(not hasattr(x, "__len__") or np.shape(x) != (length,) for x in given.values()):
        return False
    has_text = any(isinstance(cell, str) for column in given.values() for cell in list(column)[:1])
    if not (globe or plane or (len(names) in (2, 3) and length > 3 and not has_text)):
        return False
    is_point = length <= min(len(names), 3) and (isinstance(first, tuple) or length < len(names))
    if is_point and (not globe or len(names) > 3):
        return False
    if globe or has_text or hasattr(given, "data_vars") or (metric == "haversine" and length != 2):
        return True
    warn_of_doubt(
        f"A dict holds one point for each node, so {listed(names)} are read as {len(names)} nodes "
        f"in {length:,} dimensions. If they are columns, pass pandas.DataFrame(columns) or "
        "numpy.column_stack; if they are nodes, pass DataFrame.from_dict(points, orient='index')."
    )
    return False


def table_points(
    whole: Table,
    metric: str | None,
    chosen: bool = False,
    skipped: Sequence[int] = (),
    labels: Sequence[Hashable] | None = None,
) -> PointSet:
    """Read a point from each row. With `labels`, the table's names and other columns are not kept.

    `chosen` says that all the columns are coordinates, and `skipped` that some are not.
    """
    check_size(len(whole), "nodes")
    check_separator(whole)
    table, geometry, columns, row_names = whole, whole.geometry, [], None
    if geometry is None and not chosen:
        table = whole.tidy
        shaped = (
            j for j in range(len(table.names)) if any(map(is_shape, table.about(j).sample[:1]))
        )
        geometry = next(((table.frame.column(j), None) for j in shaped), None)
    if geometry is None:
        metric = "haversine" if metric == FOR_A_MAP and len(table.globe) == 1 else metric
        columns = coordinate_columns(table, metric or "euclidean", chosen, skipped)
    if keeps_table := labels is None:
        labels, row_names = row_labels(table, columns, geometry is not None)
    if geometry is not None:
        places = Places(point_coordinates(*geometry, labels), geometry[1])
        points = placed_points(labels, places, metric)
        if points.metric == "haversine":
            warn_if_swapped(table, points.xy)
    else:
        points = _checked(labels, _as_array(table.frame.matrix(columns), labels), metric)
        if len(points):
            if metric != "haversine" and (axes := named_axes([table.names[j] for j in columns])):
                points.xy = points.coordinates[:, axes]
            warn_of_columns(table, columns, points, metric, chosen)
        warn_if_shifted(table)
    if keeps_table:
        others = (j for j in range(len(table.names)) if j not in columns)
        numeric = (j for j in others if table.about(j).is_numeric)
        points.columns = {table.names[j]: table.frame.column(j).copy() for j in numeric}
    if row_names is not None:
        is_node = None if len(table) == len(whole) else whole.is_filled
        points.row_names = replace(row_names, native=whole.frame.native_index(), is_node=is_node)
    return points


def plain_points(
    given: Any, metric: str | None, nodes: Sequence[Hashable] | None = None
) -> PointSet:
    """Points whose axes have no names."""
    if any(hasattr(given, mark) for mark in ("columns", "column_names", "data_vars")):
        advice = conversion(given) or "Make it a pandas, polars or Arrow table."
        raise TypeError(f"Cannot read a {type(given).__name__} as a table of points. {advice}")
    is_array = isinstance(given, np.ndarray)
    if is_shape(given):
        given = list(getattr(given, "geoms", [given]))
    elif hasattr(given, "items"):
        by_node: Mapping[Hashable, Any] = dict(given.items())
        nodes, given = list(by_node), list(by_node.values())
    elif hasattr(given, "to_pylist"):  # an Arrow column, whose own cells are not Python's
        given = given.to_pylist()
    elif hasattr(given, "__array__") and len(getattr(given, "shape", ())) == 2 and not is_array:
        given, is_array = np.asarray(given), True
    if not hasattr(given, "__len__") or isinstance(given, str):
        raise TypeError(
            "Coordinates must be an array with one row a point, a DataFrame or a dict by node, "
            f"not {type(given).__name__}. {conversion(given) or ''}".strip()
        )
    check_size(len(given), "nodes")
    labels = range(len(given)) if nodes is None else nodes
    if is_shape(next((point for point in given if point is not None), None)):
        shapes = np.fromiter(given, object, len(given))
        return placed_points(labels, Places(point_coordinates(shapes, None, labels)), metric)
    table = _as_array(given, labels)
    if nodes is None and not is_array and len(table) in (2, 3) and table.shape[1] > 3:
        doubt = (
            f"These are read as {len(table)} points in {table.shape[1]:,} dimensions. If there is "
            "one sequence for each axis, pass numpy.column_stack(axes); if they are points, pass "
            "numpy.array(points)."
        )
        if metric == "haversine":
            raise ValueError(doubt)
        warn_of_doubt(doubt)
    return _checked(labels, table, metric)


def placed_points(labels: Sequence[Hashable], places: Places, metric: str | None) -> PointSet:
    """Measure coordinates that may have a CRS, and keep that with the points."""
    if metric == FOR_A_MAP:
        metric = "euclidean" if places.degrees is None else "haversine"
    points = _checked(labels, *places.measured(metric))
    points.crs, points.xy = None if places.crs is None else places.crs.to_wkt(), places.xy
    points.radius = places.radius
    return points


def _checked(labels: Sequence[Hashable], table: Any, metric: str | None) -> PointSet:
    """With a copy of the coordinates."""
    metric = "euclidean" if metric in (None, FOR_A_MAP) else str(metric)
    width = table.shape[1]
    values, _ = as_floats(table, lambda i: f"A coordinate of node {shown(labels[i // width])}")
    if not np.isfinite(values).all():
        x = int(np.isfinite(values).all(axis=1).argmin())
        raise ValueError(
            f"Node {shown(labels[x])} has missing or infinite coordinates, {values[x].tolist()}. "
            "Fill them in, or leave the node out."
        )
    if metric == "haversine" and len(values):
        _check_degrees(labels, values)
    return PointSet(labels, values.copy() if np.may_share_memory(values, table) else values, metric)


def _check_degrees(labels: Sequence[Hashable], values: Floats) -> None:
    if (width := values.shape[1]) != 2:
        raise ValueError(f'"haversine" takes (latitude, longitude), not {width} coordinates.')
    if (x := first_true(np.abs(values[:, 0]) > 90)) is not None:
        raise ValueError(
            f"Node {shown(labels[x])} has latitude {values[x, 0]:g}, which is beyond 90. Give "
            "(latitude, longitude) in degrees, in that order."
        )


def _as_array(given: Any, labels: Sequence[Hashable]) -> Any:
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
                    f"Node {shown(labels[x])} has the coordinates {shown(point):.60}. "
                    f"Give every node {width or 'the same number of'} coordinates."
                )
    try:
        table = np.asarray(given)
    except ValueError:
        raise ValueError("A point holds a sequence. For (node, point), pass dict(pairs).") from None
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
