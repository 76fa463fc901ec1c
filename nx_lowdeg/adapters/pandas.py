"""pandas DataFrames."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..model.edges import Index, Mask
from ..model.labels import shown
from .frames import Frame
from .labelled import LabelledArray, column_order
from .shared import check_square
from .texts import are_many, match_bytes, match_strings


class PandasFrame(Frame):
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

    def column(self, j: int) -> Any:
        return self.frame.iloc[:, j].to_numpy()

    def index(self) -> Sequence[Hashable]:
        return self.frame.index.tolist()

    def index_name(self) -> Hashable:
        return self.frame.index.name

    def repeats_index(self) -> bool:
        return not self.frame.index.is_unique

    def flat(self) -> Frame:
        if self.numbered:
            return self
        return type(self)(self.frame.reset_index(allow_duplicates=True), self.frame)

    def head(self, j: int, count: int) -> list[Any]:
        return self.frame.iloc[:count, j].tolist()

    def cells(self, j: int, rows: Index) -> Any:
        return self.frame.iloc[rows, j].array

    def missing(self, j: int) -> Mask:
        return np.asarray(self.frame.iloc[:, j].isna())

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
        both = pd.concat([self.frame.iloc[:, a], self.frame.iloc[:, b]], ignore_index=True)
        if are_many(len(both)) and (found := _matched_texts(both)) is not None:
            return found[0], np.asarray(both.array.take(found[1])).tolist()
        codes, distinct = pd.factorize(both)
        return codes, distinct.tolist()

    def select(self, rows: Index, columns: Sequence[int]) -> Frame:
        return PandasFrame(self.frame.iloc[rows, list(columns)])

    def take(self, rows: Index, added: int, changed: Mapping[Hashable, list[Any]]) -> Any:
        if added:
            taken = self.frame.iloc[rows].reset_index(drop=True).reindex(range(len(rows) + added))
        else:
            taken = self.original.iloc[rows].copy()
        for name, cells in changed.items():
            taken[name] = pd.Series(cells, taken.index)
        return taken


def _matched_texts(labels: Any) -> tuple[Index, Index] | None:
    if getattr(labels.dtype, "storage", None) == "pyarrow" and labels.dtype.type is str:
        text = labels.array.__arrow_array__().cast("large_string").fill_null("").combine_chunks()
        _, offsets, data = text.buffers()
        return match_bytes(np.frombuffer(offsets, np.int64)[text.offset :][: len(text) + 1], data)
    if labels.dtype == object or isinstance(labels.dtype, pd.StringDtype):
        return match_strings(np.asarray(labels).tolist())
    return None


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
