"""Tables of any library. Whether one holds edges, distances or places is judged in `inputs`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from ..model.edges import Index, Mask
from ..model.numbers import is_missing


class Frame(ABC):
    """Named columns of equal length. Methods take a column's position."""

    names: list[Hashable]

    spelling: ClassVar[Mapping[str, str]] = {}
    """This library's words for the arguments of pandas' `read_csv`, where they differ."""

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
        """As a NumPy array, with NaN or None for gaps."""

    def index(self) -> Sequence[Hashable] | None:
        return None

    def index_name(self) -> Hashable:
        return None

    def repeats_index(self) -> bool:
        return False

    def flat(self) -> Frame:
        """With the index as the first columns."""
        return self

    def head(self, j: int, count: int) -> list[Any]:
        return self.column(j)[:count].tolist()

    def cells(self, j: int, rows: Index) -> Any:
        """Part of a column, in the library's own dtype where pandas can take that."""
        return self.column(j)[rows]

    def missing(self, j: int) -> Mask:
        values = self.column(j)
        if values.dtype.kind == "O":
            return np.fromiter(map(is_missing, values), bool, len(values))
        return values == "" if values.dtype.kind == "U" else values != values

    def matrix(self, columns: Sequence[int]) -> Any:
        parts = [self.column(j) for j in columns]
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
        first, second = self.column(a), self.column(b)
        if first.dtype.kind in "iuf" and second.dtype.kind in "iuf":
            distinct, codes = np.unique(np.concatenate([first, second]), return_inverse=True)
            return codes, distinct.tolist()
        places: dict[Any, int] = {}
        cells = first.tolist() + second.tolist()
        return np.array([places.setdefault(x, len(places)) for x in cells], int), list(places)

    def select(self, rows: Index, columns: Sequence[int]) -> Frame:
        index = self.index()
        return Columns(
            {self.names[j]: self.column(j)[rows] for j in columns},
            None if index is None else [index[row] for row in rows.tolist()],
            self.numbered,
        )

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
    """One dimension, whatever the items are. Only numbers of one type lose their Python objects."""
    if hasattr(values, "__array__"):
        return np.asarray(values)
    kinds = set(map(type, values))
    if len(kinds) == 1 and issubclass(kinds.pop(), int | float | np.number | np.bool_):
        array = np.array(values)
        if array.dtype.kind != "f" or not isinstance(values[0], int):  # not beyond 64 bits
            return array
    return np.fromiter(values, object, len(values))


def taken_columns(
    frame: Frame, rows: Index, added: int, changed: Mapping[Hashable, list[Any]]
) -> dict[Hashable, list[Any]]:
    """What `Frame.take` must hold, as lists."""
    kept = (frame.column(j)[rows].tolist() + [None] * added for j in range(len(frame.names)))
    return {**dict(zip(frame.names, kept)), **changed}
