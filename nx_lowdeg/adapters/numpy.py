"""Square NumPy arrays."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..model.edges import Edges, Index
from ..model.numbers import as_floats
from ..model.protocols import Adapter
from ..model.sizes import check_size
from .scipy import build
from .shared import check_no_attributes, check_square, measured


class ArrayAdapter(Adapter):
    """Every finite entry off the diagonal is an edge, unless it is masked."""

    def __init__(self, array: Any) -> None:
        check_square(array.shape)
        check_size(len(array), "rows of a dense matrix")
        self.nodes: Sequence[Hashable] = range(len(array))
        self.array, self.mask = np.asarray(array), getattr(array, "mask", False)

    @classmethod
    def accepts(cls, graph: Any) -> bool:
        return isinstance(graph, np.ndarray)

    def read(self, weight: Any) -> Any:
        check_no_attributes(weight)
        array = np.where(self.mask, np.inf, self.array) if np.any(self.mask) else self.array
        if weight is not None:
            return array
        values, _ = as_floats(array, lambda i: f"Entry {divmod(i, len(array))}")
        present = np.isfinite(values)
        return present if present.all() else np.where(present, 1.0, values)

    def weights(self, edges: Edges, values: Mapping[str, Sequence[Any]]) -> Any:
        if values:
            return measured(values, self.array.dtype if self.array.dtype.kind in "biuf" else float)
        entries = self.array[edges.u, edges.v]
        if entries.dtype.kind in "biuf":
            return entries
        numbers, integers = as_floats(entries, str)
        return numbers.astype(np.int64) if integers and (abs(numbers) < 2**63).all() else numbers

    def write(
        self, edges: Edges, rows: Index | None, values: Mapping[str, Sequence[Any]]
    ) -> Callable[[], Any]:
        return partial(build, len(self.nodes), edges, self.weights(edges, values))


ADAPTERS = (ArrayAdapter,)
