"""The marks that a file leaves on a table when `read_csv` is not told how it was saved."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from numbers import Real
from typing import Any

import numpy as np

from ...errors import warn_of_doubt
from ...model.arithmetic import EXACT_INTEGERS
from ...model.labels import listed, shown
from ...model.numbers import as_float, is_missing, is_numeric_text
from ..tables.names import is_unnamed
from ..tables.table import SAMPLE, Table, is_number

_SEPARATORS = {";": '";"', "\t": r'"\t"', "|": '"|"', ",": '","', " ": r'r"\s+"'}
_MARKS = ";\t|"  # the separators that seldom stand in a name or a title


def spelled(table: Table, code: str) -> str:
    """Put code for pandas into the words of the table's own library."""
    for ours, theirs in table.frame.spelling.items():
        code = code.replace(ours, theirs)
    return code


def advice(table: Table, arguments: str) -> str:
    return f"give read_csv {spelled(table, arguments)}"


def warn_if_rounded(table: Table, labels: Sequence[Any]) -> None:
    """One blank cell makes pandas read a column of long ids as floats, and so merge them."""
    if float in map(type, labels[:SAMPLE]) and any(
        type(label) is float and abs(label) >= EXACT_INTEGERS for label in labels
    ):
        warn_of_doubt(
            "Some labels are floats beyond 2**53, where different ids round to one. Keep them as "
            f"integers or text; for a file, {advice(table, 'dtype=str')}."
        )


def check_separator(table: Table) -> None:
    """A table of one column whose name is the whole header."""
    if len(table.names) == 1 and (cause := _separator(table, _MARKS)):
        raise ValueError(cause)


def warn_if_shifted(table: Table, needs_last: bool = False) -> None:
    """An empty last column is ordinary if it is not needed and the index may be row numbers."""
    repeats = not getattr(table.frame.native_index(), "is_unique", True)
    if (needs_last or not table.frame.numbered or repeats) and (cause := _shift(table)):
        warn_of_doubt(f"{cause} If the table is as meant, drop that column.")


def has_numbers_for_names(names: Sequence[Hashable]) -> bool:
    """As when the first row of data was taken for the header. Names that count up do not count."""
    texts = [name for name in names if isinstance(name, str) and is_number(name)]
    if not names or len(texts) < len(names):
        return False
    counted = [int(text) for text in texts if text.strip().isdecimal()]
    return len(counted) < len(texts) or bool((np.diff(counted) != 1).any())


@contextmanager
def explained(table: Table) -> Iterator[None]:
    """If a table cannot be read, the way its file was saved may be the real cause."""
    try:
        yield
    except (ValueError, TypeError) as error:
        if len(table) and (cause := _cause(table)):
            raise ValueError(cause) from error
        if "skipfooter" not in str(error) and _has_footer(table):
            mend = advice(table, "skipfooter=1")
            raise ValueError(f"{error} If the last row is a note, {mend}.") from error
        raise


def _cause(table: Table) -> str | None:
    if (cause := _separator(table, _MARKS)) or not table.names:
        return cause
    return _title(table) or _separator(table, ", ") or _shift(table)


def _has_footer(table: Table) -> bool:
    """The last row has text in its first cell alone, and the one before it has more."""
    if len(table) < 3 or not table.frame.guesses_index or len((flat := table.flat).names) < 3:
        return False
    last = np.arange(len(flat) - 2, len(flat))
    first, *others = (flat.frame.cells(j, last) for j in range(len(flat.names)))
    is_alone = isinstance(first[1], str) and all(is_missing(cells[1]) for cells in others)
    return is_alone and not all(is_missing(cells[0]) for cells in others)


def _top_rows(table: Table) -> list[tuple[Any, ...]]:
    flat = table.flat
    return list(zip(*(flat.about(j).head for j in range(len(flat.names)))))


