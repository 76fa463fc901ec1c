"""The line of each link: straight or along its route, and on the globe along great circles."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..inputs.geo.places import Places
from ..model.edges import Floats, Index, runs
from .links import Links

STEP = 1.0  # degrees between a curve's vertices; fewer would be smoother, and make larger files


@dataclass(frozen=True)
class Lines:
    """Unbroken parts, of which a link has several only if it crosses the date line."""

    xy: Floats
    part: Index  # by vertex, rising from 0
    link: Index  # by part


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
    xy = xy[:, :2] * places.degrees
    beyond = np.abs(xy[:, 0]) > 180
    xy[beyond, 0] = (xy[beyond, 0] + 180) % 360 - 180
    at_pole = np.flatnonzero(np.abs(xy[:, 1]) == 90)  # which has any longitude that suits
    xy[at_pole, 0] = xy[at_pole + np.where(at_pole == start[link[at_pole]], 1, -1), 0]
    lines = _split_at_date_line(*_along_great_circles(xy, link, step))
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


def _along_great_circles(xy: Floats, link: Index, most: float) -> tuple[Floats, Index]:
    """With vertices about `most` degrees apart at most."""
    across, up = np.abs(np.diff(xy, axis=0)).T
    span = np.maximum(np.minimum(across, 360 - across), up)
    long = np.flatnonzero((span > most) & (link[1:] == link[:-1]))
    if not len(long):
        return xy, link
    a, b = _in_space(xy[long]), _in_space(xy[long + 1])
    cosine = (a * b).sum(axis=1, keepdims=True)
    heading = b - cosine * a
    sine = np.linalg.norm(heading, axis=1, keepdims=True)
    north = _in_space(xy[long] + [0, 90])  # between opposite points, any way is as short
    heading = np.where(sine > 1e-12, heading / np.maximum(sine, 1e-12), north)
    angle = np.arctan2(sine, cosine)
    steps = np.ceil(np.maximum(span[long], np.degrees(angle[:, 0])) / most).astype(np.intp)
    step, owner = runs(np.ones(len(long), np.intp), steps - 1)
    turn = angle[owner] * (step / steps[owner])[:, None]
    x, y, z = (a[owner] * np.cos(turn) + heading[owner] * np.sin(turn)).T
    added = np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]))
    at = long[owner] + 1
    return np.insert(xy, at, added, axis=0), np.insert(link, at, link[at])


def _in_space(xy: Floats) -> Floats:
    lon, lat = np.radians(xy).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _split_at_date_line(xy: Floats, link: Index) -> Lines:
    is_step = link[1:] == link[:-1]
    over = np.flatnonzero(is_step & (np.abs(np.diff(xy[:, 0])) > 180))
    if not len(over):
        return Lines(xy, link, np.arange(link[-1] + 1))
    a, b = xy[over], xy[over + 1]
    side = np.where(a[:, 0] > 0, 180.0, -180.0)
    before, after = (np.sin(np.radians(180 - np.abs(end[:, 0]))) for end in (a, b))
    # Each end is weighted by the other's distance from the date line's plane.
    scale = np.cos(np.radians([b[:, 1], a[:, 1]]))
    meets = _in_space(a) * (after * scale[0])[:, None] + _in_space(b) * (before * scale[1])[:, None]
    latitude = np.degrees(np.arctan2(meets[:, 2], np.abs(meets[:, 0])))
    latitude = np.where(before == 0, a[:, 1], np.where(after == 0, b[:, 1], latitude))
    crossings = np.column_stack([side, latitude, -side, latitude]).reshape(-1, 2)
    at = np.repeat(over + 1, 2)
    begins = np.insert(np.append(True, ~is_step), at, np.tile([False, True], len(over)))
    return _without_dots(
        np.insert(xy, at, crossings, axis=0), np.insert(link, at, link[at]), begins
    )


def _without_dots(xy: Floats, link: Index, begins: Index) -> Lines:
    """A link that only ends on the date line needs no part of no length beyond it."""
    part, first = np.cumsum(begins) - 1, np.flatnonzero(begins)
    owner = link[first]
    keep = np.bincount(part, (xy != xy[first][part]).any(axis=1)) > 0
    is_first = np.diff(owner, prepend=-1) > 0
    keep |= is_first & (np.bincount(owner, keep) == 0)[owner]
    return Lines(xy[keep[part]], (np.cumsum(keep) - 1)[part[keep[part]]], owner[keep])
