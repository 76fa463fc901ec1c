"""polars DataFrames, eager or lazy."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np
import polars as pl

from ..model.edges import Index, Mask
from .frames import Frame


class PolarsFrame(Frame):
    spelling: ClassVar[Mapping[str, str]] = {
        "sep=": "separator=",
        "skiprows=": "skip_rows=",
        'decimal=","': "decimal_comma=True",
        "header=None": "has_header=False",
        "dtype=str": "infer_schema=False",
    }

    def __init__(self, frame: Any) -> None:
        self.lazy = isinstance(frame, pl.LazyFrame)
        self.frame = frame.collect() if self.lazy else frame
        self.names = list(self.frame.columns)

    @classmethod
    def accepts(cls, graph: Any) -> bool:
        return isinstance(graph, pl.DataFrame | pl.LazyFrame)

    def __len__(self) -> int:
        return len(self.frame)

    def column(self, j: int) -> Any:
        return self.frame.to_series(j).to_numpy()

    def head(self, j: int, count: int) -> list[Any]:
        return self.frame.to_series(j).head(count).to_list()

    def cells(self, j: int, rows: Index) -> Any:
        return self.frame.to_series(j).gather(rows).to_numpy()

    def missing(self, j: int) -> Mask:
        series = self.frame.to_series(j)
        return (series.fill_nan(None) if series.dtype.is_float() else series).is_null().to_numpy()

    def codes(self, a: int, b: int) -> tuple[Index, list[Any]]:
        ends = [self.frame.to_series(j) for j in (a, b)]
        if not all(end.dtype in (pl.String, pl.Categorical, pl.Enum) for end in ends):
            return super().codes(a, b)
        both = pl.concat([end.cast(pl.String) for end in ends])
        hashes = both.hash()  # matching these is several times faster than matching the text
        first = hashes.arg_unique()
        first = first.gather(hashes.gather(first).arg_sort())
        codes, distinct = _places(hashes.gather(first).to_numpy(), hashes.to_numpy()), both[first]
        if not distinct.gather(codes).eq_missing(both).all():  # two labels share a hash
            return super().codes(a, b)
        return codes, distinct.to_list()

    def select(self, rows: Index, columns: Sequence[int]) -> Frame:
        return PolarsFrame(self.frame[rows, list(columns)])

    def take(self, rows: Index, added: int, changed: Mapping[Hashable, list[Any]]) -> Any:
        taken = self.frame[rows]
        if added:
            taken = pl.concat([taken, taken.clear(added)])
        taken = taken.with_columns(
            pl.Series(str(x), cells, strict=False) for x, cells in changed.items()
        )
        return taken.lazy() if self.lazy else taken


def _places(known: Any, hashes: Any) -> Index:
    """`searchsorted` for evenly spread 64-bit numbers: their top bits give most places at once."""
    bits = len(known).bit_length() + 1
    shift = np.uint64(64 - bits)
    starts = np.searchsorted(known[:-1], np.arange(1 << bits, dtype=np.uint64) << shift)
    places = starts.astype(np.int32)[hashes >> shift]
    early = np.flatnonzero(known[places] != hashes)
    while len(early):
        places[early] += 1
        early = early[known[places[early]] != hashes[early]]
    return places


ADAPTERS = (PolarsFrame,)
