"""The labels of nodes and columns: how they are compared, and how messages show them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

_MARKS = ("\ufeff", "ï»¿")  # a byte-order mark, decoded rightly or wrongly


def plain(label: Any) -> Any:
    """The label with Python's own numbers and text in place of NumPy's."""
    if isinstance(label, np.floating):
        return float(str(label))  # the digits that were written, also in single precision
    if isinstance(label, np.integer | np.bool_ | np.str_ | np.bytes_):
        return label.item()
    return type(label)(map(plain, label)) if type(label) in (tuple, frozenset) else label


def as_times(values: Any) -> Any:
    """Turn NumPy's times into Python's. Keep any with nanoseconds or out of Python's range."""
    coarse = values.astype(f"{values.dtype.kind}8[us]")
    is_same = (coarse.astype(values.dtype) == values).tolist()
    cells = (
        own if own is None or (same and not isinstance(own, int)) else exact
        for exact, own, same in zip(values, coarse.tolist(), is_same)
    )
    return np.fromiter(cells, object, len(values))


def shown(label: Any) -> str:
    """As the caller would write it: 3, not np.int64(3)."""
    return repr(plain(label))


def shown_pair(labels: Sequence[Hashable], u: Any, v: Any) -> str:
    """Name the edge between the nodes at two positions."""
    return f"({shown(labels[u])}, {shown(labels[v])})"


def listed(names: Iterable[Hashable], most: int = 8) -> str:
    texts = [f"{shown(name):.40}" for name in names]
    return ", ".join(texts[:most]) + (", ..." if len(texts) > most else "")


def trimmed(name: Hashable) -> str:
    """Return a heading without a byte-order mark, spaces or quotes around it."""
    text = str(name)
    for mark in _MARKS:
        text = text.removeprefix(mark)
    return text.strip().strip('"')


def find_name(names: Sequence[Hashable], wanted: Hashable) -> int | None:
    """Return the position of a name, or of the only one that is like it but for case and spaces."""
    if wanted in names:
        return names.index(wanted)
    key = trimmed(wanted).casefold()
    alike = [j for j, name in enumerate(names) if trimmed(name).casefold() == key]
    return alike[0] if len(alike) == 1 else None


def as_hashable(label: Any) -> Hashable:
    """Replace a value that cannot be hashed, such as a list, with one that equals nothing."""
    try:
        hash(label)
    except TypeError:
        return object()
    return label


def number(value: float) -> str:
    """With every digit that it takes to type the same value again."""
    return repr(int(value) if value.is_integer() and abs(value) < 1e16 else value)
