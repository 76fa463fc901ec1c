"""Where a result's nodes and links are, all in one CRS."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ..adapters.shapes import joined_lines, line_tips
from ..errors import quietly
from ..inputs.arguments.positions import read_positions
from ..inputs.containers import open_container
from ..inputs.geo.ends import line_ends
from ..inputs.geo.places import WGS84, Places
from ..inputs.nodes import Nodes
from ..inputs.tables.names import globe_columns, plane_columns
from ..model.edges import Floats, as_edges, keys
from ..model.globe import may_be_degrees, resemble_degrees
from ..model.layout import Layout
from ..model.points import FOR_A_MAP, PointSet
from .links import Links


def find_places(links: Links, pos: Any, crs: Any, needs_crs: bool = True) -> Places | None:
    """From `pos`, the call, node attributes under their usual names, or the links' own lines.

    The first of these that agrees with the lines is taken. The result is in `crs`, if one is
    given. A picture can do without a true CRS, and without lines that are elsewhere than `pos`.
    """
    if links.layout.roads is not None:
        return _along_roads(links, Links(links.layout.roads), pos, crs, needs_crs)
    lines, declared = links.lines, links.attributes.crs
    for points in _choices(links, pos):
        places = _placed(points, None if pos is not None and crs is not None else declared, crs)
        if places.crs is None and (crs is not None or (declared is not None and lines is None)):
            if needs_crs:
                raise ValueError(
                    "The coordinates cannot be in the CRS that is given for them: one is in "
                    "degrees, and the other is not. Pass the CRS that they are in as crs=, and "
                    "call .to_crs() on the lines for any other."
                )
            return places
        if lines is None:
            return places.to_crs(crs)
        beside = replace(places.to_crs(crs if declared is None else declared), lines=lines)
        if _meet(links, beside):
            return beside.to_crs(crs)
        if pos is not None and not needs_crs:
            return places.to_crs(crs)
        if pos is not None and not links.has_line.all():
            raise ValueError(
                "pos does not lie at the ends of the links' own lines, so the two seem to be in "
                "different coordinate systems. Give that of pos with crs=, and that of the lines "
                'with set_crs or G.graph["crs"].'
            )
    return None if lines is None else Places(_line_ends(links), declared, lines).to_crs(crs)


def _along_roads(links: Links, roads: Links, pos: Any, crs: Any, needs_crs: bool) -> Places | None:
    """The places of all the input's nodes. A link has a line if a road on its route has one."""
    places = find_places(roads, pos, crs, needs_crs)
    if places is None or places.lines is None:
        return places
    known, own = keys(as_edges(roads.layout.pairs)), places.lines
    ends = links.in_input(np.column_stack([links.source, links.target])).tolist()
    routes = [links.routes.get(e, pair) for e, pair in enumerate(ends)]
    if np.isnan(places.xy[roads.layout.pairs[~roads.has_line]]).any():
        return None
    lines = joined_lines(
        routes,
        places.xy,
        places.has_date_line,
        lambda steps: own[np.searchsorted(known, keys(steps))],
    )
    return replace(places, lines=lines)


def _choices(links: Links, pos: Any) -> Iterator[PointSet]:
    layout = links.layout
    if pos is None and layout.coordinates is not None:
        yield _of_the_call(layout, layout.coordinates)
    columns = links.attributes.nodes
    names = [name for name, cells in columns.items() if len(cells) and cells[0] is not None]
    nodes = Nodes(layout.nodes, lambda: links.attributes.aliases, names, columns.get)
    if pos is not None:
        yield read_positions(open_container(pos), nodes, FOR_A_MAP)[0]
        return
    usual: list[Any] = ["geometry"] if "geometry" in names else []
    for axes in filter(None, (plane_columns(names), *globe_columns(names))):
        usual.append([names[j] for j in axes])
    if "x" in names and "y" in names:  # also beside "X" and "Y", which leave the plane in doubt
        usual.append(["x", "y"])
    for attributes in usual:
        points = None
        with suppress(ValueError, TypeError), quietly():
            points = read_positions(attributes, nodes, FOR_A_MAP)[0]
        if points is not None:
            yield points


def _of_the_call(layout: Layout, coordinates: Floats) -> PointSet:
    points = PointSet(layout.nodes, coordinates, "haversine" if layout.geographic else "euclidean")
    points.crs, points.xy = layout.crs, layout.xy
    if layout.crs is not None and not layout.geographic:
        points.xy = coordinates  # format version 2 has no z in `xy`
    return points


def _placed(points: PointSet, declared: Any, crs: Any) -> Places:
    """Points without a CRS of their own take the input's or else the caller's, if it can be."""
    on_globe, xy = points.metric == "haversine", points.xy
    if xy is None:
        xy = points.coordinates[:, ::-1] if on_globe else points.coordinates[:, :2]
    xy = np.column_stack([xy, np.zeros(len(xy))]) if xy.shape[1] < 2 else xy
    if points.crs is not None:
        return Places(xy, points.crs, on_globe=on_globe)
    if on_globe:
        in_degrees = (x for x in (declared, crs) if Places(xy, x).degrees == 1)
        return Places(xy[:, :2], next(in_degrees, WGS84), on_globe=True)
    for places in (Places(xy, declared), Places(xy, crs)):
        if places.degrees is not None:
            if may_be_degrees(xy * places.degrees):
                return places
        elif places.crs is not None and (places.crs is crs or not resemble_degrees(xy)):
            return places
    return Places(xy)


def _meet(links: Links, places: Places) -> bool:
    """Whether the lines mostly begin at their nodes."""
    import shapely

    lines, ends = places.lines[links.has_line], places.xy[links.layout.pairs[links.has_line], :2]
    apart = np.linalg.norm(ends - line_tips(lines)[:, :1], axis=2).min(axis=1)
    return bool(np.median(apart) <= np.median(shapely.length(lines)))


def _line_ends(links: Links) -> Floats:
    tips, pairs = line_tips(links.lines[links.has_line]), links.layout.pairs[links.has_line]
    return line_ends(tips, pairs, len(links.layout.nodes))
