"""A set of points as an input."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from numbers import Real
from typing import Any

from .edges import Floats
from .inputs.coordinates import read_coordinates

NORMS = {"euclidean": 2.0, "manhattan": 1.0, "chebyshev": math.inf}
METRICS = (*NORMS, "minkowski", "haversine")


class Points:
    """Points, any two of which may be joined. No table of distances is ever built.

    Parameters
    ----------
    coordinates : array of shape (n, dimensions), DataFrame, or mapping from node to point
        Copied. A DataFrame's index or a mapping's keys become the node labels.
    metric : {"euclidean", "manhattan", "chebyshev", "minkowski", "haversine"}
        "haversine" takes (latitude, longitude) in degrees and measures kilometres on a sphere of
        radius 6371.0088.
    p : float, optional
        The exponent for "minkowski", 1 or more.

    Attributes
    ----------
    coordinates : numpy.ndarray
        Read-only, in node order.
    nodes : sequence
        The labels; a `range` if none were given.
    metric, p
        As given.

    Examples
    --------
    >>> import nx_lowdeg
    >>> cities = {"Oslo": (59.91, 10.75), "Rome": (41.90, 12.50), "Bonn": (50.74, 7.10)}
    >>> nx_lowdeg.solve(nx_lowdeg.Points(cities, metric="haversine"), 2).edges
    (('Oslo', 'Bonn'), ('Rome', 'Bonn'))
    """

    def __init__(self, coordinates: Any, metric: str = "euclidean", p: float | None = None) -> None:
        if not isinstance(metric, str) or metric not in METRICS:
            raise ValueError(f"Unknown point metric {metric!r}. Choose from {', '.join(METRICS)}.")
        if metric != "minkowski" and p is not None:
            raise ValueError(f'p has no meaning for metric={metric!r}. Use metric="minkowski".')
        if metric == "minkowski" and not (isinstance(p, Real) and float(p) >= 1):
            raise ValueError(
                f'"minkowski" needs an exponent of 1 or more, not {p!r}. '
                'Write Points(coordinates, "minkowski", p=3), for instance.'
            )
        self.metric, self.p = metric, p
        self.nodes: Sequence[Hashable]
        self.coordinates: Floats
        self.nodes, self.coordinates = read_coordinates(coordinates, metric == "haversine")
        self.coordinates.flags.writeable = False

    def __len__(self) -> int:
        return len(self.coordinates)

    def __repr__(self) -> str:
        n, dimensions = self.coordinates.shape
        return f"<Points: {n:,} in {dimensions} dimensions, {self.metric}>"
