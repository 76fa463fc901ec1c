"""Tables and arrays whose layout is unclear, or is not what it seems."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

from ...adapters.labelled import column_order
from ...errors import warn_of_doubt
from ...model.labels import listed, shown
from ...model.numbers import floats_or_nothing, is_missing, is_numeric_text
from ..tables.names import end_columns, globe_columns, is_unnamed, plane_columns, words
from ..tables.table import Table
from .coordinates import seem_degrees
from .files import advice, check_separator, has_numbers_for_names


def unclear_table(table: Table) -> ValueError:
    """Explain why a table holds neither edges nor distances."""
    check_separator(table)
    if cause := _near_miss(table.tidy):
        return ValueError(cause)
    names = table.names if len(table.names) > 2 else table.flat.names  # The index may hold ends.
    if globe_columns(names) or plane_columns(names):
        axes = table.plane[:2]
        xy = floats_or_nothing(table.frame.matrix(axes))
        in_degrees = bool(xy.size) and seem_degrees([table.names[j] for j in axes], xy)
        arguments = 'frame, "haversine"' if in_degrees or globe_columns(names) else "frame"
        return ValueError(
            f"This table seems to hold coordinates. Pass nx_lowdeg.Points({arguments})."
        )
    headless = ""
    if has_numbers_for_names(names[-1:]) or has_numbers_for_names(names[-2:]):
        headless = f" If the file has no header, {advice(table, 'header=None')}."
    return ValueError(
        f"Cannot tell what this table holds. Its columns are {listed(names)}. For a row of each "
        f"edge, name the columns of its ends, as in ends={shown((*names, 'a', 'b')[:2])}. A table "
        "of distances is square, with the same labels on both axes. For coordinates, pass "
        f"nx_lowdeg.Points(frame).{headless}"
    )


def _near_miss(table: Table) -> str | None:
    """Say what keeps a table from being one of distances, if most of its labels match."""
    frame, names = table.frame, table.names
    if not names or len(table) > 2 * len(names):
        return None
    if (frame.numbered and not table.about(0).is_numeric) or is_unnamed(names[0]):
        labels, header = frame.column(0).tolist(), names[1:]
    else:
        labels, header = frame.index() or [], names
    order = column_order(labels, header)
    if 2 * order.count(-1) >= len(order) or len(order) < 2:
        return None
    rule = "A table of distances needs the same labels, once each, on both axes."
    if -1 not in order:
        extra = next(name for j, name in enumerate(header) if j not in order)
        return f"Column {shown(extra)} has no row of its own. {rule}"
    if is_missing(label := labels[order.index(-1)]):
        mend = advice(table, "keep_default_na=False")
        return f'A row has no label. If it is called "NA", {mend}.'
    return f"Row {shown(label)} has no column of its own. {rule}"


def missing_ends(table: Table, ends: tuple[Hashable, Hashable]) -> ValueError:
    return ValueError(
        f"ends={shown(ends)} must name two of the table's columns, which are {listed(table.names)}."
    )


def unhashable_ends(table: Table, a: int, b: int) -> TypeError:
    return TypeError(
        f"The columns {shown(table.names[a])} and {shown(table.names[b])} hold values, such as "
        "lists, that cannot be the labels of nodes. Give each node a number or a text."
    )


def unclear_values(names: Sequence[Hashable], argument: str) -> ValueError:
    return ValueError(
        f"Cannot tell which of the columns {listed(names)} holds {argument}. Give only that "
        'column, as in frame["a"], or that and the column of nodes, as in frame[["name", "a"]].'
    )


def warn_if_capacity(name: Hashable, argument: str) -> None:
    """Warn if the column that is taken for a degree limit may hold loads."""
    if argument.startswith("max_") and "capacity" in words(name):
        warn_of_doubt(
            f"The column {name!r} is taken as {argument}, a number of links. If that is meant, "
            f"rename it to {argument!r}. For what cables or roots can carry, use capacity= or "
            "root_capacity=."
        )


def warn_if_transposed(edges: Any) -> None:
    if len(edges) in (2, 3) and edges.shape[1] > 3:
        warn_of_doubt(
            f"Each of the array's {len(edges)} rows is read as an edge. If the edges are its "
            "columns, pass its transpose, array.T; if they are its rows, pass array.tolist()."
        )


def check_matrix_header(table: Table, labels: Sequence[Any]) -> None:
    """Refuse a symmetric matrix without a header, whose first row matches its first column."""
    corner = table.names[0]
    has_fractions = any(isinstance(x, float) and not x.is_integer() for x in labels)
    if has_fractions or (isinstance(corner, str) and is_numeric_text(corner)):
        raise ValueError(
            f"The header ({listed(table.names, 4)}) seems to be the first row of a matrix. If the "
            f"file has no header, {advice(table, 'header=None')}; if its first column holds the "
            "labels, index_col=0."
        )


def check_list_header(first: Any, second: Any) -> None:
    """Refuse the header that `csv.reader` leaves. Two letters such as u and v may well be nodes."""
    if not all(isinstance(cell, str) for cell in first) or len(first) < 2:
        return
    is_edges = end_columns(list(first)) and max(map(len, first)) > 1
    if (is_edges and not is_numeric_text(first[-1])) or (not first[0] and first[1] == second[0]):
        raise ValueError(
            f"The first row ({listed(first, 4)}) seems to be a header. Read the file with "
            "csv.DictReader or pandas.read_csv; if that row is an edge, put it last."
        )
