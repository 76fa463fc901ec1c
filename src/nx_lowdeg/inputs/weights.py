"""Weights from an edge list, a square array or a function."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..edges import NO_EDGES, Edges, Floats, Index, canonical, concat
from ..errors import warn
from ..metrics.edgelist import EdgeList
from ..metrics.matrix import Matrix
from ..metrics.paths import ShortestPaths
from .nodes import Nodes
from .numbers import EXACT_INTEGERS, as_floats
from .sizes import check_magnitude, check_size
from .symmetry import check_symmetric


class WeightReader:
    """Gives weights to be minimised: negated if the caller maximizes."""

    def __init__(self, nodes: Nodes, maximize: bool, ignore_nan: bool) -> None:
        self.nodes, self.ignore_nan = nodes, ignore_nan
        self.sign = -1.0 if maximize else 1.0
        self.integers = False  # whether the weights last read were written as integers

    def edge_list(self, u: Any, v: Any, values: Any) -> tuple[EdgeList, Index]:
        """Also gives the position that each edge kept had in the input."""
        check_size(len(u), "edges")
        n, ends = len(self.nodes), (np.asarray(u), np.asarray(v))
        if len({len(u), len(v), len(u if values is None else values)}) > 1 or any(
            len(end) and not 0 <= end.min() <= end.max() < n for end in ends
        ):
            raise ValueError("An adapter must give two node positions and a weight for each edge.")
        u, v = (end.astype(np.int32, copy=False) for end in ends)
        rows: Index | None = None
        if values is None:
            values = np.ones(len(u), np.int8)
        if (u == v).any():
            rows = np.flatnonzero(u != v)
            u, v = u[rows], v[rows]
            values = values[rows] if isinstance(values, np.ndarray) else [values[e] for e in rows]
        weights, self.integers = as_floats(
            values, lambda e: f"The weight of edge {self.nodes.describe(u[e], v[e])}"
        )
        edges = Edges(u, v, weights)
        if not np.isfinite(weights).all():
            kept = self._usable(edges)
            edges, rows = edges[kept], kept if rows is None else rows[kept]
        edges, order = canonical(Edges(edges.u, edges.v, self._signed(edges.weight)))
        return EdgeList(n, edges), order if rows is None else rows[order]

    def matrix(self, array: Any) -> Matrix | EdgeList:
        n = len(array)
        check_size(n, "rows of a dense matrix")
        if array.dtype.kind not in "biuf":
            array = array.astype(object)
            np.fill_diagonal(array, 0)
        matrix, self.integers = as_floats(
            array, lambda i: f"The weight of edge {self.nodes.describe(i // n, i % n)}"
        )
        identical = check_symmetric(matrix, array.dtype, self.nodes.describe)
        if not identical or matrix.diagonal().any():
            matrix = np.triu(matrix, 1)
            matrix += matrix.T
        if np.isfinite(matrix).all():
            return Matrix(self._signed(matrix))
        u, v = np.nonzero(np.triu(~np.isinf(matrix), 1))
        edges = Edges(u, v, matrix[u, v])
        edges = edges[self._usable(edges)]
        return EdgeList(n, Edges(edges.u, edges.v, self._signed(edges.weight)))

    def function(self, distance: Callable[[Any, Any], Any]) -> Matrix | EdgeList:
        labels = self.nodes.labels
        matrix, integers = np.zeros((len(labels), len(labels))), True
        for x, node in enumerate(labels[:-1]):

            def describe(i: int, x: int = x) -> str:
                return f"The distance for {self.nodes.describe(x, x + 1 + i)}"

            row, whole = as_floats([distance(node, other) for other in labels[x + 1 :]], describe)
            matrix[x, x + 1 :] = matrix[x + 1 :, x] = row
            integers = integers and whole
        table = self.matrix(matrix)
        self.integers = integers
        return table

    def roads(self, own: Matrix | EdgeList) -> ShortestPaths:
        edges = concat(NO_EDGES, *own.edges())
        edges = Edges(edges.u, edges.v, edges.weight * self.sign + 0.0)
        for e in np.flatnonzero(edges.weight < 0)[:1]:
            raise ValueError(
                f"Edge {self.nodes.describe(edges.u[e], edges.v[e])} has the negative weight "
                f"{edges.weight[e]:g}, so there are no shortest paths. Make the weights 0 or more, "
                "or leave metric= out to use only the graph's edges."
            )
        check_magnitude(edges.weight, 1e18)  # room for penalties on sums of path lengths
        whole = np.array_equal(edges.weight, np.rint(edges.weight))
        return ShortestPaths(len(own), edges, whole and bool(edges.weight.sum() < EXACT_INTEGERS))

    def _usable(self, edges: Edges) -> Index:
        """An edge that is infinitely bad is no edge, and `inf` is none when maximizing too."""
        weights = edges.weight
        for e in np.flatnonzero(np.isnan(weights) & (not self.ignore_nan))[:1]:
            raise ValueError(
                f"NaN found as an edge weight. Edge {self.nodes.describe(edges.u[e], edges.v[e])} "
                "has NaN, None or NA. Give it a weight, or pass ignore_nan=True to skip such edges."
            )
        for e in np.flatnonzero((weights == -np.inf) & (self.sign > 0))[:1]:
            raise ValueError(
                f"Edge {self.nodes.describe(edges.u[e], edges.v[e])} has weight -inf. Give it a "
                "finite weight; to force it into the tree, list it in required=."
            )
        return np.flatnonzero(np.isfinite(weights))

    def _signed(self, weights: Floats) -> Floats:
        if self.integers and weights.size and max(weights.max(), -weights.min()) >= EXACT_INTEGERS:
            warn(
                "Some integer weights reach 2**53, beyond which they are compared as rounded "
                "floats. Subtract a common offset, or divide by a common factor."
            )
        return weights if self.sign > 0 else -weights
