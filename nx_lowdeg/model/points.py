"""Coordinates with a metric, once they have been checked."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from types import MappingProxyType
from typing import Any

from .edges import Floats

NORMS = {"euclidean": 2.0, "manhattan": 1.0, "chebyshev": math.inf}
METRICS = (*NORMS, "minkowski", "haversine")


class PointSet:
    """Under "haversine" a row is (latitude, longitude) in degrees. `p` is for "minkowski"."""

    columns: Mapping[Hashable, Any] = MappingProxyType({})
    """The numeric columns of the table that the points came from."""

    aliases: Sequence[Hashable] | None = None
    """That table's index, if the labels came from one of its columns."""

    crs: str | None = None
    """The coordinate reference system that came with the points, as WKT."""

    xy: Floats | None = None
    """For points that came as shapes, their own x and y, in `crs` if there is one."""

    def __init__(
        self, nodes: Sequence[Hashable], coordinates: Floats, metric: str, p: float | None = None
    ) -> None:
        self.nodes, self.coordinates, self.metric, self.p = nodes, coordinates, metric, p
        coordinates.flags.writeable = False

    def __len__(self) -> int:
        return len(self.coordinates)
