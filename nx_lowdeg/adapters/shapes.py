"""Shapely's geometries. Shapely is imported only once the caller has passed one."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..model.edges import Edges, Floats

POINTS, LINES = (0, 4), (1, 2, 5)  # shapely's type ids


def is_shape(value: Any) -> bool:
    return "shapely" in sys.modules and isinstance(value, sys.modules["shapely"].Geometry)


def holds_points(shapes: Any) -> bool:
    import shapely

    return bool(np.isin(shapely.get_type_id(shapes[:1]), POINTS).all())


def holds_lines(shapes: Any) -> bool:
    import shapely

    return bool(np.isin(shapely.get_type_id(shapes), LINES).any())


def line_tips(lines: Any) -> Floats:
    """By line, its first and last vertex."""
    import shapely

    last = np.cumsum(counts := shapely.get_num_coordinates(lines))
    return shapely.get_coordinates(lines)[np.column_stack([last - counts, last - 1])]


def joined_lines(routes: Sequence[Sequence[int]], xy: Floats, lines: Callable[[Edges], Any]) -> Any:
    """A line along each route of nodes. `lines` gives each step's own, or None if straight."""
    import shapely

    if not routes:
        return np.empty(0, object)
    u, v = (np.concatenate([way[part] for way in routes]) for part in (np.s_[:-1], np.s_[1:]))
    route = np.repeat(np.arange(len(routes)), [len(way) - 1 for way in routes])
    steps = np.array(lines(Edges(u, v, np.zeros(len(u)))), object)
    is_bare = shapely.is_missing(steps)
    steps[is_bare] = shapely.linestrings(np.stack([xy[u[is_bare], :2], xy[v[is_bare], :2]], 1))
    apart = np.linalg.norm(line_tips(steps) - xy[u, None, :2], axis=2)
    steps = np.where(apart[:, 0] > apart[:, 1], shapely.reverse(steps), steps)
    vertices, step = shapely.get_coordinates(steps, return_index=True)
    is_repeated = np.zeros(len(step), bool)
    is_joint = (np.diff(step) > 0) & (np.diff(route[step]) == 0)
    is_repeated[1:] = is_joint & (vertices[1:] == vertices[:-1]).all(axis=1)
    return shapely.linestrings(vertices[~is_repeated], indices=route[step[~is_repeated]])
