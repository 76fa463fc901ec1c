"""Arrow tables, as Parquet files and databases give them."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from contextlib import suppress
from types import MappingProxyType
from typing import Any

import pyarrow as pa
from pyarrow.compute import run_end_decode

from ..model.edges import Index
from .tables import NarwhalsFrame

_STORED_AS = {"string_view": pa.large_string(), "binary_view": pa.large_binary()}


class ArrowFrame(NarwhalsFrame):
    """narwhals refuses repeated names, and Arrow cannot pick rows of views: it gets neither."""

    # The caller may hold a query, so advice first makes a table, and gives geopandas an array.
    spelling = MappingProxyType({"frame[": "pyarrow.table(frame)[", "])": "].to_numpy())"})

    def __init__(self, table: Any) -> None:
        for j, field in enumerate(table.schema):
            if pa.types.is_interval(field.type):
                table = table.set_column(j, field.name, _as_durations(table[j]))
            elif pa.types.is_run_end_encoded(field.type):
                table = table.set_column(j, field.name, run_end_decode(table[j]))
        self.schema = table.schema
        plain = pa.schema(map(_without_views, self.schema))
        table = table if plain == self.schema else table.cast(plain)
        super().__init__(table.rename_columns([f"\0{j}" for j in range(table.num_columns)]))
        self.names = list(table.column_names)

    @classmethod
    def accepts(cls, graph: Any) -> bool:
        return isinstance(graph, pa.Table)

    def take(self, rows: Index, added: int, changed: Mapping[Hashable, list[Any]]) -> Any:
        taken = super().take(rows, added, changed)
        taken = taken.rename_columns([*self.names, *taken.column_names[len(self.names) :]])
        metadata = dict(self.schema.metadata or {})
        for j, field in enumerate(self.schema):
            if field.name not in changed:
                with suppress(pa.ArrowInvalid):  # Some extension types cannot hold a blank row.
                    column = taken[j].cast(field.type)
                    taken = taken.set_column(
                        j, field.with_nullable(True) if added else field, column
                    )
            elif taken[j].type != field.type:
                metadata.pop(b"pandas", None)  # `to_pandas` would force the old type on the column.
        return taken.replace_schema_metadata(metadata or None)


def _as_durations(intervals: Any) -> Any:
    """DuckDB's durations are intervals. A month has no fixed length, so those with any stay."""
    cells = intervals.to_pylist()
    spans = [cell and cell.days * 86_400 * 10**9 + cell.nanoseconds for cell in cells]
    is_fixed = not any(cell.months for cell in cells if cell)
    fits = all(abs(span) < 2**63 for span in spans if span)
    return pa.array(spans, pa.duration("ns")) if is_fixed and fits else intervals


def _without_views(field: Any) -> Any:
    kind = field.type
    if pa.types.is_struct(kind):
        return field.with_type(pa.struct(map(_without_views, kind)))
    if pa.types.is_list(kind) or pa.types.is_large_list(kind):
        return field.with_type(pa.large_list(_without_views(kind.value_field)))
    if pa.types.is_fixed_size_list(kind):
        return field.with_type(pa.list_(_without_views(kind.value_field), kind.list_size))
    if pa.types.is_dictionary(kind):
        values = _STORED_AS.get(str(kind.value_type), kind.value_type)
        # DuckDB's enums have unsigned indices, which pyarrow 22 and older cannot give to pandas.
        indices = pa.int64() if pa.types.is_unsigned_integer(kind.index_type) else kind.index_type
        return field.with_type(pa.dictionary(indices, values, kind.ordered))
    if pa.types.is_map(kind):
        return field.with_type(pa.map_(*map(_without_views, (kind.key_field, kind.item_field))))
    return field.with_type(_STORED_AS.get(str(kind), kind))


ADAPTERS = (ArrowFrame,)
