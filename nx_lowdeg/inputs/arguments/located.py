"""Find the nodes that a layer of points stands for, as `roots` or `terminals`."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from ...adapters.layers import LineLayer
from ...adapters.rows import EdgeTable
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
    import shapely
    from scipy.spatial import KDTree

    assert layer.geometry is not None
    shapes, crs = layer.geometry
    by_name = "give their labels, such as frame.index or a column of nodes"
    if (row := first_true(shapely.get_dimensions(shapes) == 1)) is not None:
        raise TypeError(f"Row {row} of {argument} is a line. To name nodes, {by_name}.")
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

    for keys in key_choices(layer):
        match = nodes.match(keys)
        if match.fits and (np.hypot(*(places.xy[match.found] - xy).T) <= tolerance).all():
            return match.found
    apart, nearest = KDTree(places.xy[placed]).query(xy, 2)
    if (row := first_true(apart[:, 0] > tolerance)) is not None:
        raise ValueError(
            f"Row {row} of {argument} is at no node. The nearest is "
            f"{shown(nodes.labels[placed[nearest[row, 0]]])}, {apart[row, 0]:.3g} away. To join "
            "sites to a layer of streets, solve nx_lowdeg.street_graph(streets, frame) with "
            f"{argument}=frame.index. To name nodes, {by_name}."
        )
    if (row := first_true(apart[:, 1] <= tolerance)) is not None:
        a, b = (shown(nodes.labels[x]) for x in placed[nearest[row]])
        raise ValueError(
            f"Row {row} of {argument} is at both the nodes {a} and {b}. To choose, {by_name}."
        )
    return placed[nearest[:, 0]].astype(np.int32)


def _node_places(nodes: Nodes, points: PointSet | None) -> Places | None:
    """Return x and y by node: the call's own, the attributes x and y, or the ends of the lines."""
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
        xy, crs = xy if points.xy is None else points.xy, points.crs or (WGS84 if on_globe else crs)
    elif isinstance(native, EdgeTable) and native.table.geometry is not None:
        drawn, tips, _ = drawn_edges(native)
        xy = line_ends(tips, np.column_stack([native.u, native.v])[drawn], len(nodes))
    if xy is None or xy.shape[1] < 2 or np.isnan(xy).all():
        return None
    return Places(xy[:, :2], crs)
