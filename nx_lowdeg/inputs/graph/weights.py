"""Weights from an edge list, a square array or a function."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ...adapters.native import Native, is_own
from ...adapters.shared import check_ends, refuse_directed
from ...errors import warn
from ...metrics.edgelist import EdgeList
from ...metrics.matrix import Matrix, symmetric_range
from ...metrics.paths import ShortestPaths
from ...model.arithmetic import EXACT_INTEGERS
from ...model.edges import NO_EDGES, Edges, Floats, Index, Mask, canonical, concat
from ...model.labels import shown_pair
from ...model.numbers import as_floats, first_true
from ...model.options import Options
from ...model.points import PointSet
from ...model.protocols import Adapter, Metric
from ...model.sizes import EVERY_PAIR, check_magnitude, check_size
from ..containers import Door, as_keyed
from ..diagnostics.unused import warn_of_other_weights
from ..diagnostics.zeros import doubtful_zero, warn_of_zero
from .edgetable import by_edge
from .symmetry import entry_range, filled_triangle, lists_both_directions, merge_edges, merge_matrix


@dataclass(frozen=True)
class Weights:
    """Stored weights, as the caller gave them."""

    metric: EdgeList | Matrix
    integers: bool  # whether they were written as integers
    rows: Index | None = None  # for each edge, its position in the sequences that were read
    merged: EdgeList | Matrix | None = None  # the tree's values, if not those stored for its edges


def read_weights(adapter: Adapter, door: Door, options: Options) -> Weights | PointSet | Metric:
    """Read what the graph itself holds. Its weights are skipped if the metric does not use them."""
    reader = WeightReader(adapter.nodes, options)
    native = adapter if isinstance(adapter, Native) else None
    form = "edges" if native is None else native.form
    weight = options.weight if reader.uses_edges else None
    if form == "arcs" and options.symmetrize is None:
        raise refuse_directed()
    if native and native.takes_sequences and not isinstance(weight, tuple) and not callable(weight):
        keyed = as_keyed(door.open(weight), "weight")
        weight = weight if keyed is None else by_edge(keyed, native, "weight").values
    # Even for unit weights, a matrix's values say which entries are edges.
    is_pattern = weight is None and form == "entries"
    raw = adapter.read("weight" if is_pattern else weight)
    if isinstance(raw, np.ndarray):
        return reader.matrix(raw, weight is None)
    if not isinstance(raw, tuple):
        return raw
    u, v, values = raw
    if not is_own(type(adapter)):
        check_ends(len(adapter.nodes), u, v, values)
    if values is None and native and len(u) and isinstance(weight, str) and weight == "weight":
        warn_of_other_weights(native, len(u))
    return reader.edge_list(u, v, values, form, is_pattern)


class WeightReader:
    """Checks raw weights between the nodes with these labels, and makes them undirected."""

    def __init__(self, labels: Sequence[Hashable], options: Options) -> None:
        self.labels, self.describe = labels, partial(shown_pair, labels)
        self.no_edge, self.rule = options.no_edge, options.symmetrize
        self.ignore_nan = options.ignore_nan or math.isnan(self.no_edge or 0)
        # A shortest path takes the shortest of parallel edges, even on the way to a heavy tree.
        self.prefers_heavy = options.maximize and not options.on_roads
        self.max_length = options.max_length
        self.uses_edges = options.metric is None or options.on_roads

    def edge_list(self, u: Any, v: Any, values: Any, form: str, unit: bool) -> Weights:
        """`form` is as on `Native`. With `unit`, the values only say which edges there are."""
        check_size(len(u), "edges")
        u, v = np.asarray(u, np.int32), np.asarray(v, np.int32)
        dtype = values.dtype if isinstance(values, np.ndarray) else np.dtype(object)
        kept = u != v
        if dtype.kind == "b" and form == "entries":
            kept &= values
        rows: Index | None = None
        if not kept.all():
            rows = np.flatnonzero(kept)
            u, v = u[rows], v[rows]
            if values is not None:
                is_array = isinstance(values, np.ndarray)
                values = values[rows] if is_array else [values[e] for e in rows.tolist()]
        if values is None or (unit and self.no_edge is None):
            weights, integers = np.ones(len(u)), True
        else:
            weights, integers = as_floats(
                values, lambda e: f"The weight of edge {self.describe(u[e], v[e])}"
            )
        edges = Edges(u, v, weights)
        if values is not None and (usable := self._usable(edges, dtype)) is not None:
            if form == "entries" and not (self.rule or unit):
                self._check_infinities(edges, dtype)
            edges, rows = edges[usable], usable if rows is None else rows[usable]
        if unit and self.no_edge is not None:
            edges, integers = Edges(edges.u, edges.v, np.ones(len(edges))), True
        _check_exact(edges.weight, integers)
        edges, order = self._undirected(edges, form, dtype)
        metric, rows = EdgeList(len(self.labels), edges), order if rows is None else rows[order]
        if self.rule == "mean" and form != "edges" and values is not None and not unit:
            return Weights(metric, integers and _are_whole(edges.weight), rows, merged=metric)
        return Weights(metric, integers, rows)

    def _undirected(self, edges: Edges, form: str, dtype: Any) -> tuple[Edges, Index]:
        """In canonical form, with the position that each edge had."""
        directed = form in ("arcs", "entries") or (form == "rows" and self.rule is not None)
        if not directed:
            merged, order = self._cheapest(edges)
            if form != "rows" or not lists_both_directions(edges, len(merged)):
                return merged, order
        kind = "table" if form == "rows" else "matrix"
        return merge_edges(edges, self._cheapest, self.rule, dtype, self.describe, kind)

    def _cheapest(self, edges: Edges) -> tuple[Edges, Index]:
        """`canonical`, but with the heaviest of parallel edges that a heavy tree may use."""
        if not self.prefers_heavy:
            return canonical(edges)
        if self.max_length is None:
            heaviest, order = canonical(_negated(edges))
            return _negated(heaviest), order
        rows = np.union1d(np.flatnonzero(edges.weight <= self.max_length), canonical(edges)[1])
        heaviest, order = canonical(_negated(edges[rows]))
        return _negated(heaviest), rows[order]

    def _check_infinities(self, entries: Edges, dtype: Any) -> None:
        """A stored `inf` says that there is no edge, which the other direction must not deny."""
        if np.isposinf(entries.weight).any():
            stated = entries[entries.weight > -np.inf]
            merge_edges(stated, canonical, None, dtype, self.describe, "matrix")

    def matrix(self, array: Any, unit: bool) -> Weights:
        """With `unit`, the entries only say which edges there are."""
        n, describe = len(array), self.describe
        check_size(n, "rows of a dense matrix")
        matrix, integers = self._entries(array)
        extremes, merged = symmetric_range(matrix), None
        symmetric = extremes is not None
        whole = None if symmetric else filled_triangle(matrix)
        matrix = matrix if whole is None else whole
        low, high = extremes or entry_range(matrix)
        is_settled = self.no_edge is not None or high == np.inf  # "no edge" has another sign
        judges_zeros = self.uses_edges and not (is_settled or low > 0 or high < 0)
        zero = doubtful_zero(matrix) if judges_zeros else None
        if not symmetric:
            if whole is None:
                rule = self.rule or ("first" if unit else None)
                matrix = merge_matrix(matrix, rule, self._gaps(array.dtype), array.dtype, describe)
                integers = integers and (rule != "mean" or _are_whole(matrix))
                low, high = entry_range(matrix)
            merged = Matrix(matrix)
        if zero is not None:
            warn_of_zero(describe(*zero))
        if unit:
            matrix, integers = np.where(np.isfinite(matrix), 1.0, matrix), True
            np.fill_diagonal(matrix, 0)
        if math.isfinite(low) and math.isfinite(high):
            _check_exact(np.array([low, high]), integers and not unit)
            return Weights(Matrix(matrix), integers, merged=merged)
        return Weights(self._finite_entries(matrix, integers), integers, merged=merged)

    def _entries(self, array: Any) -> tuple[Floats, bool]:
        """With `inf` for no edge and 0 on the diagonal. The caller's array is not written to."""
        n, dtype = len(array), array.dtype
        absent = ~array if dtype.kind == "b" else None
        if dtype.kind not in "biuf":
            array = array.astype(object)
            np.fill_diagonal(array, 0)
            if not {bool, np.bool_}.isdisjoint(map(type, array.flat)):
                absent = np.vectorize(lambda x: x is False or x is np.False_, [bool])(array)
        matrix, integers = as_floats(
            array, lambda i: f"The weight of edge {self.describe(i // n, i % n)}"
        )
        if self.no_edge is not None and math.isfinite(self.no_edge):
            marked = matrix == _as_stored(self.no_edge, dtype)
            absent = marked if absent is None else absent | marked
        if absent is not None:
            matrix = np.where(absent, np.inf, matrix)
        if matrix.diagonal().any():
            matrix = matrix.copy() if np.may_share_memory(matrix, array) else matrix
            np.fill_diagonal(matrix, 0)
        return matrix, integers

    def _gaps(self, dtype: Any) -> Callable[[Floats], Mask]:
        """Which entries leave a link to its other direction, as unstored ones do when sparse."""
        marked = dtype.kind == "b" or (self.no_edge is not None and math.isfinite(self.no_edge))
        blanks, infinities = bool(self.rule or self.ignore_nan), bool(self.rule or marked)
        return lambda entries: (np.isnan(entries) & blanks) | (np.isinf(entries) & infinities)

    def _finite_entries(self, matrix: Floats, integers: bool) -> EdgeList:
        u, v = np.nonzero(np.triu(~np.isinf(matrix), 1))
        edges = Edges(u, v, matrix[u, v])
        if not np.isfinite(edges.weight).all():
            edges = edges[self._finite(edges)]
        _check_exact(edges.weight, integers)
        return EdgeList(len(matrix), edges)

    def function(self, distance: Callable[[Any, Any], Any]) -> Weights:
        labels = self.labels
        check_size(len(labels), EVERY_PAIR)
        matrix, integers = np.zeros((len(labels), len(labels))), True
        for x, node in enumerate(labels[:-1]):

            def describe(i: int, x: int = x) -> str:
                return f"The distance for {self.describe(x, x + 1 + i)}"

            row, whole = as_floats([distance(node, other) for other in labels[x + 1 :]], describe)
            matrix[x, x + 1 :] = matrix[x + 1 :, x] = row
            integers = integers and whole
        if not np.isfinite(matrix).all():
            return Weights(self._finite_entries(matrix, integers), integers)
        _check_exact(matrix, integers)
        return Weights(Matrix(matrix), integers)

    def roads(self, own: Matrix | EdgeList) -> ShortestPaths:
        edges = concat(NO_EDGES, *own.edges())
        edges = Edges(edges.u, edges.v, edges.weight + 0.0)
        if (e := first_true(edges.weight < 0)) is not None:
            raise ValueError(
                f"Edge {self.describe(edges.u[e], edges.v[e])} has the negative weight "
                f"{edges.weight[e]:g}, so there are no shortest paths. Make the weights 0 or more, "
                "or leave metric= out to use only the graph's edges."
            )
        check_magnitude(edges.weight, 2)
        exact = _are_whole(edges.weight) and bool(edges.weight.sum() < EXACT_INTEGERS)
        return ShortestPaths(len(own), edges, exact)

    def _usable(self, edges: Edges, dtype: Any) -> Index | None:
        """The positions of the real edges, unless all are."""
        if self.no_edge is not None:
            unmarked = np.flatnonzero(edges.weight != _as_stored(self.no_edge, dtype))
            return unmarked[self._finite(edges[unmarked])]
        return None if np.isfinite(edges.weight).all() else self._finite(edges)

    def _finite(self, edges: Edges) -> Index:
        """An edge that is infinitely bad is no edge, and `inf` is none when maximizing too."""
        weights = edges.weight
        if not self.ignore_nan and (e := first_true(np.isnan(weights))) is not None:
            raise ValueError(
                f"NaN found as an edge weight. Edge {self.describe(edges.u[e], edges.v[e])} "
                "has NaN, None or NA. Give it a weight, or pass ignore_nan=True to skip such edges."
            )
        if not self.prefers_heavy and (e := first_true(weights == -np.inf)) is not None:
            raise ValueError(
                f"Edge {self.describe(edges.u[e], edges.v[e])} has weight -inf. Give it a "
                "finite weight; to force it into the tree, list it in required=."
            )
        return np.flatnonzero(np.isfinite(weights))


def _as_stored(marker: float, dtype: Any) -> float:
    """As an array of this type would have rounded it."""
    with np.errstate(over="ignore"):
        return float(dtype.type(marker)) if dtype.kind == "f" else marker


def _negated(edges: Edges) -> Edges:
    return Edges(edges.u, edges.v, -edges.weight)


def _are_whole(weights: Floats) -> bool:
    return np.array_equal(weights, np.rint(weights), equal_nan=True)


def _check_exact(weights: Floats, integers: bool) -> None:
    if integers and weights.size and max(weights.max(), -weights.min()) >= EXACT_INTEGERS:
        warn(
            "Some integer weights reach 2**53, beyond which they are compared as rounded "
            "floats. Subtract a common offset, or divide by a common factor."
        )
