"""polars DataFrames, eager or lazy."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

import polars as pl

from ..model.edges import Index
from .tables import NarwhalsFrame

_SPELLING = {
    "sep=": "separator=",
    "skiprows=": "skip_rows=",
    'decimal=","': "decimal_comma=True",
    "header=None": "has_header=False",
    "])": "].to_numpy())",  # geopandas cannot decode a polars column.
    "dtype=str": "infer_schema=False",
}


class PolarsFrame(NarwhalsFrame):
    spelling = _SPELLING

    def __init__(self, frame: Any) -> None:
        self.lazy = isinstance(frame, pl.LazyFrame)
        super().__init__(frame.collect() if self.lazy else frame)

    @classmethod
    def accepts(cls, graph: Any) -> bool:
        return isinstance(graph, pl.DataFrame | pl.LazyFrame)

    def take(self, rows: Index, added: int, changed: Mapping[Hashable, list[Any]]) -> Any:
        taken = super().take(rows, added, changed)
        return taken.lazy() if self.lazy else taken


ADAPTERS = (PolarsFrame,)
