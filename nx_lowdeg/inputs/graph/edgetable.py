"""A table with a row for each edge."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from copy import copy
from decimal import Decimal
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from ...adapters.attributes import Written
from ...adapters.frames import as_column
from ...adapters.native import Native
from ...adapters.rows import from_rows
from ...adapters.shared import called, check_absent_weight, listed_weights
from ...model.edges import Edges, Index, Ints
from ...model.labels import shown
from ...model.numbers import first_true, is_missing
from ...model.sizes import check_size
from ..containers import Keyed
from ..diagnostics.bynode import warn_of_partitions
from ..diagnostics.files import check_one_type, missing_end, warn_if_rounded
from ..diagnostics.layouts import unhashable_ends
from ..tables.names import end_columns, find_name, is_unnamed
from ..tables.table import Table, as_integers, clean_labels

Ends = tuple[Hashable, Hashable]


def find_ends(table: Table, ends: Ends | None) -> tuple[Table, int, int] | None:
    """Return the table, with its index as columns if need be, and the columns of the ends."""
    if ends is not None:
        a, b = (find_name(table.names, name) for name in ends)
        found = [] if a is None or b is None else [(a, b)]
    else:
        found = end_columns(table.names)
    if len(found) > 1:
        first, second = (shown((table.names[a], table.names[b])) for a, b in found[:2])
        raise ValueError(
            f"The edges' ends may be in the columns {first} or {second}. Say which, as in "
            f"ends={first}."
        )
    if found:
        return table, *found[0]
    return None if table.flat is table else find_ends(table.flat, ends)


def read_ends(table: Table, a: int, b: int) -> tuple[list[Hashable], Ints, Ints, Index | None]:
    """Return the labels, each edge's two nodes, and its row if some rows are blank.

    Numbers stand in rising order, and other labels in the order of their first mention.
    """
    check_size(len(table), "edges")
    try:
        codes, distinct = table.frame.codes(a, b)
    except TypeError as error:
        raise unhashable_ends(table, a, b) from error
    labels, rows = clean_labels(distinct), None
    warn_if_rounded(table, distinct)
    u, v = codes[: len(table)], codes[len(table) :]
    kinds = set(map(type, labels))
    if kinds >= {str, int} and "" in labels:  # a cell of spaces makes its whole column text
        labels = as_integers(labels)
    if labels != distinct or not kinds <= {int, str} or "" in labels:
        places: dict[Hashable, int] = {}
        merged = [-1 if is_missing(x) else places.setdefault(x, len(places)) for x in labels]
        labels, recode = list(places), np.array([*merged, -1], np.int32)
        u, v, kinds = recode[u], recode[v], set(map(type, labels))
    if len(u) and min(u.min(), v.min()) < 0:
        rows = _filled_rows(table, a, b, u, v)
        u, v = u[rows], v[rows]
    if str in kinds and len(kinds) > 1:
        check_one_type(table, labels)
    if all(issubclass(kind, Real | Decimal) for kind in kinds):
        numbers = np.array(labels)
        if numbers.dtype.kind == "f":  # in which large integers may tie
            numbers = np.array(labels, object)
        order = np.argsort(numbers, kind="stable")
    else:
        first = np.full(len(labels), 2 * len(u), np.int32)
        for side, end in enumerate((u, v)):
            np.minimum.at(first, end, np.arange(side, 2 * len(u), 2, dtype=np.int32))
        order = np.argsort(first)
    position = np.empty(len(labels), np.int32)
    position[order] = np.arange(len(labels))
    return np.fromiter(labels, object, len(labels))[order].tolist(), position[u], position[v], rows


def _filled_rows(table: Table, a: int, b: int, u: Index, v: Index) -> Index:
    """Return the rows that have both ends. Any other row must be blank."""
    saved_index = [j for j, name in enumerate(table.names) if is_unnamed(name)]
    is_filled, is_blank = (u >= 0) & (v >= 0), np.zeros(len(table), bool)
    is_blank[table.blank_rows([a, b, *saved_index])] = True
    if (row := first_true(~is_filled & ~(is_blank & (u < 0) & (v < 0)))) is not None:
        raise missing_end(table, row, a if u[row] < 0 else b)
    return np.flatnonzero(is_filled)


class EdgeTable(Native):
    """Its tree is the chosen rows, in their own order, and then any edges that a metric added."""

    form, takes_sequences = "rows", True
    ends: tuple[int, ...] = ()  # the two columns of nodes
    weighed_by: Hashable = None  # the column that the weights were read from

    def __init__(self, table: Table, a: int, b: int) -> None:
        self.table, self.frame = table, table.frame
        self.ends = a, b
        self.nodes, self.u, self.v, self.filled = read_ends(table, a, b)

    @classmethod
    def accepts(cls, graph: Any) -> bool:
        return False

    def _in_table(self, rows: Index) -> Index:
        return rows if self.filled is None else self.filled[rows]

    def unblanked(self, by_row: Any) -> Any:
        return by_row if self.filled is None else as_column(by_row)[self.filled]

    def _column_for(self, name: Hashable) -> int | None:
        names = self.frame.names
        if name == "weight" and names in ([0, 1, 2], ["column_1", "column_2", "column_3"]):
            return 3 - sum(self.ends)  # the third of three columns without names
        return find_name(names, name)

    def read(self, weight: Any) -> tuple[Any, Any, Any]:
        return self.u, self.v, None if weight is None or not len(self.u) else self._weights(weight)

    def _weights(self, weight: Any) -> Any:
        frame = self.frame
        if callable(weight):
            columns = [self.unblanked(frame.column(j)).tolist() for j in range(len(frame.names))]
            ends = ([self.nodes[x] for x in end.tolist()] for end in (self.u, self.v))
            return called(weight, zip(*ends, (dict(zip(frame.names, x)) for x in zip(*columns))))
        is_name = isinstance(weight, str) or not isinstance(weight, Iterable)
        if is_name or (isinstance(weight, tuple) and weight in frame.names):
            if (j := self._column_for(weight)) is None:
                check_absent_weight(weight, self.edge_attributes())
                return None
            self.weighed_by = frame.names[j]
            return self.unblanked(frame.column(j))
        return self.unblanked(listed_weights(weight, len(frame)))

    def declared_crs(self) -> Any:
        return None if self.table.geometry is None else self.table.geometry[1]

    def edge_attributes(self) -> Sequence[Hashable]:
        return [name for j, name in enumerate(self.frame.names) if j not in self.ends]

    def edge_values(self, name: Hashable, rows: Index) -> Sequence[Any] | None:
        j = self._column_for(name) if self.weighed_by is None or name != "weight" else None
        return None if j is None else self.frame.column(j)[self._in_table(rows)]

    def edge_ids(self, rows: Index) -> Any:
        return rows if self.filled is None else np.append(self.filled, -1)[rows]

    def write(
        self, edges: Edges, rows: Index | None, values: Mapping[str, Sequence[Any]]
    ) -> Callable[[], Any]:
        assert rows is not None
        old, new, changed = self._changes(rows, values)
        ends: dict[Hashable, list[Any]] = {}
        if len(new):
            for end, own, added in zip(self.ends, (self.u, self.v), (edges.u, edges.v)):
                ends[self.frame.names[end]] = [
                    self.nodes[x] for x in (*own[rows[old]], *added[new])
                ]
        return self._written(rows, old, ends | changed)

    def _written(self, rows: Index, old: Index, changed: Mapping[Hashable, list[Any]]) -> Written:
        taken = self.frame.take(self._in_table(rows[old]), len(rows) - len(old), changed)
        ends = [self.frame.names[j] for j in self.ends]
        return Written(partial(copy, taken), partial(from_rows, taken, self.edge_ids(rows), ends))

    def _changes(
        self, rows: Index, values: Mapping[str, Sequence[Any]]
    ) -> tuple[Index, Index, dict[Hashable, list[Any]]]:
        """The edges that have a row, in the table's order; the others; and the columns to set."""
        old, new = np.flatnonzero(rows >= 0), np.flatnonzero(rows < 0)
        old = old[np.argsort(self._in_table(rows[old]), kind="stable")]
        order, names = [*old.tolist(), *new.tolist()], self.frame.names
        changed: dict[Hashable, list[Any]] = {}
        for name, column in values.items():
            j = self._column_for(name)
            target = name if j is None else names[j]
            if name == "weight" and self.weighed_by is not None:
                target = self.weighed_by
            cells = changed[target] = [column[e] for e in order]
            if j is not None and None in cells:  # which leaves a cell as it was
                before = [*self.frame.column(j)[self._in_table(rows[old])], *[None] * len(new)]
                changed[target] = [x if cell is None else cell for x, cell in zip(before, cells)]
        return old, new, changed


def by_edge(keyed: Keyed, adapter: Any, argument: str) -> Keyed:
    """Sort values into edge order, if their keys are an edge table's index or edge ids."""
    if not keyed.keys:
        return keyed
    keys, index = keyed.keys[0], adapter.frame.index() if isinstance(adapter, EdgeTable) else None
    if isinstance(adapter, EdgeTable):
        warn_of_partitions(argument, keys.index, adapter.frame.native_index(), len(adapter.frame))
    if index is None and (keyed.kind == "mapping" or keys.heading == "edge ID"):
        index = range(len(keyed.values))
    if index is None or keys.items == list(index):
        return keyed
    place = {key: row for row, key in enumerate(keys.items)}
    if keyed.kind != "mapping" and place.keys() != set(index):
        return keyed
    if len(place) < len(keys.items) or not all(key in place for key in index):
        raise ValueError(
            f"The keys of {argument} are not those of the edges, once each. Give its values as a "
            "list, in the order of the edges."
        )
    return Keyed(keyed.values[[place[key] for key in index]])
