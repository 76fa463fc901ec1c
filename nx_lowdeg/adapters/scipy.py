"""SciPy sparse arrays and matrices."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..model.edges import Edges, Index
from .shared import symmetric_entries
from .sparse import StoredEntries

_PADDED = ("bsr", "dia")  # formats that fill their blocks or diagonals up with zeros


class SparseAdapter(StoredEntries):
    @classmethod
    def accepts(cls, graph: Any) -> bool:
        from scipy.sparse import issparse

        return issparse(graph)

    def entries(self) -> tuple[Any, Any, Any]:
        entries = self.matrix.tocoo(copy=False)  # repeated entries stay apart
        kept = entries.data != 0 if self.matrix.format in _PADDED else slice(None)
        return entries.row[kept], entries.col[kept], entries.data[kept]

    def write(
        self, edges: Edges, rows: Index | None, values: Mapping[str, Sequence[Any]]
    ) -> Callable[[], Any]:
        return partial(build, len(self.nodes), edges, self.weights(rows, values))


def build(n: int, edges: Edges, weights: Any) -> Any:
    from scipy.sparse import csr_array  # slow to import, and `solve` on an array may not need it

    row, column, data = symmetric_entries(edges, weights)
    if data.dtype == np.float16:
        data = data.astype(np.float32)
    return csr_array((data.astype(data.dtype.newbyteorder("=")), (row, column)), shape=(n, n))


ADAPTERS = (SparseAdapter,)
