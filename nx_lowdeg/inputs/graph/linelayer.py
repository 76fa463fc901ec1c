"""A layer of lines as a graph: each line is an edge between its two end points."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ...adapters.shapes import LINES, is_shape, joined_lines, line_tips
from ...errors import warn_of_doubt
from ...kernels.oracles import Listed
from ...metrics.geometric import Geometric
from ...model.caching import cached_property
from ...model.edges import Edges, Floats, Index
from ...model.labels import shown
from ...model.numbers import first_true
from ...model.points import PointSet
from ..diagnostics.gaps import warn_of_gaps
from ..geo.places import Places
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
        self.table, self.frame, self.crs, self.ends, self.weighed_by = (
            table,
            table.frame,
            crs,
            (),
            None,
        )
        self.lines, self.filled = _simple_lines(shapes)
        self.is_part = np.bincount(self.filled)[self.filled] > 1
        tips = line_tips(self.lines).reshape(-1, 2) + 0.0
        _, first, node = np.unique(tips @ [1, 1j], return_index=True, return_inverse=True)
        self.xy = tips[np.sort(first)]
        self.u, self.v = np.argsort(np.argsort(first))[node].reshape(-1, 2).T.astype(np.int32, "C")
        self.nodes = list(zip(*self.xy.T.tolist()))
        self.places = Places(self.xy, crs)
        warn_of_gaps(self.lines, self.u, self.v)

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
        """The sum of each line's steps, measured as between points."""
        import shapely

        has_z = (self.crs is None or self.crs.is_geocentric) and shapely.has_z(self.lines).all()
        xy, line = shapely.get_coordinates(self.lines, include_z=bool(has_z), return_index=True)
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
        """A shapely point, or coordinates in any sequence, with or without a height."""
        return self._position.get(_place(handle), -1)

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
        """A new row gets the line of its route, or a straight one."""
        assert rows is not None
        old, new, changed = self._changes(rows, values)
        if len(new) or self.is_part[rows[old]].any():
            paths = values.get("path", [None] * len(edges))
            routes = [
                [edges.u[e], edges.v[e]]
                if paths[e] is None
                else [*map(self._position.get, paths[e])]
                for e in new.tolist()
            ]
            lines = [*self.lines[rows[old]], *self._along(routes, "path" in values)]
            changed[getattr(self.frame, "geometry_name", "geometry")] = lines
        return self._written(rows, old, changed)

    def _along(self, routes: list[list[Any]], on_lines: bool) -> Any:
        if not (on_lines and routes):
            return joined_lines(routes, self.xy, lambda steps: np.full(len(steps), None))
        own, rows = self.read_as
        return joined_lines(routes, self.xy, lambda x: self.lines[rows[own.positions(x.u, x.v)]])


def _simple_lines(shapes: Any) -> tuple[Any, Index]:
    """Lines of one part each, and their rows."""
    import shapely

    kind = np.where(shapely.is_empty(shapes), -1, shapely.get_type_id(shapes))
    if (row := first_true(~np.isin(kind, (-1, *LINES)))) is not None:
        raise ValueError(
            f"Row {row} is a {shapes[row].geom_type}, among lines. Keep only those, as with "
            'frame[frame.geom_type.isin(["LineString", "MultiLineString"])].'
        )
    shapes = np.where(kind < 0, None, shapes)
    shapes[kind == 5] = shapely.line_merge(shapes[kind == 5])
    lines, rows = shapely.get_parts(shapes, return_index=True)
    is_line = ~shapely.is_empty(lines)
    xy, line = shapely.get_coordinates(lines, return_index=True)
    if (k := first_true(~np.isfinite(xy).all(axis=1))) is not None:
        raise ValueError(f"The line in row {rows[line[k]]} has a coordinate that is not finite.")
    return lines[is_line], rows[is_line]


def _place(key: Any) -> tuple[float, float] | None:
    if is_shape(key):
        return (key.x, key.y) if key.geom_type == "Point" and not key.is_empty else None
    try:
        return (float(key[0]), float(key[1])) if len(key) in (2, 3) else None
    except (TypeError, ValueError, KeyError):
        return None
