"""What sparse matrices of any library have in common."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from ..model.edges import Index
from ..model.sizes import check_size
from .native import Form, Native
from .shared import check_no_attributes, check_square, measured


class StoredEntries(Native):
    form: Form = "entries"

    def __init__(self, matrix: Any) -> None:
        check_square(matrix.shape)
        check_size(matrix.shape[0], "nodes")
        self.matrix = matrix
        self.nodes: Sequence[Hashable] = range(matrix.shape[0])

    @abstractmethod
    def entries(self) -> tuple[Any, Any, Any]:
        """Rows, columns and values."""

    def read(self, weight: Any) -> tuple[Any, Any, Any]:
        check_no_attributes(weight)
        row, column, self.values = self.entries()
        return row, column, None if weight is None else self.values

    def weights(self, rows: Index | None, values: Mapping[str, Sequence[Any]]) -> Any:
        return measured(values, self.values.dtype) if values else self.values[rows]
