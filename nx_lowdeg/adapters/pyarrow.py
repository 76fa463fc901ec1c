"""Arrow tables, as Parquet files and databases give them."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

import pyarrow as pa

from ..model.edges import Index
from .frames import Frame


class ArrowFrame(Frame):
    def __init__(self, table: Any) -> None:
        self.table, self.names = table, list(table.column_names)

    @classmethod
    def accepts(cls, graph: Any) -> bool:
        return isinstance(graph, pa.Table)

    def __len__(self) -> int:
        return len(self.table)

    def column(self, j: int) -> Any:
        column = self.table.column(j)
        if pa.types.is_dictionary(column.type):  # whose gaps NumPy would fill with a value
            column = column.cast(column.type.value_type)
        return column.to_numpy()

    def head(self, j: int, count: int) -> list[Any]:
        return self.table.column(j)[:count].to_pylist()

    def take(self, rows: Index, added: int, changed: Mapping[Hashable, list[Any]]) -> Any:
        taken = self.table.take(pa.array([*rows.tolist(), *[None] * added], pa.int64()))
        for name, cells in changed.items():
            if name in self.names:
                taken = taken.set_column(self.names.index(name), name, pa.array(cells))
            else:
                taken = taken.append_column(name, pa.array(cells))
        return taken


ADAPTERS = (ArrowFrame,)