def _separator(table: Table, marks: Iterable[str]) -> str | None:
    header = ",".join(map(str, table.names))
    if table.frame.index_name() is not None:
        header = f"{table.frame.index_name()},{header}".rstrip(",")
    lines = [",".join(str(x) for x in row if not is_missing(x)) for row in _top_rows(table)]
    for mark in marks:
        if mark in ", " and len(table.names) > 1:
            continue
        declared = header == f"sep={mark}"
        if declared or (mark in header.strip() and all(mark in line for line in lines if line)):
            arguments = f"sep={_SEPARATORS[mark]}" + (", skiprows=1" if declared else "")
            if mark != "," and any(re.search(r"\d,\d", line) for line in lines):
                arguments += ', decimal=","'
            return (
                f"The header {header!r:.60} is not split into columns, because the file has "
                f"another separator. To read it, {advice(table, arguments)}."
            )
    return None


def _title(table: Table) -> str | None:
    """The real header is among the rows: the first full one, below lines of one cell or none."""
    rows = _top_rows(table)
    named = [name for name in table.names if not is_unnamed(name)]
    width = len(rows[0])
    filled = [[cell for cell in row if not is_missing(cell)] for row in rows]
    full = max(2, max(map(len, filled)) - 1)  # a matrix's header leaves its corner empty
    if width == 1 or len(named) == 1 == len(table.names):
        for mark in _MARKS:  # a title above a file with another separator
            split = [mark in "".join(map(str, cells)) for cells in filled]
            if split[-1] and mark not in str(table.names[0]):
                return _skip(table, split.index(True), f", sep={_SEPARATORS[mark]}")
    is_short = len(named) < len(table.names) - 1 or (len(named) <= 1 < width)
    is_short = is_short or (
        not table.frame.numbered and table.frame.index_name() is None and width > 2
    )
    first = next((r for r, cells in enumerate(filled) if len(cells) >= full), None)
    if not is_short or first is None or first + 1 == len(rows):
        return None
    has_no_names = len(named) <= 1 and len(table.names) > 1
    is_text = all(isinstance(cell, str) for cell in filled[first][1:])
    above_numbers = not is_number(filled[first][-1]) and any(
        is_number(cell) for cells in filled[first + 1 :] for cell in cells
    )
    if has_no_names or (is_text and (above_numbers or len(table.names) == 1 < width - 1)):
        return _skip(table, first, "")
    return None


def _skip(table: Table, rows: int, more: str) -> str:
    return (
        f"The header ({listed(table.names, 3)}) seems to be a title or a blank line, with the real "
        f"header below it. To pass it over, {advice(table, f'skiprows={rows + 1}{more}')}."
    )


def _shift(table: Table) -> str | None:
    """If rows have one cell more than the header, pandas takes the first for an index."""
    if not (len(table) and table.frame.guesses_index and table.frame.index_name() is None):
        return None
    last = len(table.names) - 1
    if (
        is_unnamed(table.names[last])
        or table.about(last).sample
        or not table.frame.missing(last).all()
    ):
        return None
    return (
        f"The last column, {shown(table.names[-1])}, is empty. If the file's rows end in a "
        "separator, every column has moved to the left: to mend that, "
        f"{advice(table, 'index_col=False')}."
    )


def missing_end(table: Table, row: int, j: int) -> ValueError:
    return ValueError(
        f"Row {row} has no node in the column {shown(table.names[j])}. Fill it in, or drop the "
        f'row. If the node is called "NA" or "None", {advice(table, "keep_default_na=False")}; if '
        "the row is a footer, skipfooter=1."
    )


def check_one_type(table: Table, labels: list[Hashable]) -> None:
    """Refuse labels that have the same number both as text and as a number."""
    numbers = {label for label in labels if isinstance(label, Real)}
    for text in labels:
        if isinstance(text, str) and is_numeric_text(text) and as_float(text) in numbers:
            raise ValueError(
                f"The edges mention both the text {text!r} and the number {as_float(text):g}. "
                f"Give the nodes one type; for a file, {advice(table, 'dtype=str')}."
            )
