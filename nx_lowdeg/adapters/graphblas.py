"""python-graphblas matrices."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from graphblas import Matrix
from graphblas.core.matrix import TransposedMatrix

from ..model.edges import Edges, Index
from .shared import symmetric_entries
from .sparse import StoredEntries


class GraphblasAdapter(StoredEntries):
    @classmethod
    def accepts(cls, graph: Any) -> bool:
        """Also an expression such as `A + A.T`, which is evaluated."""
        return isinstance(graph, Matrix | TransposedMatrix) or (
            getattr(graph, "output_type", None) is Matrix
        )

    def entries(self) -> tuple[Any, Any, Any]:
        matrix = self.matrix if isinstance(self.matrix, Matrix) else self.matrix.new()
        row, column, values = matrix.to_coo()
        return row.astype(np.int32), column.astype(np.int32), values

    def write(
        self, edges: Edges, rows: Index | None, values: Mapping[str, Sequence[Any]]
    ) -> Callable[[], Any]:
        return partial(build, len(self.nodes), edges, self.weights(rows, values))


def build(n: int, edges: Edges, weights: Any) -> Any:
    return Matrix.from_coo(*symmetric_entries(edges, weights), weights.dtype, nrows=n, ncols=n)


ADAPTERS = (GraphblasAdapter,)
