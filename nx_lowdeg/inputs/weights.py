"""Weights from an edge list, a square array or a function."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import warn
from ..metrics.edgelist import EdgeList
from ..metrics.matrix import Matrix
from ..metrics.paths import ShortestPaths
from ..model.edges import NO_EDGES, Edges, Floats, Index, canonical, concat
from ..model.numbers import EXACT_INTEGERS, as_floats
from ..model.options import Options
from ..model.sizes import check_magnitude, check_size
from ..model.symmetry import check_symmetric
from .nodes import Nodes


@dataclass(frozen=True)
class Table:
    """Stored weights, as the caller gave them."""

    metric: EdgeList | Matrix
    integers: bool  # whether they were written as integers
    rows: Index | None = None  # for each edge, its position in the sequences that were read


class WeightReader:
    def __init__(self, nodes: Nodes, options: Options) -> None:
        self.nodes, self.ignore_nan = nodes, options.ignore_nan
        # A shortest path takes the shortest of parallel edges, even on the way to a heavy tree.
        self.prefers_heavy = options.maximize and not options.on_roads

    def edge_list(self, u: Any, v: Any, values: Any) -> Table:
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
        weights, integers = as_floats(
            values, lambda e: f"The weight of edge {self.nodes.describe(u[e], v[e])}"
        )
        edges = Edges(u, v, weights)
        if not np.isfinite(weights).all():
            kept = self._usable(edges)
            edges, rows = edges[kept], kept if rows is None else rows[kept]
        _check_exact(edges.weight, integers)
        edges, order = canonical(_negated(edges) if self.prefers_heavy else edges)
        metric = EdgeList(n, _negated(edges) if self.prefers_heavy else edges)
        return Table(metric, integers, order if rows is None else rows[order])

    def matrix(self, array: Any) -> Table:
        n = len(array)
        check_size(n, "rows of a dense matrix")
        if array.dtype.kind not in "biuf":
            array = array.astype(object)
            np.fill_diagonal(array, 0)
        matrix, integers = as_floats(
            array, lambda i: f"The weight of edge {self.nodes.describe(i // n, i % n)}"
        )
        identical = check_symmetric(matrix, array.dtype, self.nodes.describe)
        if not identical or matrix.diagonal().any():
            matrix = np.triu(matrix, 1)
            matrix += matrix.T
        if np.isfinite(matrix).all():
            _check_exact(matrix, integers)
            return Table(Matrix(matrix), integers)
        u, v = np.nonzero(np.triu(~np.isinf(matrix), 1))
        edges = Edges(u, v, matrix[u, v])
        edges = edges[self._usable(edges)]
        _check_exact(edges.weight, integers)
        return Table(EdgeList(n, edges), integers)

    def function(self, distance: Callable[[Any, Any], Any]) -> Table:
        labels = self.nodes.labels
        matrix, integers = np.zeros((len(labels), len(labels))), True
        for x, node in enumerate(labels[:-1]):

            def describe(i: int, x: int = x) -> str:
                return f"The distance for {self.nodes.describe(x, x + 1 + i)}"

            row, whole = as_floats([distance(node, other) for other in labels[x + 1 :]], describe)
            matrix[x, x + 1 :] = matrix[x + 1 :, x] = row
            integers = integers and whole
        return Table(self.matrix(matrix).metric, integers)

    def roads(self, own: Matrix | EdgeList) -> ShortestPaths:
        edges = concat(NO_EDGES, *own.edges())
        edges = Edges(edges.u, edges.v, edges.weight + 0.0)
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
        for e in np.flatnonzero((weights == -np.inf) & (not self.prefers_heavy))[:1]:
            raise ValueError(
                f"Edge {self.nodes.describe(edges.u[e], edges.v[e])} has weight -inf. Give it a "
                "finite weight; to force it into the tree, list it in required=."
            )
        return np.flatnonzero(np.isfinite(weights))


def _negated(edges: Edges) -> Edges:
    return Edges(edges.u, edges.v, -edges.weight)


def _check_exact(weights: Floats, integers: bool) -> None:
    if integers and weights.size and max(weights.max(), -weights.min()) >= EXACT_INTEGERS:
        warn(
            "Some integer weights reach 2**53, beyond which they are compared as rounded "
            "floats. Subtract a common offset, or divide by a common factor."
        )
