"""A set of points as an input."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

from .inputs.coordinates import read_points
from .model.points import PointSet

if TYPE_CHECKING:
    from .hints import PointMetric


class Points(PointSet):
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

    def __init__(
        self,
        coordinates: Any,
        metric: PointMetric | Literal["minkowski"] = "euclidean",
        p: float | None = None,
    ) -> None:
        vars(self).update(vars(read_points(coordinates, metric, p)))

    def __repr__(self) -> str:
        n, dimensions = self.coordinates.shape
        return f"<Points: {n:,} in {dimensions} dimensions, {self.metric}>"
