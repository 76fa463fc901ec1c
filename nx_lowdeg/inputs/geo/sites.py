"""A table with a row for each point: which columns are coordinates, and which are labels."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ...adapters.frames import RowNames
from ...model.labels import listed
from ...model.numbers import floats_or_nothing, is_numeric_text, is_whole
from ...model.points import FOR_A_MAP
from ..diagnostics.coordinates import packed_points
from ..diagnostics.keys import check_unique
from ..tables.names import is_counter, is_limit, label_rank, named_axes, other_globe_columns
from ..tables.table import Table, clean_labels


def coordinate_columns(
    table: Table, metric: str, chosen: bool, skipped: Sequence[int]
) -> list[int]:
    """Pick the columns, in the order that the metric takes. `chosen` says that the caller has."""
    names, every = table.names, list(range(len(table.names)))
    numeric = [j for j in every if j not in skipped and (chosen or _may_be_coordinate(table, j))]
    measures = [j for j in numeric if not (is_counter(names[j]) or is_limit(names[j]))]
    if metric == "haversine":
        return _on_globe(table, numeric if len(numeric) == 2 else measures)
    named = named_axes(names)
    if chosen:
        columns = every
    elif len(numeric) < len(names) or metric == FOR_A_MAP:
        columns = sorted(named) or measures
    else:
        columns = [j for j in every if not (named and is_limit(names[j]))]
    if not columns and len(table):
        advice = packed_points(table) or "Give numbers."
        raise ValueError(f"None of the columns {listed(names)} holds coordinates. {advice}")
    return columns


def _may_be_coordinate(table: Table, j: int) -> bool:
    column = table.about(j)
    if not column.sample:
        return not (len(table) and table.frame.missing(j).all())
    has_text = any(isinstance(cell, str) and not is_numeric_text(cell) for cell in column.sample)
    is_name = label_rank(table.names[j]) is not None and has_text  # such as 101, 102 and "A3"
    return column.is_numeric and not is_name


def _on_globe(table: Table, numeric: list[int]) -> list[int]:
    """Pick the columns of latitude and longitude."""
    if len(table.globe) == 1:
        return list(table.globe[0])
    if table.plane and not table.globe:
        x, y = table.plane[:2]
        # Only a bare (x, y) that can be (latitude, longitude) is read in that order.
        is_bare = len(table.names) == 2 and x < y
        if is_bare and not (np.abs(floats_or_nothing(table.frame.column(x))) > 90).any():
            return [x, y]
        return [y, x]
    for pair in other_globe_columns(table.names):
        if not table.globe and set(pair) <= set(numeric):
            return list(pair)
    if len(numeric) != 2:
        advice = packed_points(table) or "Select the two, in that order."
        raise ValueError(
            '"haversine" takes (latitude, longitude), but it is not clear which of the columns '
            f"{listed(table.names)} those are. {advice}"
        )
    return numeric


def naming_columns(table: Table, coordinates: Sequence[int]) -> list[int]:
    """Keep those of the table's label columns whose cells can be the labels of points."""

    def can_label(j: int) -> bool:
        column = table.about(j)
        if label_rank(table.names[j]) is None:
            return column.is_text and len(set(column.sample)) == len(column.sample)
        return column.is_text or (bool(column.sample) and all(map(is_whole, column.sample)))

    return [j for j in table.label_columns if j not in coordinates and can_label(j)]


def row_labels(
    table: Table, coordinates: Sequence[int], has_shapes: bool
) -> tuple[Sequence[Hashable], RowNames | None]:
    """Return the labels and, if the index only counts the rows, all else that names them.

    The labels come from the likeliest column in which each row has a value of its own. Beside
    shapes that must be one of names. The likeliest names and ids work as keys in any case.
    """
    frame = table.frame
    index = frame.index() if frame.labels_points else None
    numbers = range(len(frame)) if index is None else index
    labels, is_settled = numbers, False
    columns: dict[Hashable, Sequence[Any]] = {}
    for j in naming_columns(table, coordinates) if frame.numbered else ():
        is_text = table.about(j).is_text
        if is_text and is_settled:
            continue
        values = clean_labels(frame.column(j).tolist())
        distinct = set(values)
        is_key = len(distinct) == len(values) and "" not in distinct and not frame.missing(j).any()
        is_name = is_text and label_rank(frame.names[j]) is not None
        if is_key or (is_name and not columns):
            columns[frame.names[j]] = values
        if is_key and not is_settled:
            labels, is_settled = values if is_name or not has_shapes else numbers, True
        if is_key and not is_text:
            break
    if labels is index:
        check_unique(labels)
    return labels, RowNames(labels, numbers, columns, frame.names) if frame.numbered else None
