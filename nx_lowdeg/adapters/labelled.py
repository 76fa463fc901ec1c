"""Matrices whose rows have labels. Their trees are networkx graphs."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from ..model.edges import Edges, Index
from ..model.labels import as_hashable
from .attributes import Written, from_columns
from .frames import RowNames
from .networkx import build_weighted
from .numpy import ArrayAdapter
from .sparse import StoredEntries


class LabelledArray(ArrayAdapter):
    other_names: Sequence[Hashable] | None = None
    table: RowNames | None = None

    def __init__(self, labels: Sequence[Hashable], array: Any) -> None:
        super().__init__(array)
        self.nodes = labels

    def aliases(self) -> Sequence[Hashable] | None:
        return self.other_names

    def row_names(self) -> RowNames | None:
        return self.table

    def write(
        self, edges: Edges, rows: Index | None, values: Mapping[str, Sequence[Any]]
    ) -> Callable[[], Any]:
        return _graph(self.nodes, edges, self.weights(edges, values), values)


class LabelledEntries(StoredEntries):
    def __init__(self, labels: Sequence[Hashable], entries: tuple[Any, Any, Any]) -> None:
        self.nodes, self.stored = labels, entries

    @classmethod
    def accepts(cls, graph: Any) -> bool:
        return False

    def entries(self) -> tuple[Any, Any, Any]:
        return self.stored

    def write(
        self, edges: Edges, rows: Index | None, values: Mapping[str, Sequence[Any]]
    ) -> Callable[[], Any]:
        return _graph(self.nodes, edges, self.weights(rows, values), values)


def _graph(
    nodes: Sequence[Hashable], edges: Edges, weights: Any, values: Mapping[str, Sequence[Any]]
) -> Callable[[], Any]:
    paths = values.get("path", ())
    return Written(
        partial(build_weighted, nodes, edges, weights, paths=paths),
        partial(from_columns, {}, {}, {"weight": weights, "path": paths}),
    )


def column_order(labels: Sequence[Hashable], header: Sequence[Hashable]) -> list[int]:
    """Each row's column, or -1.

    `read_csv` turns row labels such as 007 into numbers and leaves the header as text, so labels
    that do not match as they are may match by value, or but for case and spaces.
    """
    order = [-1] * len(labels)
    free = dict(enumerate(header))
    for key in (as_hashable, str, lambda label: str(label).strip(), _loosely):
        place = {key(name): j for j, name in free.items()}
        for x, label in enumerate(labels):
            if order[x] < 0 and (j := place.pop(key(label), None)) is not None:
                order[x] = j
                del free[j]
        if not free:
            break
    return order


def _loosely(label: Hashable) -> Hashable:
    text = str(label).strip().casefold()
    for number in (int, float):
        with suppress(ValueError):
            return number(text)
    return text
