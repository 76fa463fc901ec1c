"""Whether a matrix describes an undirected graph."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .edges import Edges, Floats, Index, Mask, among, canonical
from .numbers import as_floats

Describe = Callable[[Any, Any], str]


def check_symmetric(matrix: Floats, dtype: Any, describe: Describe) -> bool:
    """Refuse a dense matrix that is asymmetric beyond rounding. True if it is exactly symmetric."""
    identical = True
    for first in range(0, len(matrix), 128):
        rows, columns = matrix[first : first + 128, first:], matrix[first:, first : first + 128].T
        if np.array_equal(rows, columns):
            continue
        identical = False
        for i, j in np.argwhere(_differ(rows, columns, dtype))[:1]:
            raise _asymmetric(describe, first + i, first + j, rows[i, j], columns[i, j])
    return identical


def one_triangle(row: Any, column: Any, values: Any) -> tuple[Any, Any, Any]:
    """The edges of a sparse matrix that is symmetric, or that has entries on only one side."""
    above, below = np.flatnonzero(row < column), np.flatnonzero(row > column)
    side = above if len(above) else below
    edges = row[side], column[side], values[side]
    if len(above) and len(below):
        upper, lower = _canonical(*edges), _canonical(row[below], column[below], values[below])
        if not (np.array_equal(upper.u, lower.u) and np.array_equal(upper.v, lower.v)):
            for e in np.flatnonzero(~among(upper, lower))[:1]:
                raise _asymmetric(_entry, upper.u[e], upper.v[e], upper.weight[e], "not stored")
            e = np.flatnonzero(~among(lower, upper))[0]
            raise _asymmetric(_entry, lower.v[e], lower.u[e], lower.weight[e], "not stored")
        if not np.array_equal(upper.weight, lower.weight):
            for e in np.flatnonzero(_differ(upper.weight, lower.weight, values.dtype))[:1]:
                raise _asymmetric(_entry, upper.u[e], upper.v[e], upper.weight[e], lower.weight[e])
    return edges


def _canonical(row: Index, column: Index, values: Any) -> Edges:
    weights, _ = as_floats(values, lambda e: f"The weight of edge {_entry(row[e], column[e])}")
    # NaN is judged later, and must not upset the choice among repeated entries here.
    return canonical(Edges(row, column, np.fmin(weights, np.inf)))[0]


def _entry(i: Any, j: Any) -> str:
    return f"({i}, {j})"


def _differ(a: Floats, b: Floats, dtype: Any) -> Mask:
    """Floats may differ in the last half of their digits, or by noise at the typical size."""
    unequal = (a != b) & ~(np.isnan(a) & np.isnan(b))
    if dtype.kind in "biu":
        return unequal
    eps = max(float(np.finfo(dtype).eps) if dtype.kind == "f" else 0.0, 2.0**-52)
    usable = np.isfinite(a) & np.isfinite(b)
    a, b = np.where(usable, a, 0), np.where(usable, b, 0)
    size = np.maximum(np.abs(a), np.abs(b))
    return unequal & (~usable | (np.abs(a - b) > eps**0.5 * size + 8 * eps * np.median(size)))


def _asymmetric(describe: Describe, i: Any, j: Any, value: Any, mirror: Any) -> ValueError:
    return ValueError(
        f"The matrix is not symmetric: entry {describe(i, j)} is {value}, but {describe(j, i)} is "
        f"{mirror}. Edges are undirected, so make the two agree, for instance by taking the "
        "elementwise maximum of A and A.T."
    )
