"""One column of any library that narwhals knows, as a NumPy array with the same values."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np

from ..model.labels import as_times

_BEYOND_NUMPY = (nw.Int128, nw.UInt128)


def as_series(given: Any) -> Any:
    """None unless it is a column of a library that narwhals knows."""
    series = nw.from_native(given, series_only=True, pass_through=True)
    return series if isinstance(series, nw.Series) else None


class Unreadable:
    """Stands for a cell that Python has no value for. It is neither a number nor a label."""

    __hash__ = None  # type: ignore[assignment]

    def __repr__(self) -> str:
        return "<a value that Python cannot hold>"


def as_array(series: Any) -> Any:
    """Convert a column as `Frame.column` gives it. Never fail, as the call may not use it."""
    try:
        return _converted(series)
    except BaseException as error:  # polars panics at a date that is out of range.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
    with suppress(Exception):
        if series.dtype.is_temporal():
            return as_times(series.to_numpy())
    return np.full(len(series), Unreadable())


def _converted(series: Any) -> Any:
    dtype = series.dtype
    if dtype.is_float():
        return series.to_numpy()
    if (dtype.is_integer() and dtype not in _BEYOND_NUMPY) or dtype == nw.Boolean:
        if not series.null_count():
            return series.to_numpy()
        # NumPy would turn integers with gaps into floats.
        filled = series.fill_null(False if dtype == nw.Boolean else 0)
        return np.ma.array(filled.to_numpy(), mask=series.is_null().to_numpy())
    if dtype in (nw.Categorical, nw.Enum) and series.implementation.is_pandas_like():
        categories = getattr(series.to_native().dtype, "categories", None)
        # `to_list` would turn single-precision categories into doubles, which print otherwise.
        if categories is not None and categories.dtype == np.float32:
            return np.asarray(series.to_native(), np.float32)
    if dtype in (nw.String, nw.Object) and series.implementation.is_pandas_like():
        return series.to_numpy()
    cells = np.fromiter(series.to_list(), object, len(series))
    if series.implementation.is_polars() and getattr(dtype, "time_unit", None) == "ns":
        exact = series.to_numpy()  # `to_list` has dropped the nanoseconds.
        is_finer = ~np.isnat(exact) & (exact.view(np.int64) % 1000 != 0)
        cells[is_finer] = as_times(exact[is_finer])
    return cells
