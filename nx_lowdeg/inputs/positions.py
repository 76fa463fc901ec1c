"""The `pos` argument."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from ..adapters.frames import Columns, Frame
from ..errors import quietly
from ..model.points import PointSet
from .coordinates import check_metric, coordinate_frame, frame_points, plain_points
from .files import explained, holds_numbers, without_blanks
from .names import globe_columns, listed, plane_columns
from .nodes import Nodes
from .sites import as_labels, label_columns


def is_default(pos: Any) -> bool:
    return isinstance(pos, str) and pos == "pos"


def _names_axes(pos: Any) -> bool:
    return isinstance(pos, tuple | list) and bool(pos) and all(isinstance(x, str) for x in pos)


def read_positions(pos: Any, nodes: Nodes, metric: str) -> PointSet:
    """The nodes' points, in node order."""
    check_metric(metric, None)
    if is_default(pos) and len(nodes) and nodes.attribute(pos) is None:
        pos = _usual_attributes(nodes, metric) or pos
    if isinstance(pos, str):
        return _by_node(nodes, _attribute(pos, nodes), metric)
    if _names_axes(pos):
        axes = Columns({name: _attribute(name, nodes) for name in pos}, nodes.labels, False)
        return frame_points(axes, metric, chosen=True)
    is_by_node = hasattr(pos, "get") and not hasattr(pos, "columns") and not hasattr(pos, "crs")
    if is_by_node and (not len(nodes) or any(map(nodes.knows, pos.keys()))):
        frame = None
    else:
        frame = coordinate_frame(pos, metric)
    if frame is not None:
        with explained(frame):
            points = frame_points(frame, metric)
        return _in_node_order(points, _keys(frame, points, nodes), nodes)
    if is_by_node:
        values = [point for _, point in pos.items()]
        return _by_node(nodes, [values[row] for row in nodes.rows(list(pos.keys()), "pos")], metric)
    return _in_node_order(plain_points(pos, metric), None, nodes)


def _by_node(nodes: Nodes, points: Sequence[Any], metric: str) -> PointSet:
    named = isinstance(next(iter(points), None), dict) or hasattr(
        next(iter(points), None), "_asdict"
    )
    if named and (frame := coordinate_frame(list(points), metric)) is not None:
        return _in_node_order(frame_points(frame, metric), None, nodes)
    return plain_points(points, metric, nodes.labels)


def _usual_attributes(nodes: Nodes, metric: str) -> Any:
    names = nodes.attributes()
    if len(globe := globe_columns(names)) == 1 and metric == "haversine":
        return [names[j] for j in globe[0]]
    return "geometry" if "geometry" in names else None


def _attribute(name: str, nodes: Nodes) -> Any:
    values = nodes.attribute(name) if len(nodes) else []
    if values is None:
        names = nodes.attributes()
        known = f" The nodes have {listed(names)}." if names else ""
        example = tuple(names[j] for j in plane_columns(names)[::-1]) or ("lat", "lon")
        raise ValueError(
            f"The coordinates are missing: no node has the attribute {name!r}.{known} Say where "
            f'they are with pos="name", pos={example} or a dict by node.'
        )
    return values


def _keys(frame: Frame, points: PointSet, nodes: Nodes) -> Sequence[Hashable] | None:
    """What names a table's rows: the first of its key columns and its index that has all nodes."""
    frame = without_blanks(frame) if len(frame) != len(points) else frame
    candidates = (
        as_labels(frame, j)
        for j in (label_columns(frame, (), False) if frame.numbered else ())
        if frame.names[j] in points.columns or not holds_numbers(frame, j)  # no coordinate
    )
    for keys in chain(candidates, [points.aliases]):
        if keys is not None and sum(map(nodes.knows, keys)) >= len(nodes):
            return keys
    return None if isinstance(points.nodes, range) else points.nodes


def _in_node_order(points: PointSet, keys: Sequence[Hashable] | None, nodes: Nodes) -> PointSet:
    if keys is None and len(points) != len(nodes):
        raise ValueError(f"pos has {len(points):,} points for {len(nodes):,} nodes.")
    rows = slice(None) if keys is None else np.array(nodes.rows(keys, "pos"), int)
    ordered = PointSet(nodes.labels, points.coordinates[rows], points.metric)
    ordered.crs, ordered.xy = points.crs, None if points.xy is None else points.xy[rows]
    return ordered


def map_positions(pos: Any, nodes: Nodes) -> PointSet:
    """The points for a picture or a map: on the globe if their names or their CRS say so."""
    with quietly():
        return read_positions(pos, nodes, "haversine" if _is_on_globe(pos, nodes) else "euclidean")


def _is_on_globe(pos: Any, nodes: Nodes) -> bool:
    if is_default(pos) and nodes.attribute(pos) is None:
        return len(globe_columns(nodes.attributes())) == 1
    if _names_axes(pos):
        return len(globe_columns(pos)) == 1
    if (frame := coordinate_frame(pos, None)) is None:
        return False
    if (geometry := frame.geometry()) is not None:
        return geometry[1] is not None and geometry[1].is_geographic
    return len(globe_columns(frame.names)) == 1


def has_positions(pos: Any, nodes: Nodes) -> bool:
    """False only where it is quick to see that there are none."""
    names = nodes.attributes(pos)
    return (
        not is_default(pos) or pos in names or bool(names and _usual_attributes(nodes, "haversine"))
    )
