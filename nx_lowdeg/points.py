"""A set of points as an input."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

from .inputs.geo.points import read_points
from .model.points import PointSet

if TYPE_CHECKING:
    from .hints import PointMetric


class Points(PointSet):
    """Points, any two of which may be joined. No table of distances is ever built.

    Parameters
    ----------
    coordinates : array of shape (n, dimensions), table, shapely points, or mapping by node
        Copied. A table's index or column of names, or a mapping's keys, become the node labels.
    metric : {"euclidean", "manhattan", "chebyshev", "minkowski", "haversine"}, optional
        "haversine" takes (latitude, longitude) in degrees, unless names or shapes say otherwise,
        and measures kilometres on a sphere of radius 6371.0088. It is the default for geopandas
        objects whose CRS is geographic. Otherwise "euclidean" is.
    p : float, optional
        The exponent for "minkowski", 1 or more.

    Attributes
    ----------
    coordinates : numpy.ndarray
        Read-only, in node order. Under "haversine", latitude is first.
    nodes : sequence
        The labels; a `range` if none were given.
    metric, p
        As used.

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
        metric: PointMetric | Literal["minkowski"] | None = None,
        p: float | None = None,
    ) -> None:
        vars(self).update(vars(read_points(coordinates, metric, p)))

    def __repr__(self) -> str:
        n, dimensions = self.coordinates.shape
        return f"<Points: {n:,} in {dimensions} dimensions, {self.metric}>"
