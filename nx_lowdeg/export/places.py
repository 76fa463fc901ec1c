"""Where a result's nodes are, as a map has them: x across and y up."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..adapters.native import Native
from ..adapters.points import PointsAdapter
from ..inputs.names import globe_columns, plane_columns
from ..inputs.nodes import Nodes
from ..inputs.positions import map_positions
from ..model.edges import Floats
from ..model.layout import Layout
from ..model.points import PointSet
from .links import Links

WGS84 = "EPSG:4326"


@dataclass(frozen=True)
class Places:
    xy: Floats
    crs: Any
    degrees: float | None  # in one unit of x and y, if they are longitude and latitude


def given_crs(links: Links, crs: Any) -> Any:
    """The caller's, or else the one that came with the input."""
    if crs is None:
        crs = links.layout.crs or links.records.graph.get("crs")  # as osmnx keeps it
    if crs is None and (geometry := getattr(links.opened, "geometry", lambda: None)()):
        return geometry[1]
    return crs


def find_places(links: Links, pos: Any = None, crs: Any = None) -> Places | None:
    """From `pos`, from the call, or from node attributes under their usual names."""
    layout = links.layout
    if pos is None and layout.coordinates is not None:
        return _places(layout.coordinates, layout.geographic, layout.xy, given_crs(links, crs))
    nodes = _nodes(links.opened, layout)
    if (points := _by_attributes(nodes) if pos is None else map_positions(pos, nodes)) is None:
        return None
    crs = given_crs(links, points.crs if crs is None else crs)
    return _places(points.coordinates, points.metric == "haversine", points.xy, crs)


def _nodes(opened: Any, layout: Layout) -> Nodes:
    if isinstance(opened, Native):
        return Nodes(opened)
    return Nodes(PointsAdapter(PointSet(layout.nodes, np.empty((len(layout.nodes), 0)), "")))


def _by_attributes(nodes: Nodes) -> PointSet | None:
    names = nodes.attributes()
    choices: list[Any] = ["geometry"] * ("geometry" in names)
    for columns in (plane_columns(names), *globe_columns(names)):
        choices += [[names[j] for j in columns]] * bool(columns)
    for pos in choices:
        with suppress(ValueError, TypeError):
            return map_positions(pos, nodes)
    return None


def _places(coordinates: Floats, geographic: bool, xy: Floats | None, crs: Any) -> Places:
    if xy is None and geographic:
        return Places(coordinates[:, ::-1], crs if _degrees(crs) == 1 else WGS84, 1.0)
    xy = coordinates if xy is None else xy
    if xy.shape[1] < 2:
        xy = np.column_stack([xy, np.zeros(len(xy))])
    crs = WGS84 if crs is None and geographic else crs
    return Places(xy[:, :2], crs, _degrees(crs))


def _degrees(crs: Any) -> float | None:
    if crs is None:
        return None
    if crs is WGS84:
        return 1.0
    try:
        from pyproj import CRS
    except ImportError:  # only a drawing gets here without it, and can do with a plane
        return None
    crs = CRS.from_user_input(crs)
    if not crs.is_geographic:
        return None
    degrees = math.degrees(crs.axis_info[0].unit_conversion_factor)  # some count in grads
    return 1.0 if math.isclose(degrees, 1) else degrees
