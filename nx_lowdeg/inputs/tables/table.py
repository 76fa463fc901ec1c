"""A table whose columns are classified once, for all the readers that it is passed to."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Sequence
from numbers import Number
from typing import Any, NamedTuple

import numpy as np

from ...adapters.frames import Frame
from ...model.caching import cached_property
from ...model.edges import Index, Mask
from ...model.labels import plain
from ...model.numbers import is_missing, is_numeric_text
from .names import globe_columns, is_unnamed, label_rank, plane_columns

SAMPLE = 20  # the rows that are looked at to tell what a column holds, or where the header is
_NUMBER = re.compile(r"[-+−]?[\d.,' ]*\d[\d.,]*([eE][-+]?\d+)?")


class Column(NamedTuple):
    """What the first rows tell about a column."""

    head: list[Any]
    sample: list[Any]  # the cells of `head` that are not blank
    is_numeric: bool  # whether at least half of those are numbers, or text that spells one
    is_text: bool  # whether all of them are text


class Table:
    """A frame of any library. Each fact about it is worked out when it is first needed."""

    def __init__(self, frame: Frame) -> None:
        self.frame, self.names, self.geometry = frame, frame.names, frame.geometry()
        self._columns: dict[int, Column] = {}

    def __len__(self) -> int:
        return len(self.frame)

    def about(self, j: int) -> Column:
        if j not in self._columns:
            head = self.frame.head(j, SAMPLE)
            sample = [cell for cell in head if not is_missing(cell)]
            is_numeric = 2 * sum(map(is_number, sample)) >= len(sample)
            is_text = bool(sample) and all(isinstance(cell, str) for cell in sample)
            self._columns[j] = Column(head, sample, is_numeric, is_text)
        return self._columns[j]

    @cached_property
    def label_columns(self) -> list[int]:
        """The columns that may name the rows, the likeliest first.

        Text under a heading such as "name" or "id" leads. Other text follows, and then numbers
        under such a heading.
        """
        ranked = []
        for j, name in enumerate(self.names):
            column, rank = self.about(j), label_rank(name)
            if rank is not None:
                ranked.append((2 if column.is_numeric and not column.is_text else 0, rank, j))
            elif not column.is_numeric:
                ranked.append((1, 0, j))
        return [j for *_, j in sorted(ranked)]

    @cached_property
    def globe(self) -> list[tuple[int, int]]:
        """The pairs of columns that are named for latitude and longitude."""
        return globe_columns(self.names)

    @cached_property
    def plane(self) -> list[int]:
        """The columns that are named for x, y and perhaps z."""
        return plane_columns(self.names)

    @cached_property
    def flat(self) -> Table:
        """The table with its index as the first columns."""
        frame = self.frame.flat()
        return self if frame is self.frame else Table(frame)

    def blank_rows(self, ignored: Sequence[int] = ()) -> Index:
        """Find the rows that are blank in all columns but the ignored ones."""
        rows, texts = np.arange(len(self)), []
        for j in range(len(self.names)):
            if j in ignored or not len(rows):
                continue
            if any(isinstance(cell, str) for cell in self.about(j).head):
                texts.append(j)  # Text may be only spaces, which is slow to test, so it comes last.
            else:
                rows = rows[self.frame.missing(j)[rows]]
        for j in texts:
            if len(rows):
                rows = rows[list(map(is_missing, self.frame.cells(j, rows)))]
        return rows

    @cached_property
    def is_filled(self) -> Mask:
        """By row, whether it has a cell or a label."""
        blank, is_filled = self.blank_rows(), np.ones(len(self), bool)
        if len(blank) and not self.frame.numbered and (index := self.frame.index()) is not None:
            blank = blank[[is_missing(index[row]) for row in blank.tolist()]]
        is_filled[blank] = False
        return is_filled

    @cached_property
    def tidy(self) -> Table:
        """The table without the empty rows and columns that spreadsheets save."""
        frame, names = self.frame, self.names
        kept = [j for j, x in enumerate(names) if not (is_unnamed(x) and frame.missing(j).all())]
        if not len(self) or (self.is_filled.all() and len(kept) == len(names)):
            return self
        return Table(frame.select(np.flatnonzero(self.is_filled), kept))


def is_number(cell: Any) -> bool:
    """Accept even spellings that will be refused, so that such a column is not passed over."""
    if isinstance(cell, str):
        return is_numeric_text(cell) or bool(_NUMBER.fullmatch(cell.strip()))
    return isinstance(cell, Number | np.bool_)


def clean_labels(labels: Iterable[Any]) -> list[Any]:
    """Drop stray spaces, and restore the integers that a blank cell has turned into floats."""
    return [label.strip() if type(label) is str else _as_written(label) for label in labels]


def _as_written(label: Any) -> Hashable:
    if type(label) is int:
        return label
    label = plain(label)
    return int(label) if isinstance(label, float) and label.is_integer() else label


def as_integers(labels: list[Any]) -> list[Any]:
    """Turn text into numbers, if all of it is integers as Python would write them."""
    if not all(re.fullmatch(r"(0|-?[1-9]\d*)?", x) for x in labels if isinstance(x, str)):
        return labels
    return [int(x) if isinstance(x, str) and x else x for x in labels]
