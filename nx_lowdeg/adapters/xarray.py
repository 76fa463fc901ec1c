"""xarray's DataArrays of two dimensions."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import xarray

from .frames import Frame


class DataArrayFrame(Frame):
    labels_points = False

    def __init__(self, array: Any) -> None:
        self.array = array.to_numpy()
        rows, columns = (_labels(array, dimension) for dimension in array.dims)
        if self.array.shape[0] == self.array.shape[1]:  # one set of labels serves both axes
            rows, columns = rows or columns, columns or rows
        self.labels, self.numbered = rows, rows is None
        self.names = columns or list(range(self.array.shape[1]))

    @classmethod
    def accepts(cls, graph: Any) -> bool:
        return isinstance(graph, xarray.DataArray) and graph.ndim == 2

    def __len__(self) -> int:
        return len(self.array)

    def column(self, j: int) -> Any:
        return self.array[:, j]

    def index(self) -> Sequence[Hashable] | None:
        return self.labels

    def matrix(self, columns: Sequence[int]) -> Any:
        return self.array[:, list(columns)]


def _labels(array: Any, dimension: Hashable) -> list[Hashable] | None:
    return array.indexes[dimension].tolist() if dimension in array.indexes else None


ADAPTERS = (DataArrayFrame,)
