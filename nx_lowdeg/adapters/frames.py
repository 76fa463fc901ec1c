"""Tables of any library. Whether one holds edges, distances or places is judged in `inputs`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import numpy as np

from ..model.arithmetic import EXACT_INTEGERS
from ..model.edges import Index, Mask
from ..model.labels import as_times
from ..model.numbers import is_missing
from .texts import are_many, match_strings


@dataclass(frozen=True)
class RowNames:
    """All that names the rows of a table whose rows are nodes. It is pickled with `Points`."""

    labels: Sequence[Hashable]  # which is `index`, or one of `columns`
    index: Sequence[Hashable]  # the row numbers
    columns: Mapping[Hashable, Sequence[Any]]  # names and ids, by heading
    headings: Sequence[Hashable]  # of all columns
    native: Any = None  # pandas' own index, which each of the table's columns shares
    is_node: Mask | None = None  # by row, if some were blank

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "native": None}


class Frame(ABC):
    """Named columns of equal length. Methods take a column's position."""

    names: list[Hashable]

    spelling: Mapping[str, str] = MappingProxyType({})
    """Replacements that turn the pandas code in a message into this library's code."""

    numbered = True
    """Whether the index, if any, holds nothing but row numbers."""

    guesses_index = False
    """Whether the library's `read_csv` takes cells that have no heading for an index."""

    labels_points = True
    """Whether the index names the rows of `Points`."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def column(self, j: int) -> Any:
        """As a NumPy array of numbers, text or objects. A gap is masked, NaN or None."""

    def index(self) -> Sequence[Hashable] | None:
        return None

    def native_index(self) -> Any:
        """The index as pandas holds it."""
        return None

    def index_name(self) -> Hashable:
        return getattr(self.native_index(), "name", None)

    def flat(self) -> Frame:
        """With the index as the first columns."""
        return self

    def head(self, j: int, count: int) -> list[Any]:
        return self.column(j)[:count].tolist()

    def cells(self, j: int, rows: Index) -> Any:
        """Part of a column, in the library's own dtype where pandas can take that."""
        return self.column(j)[rows]

    def missing(self, j: int) -> Mask:
        return gaps(self.column(j))

    def matrix(self, columns: Sequence[int]) -> Any:
        parts = [_unmasked(self.column(j)) for j in columns]
        if not all(part.dtype.kind in "biuf" for part in parts):
            parts = [part.astype(object) for part in parts]
        return np.column_stack(parts) if parts else np.empty((len(self), 0))

    def entries(self, columns: Sequence[int]) -> tuple[Any, Any, Any] | None:
        """For a sparse table, the rows, the places in `columns` and the values of what it holds."""
        return None

    def geometry(self) -> tuple[Any, Any] | None:
        """The rows' shapes and their coordinate reference system, if the table declares them."""
        return None

    def codes(self, a: int, b: int) -> tuple[Index, list[Any]]:
        """For column a and then column b, each cell's place among the distinct values; and those.

        A gap is -1, or a distinct value like any other.
        """
        ends = self.column(a), self.column(b)
        if _share_a_dtype(*ends):
            is_filled = ~np.concatenate([np.ma.getmaskarray(end) for end in ends])
            values = np.concatenate([np.asarray(end) for end in ends])[is_filled]
            codes = np.full(len(is_filled), -1)
            distinct, codes[is_filled] = np.unique(values, return_inverse=True)
            return codes, distinct.tolist()
        cells = ends[0].tolist() + ends[1].tolist()
        if are_many(len(cells)) and (found := match_strings(cells)) is not None:
            return found[0], [cells[first] for first in found[1].tolist()]
        places: dict[Any, int] = {}
        return np.array([places.setdefault(x, len(places)) for x in cells], int), list(places)

    def select(self, rows: Index, columns: Sequence[int]) -> Frame:
        index = self.index()
        part = Columns(
            {j: self.column(j)[rows] for j in columns},  # Names may repeat.
            None if index is None else [index[row] for row in rows.tolist()],
            self.numbered,
        )
        part.names, part.spelling = [self.names[j] for j in columns], self.spelling
        return part

    def take(self, rows: Index, added: int, changed: Mapping[Hashable, list[Any]]) -> Any:
        """These rows, then blank ones, with some columns set: as a dict, or in the own type."""
        return taken_columns(self, rows, added, changed)


