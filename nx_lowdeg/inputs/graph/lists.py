"""A list as the graph: of edges, of a matrix's rows, or of condensed distances."""

from __future__ import annotations

from collections.abc import Mapping, Sized
from numbers import Real
from typing import Any

import numpy as np

from ...adapters.builtins import NamedRows, Rows
from ...adapters.frames import as_column
from ...adapters.native import Native
from ...adapters.numpy import ArrayAdapter
from ...adapters.rows import EdgeTable
from ...model.labels import shown
from ...model.numbers import is_numeric_text, is_whole
from ...model.options import Options
from ..diagnostics.layouts import check_list_header
from ..tables.table import Table
from .distancetable import resembles_matrix
from .edgetable import find_ends, read_edge_table

_CHOICES = (
    "For edges, pass ends=(0, 1); for a matrix, numpy.array(rows); for coordinates, "
    "nx_lowdeg.Points(rows)."
)


def read_list(frame: Rows, options: Options) -> Native:
    rows = frame.rows
    if rows and all(isinstance(row, Real) for row in rows):
        return ArrayAdapter(np.array(rows))
    for kind in set(map(type, rows)):
        if not issubclass(kind, Sized) or issubclass(kind, str | Mapping | set | frozenset):
            odd = next(row for row in rows if type(row) is kind)
            raise TypeError(
                f"Cannot read a list that holds {shown(odd):.60} as a graph. Give edges as "
                "(u, v, weight), the rows of a matrix, or nx_lowdeg.Points(points)."
            )
    widths = set(map(len, rows))
    if len(widths) > 1:
        return ArrayAdapter(_triangle(rows))
    n, width = len(rows), widths.pop() if rows else 3
    if rows and (named := _by_fields(frame, options)):
        return named
    table = Table(frame)
    if n > 1:
        check_list_header(rows[0], rows[1])
    if options.ends is not None and (found := find_ends(table, options.ends)):
        return read_edge_table(*found)
    if width in (2, 3) and not _ends_are_numbers(frame):
        return read_edge_table(table, 0, 1)
    whole = width in (2, 3) and all(is_whole(x) for row in rows for x in row[:2])
    if n == width and not frame.with_data:
        square = _square(rows)
        if not whole or (n == 2 and not square.diagonal().any()):
            return ArrayAdapter(square)
        is_triangular = not (np.tril(square, -1).any() and np.triu(square, 1).any())
        is_triples = isinstance(rows[0], tuple) and n == 3
        if is_triples and not (is_triangular or resembles_matrix(square)):
            return read_edge_table(table, 0, 1)
    elif whole and width == 3:
        return read_edge_table(table, 0, 1)
    doubt = f": it may be a {n} × {n} matrix or a list of edges" if n == width else ""
    raise ValueError(f"Cannot read a list of {n:,} rows of {width} values{doubt}. {_CHOICES}")


def _by_fields(frame: Rows, options: Options) -> EdgeTable | None:
    """Named tuples whose fields name the ends, unless their order says all that is asked."""
    if not hasattr(frame.rows[0], "_fields"):
        return None
    found = find_ends(Table(NamedRows(frame)), options.ends)
    if found is None:
        return None
    is_plain = options.ends is None and found[1:] == (0, 1) and len(found[0].names) <= 3
    return None if is_plain and options.weight not in found[0].names else read_edge_table(*found)


def _ends_are_numbers(frame: Rows) -> bool:
    """Text counts only in a square whose diagonal is zero, as `csv.reader` gives a matrix."""
    rows = frame.rows
    if all(isinstance(x, Real) for row in rows for x in row[:2]):
        return True
    if len(rows) != len(rows[0]) or frame.with_data:
        return False
    cells = [x for row in rows for x in row]
    blank_or_number = (x is None or isinstance(x, Real) or is_numeric_text(str(x)) for x in cells)
    return all(blank_or_number) and resembles_matrix(_square(rows))


def _square(rows: list[Any]) -> Any:
    square = np.array(rows)
    if square.dtype.kind not in "biuf" or square.ndim != 2:
        square = as_column([cell for row in rows for cell in row]).reshape(len(rows), len(rows))
    return square


def _triangle(rows: list[Any]) -> Any:
    """Rows that stop at the diagonal, or start there, with or without it."""
    n, widths = len(rows), [len(row) for row in rows]
    lower = widths[0] < widths[-1]
    rising = widths if lower else widths[::-1]
    has_diagonal = rising == list(range(1, n + 1)) and not any(
        row[-1 if lower else 0] for row in rows
    )
    if not has_diagonal and rising != list(range(n)):
        x = next(x for x, width in enumerate(widths) if width != widths[0])
        raise ValueError(
            f"Cannot read a list whose rows differ in length: row 0 has {widths[0]} values, but "
            f"row {x} has {widths[x]}. Give every edge a weight, or a matrix all of its entries."
        )
    padded = (
        [*row, *[0] * (n - len(row))] if lower else [*[0] * (n - len(row)), *row] for row in rows
    )
    return _square(list(padded))
