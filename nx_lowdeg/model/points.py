"""Coordinates with a metric, once they have been checked."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from types import MappingProxyType
from typing import Any

from .edges import Floats

NORMS = {"euclidean": 2.0, "manhattan": 1.0, "chebyshev": math.inf}
METRICS = (*NORMS, "minkowski", "haversine")
EARTH_RADIUS = 6371.0088  # km, the mean radius
FOR_A_MAP = "map"  # in place of a metric: the points are only drawn, and their names or CRS decide


def is_point_metric(metric: Any) -> bool:
    return isinstance(metric, str) and metric in METRICS


class PointSet:
    """Under "haversine" a row is (latitude, longitude) in degrees. `p` is for "minkowski"."""

    columns: Mapping[Hashable, Any] = MappingProxyType({})
    """The numeric columns of the table that the points came from."""

    row_names: Any = None
    """The `RowNames` of that table, if its index only counts the rows."""

    crs: str | None = None
    """The coordinate reference system that came with the points, as WKT."""

    xy: Floats | None = None
    """For points that came as shapes or with named axes: x, y and perhaps z, in `crs`."""

    radius = EARTH_RADIUS
    """Under "haversine", that of the sphere in kilometres."""

    def __init__(
        self, nodes: Sequence[Hashable], coordinates: Floats, metric: str, p: float | None = None
    ) -> None:
        self.nodes, self.coordinates, self.metric, self.p = nodes, coordinates, metric, p
        coordinates.flags.writeable = False

    def __len__(self) -> int:
        return len(self.coordinates)

    def part(self, rows: Any, nodes: Sequence[Hashable]) -> PointSet:
        """Some of the points, under other labels and without their table."""
        part = PointSet(nodes, self.coordinates[rows], self.metric, self.p)
        part.crs, part.radius = self.crs, self.radius
        part.xy = None if self.xy is None else self.xy[rows]
        return part
