"""Weights that are looked up by their two nodes: a labelled matrix, entry by entry."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from itertools import compress
from typing import Any

import numpy as np

from ..model.numbers import is_missing
from .frames import as_column
from .labelled import LabelledEntries


class ByPair(LabelledEntries):
    """`{(u, v): weight}`, or a Series with two levels in its index."""

    def __init__(self, given: Any) -> None:
        self._read({}, ((u, v, weight) for (u, v), weight in given.items()))

    def _read(self, place: dict[Hashable, int], triples: Any) -> None:
        rows, columns, weights = [], [], []
        for u, v, weight in triples:
            rows.append(place.setdefault(u, len(place)))
            columns.append(place.setdefault(v, len(place)))
            weights.append(weight)
        self.nodes = list(place)
        # A blank whose mirror has a value is the empty half of a triangle, as `stack` leaves it.
        if any(blank := list(map(is_missing, weights))):
            filled = {(v, u) for u, v, is_blank in zip(rows, columns, blank) if not is_blank}
            kept = [not (x and pair in filled) for x, pair in zip(blank, zip(rows, columns))]
            rows, columns, weights = (list(compress(x, kept)) for x in (rows, columns, weights))
        self.stored = np.array(rows, np.int32), np.array(columns, np.int32), as_column(weights)

    @classmethod
    def accepts(cls, graph: Any) -> bool:
        is_table = hasattr(type(graph), "columns")  # Asking a lazy table for its length runs it.
        has_items = callable(getattr(graph, "items", None)) and hasattr(graph, "__len__")
        if is_table or not (has_items and len(graph)):
            return False
        return all(
            isinstance(key, tuple) and len(key) == 2 and _is_one(value)
            for key, value in graph.items()
        )


class Nested(ByPair):
    """`{u: {v: weight}}`, as networkx's shortest paths come."""

    def __init__(self, given: Any) -> None:
        triples = ((u, v, weight) for u, row in given.items() for v, weight in row.items())
        self._read({node: x for x, node in enumerate(given)}, triples)

    @classmethod
    def accepts(cls, graph: Any) -> bool:
        """A table's `to_dict` looks alike, but its row numbers are not among its columns."""
        if not (isinstance(graph, Mapping) and all(isinstance(x, Mapping) for x in graph.values())):
            return False
        rows = graph.values()
        return any(node in graph for row in rows for node in row) and all(
            _is_one(value) for row in rows for value in row.values()
        )


def _is_one(value: Any) -> bool:
    return isinstance(value, str) or not hasattr(value, "__len__")
