"""Coordinates with a metric, once they have been checked."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence

from .edges import Floats

NORMS = {"euclidean": 2.0, "manhattan": 1.0, "chebyshev": math.inf}
METRICS = (*NORMS, "minkowski", "haversine")


class PointSet:
    """Under "haversine" a row is (latitude, longitude) in degrees. `p` is for "minkowski"."""

    def __init__(
        self, nodes: Sequence[Hashable], coordinates: Floats, metric: str, p: float | None = None
    ) -> None:
        self.nodes, self.coordinates, self.metric, self.p = nodes, coordinates, metric, p
        coordinates.flags.writeable = False

    def __len__(self) -> int:
        return len(self.coordinates)
