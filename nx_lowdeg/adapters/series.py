"""One column of any library that narwhals knows, as a NumPy array with the same values."""

from __future__ import annotations

from typing import Any

import narwhals.stable.v2 as nw
import numpy as np

_BEYOND_NUMPY = (nw.Int128, nw.UInt128)


def as_series(given: Any) -> Any:
    """None unless it is a column of a library that narwhals knows."""
    series = nw.from_native(given, series_only=True, pass_through=True)
    return series if isinstance(series, nw.Series) else None


def as_array(series: Any) -> Any:
    """As `Frame.column` gives it. NumPy would turn integers with gaps to floats."""
    dtype = series.dtype
    if dtype.is_float():
        return series.to_numpy()
    if (dtype.is_integer() and dtype not in _BEYOND_NUMPY) or dtype == nw.Boolean:
        if not series.null_count():
            return series.to_numpy()
        filled = series.fill_null(False if dtype == nw.Boolean else 0)
        return np.ma.array(filled.to_numpy(), mask=series.is_null().to_numpy())
    if dtype in (nw.Categorical, nw.Enum) and series.implementation.is_pandas_like():
        categories = getattr(series.to_native().dtype, "categories", None)
        # `to_list` would turn single-precision categories into doubles, which print otherwise.
        if categories is not None and categories.dtype == np.float32:
            return np.asarray(series.to_native(), np.float32)
    if dtype in (nw.String, nw.Object) and series.implementation.is_pandas_like():
        return series.to_numpy()
    return np.fromiter(series.to_list(), object, len(series))
