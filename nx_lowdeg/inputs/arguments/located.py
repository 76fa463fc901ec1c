"""Find the nodes that a layer of points stands for, as `roots` or `terminals`."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from ...adapters.layers import LineLayer
from ...adapters.rows import EdgeTable
from ...adapters.shapes import lack_one_place, line_tips
from ...errors import quietly
from ...model.edges import Floats, Ints
from ...model.labels import shown
from ...model.numbers import first_true
from ...model.points import FOR_A_MAP, PointSet
from ..containers import key_choices
from ..geo.ends import drawn_edges, line_ends
from ..geo.places import WGS84, Places, inner_points
from ..nodes import Nodes
from ..tables.table import Table
from .positions import read_positions

SAME = 1e-9  # of the largest coordinate: how far a change of CRS and back may move a point


def locate(layer: Table, nodes: Nodes, points: PointSet | None, argument: str) -> Ints:
    """Return the node at each row's place. The row's label chooses among several there."""
    from scipy.spatial import KDTree

    assert layer.geometry is not None
    shapes, crs = layer.geometry
    by_name = "give their labels, such as frame.index or a column of nodes"
    if (row := first_true(lack_one_place(shapes))) is not None:
        raise TypeError(
            f"Row {row} of {argument} is a {shapes[row].geom_type}, not one place. For several "
            f"points in a row, pass frame.explode(). To name nodes, {by_name}."
        )
    if (places := _node_places(nodes, points)) is None:
        raise TypeError(
            f"{argument} is a layer of shapes, but the graph's nodes have no coordinates to match "
            f"them with. To name the nodes, {by_name}."
        )
    xy = inner_points(shapes, crs, places.crs)[:, :2]
    if (row := first_true(np.isnan(xy[:, 0]))) is not None:
        raise ValueError(f"Row {row} of {argument} has no place. Give it one, or drop the row.")
    placed = np.flatnonzero(np.isfinite(places.xy).all(axis=1))
    tolerance = SAME * np.abs(places.xy[placed]).max()

    apart, nearest = KDTree(places.xy[placed]).query(xy, 2)
    if (row := first_true(apart[:, 0] > tolerance)) is not None:
        raise ValueError(
            f"Row {row} of {argument} is at no node. The nearest is "
            f"{shown(nodes.labels[placed[nearest[row, 0]]])}, {apart[row, 0]:.3g} away. To join "
            "sites to a layer of streets, solve nx_lowdeg.street_graph(streets, frame) with "
            f"{argument}=frame.index. To name nodes, {by_name}."
        )
    found, is_tied = placed[nearest[:, 0]].astype(np.int32), apart[:, 1] <= tolerance
    for keys in key_choices(layer) if is_tied.any() else ():
        named = nodes.match(keys).found
        is_there = (named >= 0) & (np.hypot(*(places.xy[named.clip(0)] - xy).T) <= tolerance)
        found = np.where(is_tied & is_there, named, found)
        is_tied &= ~is_there
    if (row := first_true(is_tied)) is not None:
        a, b = (shown(nodes.labels[x]) for x in placed[nearest[row]])
        raise ValueError(
            f"Row {row} of {argument} is at both the nodes {a} and {b}. To choose, {by_name}."
        )
    return found


def _node_places(nodes: Nodes, points: PointSet | None) -> Places | None:
    """Take x and y by node from `points`, or else the attributes x and y, or the lines' ends."""
    native = nodes.native
    crs = None if native is None else native.declared_crs()
    if isinstance(native, LineLayer):
        return Places(native.places.xy[:, :2], crs)
    if points is None:
        with suppress(ValueError, TypeError), quietly():
            points = read_positions(("x", "y"), nodes, FOR_A_MAP)[0]
    xy: Floats | None = None
    if points is not None:
        on_globe = points.metric == "haversine"
        xy = points.coordinates[:, ::-1] if on_globe else points.coordinates
        if points.xy is not None:
            xy = points.xy
        crs = points.crs or (WGS84 if on_globe else crs)
    elif isinstance(native, EdgeTable) and native.table.geometry is not None:
        drawn, lines = drawn_edges(native)
        xy = line_ends(line_tips(lines), np.column_stack([native.u, native.v])[drawn], len(nodes))
    if xy is None or xy.shape[1] < 2 or np.isnan(xy).all():
        return None
    return Places(xy[:, :2], crs)
