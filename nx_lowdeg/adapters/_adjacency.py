# mypy: disable-error-code="valid-type, untyped-decorator"
"""Walking a dict of dicts at the speed of C. These loops hold the GIL."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import int as i32

from ..kernels import check_signals


def entries(
    rows: list[Any], index: dict[Any, int], name: Any, default: Any, directed: cython.bint
) -> Any:
    """The entries of `rows[i] = {label: data}` above the diagonal, and if directed below it too.

    Gives their rows and columns, their data, and `data.get(name, default)` unless name is None.
    """
    capacity: cython.Py_ssize_t = sum(map(len, rows))
    u: i32[::1] = np.empty(capacity, np.int32)
    v: i32[::1] = np.empty(capacity, np.int32)
    data: list[Any] = []
    values: list[Any] = []
    row: dict[Any, Any]
    count: cython.Py_ssize_t = 0
    i: i32
    j: i32
    for i in range(len(rows)):
        row = rows[i] if type(rows[i]) is dict else dict(rows[i])
        for label, entry in row.items():
            j = index[label]
            if (j > i or (directed and j < i)) and count < capacity:
                u[count], v[count] = i, j
                count += 1
                data.append(entry)
                if name is not None:
                    values.append(entry.get(name, default))
        if i % 64 == 0:
            check_signals()
    return np.asarray(u)[:count], np.asarray(v)[:count], data, values
