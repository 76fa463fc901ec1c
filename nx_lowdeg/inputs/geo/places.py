"""Coordinates and lines, together with their coordinate reference system (CRS)."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...errors import import_extra, warn_of_doubt
from ...model.caching import cached_property
from ...model.edges import Floats
from ...model.globe import resemble_degrees
from ...model.points import EARTH_RADIUS

WGS84 = "EPSG:4326"


@dataclass(frozen=True)
class Places:
    """The numbers never take another CRS except through `to_crs`, which transforms them."""

    xy: Floats  # by node: x or longitude, then y, and perhaps z
    crs: Any = None  # in any form that pyproj takes
    lines: Any = None  # by link, a shapely geometry or None
    on_globe: bool = False  # whether a link follows the great circle, whatever the CRS

    @cached_property
    def _system(self) -> Any:
        return (
            None
            if self.crs is None
            else import_extra("pyproj", "geo").CRS.from_user_input(self.crs)
        )

    @cached_property
    def degrees(self) -> float | None:
        """In one unit of x and y, if they are longitude and latitude."""
        if self.crs is None or str(self.crs).upper() == WGS84:
            return None if self.crs is None else 1.0
        try:
            axis = self._system.axis_info[0]
        except ImportError:  # only a drawing gets here without pyproj, and can do with a plane
            return None
        if not (self._system.is_geographic or axis.unit_name == "degree"):
            return None
        degrees = math.degrees(axis.unit_conversion_factor)  # some count in grads
        return 1.0 if math.isclose(degrees, 1) else degrees

    @property
    def has_date_line(self) -> bool:
        """Whether x is a longitude from -180 to 180. Other conventions wrap elsewhere."""
        return self.degrees == 1 and not (np.abs(self.xy[:, 0]) > 180).any()

    def keys(self) -> Any:
        """Return x and y as one complex number, which sorts fast. Longitude -180 becomes 180."""
        keys = self.xy[:, 0] + 1j * self.xy[:, 1]
        if self.has_date_line:
            keys[keys.real == -180] += 360
        return keys

    @property
    def is_geocentric(self) -> bool:
        return self.crs is not None and self.xy.shape[1] == 3 and self._system.is_geocentric

    @property
    def radius(self) -> float:
        """In kilometres, of the body that the CRS is for. All of the Earth's count as one."""
        shape = None if self.crs is None else self._system.ellipsoid
        mean = shape and (2 * shape.semi_major_metre + shape.semi_minor_metre) / 3000
        return mean if mean and not math.isclose(mean, EARTH_RADIUS, rel_tol=0.01) else EARTH_RADIUS

    def to_crs(self, crs: Any) -> Places:
        """Without a CRS of their own, they are taken to be in that one."""
        moved = replace(self, crs=self.crs if crs is None else crs)
        if self.crs is None or moved.crs is self.crs or moved._system == self._system:
            return moved
        from pyproj import Transformer
        from pyproj.exceptions import ProjError

        try:
            transform = Transformer.from_crs(self._system, moved._system, always_xy=True).transform
        except ProjError as error:
            raise ValueError(
                f"There is no way from the CRS {self._system.name!r} to {moved._system.name!r}. "
                "If the first is wrong, replace it with set_crs(crs, allow_override=True)."
            ) from error
        xy = self.xy
        if moved._system.is_geocentric and xy.shape[1] == 2:
            xy = np.column_stack([xy, np.zeros(len(xy))])
        xy = np.column_stack(transform(*xy.T))
        lines = self.lines
        if lines is not None:
            geopandas = import_extra("geopandas", "geo")
            lines = np.asarray(geopandas.array.from_shapely(lines, self._system).to_crs(crs))
        return replace(moved, xy=xy if moved.degrees is None else xy[:, :2], lines=lines)

    def in_degrees(self) -> Places:
        """As longitude and latitude on their own body."""
        if self.degrees is not None:
            return self
        return self.to_crs(WGS84 if self.radius == EARTH_RADIUS else self._system.geodetic_crs)

    def measured(self, metric: str | None) -> tuple[Floats, str]:
        """The coordinates that the metric takes, and that metric. By default the CRS decides."""
        if metric is None and self.crs is None and resemble_degrees(self.xy):
            warn_of_doubt(
                "These points have no CRS, so they are measured as on a plane, but they look like "
                'longitudes and latitudes. Give them one with set_crs(4326), or pass "haversine" '
                'or "euclidean" as the metric.'
            )
        metric = metric or ("euclidean" if self.degrees is None else "haversine")
        if metric == "haversine":
            globe = self if self.crs is None else self.in_degrees()
            return globe.xy[:, 1::-1] * (globe.degrees or 1.0), metric
        if self.degrees is not None:
            warn_of_doubt(
                f"The points' CRS is in degrees, but {metric!r} measures them as on a plane. For "
                'kilometres, pass "haversine" as the metric, or project them with to_crs(). To '
                "measure in degrees, pass get_coordinates().to_numpy()."
            )
        return self.xy, metric


def inner_points(shapes: Any, own_crs: Any, crs: Any) -> Floats:
    """Return x, y and z of a point inside each shape, in `crs`. What is not known is NaN.

    The shapes are transformed first, so that their own CRS does not change which point it is.
    """
    import shapely

    shapes = Places(np.empty((0, 2)), own_crs, shapes).to_crs(crs).lines.copy()
    is_placed = np.isfinite(shapely.bounds(shapes)).all(axis=1)
    is_wide = is_placed & (shapely.get_num_coordinates(shapes) > 1)
    shapes[is_wide] = shapely.point_on_surface(shapes[is_wide])
    xyz = np.full((len(shapes), 3), np.nan)
    xyz[is_placed] = shapely.get_coordinates(shapes[is_placed], include_z=True)
    return xyz
