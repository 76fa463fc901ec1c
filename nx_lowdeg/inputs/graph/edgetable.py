"""A table with a row for each edge."""

from __future__ import annotations

from collections.abc import Hashable
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from ...adapters.rows import EdgeTable
from ...model.edges import Index, Ints
from ...model.labels import find_name, shown
from ...model.numbers import first_true, is_missing
from ...model.sizes import check_size
from ..containers import Keyed
from ..diagnostics.bynode import warn_of_partitions
from ..diagnostics.files import check_one_type, missing_end, warn_if_rounded
from ..diagnostics.layouts import unhashable_ends
from ..streets.columns import advice_for_lines
from ..tables.names import end_columns, is_unnamed
from ..tables.table import Table, as_integers, clean_labels

Ends = tuple[Hashable, Hashable]


def read_edge_table(table: Table, a: int, b: int) -> EdgeTable:
    """Read a table whose columns a and b hold the ends of its edges."""
    return EdgeTable(table, (a, b), *read_ends(table, a, b))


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
            f"ends={first}.{advice_for_lines(table)}"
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
        error = missing_end(table, row, a if u[row] < 0 else b)
        raise ValueError(f"{error}{advice_for_lines(table)}")
    return np.flatnonzero(is_filled)


def by_edge(keyed: Keyed, adapter: Any, argument: str) -> Keyed:
    """Sort values into edge order, if their keys are an edge table's index or edge ids."""
    if not keyed.keys:
        return keyed
    keys, index = keyed.keys[0], adapter.frame.index() if isinstance(adapter, EdgeTable) else None
    if isinstance(adapter, EdgeTable):
        warn_of_partitions(argument, keys.index, [adapter.frame.native_index()], len(adapter.frame))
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
