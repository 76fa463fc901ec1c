"""Python's own lists of rows."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from copy import copy
from functools import cached_property
from itertools import chain
from typing import Any

from ..model.edges import Index
from .frames import Frame, as_column, taken_columns


class Rows(Frame):
    """Sequences, whose columns are numbered; dicts; or networkx's `(u, v, attributes)`."""

    def __init__(self, rows: Any) -> None:
        self.kind = tuple if isinstance(rows, tuple) else list
        self.rows = rows if isinstance(rows, list) else list(rows)
        first = self.rows[0] if self.rows else ()
        self.keyed = isinstance(first, Mapping)
        self.with_data = (
            isinstance(first, tuple | list) and len(first) == 3 and isinstance(first[2], Mapping)
        )

    @classmethod
    def accepts(cls, graph: Any) -> bool:
        return isinstance(graph, list | tuple | Iterator)

    @cached_property
    def _records(self) -> list[Any]:
        return [{0: u, 1: v, **data} for u, v, data in self.rows] if self.with_data else self.rows

    @cached_property
    def names(self) -> list[Hashable]:  # type: ignore[override]
        if self.keyed or self.with_data:
            return list(dict.fromkeys(chain.from_iterable(self._records)))
        return list(range(len(self.rows[0]) if self.rows else 3))

    def __len__(self) -> int:
        return len(self.rows)

    def column(self, j: int) -> Any:
        name = self.names[j]
        if self.keyed or self.with_data:
            return as_column([record.get(name) for record in self._records])
        return as_column([row[j] for row in self.rows])

    def take(self, rows: Index, added: int, changed: Mapping[Hashable, list[Any]]) -> Any:
        if not changed:
            chosen = (self.rows[row] for row in rows.tolist())
            if self.with_data:
                return self.kind((u, v, dict(data)) for u, v, data in chosen)
            return self.kind(map(copy, chosen))
        columns = taken_columns(self, rows, added, changed)
        if not (self.keyed or self.with_data):
            return self.kind(zip(*(cells for name, cells in columns.items() if name != "path")))
        records = [
            {name: cell for name, cell in zip(columns, cells) if cell is not None}
            for cells in zip(*columns.values())
        ]
        return self.kind(records if self.keyed else ((r.pop(0), r.pop(1), r) for r in records))


ADAPTERS = (Rows,)
