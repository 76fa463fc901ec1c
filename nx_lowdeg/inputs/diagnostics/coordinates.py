"""Doubts about which columns are coordinates, and about what their numbers mean."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ...errors import warn_of_doubt
from ...model.edges import Floats
from ...model.globe import may_be_degrees, resemble_degrees
from ...model.labels import listed, shown
from ...model.numbers import floats_or_nothing, is_numeric_text
from ...model.points import FOR_A_MAP, PointSet
from ..tables.names import is_counter, is_unnamed, named_axes, names_degrees, plane_columns, words
from ..tables.table import SAMPLE, Table
from .files import advice, has_numbers_for_names, spelled

_SUMMARIES = {"total", "totals", "sum", "summe", "gesamt", "totaal", "totale", "mean", "average"}
_WKB_SIZES = (21, 25, 29, 33)  # bytes in a point's well-known binary, with or without z and a CRS
_ROUNDED = 1e-3  # how far, relatively, a spreadsheet's printed sum may be off


def warn_of_columns(
    table: Table, columns: list[int], points: PointSet, metric: str | None, chosen: bool
) -> None:
    """Warn of the gravest doubt about these columns. `chosen` says that the caller picked them."""
    names = [table.names[j] for j in columns]
    if metric == "haversine":
        doubt = _on_globe(table, columns)
    else:
        doubt = " ".join(_on_plane(table, columns, metric or "euclidean", chosen))
    if not (chosen or named_axes(names)) and (remedy := packed_points(table, only_shapes=True)):
        doubt = (
            f"The coordinates are read from {listed(names)}, but another column seems to hold "
            f"whole points. {remedy} If the coordinates are right, select only their columns."
        )
    if not doubt and has_numbers_for_names(names):
        doubt = (
            f"The columns are named {listed(names)}, which looks like a point. If the file has no "
            f"header, {advice(table, 'header=None')}; if these are names, pass frame.to_numpy()."
        )
    if not doubt and metric is None and points.xy is not None:
        axes = [names[j] for j in named_axes(names)[:2]]
        if seem_degrees(axes, points.xy):
            doubt = f'{_flat_degrees(axes, "euclidean")} If they are not degrees, pass "euclidean".'
    if doubt := doubt or _total_row(points.nodes, points.coordinates):
        warn_of_doubt(doubt)


def _on_globe(table: Table, columns: list[int]) -> str | None:
    north, east = (table.names[j] for j in columns)
    if len(table.globe) == 1 and not {"rad", "radians"}.isdisjoint(words(north)):
        return (
            f'"haversine" takes degrees, but {listed((north, east))} seem to be in radians. '
            'Convert them with numpy.degrees, and name them "lat" and "lon".'
        )
    if not table.globe and columns == table.plane[:2]:
        return (
            f'"haversine" takes (latitude, longitude), so {shown(north)} is read as the latitude. '
            f"If it is the longitude, as on a map, give {shown((east, north))} in that order; if "
            'not, name the two "lat" and "lon".'
        )
    return None


def _on_plane(table: Table, columns: list[int], metric: str, chosen: bool) -> Iterator[str]:
    names, named = table.names, named_axes(table.names)
    extra = [names[j] for j in columns if (j not in named if named else is_counter(names[j]))]
    if extra and not chosen:
        saved = (
            f" ({advice(table, 'index_col=0')} for a saved index)" if is_unnamed(extra[0]) else ""
        )
        yield (
            f"Every numeric column counts as a coordinate, and so does {listed(extra)}. If that is "
            f"not meant, select the coordinates' columns{saved}; if it is, pass frame.to_numpy()."
        )
    if metric == FOR_A_MAP:
        return
    heights = [j for j, name in enumerate(names) if j not in columns and "z" in words(name)]
    heights = [j for j in heights if table.about(j).is_numeric and table.about(j).sample]
    if heights and len(columns) == 2:
        yield (
            f"The coordinates are {listed(names[j] for j in columns)}, and "
            f'{shown(names[heights[0]])} is left out. To count it, name the three "x", "y" and '
            '"z"; if not, drop that column.'
        )
    if any(set(pair) <= set(columns) for pair in table.globe):
        yield _flat_degrees([names[j] for j in table.globe[0]], metric)


def seem_degrees(names: Sequence[Hashable], xy: Floats) -> bool:
    """Judge the columns x and y by their values and their names."""
    return resemble_degrees(xy) or (all(map(names_degrees, names)) and may_be_degrees(xy))


def _flat_degrees(names: Sequence[Hashable], metric: str) -> str:
    return (
        f"{listed(names)} seem to be degrees, but {metric!r} measures them as on a plane. For "
        'kilometres, pass "haversine" as the metric. To measure in degrees, pass the coordinates '
        "as a plain array."
    )


def warn_if_flat(places: Any, metric: str) -> None:
    """Warn if a graph declares a CRS in degrees, and its `Places` can be in that."""
    with suppress(RuntimeError):  # pyproj knows no such CRS.
        if places.degrees is not None and (np.abs(places.xy[:, :2]) <= 360).all():
            warn_of_doubt(
                f"The graph's CRS is in degrees, but {metric!r} measures them as on a plane. For "
                'kilometres, pass metric="haversine" with the latitude first, as in '
                'pos=("y", "x"); or project the graph. To measure in degrees, pass pos as an array.'
            )


def _total_row(labels: Sequence[Hashable], coordinates: Floats) -> str | None:
    """Spot a spreadsheet's last row, which is named for a sum or a mean and holds one."""
    if len(labels) < 3 or _SUMMARIES.isdisjoint(words(labels[-1])):
        return None
    rest, last = coordinates[:-1], coordinates[-1]
    if not any(np.allclose(last, x, _ROUNDED, 0) for x in (rest.sum(axis=0), rest.mean(axis=0))):
        return None
    return (
        f"The last row, {shown(labels[-1])}, is read as a point, but it sums up the others. Drop "
        "it, as with read_csv's skipfooter=1; if it is a point, rename it."
    )


