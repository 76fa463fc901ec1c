"""Coordinates that come as shapely points, perhaps with a coordinate reference system (CRS)."""

from __future__ import annotations

import math
import sys
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ..errors import AmbiguousInputWarning, warn
from ..model.edges import Floats
from ..model.labels import shown

_POINT, _MULTIPOINT = 0, 4  # shapely's type ids
_WGS84 = 4326


def is_shape(value: Any) -> bool:
    return "shapely" in sys.modules and isinstance(value, sys.modules["shapely"].Geometry)


def holds_points(shapes: Any) -> bool:
    import shapely

    return bool(np.isin(shapely.get_type_id(shapes[:1]), (_POINT, _MULTIPOINT)).all())


def point_coordinates(shapes: Any, labels: Sequence[Hashable]) -> Floats:
    """x, y and, if all points have one, z. A missing or empty point is NaN."""
    import shapely

    if not (is_valid := shapely.is_valid_input(shapes)).all():
        x = int(is_valid.argmin())
        raise ValueError(
            f"Node {shown(labels[x])} has the coordinates {shown(shapes[x]):.60}, where others "
            "have a shapely point. Give every node a point."
        )
    counts = shapely.get_num_coordinates(shapes)
    for x in np.flatnonzero(counts > 1)[:1]:
        raise ValueError(
            f"Node {shown(labels[x])} is a {shapes[x].geom_type}, not a point. For places, pass "
            "their .representative_point(); for a table of links, name the columns of their nodes "
            "with ends=."
        )
    spatial = bool(len(shapes) and shapely.has_z(shapes[0]) and shapely.has_z(shapes).all())
    found = shapely.get_coordinates(shapes, include_z=spatial)
    if len(found) == len(shapes):
        return found
    table = np.full((len(shapes), found.shape[1]), np.nan)
    table[counts > 0] = found
    return table


def measured(table: Floats, crs: Any, metric: str | None) -> tuple[Floats, str]:
    """The coordinates that the metric takes, and that metric, which by default the CRS decides."""
    if crs is not None and not crs.is_geocentric:
        table = table[:, :2]
    on_globe = crs is not None and crs.is_geographic
    if metric is None:
        metric = "haversine" if on_globe else "euclidean"
        if crs is None and _resembles_degrees(table):
            warn(
                "These points have no CRS, so they are measured as on a plane, but they look like "
                'longitudes and latitudes. Give them one with set_crs(4326), or pass "haversine" '
                'or "euclidean" as the metric.',
                AmbiguousInputWarning,
            )
    if metric != "haversine":
        if on_globe:
            warn(
                f"The points' CRS is in degrees, but {metric!r} measures them as on a plane. For "
                'kilometres, pass "haversine" as the metric, or project them with to_crs(). To '
                "measure in degrees, pass get_coordinates().to_numpy().",
                AmbiguousInputWarning,
            )
        return table, metric
    if on_globe:
        degrees = math.degrees(crs.axis_info[0].unit_conversion_factor)  # some count in grads
        table = table if math.isclose(degrees, 1) else table * degrees
    elif crs is not None:
        from pyproj import Transformer

        table = np.column_stack(
            Transformer.from_crs(crs, _WGS84, always_xy=True).transform(*table.T)
        )
    return table[:, 1::-1], metric


def _resembles_degrees(table: Floats) -> bool:
    """Fractions within the globe's range, and much further from 0 than from each other."""
    if len(table) < 2 or not (np.abs(table[:, :2]) <= (180, 90)).all():
        return False
    y = table[:, 1]
    return bool(np.abs(y).min() > max(2 * np.ptp(y), 5) and (y != np.rint(y)).any())
