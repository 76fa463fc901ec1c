"""polars DataFrames, eager or lazy."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np
import polars as pl

from ..model.edges import Index, Mask
from .frames import Frame
from .texts import are_many, match_bytes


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
        is_text = all(end.dtype in (pl.String, pl.Categorical, pl.Enum) for end in ends)
        if not (is_text and are_many(2 * len(self))):
            return super().codes(a, b)
        both = pl.concat([end.cast(pl.String) for end in ends]).fill_null("")
        offsets = np.append(0, both.str.len_bytes().to_numpy().cumsum(dtype=np.int64))
        codes, firsts = match_bytes(offsets, both.str.join("").cast(pl.Binary).item())
        return codes, both.gather(firsts).to_list()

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


ADAPTERS = (PolarsFrame,)
