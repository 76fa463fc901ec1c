"""A layer of lines, once `inputs` has found its nodes."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ..errors import warn_of_doubt
from ..model.caching import cached_property
from ..model.edges import Edges, Floats, Index, Ints
from ..model.labels import shown
from .rows import EdgeTable
from .shapes import is_shape


class LineLayer(EdgeTable):
    """A table with an edge for each of its `lines`, between nodes that are labelled (x, y)."""

    has_handles = True

    def __init__(
        self,
        table: Any,
        lines: Any,
        rows: Index,
        u: Ints,
        v: Ints,
        places: Any,
        lengths: Callable[[], Floats],
    ) -> None:
        super().__init__(table, (), list(zip(*places.xy[:, :2].T.tolist())), u, v, rows)
        self.lines, self.places, self.lengths = lines, places, lengths
        self.is_part = np.bincount(rows)[rows] > 1

    def _weights(self, weight: Any) -> Any:
        if isinstance(weight, str) and weight == "weight" and self._column_for(weight) is None:
            return self.lengths()
        if self.is_part.any():
            warn_of_doubt(
                f"Row {self._in_table(np.flatnonzero(self.is_part))[0]} has several separate "
                "lines, and each gets the whole row's weight. Call .explode() on the layer, and "
                "give each part its own."
            )
        return super()._weights(weight)

    @cached_property
    def _position(self) -> dict[Any, int]:
        return dict(zip(self.nodes, range(len(self.nodes))))

    def handle_position(self, handle: Any) -> int:
        """Find a shapely point, or coordinates in any sequence, with or without a height."""
        place = _place(handle)
        if place and abs(place[0]) == 180 and place not in self._position:
            place = (-place[0], place[1]) if self.places.has_date_line else place
        return self._position.get(place, -1)

    def suggestion(self, key: Any) -> str | None:
        if (place := _place(key)) is None or not self.nodes:
            return "The nodes of a layer of lines are the (x, y) of the lines' end points."
        apart = np.hypot(*(self.places.xy[:, :2] - place).T)
        return (
            f"Only the lines' end points are nodes. The nearest is "
            f"{shown(self.nodes[apart.argmin()])}, {apart.min():.3g} away."
        )

    def write(
        self, edges: Edges, rows: Index | None, values: Mapping[str, Sequence[Any]]
    ) -> Callable[[], Any]:
        """Write the chosen lines, a row for each part. A new row's line comes from `values`."""
        assert rows is not None
        old, new, changed = self._changes(rows, values)
        if len(new) or self.is_part[rows[old]].any():
            added = changed.get(self.geometry_name, [None] * len(rows))[len(old) :]
            changed[self.geometry_name] = [*self.lines[rows[old]], *added]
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
