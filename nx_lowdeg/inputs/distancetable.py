"""A table with a row and a column for each node, in the layouts that `read_csv` leaves."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ..adapters.frames import Frame
from ..adapters.labelled import LabelledArray, LabelledEntries, column_order
from ..adapters.native import Native
from ..model.labels import shown
from ..model.numbers import as_floats, is_missing
from .files import advice, check_unique, clean_labels, has_more_rows, holds_numbers, without_blanks
from .names import globe_columns, is_unnamed, plane_columns


def read_distance_table(frame: Frame) -> Native | None:
    """None if the table has no such layout."""
    if has_more_rows(frame, len(frame.names)):
        return None
    if (found := _by_layout(frame)) is None and (tidy := without_blanks(frame)) is not frame:
        return _by_layout(tidy)
    return found


def _by_layout(frame: Frame) -> Native | None:
    n, names = len(frame), frame.names
    if len(names) == n + 1 and n:
        return _matched(frame, 0) or _matched(frame, n)
    if len(names) != n:
        return None
    found = _matched(frame, None)
    if found is None and frame.numbered and _is_headed_matrix(frame):
        labels = clean_labels(names)
        if all(isinstance(x, str) and re.fullmatch(r"0|-?[1-9]\d*", x) for x in labels):
            labels = [int(label) for label in labels]
        return _adapter(frame, labels, range(n))
    return found


def _matched(frame: Frame, label_column: int | None) -> Native | None:
    """With the rows' labels, from that column or else from the index, matched to the header."""
    columns = [j for j in range(len(frame.names)) if j != label_column]
    header, index = [frame.names[j] for j in columns], frame.index()
    if label_column is not None:
        labels = frame.column(label_column).tolist()
    else:
        labels = list(range(len(frame)) if index is None else index)
    order = column_order(labels, header)
    if -1 in order:
        return None
    header = [header[j] for j in order]
    if header != labels:
        labels = clean_labels(labels)
    adapter = _adapter(frame, labels, [columns[j] for j in order])
    if isinstance(adapter, LabelledArray):
        if any(re.match(r"0\d", x) for x in header if isinstance(x, str)) and header != labels:
            adapter.other_names = header  # the zeros that the index has lost
        elif label_column is not None and all(isinstance(label, str) for label in labels):
            adapter.other_names = index
    return adapter


def _adapter(frame: Frame, labels: Sequence[Hashable], columns: Sequence[int]) -> Native:
    check_unique(labels)
    if (entries := frame.entries(columns)) is not None:
        return LabelledEntries(labels, entries)
    return LabelledArray(labels, frame.matrix(columns))


def _is_headed_matrix(frame: Frame) -> bool:
    """Whether a square table without row labels holds distances, and not points or edges."""
    names = frame.names
    if any(map(is_unnamed, names)) or not holds_numbers(frame, 0):
        return False
    if len(names) == 2 and (globe_columns(names) or plane_columns(names)):
        return False
    return resembles_matrix(frame.matrix(range(len(names))))


def resembles_matrix(square: Any) -> bool:
    """It is symmetric, or nothing stands on its diagonal."""
    try:
        diagonal = as_floats(square.diagonal(), str)[0]
    except (ValueError, TypeError):
        return all(is_missing(cell) or str(cell).strip() in "-–—xX0" for cell in square.diagonal())
    return not diagonal[np.isfinite(diagonal)].any() or np.array_equal(square, square.T)


def near_miss(frame: Frame) -> str | None:
    """What keeps a table from being one of distances, if most of its labels match."""
    frame = without_blanks(frame)
    if not frame.names or len(frame) > 2 * len(frame.names):
        return None
    first = int((frame.numbered and not holds_numbers(frame, 0)) or is_unnamed(frame.names[0]))
    labels = frame.column(0).tolist() if first else frame.index() or []
    header = frame.names[first:]
    order = column_order(labels, header)
    if 2 * order.count(-1) >= len(order) or len(order) < 2:
        return None
    rule = "A table of distances needs the same labels, once each, on both axes."
    if -1 not in order:
        extra = next(name for j, name in enumerate(header) if j not in order)
        return f"Column {shown(extra)} has no row of its own. {rule}"
    label = labels[order.index(-1)]
    if is_missing(label):
        return (
            f'A row has no label. If it is called "NA", {advice(frame, "keep_default_na=False")}.'
        )
    return f"Row {shown(label)} has no column of its own. {rule}"
