"""Edge attributes that a call passes over or overwrites, perhaps against the caller's wish."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...adapters.native import Native
from ...adapters.shapes import is_shape
from ...errors import warn_of_doubt
from ...model.edges import Floats, Index
from ...model.labels import listed, shown
from ...model.numbers import as_floats, first_true, floats_or_nothing
from ..tables.names import is_counter, words
from ..tables.table import Table

_SAME_UNITS = 0.01  # a stored distance this near to the computed one is the same, but rounded
_LIKELY = ("weight", "length", "distance", "dist", "cost", "km")


def warn_of_other_weights(adapter: Native, table: Table | None, count: int) -> None:
    """Warn if none of the `count` edges has a "weight", and another attribute may be meant."""
    names = [x for x in adapter.edge_attributes() if not is_counter(x)]
    names = [x for x in names if _is_numeric(adapter, table, x, count)]
    if names:
        names.sort(key=lambda name: set(words(name)).isdisjoint(_LIKELY))
        warn_of_doubt(
            f'No edge has a "weight", so each counts as 1, but all have {listed(names)}. Pass '
            f"weight={shown(names[0])} to use that, or weight=None for unit weights."
        )
    elif lengths := _lengths_of_lines(adapter, table):
        warn_of_doubt(
            f'No edge has a "weight", so each counts as 1, but they have lines. Pass {lengths} for '
            "their lengths, or weight=None for unit weights."
        )


def _lengths_of_lines(adapter: Native, table: Table | None) -> str | None:
    """The argument that weighs edges by their own shapes, if they have any."""
    if table is not None and table.geometry is not None:
        in_degrees = getattr(table.geometry[1], "is_geographic", False)
        return f"weight=frame{'.to_crs(frame.estimate_utm_crs())' if in_degrees else ''}.length"
    for name in adapter.edge_attributes():
        values = adapter.edge_values(name, np.arange(1))
        if values is not None and is_shape(values[0]):
            return f"weight=lambda u, v, data: data[{shown(name)}].length"
    return None


def _is_numeric(adapter: Native, table: Table | None, name: Any, count: int) -> bool:
    if table is not None:  # Every row has the column, whatever a few cells hold.
        column = table.about(table.names.index(name))
        return bool(column.sample) and not isinstance(column.sample[0], bool) and column.is_numeric
    for rows in (np.arange(1), np.arange(count)):
        values = adapter.edge_values(name, rows)
        if values is None or isinstance(values[0], bool | np.bool_):
            return False
        if not len(floats := floats_or_nothing(values)) or np.isnan(floats).any():
            return False
    return True


def warn_of_overwriting(adapter: Native, name: str, rows: Index, computed: Floats) -> None:
    """The edges at `rows` are about to get these values under `name`."""
    stored = adapter.edge_values(name, rows)
    if stored is None or (e := _first_other(stored, computed)) is None:
        return
    warn_of_doubt(
        f"The tree's {name!r} is overwritten with the computed distance, {computed[e]:g} where the "
        f"graph's edge has {shown(stored[e]):.40}. To keep both, give the distances a name of "
        'their own, such as weight="distance"; if weight= has another use, rename the attribute.'
    )


def _first_other(stored: Sequence[Any], computed: Floats) -> int | None:
    try:
        values = as_floats(stored, str)[0]
    except (ValueError, TypeError):
        return next(e for e, value in enumerate(stored) if value is not None)
    return first_true(np.abs(values - computed) > _SAME_UNITS * np.abs(computed))
