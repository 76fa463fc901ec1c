"""Check the arguments of `street_graph`, and bring the sites into the CRS of the streets."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from numbers import Real
from typing import Any

import numpy as np

from ...adapters.shapes import lack_one_place
from ...errors import import_extra, warn_of_doubt
from ...model.edges import Floats
from ...model.globe import may_be_degrees, resemble_degrees
from ...model.labels import shown
from ...model.numbers import first_true, is_missing
from ..diagnostics.keys import check_unique
from ..geo.places import Places, inner_points
from .segments import Segments

FAR = 10  # A site is suspect if its street is this many times further away than the layer is wide.
_HOW_TO_MAKE = {
    "streets": "Read a file with geopandas.read_file, or pass osmnx.graph_to_gdfs(G, nodes=False).",
    "sites": "For a table of coordinates, pass geopandas.GeoDataFrame(table, "
    "geometry=geopandas.points_from_xy(x, y), crs=...), with x or longitude first.",
}


def as_layer(given: Any, argument: str) -> Any:
    """Return a GeoSeries, or a GeoDataFrame that has geometry, as a GeoDataFrame."""
    geopandas = import_extra("geopandas", "geo")
    if isinstance(given, geopandas.GeoSeries | geopandas.array.GeometryArray):
        return geopandas.GeoDataFrame(geometry=geopandas.GeoSeries(given))
    if not isinstance(given, geopandas.GeoDataFrame):
        raise TypeError(
            f"{argument} must be a GeoDataFrame or GeoSeries, not a {type(given).__name__}. "
            + _HOW_TO_MAKE[argument]
        )
    if given.active_geometry_name not in given.columns:
        raise ValueError(f"{argument} has no active geometry. Name its column with set_geometry.")
    return given


def check_snap(snap: Any) -> float:
    if isinstance(snap, bool) or not (isinstance(snap, Real) and 0 <= float(snap) < math.inf):
        raise (ValueError if isinstance(snap, Real) else TypeError)(
            f"snap is {shown(snap):.40}. Give a finite distance of 0 or more: in kilometres if the "
            "streets are in degrees, and otherwise in the units of their CRS."
        )
    return float(snap)


def check_streets(segments: Segments, snap: float) -> None:
    """Refuse coordinates that their CRS cannot hold, and warn of units that may be mistaken."""
    places = segments.places
    if not len(segments.starts):
        raise ValueError("streets holds no line of any length. Pass a layer of lines first.")
    if places.crs is not None and places.crs.is_geocentric:
        raise ValueError("The streets' CRS is geocentric. Pass streets.to_crs(4326).")
    _check_degrees(places, "streets")
    if places.crs is None and resemble_degrees(places.xy):
        warn_of_doubt(
            "The streets have no CRS, so they are measured as on a plane, but they look like "
            "longitudes and latitudes. Give them their CRS, as with streets.set_crs(4326)."
        )
    if places.degrees is not None and snap > segments.usual_length:
        warn_of_doubt(
            f"The streets are in degrees, so snap is in kilometres, and {snap:g} km is longer than "
            f"most of them. For {snap:g} m, pass snap={snap / 1000:g}. If kilometres are meant, "
            "project the streets with to_crs, and give snap in their units."
        )


def _check_degrees(places: Places, argument: str) -> None:
    if places.degrees is not None and not may_be_degrees(places.xy * places.degrees):
        raise ValueError(
            f"The {argument} are taken to be in degrees, but their coordinates are not valid "
            "longitudes and latitudes. Check that x is the longitude, or give their true CRS with "
            f"{argument}.set_crs(crs, allow_override=True)."
        )


def site_labels(sites: Any) -> list[Hashable]:
    labels = sites.index.tolist()
    if (row := first_true(np.array([is_missing(x) for x in labels], bool))) is not None:
        raise ValueError(
            f"Row {row} of sites has no label. Give it one, or pass sites.reset_index()."
        )
    check_unique(labels)
    return labels


def site_points(shapes: Any, own_crs: Any, crs: Any, labels: Sequence[Hashable]) -> Floats:
    """Return a point inside each site: x and y in `crs`, and z or NaN."""
    import shapely

    counts = shapely.get_num_coordinates(shapes)
    is_finite = np.isfinite(shapely.bounds(shapes)).all(axis=1)
    if (x := first_true((counts == 0) | ~is_finite)) is not None:
        raise ValueError(
            f"Site {shown(labels[x])} has no geometry, or coordinates that are not finite. Give it "
            "a place, or keep only the others with sites[sites.is_valid & ~sites.is_empty]."
        )
    is_other = lack_one_place(shapes)
    if (x := first_true(is_other)) is not None:
        fault = f"Site {shown(labels[x])} is a {shapes[x].geom_type}, not a point or a polygon"
        advice = (
            "To serve one point of each site, pass "
            "sites.set_geometry(sites.representative_point())."
        )
        if is_other.all():
            raise ValueError(f"{fault}. {advice}")
        warn_of_doubt(f"{fault}, so one point of it is used. If it is no site, drop it. {advice}")
    own = Places(shapely.get_coordinates(shapes), crs if own_crs is None else own_crs)
    _check_degrees(own, "sites")
    xyz = inner_points(shapes, own.crs, crs)
    if (x := first_true(~np.isfinite(xyz[:, :2]).all(axis=1))) is not None:
        raise ValueError(
            f"Site {shown(labels[x])} has no place in the CRS of the streets. Check its "
            "coordinates, and that sites.crs is the CRS that they are in."
        )
    return xyz


def warn_of_far_sites(segments: Segments, labels: Sequence[Hashable], lengths: Floats) -> None:
    """Warn of a service line so long that the site's coordinates or CRS are probably wrong."""
    width = 2 * segments.distances(segments.xy, segments.xy[:1]).max()
    if (x := first_true(lengths > FAR * width)) is not None:
        warn_of_doubt(
            f"Site {shown(labels[x])} is {segments.shown(lengths[x], 9)} from the nearest street, "
            "far outside the layer. Check that its x and y are not swapped or 0, and give both "
            "layers their true CRS with set_crs. If it is really there, add a street to it."
        )
