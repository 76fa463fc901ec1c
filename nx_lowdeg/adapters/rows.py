"""A table with a row for each edge, once `inputs` has found its nodes."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from copy import copy
from functools import partial
from typing import Any

import numpy as np

from ..model.edges import Edges, Index, Ints
from ..model.labels import find_name
from . import adapter_for
from .attributes import Attributes, Columns, Written
from .builtins import NamedRows, Rows
from .frames import Frame, as_column
from .native import Native
from .shared import called, check_absent_weight, listed_weights


class EdgeTable(Native):
    """Its tree is the chosen rows, in their own order, and then any edges that a metric added."""

    form, takes_sequences = "rows", True
    weighed_by: Hashable = None  # the column that the weights were read from

    def __init__(
        self,
        table: Any,
        ends: tuple[int, ...],
        nodes: list[Any],
        u: Ints,
        v: Ints,
        filled: Index | None,
    ) -> None:
        """`ends` are the columns of nodes. `filled` has each edge's row; None if all are edges."""
        self.table, self.frame, self.ends = table, table.frame, ends
        self.nodes, self.u, self.v, self.filled = nodes, u, v, filled
        self.geometry_name = getattr(self.frame, "geometry_name", "geometry")

    @classmethod
    def accepts(cls, graph: Any) -> bool:
        return False

    def _in_table(self, rows: Index) -> Index:
        return rows if self.filled is None else self.filled[rows]

    def unblanked(self, by_row: Any) -> Any:
        return by_row if self.filled is None else as_column(by_row)[self.filled]

    def _column_for(self, name: Hashable) -> int | None:
        names = self.frame.names
        if name == "weight" and names in ([0, 1, 2], ["column_1", "column_2", "column_3"]):
            return 3 - sum(self.ends)  # the third of three columns without names
        return find_name(names, name)

    def read(self, weight: Any) -> tuple[Any, Any, Any]:
        return self.u, self.v, None if weight is None or not len(self.u) else self._weights(weight)

    def _weights(self, weight: Any) -> Any:
        frame = self.frame
        if callable(weight):
            columns = [self.unblanked(frame.column(j)).tolist() for j in range(len(frame.names))]
            ends = ([self.nodes[x] for x in end.tolist()] for end in (self.u, self.v))
            return called(weight, zip(*ends, (dict(zip(frame.names, x)) for x in zip(*columns))))
        is_name = isinstance(weight, str) or not isinstance(weight, Iterable)
        if is_name or (isinstance(weight, tuple) and weight in frame.names):
            if (j := self._column_for(weight)) is None:
                check_absent_weight(weight, self.edge_attributes())
                return None
            self.weighed_by = frame.names[j]
            return self.unblanked(frame.column(j))
        return self.unblanked(listed_weights(weight, len(frame)))

    def declared_crs(self) -> Any:
        return None if self.table.geometry is None else self.table.geometry[1]

    def edge_attributes(self) -> Sequence[Hashable]:
        return [name for j, name in enumerate(self.frame.names) if j not in self.ends]

    def edge_values(self, name: Hashable, rows: Index) -> Sequence[Any] | None:
        j = self._column_for(name) if self.weighed_by is None or name != "weight" else None
        return None if j is None else self.frame.column(j)[self._in_table(rows)]

    def edge_ids(self, rows: Index) -> Any:
        return rows if self.filled is None else np.append(self.filled, -1)[rows]

    def write(
        self, edges: Edges, rows: Index | None, values: Mapping[str, Sequence[Any]]
    ) -> Callable[[], Any]:
        assert rows is not None
        old, new, changed = self._changes(rows, values)
        ends: dict[Hashable, list[Any]] = {}
        if len(new):
            for end, own, added in zip(self.ends, (self.u, self.v), (edges.u, edges.v)):
                ends[self.frame.names[end]] = [
                    self.nodes[x] for x in (*own[rows[old]], *added[new])
                ]
        return self._written(rows, old, ends | changed)

    def _written(self, rows: Index, old: Index, changed: Mapping[Hashable, list[Any]]) -> Written:
        taken = self.frame.take(self._in_table(rows[old]), len(rows) - len(old), changed)
        ends = [self.frame.names[j] for j in self.ends]
        return Written(partial(copy, taken), partial(from_rows, taken, self.edge_ids(rows), ends))

    def _changes(
        self, rows: Index, values: Mapping[str, Sequence[Any]]
    ) -> tuple[Index, Index, dict[Hashable, list[Any]]]:
        """Return the tree's old edges in table order, its new edges, and the columns to set."""
        old, new = np.flatnonzero(rows >= 0), np.flatnonzero(rows < 0)
        old = old[np.argsort(self._in_table(rows[old]), kind="stable")]
        order, names = [*old.tolist(), *new.tolist()], self.frame.names
        changed: dict[Hashable, list[Any]] = {}
        for name, column in values.items():
            j = self._column_for(name)
            target = name if j is None else names[j]
            if name == "weight" and self.weighed_by is not None:
                target = self.weighed_by
            cells = changed[target] = [column[e] for e in order]
            if j is not None and None in cells:  # which leaves a cell as it was
                before = [*self.frame.column(j)[self._in_table(rows[old])], *[None] * len(new)]
                changed[target] = [x if cell is None else cell for x, cell in zip(before, cells)]
        return old, new, changed


def from_rows(taken: Any, ids: Index, ends: Sequence[Hashable]) -> Attributes:
    """Collect the attributes from the tree's rows, `taken`. Pickles need this name.

    `ids` has each link's row in the whole table, or -1. The new links come last in `taken`.
    """
    frame = adapter_for(taken)
    assert isinstance(frame, Frame)
    if isinstance(frame, Rows) and len(frame) and ends and ends[0] not in frame.names:
        frame = NamedRows(frame)
    rows = np.argsort(np.argsort(np.where(ids < 0, np.inf, ids), kind="stable"))
    columns: Columns = {}
    for j, name in enumerate(frame.names):
        if name not in ends:
            while name in columns:  # A join may repeat a heading.
                name = f"input_{name}"
            columns[name] = frame.cells(j, rows)
    return Attributes(
        edges={} if list(columns) == [2] else columns,  # The third of (u, v, weight) is no extra.
        crs=None if (geometry := frame.geometry()) is None else geometry[1],
        geometry=getattr(frame, "geometry_name", "geometry"),
        is_table=True,
    )
