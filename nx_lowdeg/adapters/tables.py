"""Data frames, read through narwhals.

A column is converted only when it is asked for, and never in a way that changes a value. The rest
stay in their own library. The modules for pandas, polars and Arrow add what is peculiar to each.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from contextlib import suppress
from importlib.util import find_spec
from typing import Any

import narwhals.stable.v2 as nw

from ..errors import import_extra
from ..model.edges import Index, Mask
from .frames import Frame, as_column
from .series import as_array, as_series
from .texts import are_many, match_arrow

_TEXT = (nw.String, nw.Categorical, nw.Enum)


def collected(given: Any) -> Any:
    """Return another library's table or query as one of pandas, polars or Arrow; or else None."""
    frame = nw.from_native(given, pass_through=True)
    if isinstance(frame, nw.LazyFrame):
        if frame.implementation.is_duckdb() or frame.implementation.is_ibis():
            import_extra("pyarrow", "arrow")
        if frame.implementation.is_duckdb():  # narwhals refuses the headings that a join repeats.
            return given.to_arrow_table()
        frame = frame.collect()
    if isinstance(frame, nw.DataFrame):
        return frame.to_pandas() if frame.implementation.is_pandas_like() else frame.to_native()
    is_column = as_series(given) is not None or getattr(given, "ndim", 2) != 2
    if is_column or not hasattr(given, "__arrow_c_stream__"):
        return None
    with suppress(ValueError, TypeError):  # The stream may hold one column, and no table.
        if find_spec("polars") and not find_spec("pyarrow"):
            return nw.from_arrow(given, backend="polars").to_native()
        return import_extra("pyarrow", "arrow").table(given)
    return None


class NarwhalsFrame(Frame):
    def __init__(self, native: Any) -> None:
        self.table = nw.from_native(native, eager_only=True)
        self.names, self.keys = list(self.table.columns), list(self.table.columns)

    def series(self, j: int) -> Any:
        return self.table.get_column(self.keys[j])

    def __len__(self) -> int:
        return len(self.table)

    def column(self, j: int) -> Any:
        return as_array(self.series(j))

    def head(self, j: int, count: int) -> list[Any]:
        return as_array(self.series(j).head(count)).tolist()

    def cells(self, j: int, rows: Index) -> Any:
        part = self.series(j)[rows]
        if part.dtype in (nw.Datetime, nw.Duration, nw.Categorical, nw.Enum):
            with suppress(Exception):  # for nanoseconds, time zones and categories
                return part.to_frame().to_pandas().iloc[:, 0].array
        return as_array(part)

    def missing(self, j: int) -> Mask:
        series = self.series(j)
        return super().missing(j) if series.dtype.is_float() else series.is_null().to_numpy()

    def codes(self, a: int, b: int) -> tuple[Index, list[Any]]:
        ends = self.series(a), self.series(b)
        if are_many(2 * len(self)) and all(end.dtype in _TEXT for end in ends):
            with suppress(ImportError, ValueError, TypeError):  # some cell is no text after all
                return match_arrow([end.to_arrow() for end in ends])
        return super().codes(a, b)

    def take(self, rows: Index, added: int, changed: Mapping[Hashable, list[Any]]) -> Any:
        taken, library = self.table[rows], self.table.implementation
        if added:
            spare = nw.generate_temporary_column_name(8, self.keys)
            blank = nw.from_dict({spare: [0] * added}, backend=library)
            taken = nw.concat([taken, blank], how="diagonal").drop(spare)
        for name, cells in changed.items():
            key = self.keys[self.names.index(name)] if name in self.names else str(name)
            taken = taken.with_columns(_new_series(key, _of_one_type(cells), library))
        return taken.to_native()


def _new_series(key: str, cells: Any, library: Any) -> Any:
    """Make a column. Values that fit no one type, such as paths of mixed labels, become text."""
    for dtype in (None, nw.UInt64, nw.List(nw.UInt64)):  # Ids and their paths may be beyond int64.
        with suppress(OverflowError, TypeError, ValueError):
            return nw.new_series(key, cells, dtype, backend=library)
    return nw.new_series(key, [None if x is None else str(x) for x in cells], backend=library)


def _of_one_type(cells: list[Any]) -> Any:
    kinds = set(map(type, cells)) - {type(None)}
    if len(kinds) > 1:
        kind = float if kinds == {int, float} else str
        return [None if cell is None else kind(cell) for cell in cells]
    return cells if (array := as_column(cells)).dtype == object else array
