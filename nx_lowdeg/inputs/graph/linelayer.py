"""A layer of lines as a graph: each line is an edge between its two end points."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ...adapters.shapes import is_shape, joined_lines, line_tips, unbroken_lines
from ...errors import quietly, warn_of_doubt
from ...kernels.oracles import Listed
from ...metrics.geometric import Geometric
from ...model.caching import cached_property
from ...model.edges import Edges, Floats, Index
from ...model.labels import shown
from ...model.points import PointSet
from ..geo.places import Places, heights_count
from ..tables.table import Table
from .edgetable import EdgeTable


class LineLayer(EdgeTable):
    """Nodes are labelled (x, y), in the order of their first mention.

    A row without a line is left out. One whose parts do not make one line has an edge for each.
    """

    has_handles = True

    read_as: tuple[Listed, Index]
    """Once its weights are read, the edges that count among parallel ones, and their lines."""

    def __init__(self, table: Table, shapes: Any, crs: Any) -> None:
        self.table, self.frame, self.crs = table, table.frame, crs
        self.in_degrees = Places(np.empty((0, 2)), crs).has_date_line
        self.lines, self.filled = unbroken_lines(shapes, self.in_degrees)
        self.is_part = np.bincount(self.filled)[self.filled] > 1
        tips = line_tips(self.lines).reshape(-1, 2) + 0.0
        _, first, node = np.unique(self._keys(tips), return_index=True, return_inverse=True)
        self.first_tips = np.sort(first)
        self.xy = tips[self.first_tips]
        self.u, self.v = np.argsort(np.argsort(first))[node].reshape(-1, 2).T.astype(np.int32, "C")
        self.nodes = list(zip(*self.xy.T.tolist()))

    def _keys(self, xy: Floats) -> Any:
        """Make one complex number of each place. The longitudes -180 and 180 are the same."""
        keys = xy @ [1, 1j]
        return np.where(keys.real == -180, keys + 360, keys) if self.in_degrees else keys

    def places(self) -> Places:
        """Return where the nodes are. A node's height is that of the first line to reach it."""
        if not heights_count(self.lines, self.crs):
            return Places(self.xy, self.crs)
        return Places(line_tips(self.lines, True).reshape(-1, 3)[self.first_tips], self.crs)

    def _weights(self, weight: Any) -> Any:
        if isinstance(weight, str) and weight == "weight" and self._column_for(weight) is None:
            return self._lengths()
        if self.is_part.any():
            warn_of_doubt(
                f"Row {self._in_table(np.flatnonzero(self.is_part))[0]} has several separate "
                "lines, and each gets the whole row's weight. Call .explode() on the layer, and "
                "give each part its own."
            )
        return super()._weights(weight)

    def _lengths(self) -> Floats:
        """Add up each line's steps, measured as between points."""
        import shapely

        has_z = heights_count(self.lines, self.crs)
        xy, line = shapely.get_coordinates(self.lines, include_z=has_z, return_index=True)
        places = Places(xy, self.crs)
        vertices = PointSet(range(len(xy)), *places.measured(None))
        vertices.radius = places.radius
        metric, steps = Geometric(vertices), np.flatnonzero(line[1:] == line[:-1])
        lengths = metric.between(steps.astype(np.int32), steps.astype(np.int32) + 1).weight
        return np.bincount(line[steps], lengths * metric.unit, len(self.lines)).astype(float)

    @cached_property
    def _position(self) -> dict[Any, int]:
        return dict(zip(self.nodes, range(len(self.nodes))))

    def handle_position(self, handle: Any) -> int:
        """Find a shapely point, or coordinates in any sequence, with or without a height."""
        place = _place(handle)
        if self.in_degrees and place and abs(place[0]) == 180 and place not in self._position:
            place = -place[0], place[1]
        return self._position.get(place, -1)

    def suggestion(self, key: Any) -> str | None:
        if (place := _place(key)) is None or not len(self.xy):
            return "The nodes of a layer of lines are the (x, y) of the lines' end points."
        apart = np.hypot(*(self.xy - place).T)
        return (
            f"Only the lines' end points are nodes. The nearest is "
            f"{shown(self.nodes[apart.argmin()])}, {apart.min():.3g} away."
        )

    def write(
        self, edges: Edges, rows: Index | None, values: Mapping[str, Sequence[Any]]
    ) -> Callable[[], Any]:
        """Give each new row the line of its route, or a direct one."""
        assert rows is not None
        old, new, changed = self._changes(rows, values)
        if len(new) or self.is_part[rows[old]].any():
            paths, (known, kept) = values.get("path"), self.read_as
            routes = [
                [self._position[x] for x in paths[e]] if paths else [edges.u[e], edges.v[e]]
                for e in new.tolist()
            ]

            def own(steps: Edges) -> Any:
                if not paths:
                    return np.full(len(steps), None)
                return self.lines[kept[known.positions(steps.u, steps.v)]]

            with quietly():
                places = self.places()
            lines = [
                *self.lines[rows[old]],
                *joined_lines(routes, places.xy, places.has_date_line, own),
            ]
            changed[getattr(self.frame, "geometry_name", "geometry")] = lines
        return self._written(rows, old, changed)


def _place(key: Any) -> tuple[float, float] | None:
    if is_shape(key):
        return (key.x, key.y) if key.geom_type == "Point" and not key.is_empty else None
    if isinstance(key, str) or hasattr(type(key), "columns") or hasattr(key, "dask"):
        return None  # Asking a query for its length would run it.
    try:
        return (float(key[0]), float(key[1])) if len(key) in (2, 3) else None
    except (TypeError, ValueError, KeyError):
        return None
