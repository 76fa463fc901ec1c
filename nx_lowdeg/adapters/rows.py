"""The attributes of a tree that is some rows of a table."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ..model.edges import Index
from . import adapter_for
from .attributes import Attributes, Columns
from .builtins import NamedRows, Rows
from .frames import Frame


def from_rows(taken: Any, ids: Index, ends: Sequence[Hashable]) -> Attributes:
    """Collect the columns but the ends from what `Frame.take` gave. Pickles name this function.

    `ids` has each link's row in the whole table, or -1. The new links come last in `taken`.
    """
    frame = adapter_for(taken)
    assert isinstance(frame, Frame)
    if isinstance(frame, Rows) and len(frame) and ends and ends[0] not in frame.names:
        frame = NamedRows(frame)
    rows = np.argsort(np.argsort(np.where(ids < 0, np.inf, ids), kind="stable"))
    columns: Columns = {}
    for j, name in enumerate(frame.names):
        if name not in ends:
            while name in columns:  # A join may repeat a heading.
                name = f"input_{name}"
            columns[name] = frame.cells(j, rows)
    return Attributes(
        edges={} if list(columns) == [2] else columns,  # The third of (u, v, weight) is no extra.
        crs=None if (geometry := frame.geometry()) is None else geometry[1],
        geometry=getattr(frame, "geometry_name", "geometry"),
        is_table=True,
    )
