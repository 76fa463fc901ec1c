"""A layer of lines as a graph: each line is an edge between its two end points."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ...adapters.layers import LineLayer
from ...adapters.shapes import line_tips, unbroken_lines, uses_z
from ...metrics.geometric import Geometric
from ...model.edges import Floats
from ...model.points import PointSet
from ..tables.table import Table
from .places import Places


def read_layer(table: Table, shapes: Any, crs: Any) -> LineLayer:
    """Number the end points in the order of their first mention, and keep that mention's z."""
    lines, rows = unbroken_lines(shapes, Places(np.empty((0, 2)), crs).has_date_line)
    tips = line_tips(lines, uses_z(lines, crs)) + 0.0  # -0.0 becomes 0.0
    places = Places(tips.reshape(-1, tips.shape[2]), crs)
    _, first, node = np.unique(places.keys(), return_index=True, return_inverse=True)
    u, v = np.argsort(np.argsort(first))[node].reshape(-1, 2).T.astype(np.int32, "C")
    places = Places(places.xy[np.sort(first)], crs)
    return LineLayer(table, lines, rows, u, v, places, partial(line_lengths, lines, places))


def line_lengths(lines: Any, ends: Places) -> Floats:
    """Add up each line's steps, measured as between points."""
    import shapely

    xy, line = shapely.get_coordinates(lines, include_z=ends.xy.shape[1] > 2, return_index=True)
    vertices = PointSet(range(len(xy)), *Places(xy, ends.crs).measured(None))
    vertices.radius = ends.radius
    metric, steps = Geometric(vertices), np.flatnonzero(line[1:] == line[:-1]).astype(np.int32)
    lengths = metric.between(steps, steps + 1).weight
    return np.bincount(line[steps], lengths * metric.unit, len(lines)).astype(float)