def warn_if_swapped(table: Table, xy: Any) -> None:
    """Spot shapes that were made with `points_from_xy(lat, lon)`."""
    if not table.globe or not len(xy):
        return
    north, east = (floats_or_nothing(table.about(j).head) for j in table.globe[0])
    is_swapped = np.array_equal(xy[:SAMPLE, 0], north) and np.array_equal(xy[:SAMPLE, 1], east)
    if is_swapped and not np.array_equal(north, east):
        lat, lon = (shown(table.names[j]) for j in table.globe[0])
        warn_of_doubt(
            f"A point's x is read as its longitude, but here it equals the column {lat}. Make the "
            f"geometry with points_from_xy(frame[{lon}], frame[{lat}]); if it is right as it is, "
            "drop those columns."
        )


def packed_points(table: Table, only_shapes: bool = False) -> str | None:
    """Give advice for a table that has each whole point in one cell, or only for encoded shapes."""
    for j, name in enumerate(table.names):
        cell = next(iter(table.about(j).sample), None)
        if remedy := _unpacking(cell, f"frame[{shown(name)}]", only_shapes):
            return spelled(table, remedy)
    return None


def _unpacking(cell: Any, column: str, only_shapes: bool) -> str | None:
    if isinstance(cell, str) and re.match(r"\s*POINT ?Z? ?\(", cell.upper()):
        return f"Pass geopandas.GeoSeries.from_wkt({column}), with any crs=."
    if isinstance(cell, bytes) and len(cell) in _WKB_SIZES and cell[0] < 2:
        return f"Pass geopandas.GeoSeries.from_wkb({column}), with any crs=."
    if isinstance(cell, dict) and named_axes(list(cell)):
        return f"For the points in one column, pass {column}.to_numpy().tolist()."
    if isinstance(cell, tuple | list | np.ndarray):
        is_point = not only_shapes or (len(cell) in (2, 3) and isinstance(cell[0], float))
    else:
        parts = cell.strip("()[] ").split(",") if isinstance(cell, str) else ()
        is_point = not only_shapes and len(parts) > 1 and all(map(is_numeric_text, parts))
    return f"For the points in one column, pass {column}." if is_point else None


def missing_attribute(name: str, names: Sequence[Hashable]) -> ValueError:
    known = f" The nodes have {listed(names)}." if names else ""
    example = tuple(names[j] for j in plane_columns(names)[::-1]) or ("lat", "lon")
    return ValueError(
        f"The coordinates are missing: no node has the attribute {name!r}.{known} Say where "
        f'they are with pos="name", pos={example} or a dict by node.'
    )