class Columns(Frame):
    """A table that was put together from attributes, or from another table."""

    def __init__(
        self,
        columns: Mapping[Any, Any],
        index: Sequence[Hashable] | None = None,
        numbered: bool = True,
    ) -> None:
        self.names, self.arrays = list(columns), [as_column(x) for x in columns.values()]
        self.labels, self.numbered = index, numbered

    def __len__(self) -> int:
        return len(self.arrays[0]) if self.arrays else 0

    def column(self, j: int) -> Any:
        return self.arrays[j]

    def index(self) -> Sequence[Hashable] | None:
        return self.labels


def as_column(values: Any) -> Any:
    """Any sequence, as `Frame.column` gives it. Only numbers of one type lose their objects."""
    if isinstance(values, np.ndarray):
        if values.dtype.kind in "mM":
            return as_times(values)
        return values if isinstance(values, np.ma.MaskedArray) else np.asarray(values)
    if hasattr(values, "__arrow_c_stream__") or hasattr(values, "iloc"):
        from .series import as_array, as_series

        if (series := as_series(values)) is not None:
            return as_array(series)
    if (narrow := narrow_float(values)) is not None:  # Python's floats would hide the precision.
        cells = values.to_pylist() if hasattr(values, "to_pylist") else values.tolist()
        return np.array([np.nan if is_missing(x) else x for x in cells], narrow)
    if hasattr(values, "to_pylist"):  # an Arrow array
        values = values.to_pylist()
    elif hasattr(values, "isna"):  # pandas' own arrays and indices
        values = values.tolist()
    elif hasattr(values, "__array__"):
        return as_column(np.asarray(values))
    kinds = set(map(type, values))
    if len(kinds) == 1 and issubclass(kinds.pop(), int | float | np.number | np.bool_):
        array = np.array(values)
        if array.dtype.kind != "f" or not isinstance(values[0], int):  # not beyond 64 bits
            return array
    return np.fromiter(values, object, len(values))


def narrow_float(values: Any) -> type | None:
    """Return the NumPy type of an Arrow or pandas array of single or half precision."""
    if hasattr(values, "to_pylist"):
        return {"float": np.float32, "halffloat": np.float16}.get(str(getattr(values, "type", "")))
    if hasattr(values, "isna"):
        name = str(values.dtype).lower().removesuffix("[pyarrow]")
        return {"float32": np.float32, "float": np.float32, "float16": np.float16}.get(name)
    return None


def gaps(column: Any) -> Mask:
    values = np.asarray(column)
    if values.dtype.kind == "O":
        return np.fromiter(map(is_missing, column), bool, len(values))
    return np.ma.getmaskarray(column) | (
        values == "" if values.dtype.kind == "U" else values != values
    )


def _unmasked(column: Any) -> Any:
    if not np.ma.is_masked(column):
        return np.asarray(column)
    if column.dtype.kind in "iuf":
        return column.astype(float).filled(np.nan)
    return column.filled(False) if column.dtype == bool else as_column(column.tolist())


def _share_a_dtype(*columns: Any) -> bool:
    """Whether they are numbers that one NumPy type holds exactly. int64 with uint64 is float."""
    if not all(column.dtype.kind in "iuf" for column in columns):
        return False
    return np.result_type(*columns).kind != "f" or not any(
        column.dtype.kind != "f" and (np.abs(column) >= EXACT_INTEGERS).any() for column in columns
    )


def taken_columns(
    frame: Frame, rows: Index, added: int, changed: Mapping[Hashable, list[Any]]
) -> dict[Hashable, list[Any]]:
    """What `Frame.take` must hold, as lists."""
    kept = (frame.column(j)[rows].tolist() + [None] * added for j in range(len(frame.names)))
    return {**dict(zip(frame.names, kept)), **changed}
