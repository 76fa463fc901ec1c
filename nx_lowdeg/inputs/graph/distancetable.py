"""A table with a row and a column for each node, in the layouts that `read_csv` leaves."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ...adapters.frames import RowNames
from ...adapters.labelled import LabelledArray, LabelledEntries, column_order
from ...adapters.native import Native
from ...model.numbers import as_floats, is_missing
from ..diagnostics.keys import check_unique
from ..diagnostics.layouts import check_matrix_header
from ..tables.names import end_columns, is_unnamed
from ..tables.table import Table, as_integers, clean_labels

_FEW = 3  # a table with no more rows than this may be symmetric by chance


def read_distance_table(table: Table) -> Native | None:
    """Return None if the table has no such layout."""
    width = len(table.names)
    if len(table) > width:  # It may still be square without its blank rows.
        starts_full = width and not any(map(is_missing, table.frame.head(0, width + 1)))
        if starts_full or len(table) - len(table.blank_rows()) > width:
            return None
    found = _by_layout(table)
    return _by_layout(table.tidy) if found is None and table.tidy is not table else found


def _by_layout(table: Table) -> Native | None:
    n, names = len(table), table.names
    if len(names) == n + 1 and n:
        return _matched(table, 0) or _matched(table, n) or _without_header(table, 1)
    if len(names) != n:
        return None
    found = _matched(table, None) or _without_header(table, 0)
    if found is None and table.frame.numbered and _is_headed_matrix(table):
        return _adapter(table, as_integers(clean_labels(names)), range(n))
    return found


def _matched(table: Table, label_column: int | None) -> Native | None:
    """With the rows' labels, from that column or else from the index, matched to the header."""
    columns = [j for j in range(len(table.names)) if j != label_column]
    header, index = [table.names[j] for j in columns], table.frame.index()
    if label_column is not None:
        labels = table.frame.column(label_column).tolist()
    else:
        labels = list(range(len(table)) if index is None else index)
    order = column_order(labels, header)
    if -1 in order:
        return None
    if label_column == 0:
        check_matrix_header(table, labels)
    header = [header[j] for j in order]
    if header != labels:
        labels = clean_labels(labels)
    adapter = _adapter(table, labels, [columns[j] for j in order])
    if isinstance(adapter, LabelledArray):
        if any(re.match(r"0\d", x) for x in header if isinstance(x, str)) and header != labels:
            adapter.other_names = header  # the zeros that the index has lost
        elif label_column is not None and index is not None:
            named = {table.names[label_column]: labels}
            adapter.table = RowNames(labels, index, named, table.names, table.frame.native_index())
    return adapter


def _without_header(table: Table, first: int) -> Native | None:
    """Named rows, in the index or else before the column `first`, with numbered columns."""
    columns = range(first, len(table.names))
    if table.names[first:] != list(range(1, len(table) + 1)) or not table.about(first).is_numeric:
        return None
    labels = table.frame.column(0).tolist() if first else table.frame.index() or []
    is_named = bool(labels) and all(isinstance(label, str) for label in labels)
    if not is_named or not resembles_matrix(table.frame.matrix(columns)):
        return None
    return _adapter(table, clean_labels(labels), columns)


def _adapter(table: Table, labels: Sequence[Hashable], columns: Sequence[int]) -> Native:
    check_unique(labels)
    if (entries := table.frame.entries(columns)) is not None:
        return LabelledEntries(labels, entries)
    return LabelledArray(labels, table.frame.matrix(columns))


def _is_headed_matrix(table: Table) -> bool:
    """Whether a square table without row labels holds distances, and not points or edges."""
    names = table.names
    if any(map(is_unnamed, names)) or not table.about(0).is_numeric:
        return False
    if len(names) == 2 and (table.globe or table.plane):
        return False
    square = table.frame.matrix(range(len(names)))
    if len(names) <= _FEW:
        return not end_columns(names) and _is_hollow(square)
    are_letters = all(len(str(name)) == 1 for name in names)  # as i, j, u and v are
    return (are_letters or not end_columns(names)) and resembles_matrix(square)


def resembles_matrix(square: Any) -> bool:
    return _is_hollow(square) or np.array_equal(square, square.T)


def _is_hollow(square: Any) -> bool:
    """Whether nothing stands on the diagonal."""
    try:
        diagonal = as_floats(square.diagonal(), str)[0]
    except (ValueError, TypeError):
        return all(is_missing(cell) or str(cell).strip() in "-–—xX0" for cell in square.diagonal())
    return not diagonal[np.isfinite(diagonal)].any()
