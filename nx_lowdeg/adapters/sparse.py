"""What sparse matrices of any library have in common."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from ..model.edges import Edges, Index, canonical
from ..model.protocols import Adapter
from ..model.sizes import check_size
from ..model.symmetry import one_triangle
from .shared import check_no_attributes, check_square, measured


class StoredEntries(Adapter):
    """Every stored entry is an edge, zeros too."""

    def __init__(self, matrix: Any) -> None:
        check_square(matrix.shape)
        check_size(matrix.shape[0], "nodes")
        self.matrix = matrix
        self.nodes: Sequence[Hashable] = range(matrix.shape[0])
        self.values = np.empty(0)

    @abstractmethod
    def entries(self) -> tuple[Any, Any, Any]:
        """Rows, columns and values."""

    def read(self, weight: Any) -> tuple[Any, Any, Any]:
        check_no_attributes(weight)
        u, v, self.values = one_triangle(*self.entries())
        return u, v, None if weight is None else self.values

    def pairs(self) -> tuple[Any, Any]:
        """In either triangle or both, as SciPy's own spanning trees have them."""
        row, column, _ = self.entries()
        edges = canonical(Edges(row, column, np.zeros(len(row))))[0]
        return edges.u, edges.v

    def weights(self, rows: Index | None, values: Mapping[str, Sequence[Any]]) -> Any:
        return measured(values, self.values.dtype) if values else self.values[rows]
