"""pandas DataFrames.

narwhals reads each column. It knows nothing of an index or of sparse columns, and refuses repeated
names, so the frame as a whole is handled here.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..model.arithmetic import EXACT_INTEGERS
from ..model.edges import Index
from ..model.labels import shown
from .frames import Frame
from .labelled import LabelledArray, column_order
from .series import as_series
from .shared import check_square
from .tables import NarwhalsFrame


class PandasFrame(NarwhalsFrame):
    guesses_index = True

    def __init__(self, frame: Any, original: Any = None) -> None:
        self.frame, self.names = frame, frame.columns.tolist()
        self.original = frame if original is None else original
        self.numbered = frame.index.name is None and frame.index.dtype.kind in "iu"

    @classmethod
    def accepts(cls, graph: Any) -> bool:
        return isinstance(graph, pd.DataFrame)

    def __len__(self) -> int:
        return len(self.frame)

    def series(self, j: int) -> Any:
        return as_series(self.frame.iloc[:, j])

    def index(self) -> Sequence[Hashable]:
        return self.frame.index.tolist()

    def native_index(self) -> Any:
        return self.frame.index

    def flat(self) -> Frame:
        if self.numbered:
            return self
        return type(self)(self.frame.reset_index(allow_duplicates=True), self.frame)

    def cells(self, j: int, rows: Index) -> Any:
        return self.frame.iloc[rows, j].array

    def matrix(self, columns: Sequence[int]) -> Any:
        whole = list(columns) == list(range(len(self.names)))
        part = self.frame if whole else self.frame.iloc[:, list(columns)]
        array = part.to_numpy()
        if array.dtype == object and all(dtype.kind == "b" for dtype in part.dtypes):
            return part.to_numpy(bool, na_value=False)
        return array

    def entries(self, columns: Sequence[int]) -> tuple[Any, Any, Any] | None:
        if not any(isinstance(dtype, pd.SparseDtype) for dtype in self.frame.dtypes.unique()):
            return None
        rows, values = zip(*(_stored(self.frame.iloc[:, j].array) for j in columns))
        places = np.repeat(np.arange(len(rows)), [len(part) for part in rows])
        return np.concatenate(rows), places, np.concatenate(values)

    def codes(self, a: int, b: int) -> tuple[Index, list[Any]]:
        """pandas numbers integers by hashing, which takes a third of the time that sorting does."""
        ends = self.frame.iloc[:, a], self.frame.iloc[:, b]
        if ends[0].dtype != ends[1].dtype or ends[0].dtype.kind not in "iu":
            return super().codes(a, b)
        codes, distinct = pd.factorize(pd.concat(ends, ignore_index=True))
        return codes, distinct.tolist()

    def select(self, rows: Index, columns: Sequence[int]) -> Frame:
        return PandasFrame(self.frame.iloc[rows, list(columns)])

    def take(self, rows: Index, added: int, changed: Mapping[Hashable, list[Any]]) -> Any:
        if added:
            taken = self.frame.iloc[rows].reset_index(drop=True)
            for j in range(taken.shape[1]):
                cells = taken.iloc[:, j]
                if cells.dtype.kind in "iu" and (cells.abs() >= EXACT_INTEGERS).any():
                    taken.isetitem(j, cells.convert_dtypes())  # gaps would make them floats
            taken = taken.reindex(range(len(rows) + added))
        else:
            taken = self.original.iloc[rows].copy()
        for name, cells in changed.items():
            taken[name] = pd.Series(cells, taken.index)
        return taken


def _stored(array: Any) -> tuple[Any, Any]:
    if not isinstance(array.dtype, pd.SparseDtype):
        return np.arange(len(array)), np.asarray(array)
    values, fill = array.sp_values, array.fill_value
    kept = ~pd.isna(values) if pd.isna(fill) else values != fill
    return array.sp_index.to_int_index().indices[kept], values[kept]


class DataFrameAdapter(LabelledArray):
    """A frame with the same labels on both axes, for other packages to build on."""

    def __init__(self, frame: Any) -> None:
        check_square(frame.shape)
        labels = frame.index.tolist()
        order = column_order(labels, frame.columns.tolist())
        if -1 in order:
            raise ValueError(f"Row {shown(labels[order.index(-1)])} has no column of its own.")
        super().__init__(labels, frame.to_numpy()[:, order])

    @classmethod
    def accepts(cls, graph: Any) -> bool:
        return isinstance(graph, pd.DataFrame)


ADAPTERS = (PandasFrame,)
