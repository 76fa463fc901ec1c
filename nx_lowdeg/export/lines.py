"""The line of each link: straight or along its route, and on the globe along great circles."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..adapters.shapes import as_shapes
from ..inputs.geo.places import Places
from ..model.globe import STEP, Lines, great_circles
from .links import Links


def shapes_of(links: Links, places: Places | None) -> Any:
    """Give each link its own shapely line or else a new one, or None if its ends have no place."""
    shapes = np.full(len(links), None) if places is None or places.lines is None else places.lines
    if places is None or (has_line := shapes.astype(bool)).all():
        return shapes
    is_placed = ~np.isnan(places.xy[links.in_input(links.layout.pairs)]).any(axis=(1, 2))
    drawn = as_shapes(lines_of(links, replace(places, xy=np.nan_to_num(places.xy))), len(links))
    return np.where(is_placed & ~has_line, drawn, shapes)


def lines_of(links: Links, places: Places, step: float = STEP) -> Lines:
    """Between the nodes' places, whether or not the links have lines of their own."""
    if places.on_globe and places.degrees is None and not places.is_geocentric and len(links):
        return _projected(links, places, step)
    count = np.full(len(links), 2)
    count[list(links.routes)] = [len(route) for route in links.routes.values()]
    link, start = np.repeat(np.arange(len(links)), count), np.cumsum(count) - count
    nodes = np.empty(len(link), np.intp)
    nodes[start], nodes[start + 1] = links.in_input(links.source), links.in_input(links.target)
    for e, route in links.routes.items():
        nodes[start[e] : start[e] + len(route)] = route
    xy = places.xy[nodes]
    if places.degrees is None or not len(links):
        return Lines(xy, link, np.arange(len(links)))
    lines = great_circles(xy[:, :2] * places.degrees, link, step)
    return Lines(lines.xy / places.degrees, lines.part, lines.link)


def _projected(links: Links, places: Places, step: float) -> Lines:
    """Great circles on a projected map. Their ends are spared the rounding of the way there."""
    globe = replace(places, lines=None).in_degrees()
    lines = lines_of(links, globe, step)
    xy, link = Places(lines.xy, globe.crs).to_crs(places.crs).xy, lines.link[lines.part]
    first = np.searchsorted(link, np.arange(len(links)))
    for at, nodes in ((first, links.source), (np.append(first[1:], len(link)) - 1, links.target)):
        ends = places.xy[links.in_input(nodes)]
        is_same = np.isclose(xy[at], ends, 1e-6, 1).all(axis=1)  # not across the map
        xy[at[is_same]] = ends[is_same]
    return replace(lines, xy=xy)


def with_own(lines: Lines, shapes: Any) -> Lines:
    """With these shapely lines, by link, in place of those that are not None."""
    import shapely

    parts, link = shapely.get_parts(shapes, return_index=True)
    xy, part = shapely.get_coordinates(parts, return_index=True)
    kept = ~shapes.astype(bool)[lines.link[lines.part]]
    return Lines(
        np.concatenate([lines.xy[kept, :2], xy]),
        np.concatenate([lines.part[kept], len(lines.link) + part]),
        np.concatenate([lines.link, link]),
    )
