"""A complete graph, as a symmetric matrix."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from ..kernels.oracles import Dense, Oracle
from ..kernels.threads import for_slices
from ..model.edges import Edges, Floats, Index, Ints
from ..model.metric import MAX_SORTED, BaseMetric, from_table
from ._dense import nearest, prim, symmetric_range as symmetric_range, upper_triangle

BATCH = 1 << 18  # entries of the rows that are listed at a time


class Matrix(BaseMetric):
    """The diagonal is never read."""

    is_thread_safe = True

    def __init__(self, matrix: Floats, integral: bool = False, complete: bool = True) -> None:
        self.matrix, self.integral, self.complete = matrix, integral, complete

    @classmethod
    def from_edges(cls, n: int, batches: Iterable[Edges], integral: bool = False) -> Matrix:
        matrix, count = np.full((n, n), np.inf), 0
        np.fill_diagonal(matrix, 0)
        for edges in batches:
            matrix[edges.u, edges.v] = matrix[edges.v, edges.u] = edges.weight
            count += len(edges)
        return cls(matrix, integral, count == n * (n - 1) // 2)

    def __len__(self) -> int:
        return len(self.matrix)

    def distances(self, u: Ints, v: Ints) -> Floats:
        return self.oracle().distances(u, v)

    def edges(self) -> Iterator[Edges]:
        n = len(self)
        for first in range(0, n - 1, rows := 1 + BATCH // max(n, 1)):
            yield Edges(*upper_triangle(self.matrix, first, min(first + rows, n)))

    def spanning_tree(self, penalties: Floats | None = None) -> Edges:
        parent = prim(self.matrix, np.zeros(len(self)) if penalties is None else penalties)
        child = np.flatnonzero(parent >= 0).astype(np.int32)
        return self.between(child, parent[child])

    def neighbors(self, nodes: Ints, k: int, penalties: Floats) -> Edges:
        if k > MAX_SORTED:
            return super().neighbors(nodes, k, penalties)
        found = np.full((len(nodes), k), -1, np.int32)
        for_slices(
            lambda low, high: nearest(self.matrix, penalties, nodes[low:high], found[low:high]),
            0,
            len(nodes),
            1 + 2_000_000 // len(self),
        )
        return from_table(nodes, found, self.matrix[nodes[:, None], found])

    def parts(self, parts: list[Index]) -> list[BaseMetric]:
        return [Matrix(self.matrix[np.ix_(x, x)], self.integral, self.complete) for x in parts]

    def oracle(self) -> Oracle:
        return Dense(self.matrix)

    def without(self, forbidden: Edges) -> Matrix:
        matrix = self.matrix.copy()
        matrix[forbidden.u, forbidden.v] = matrix[forbidden.v, forbidden.u] = np.inf
        return Matrix(matrix, self.integral, complete=False)
