"""Arguments and attributes that a call passes over or overwrites, against the caller's wish."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ...adapters.native import Native
from ...adapters.rows import EdgeTable
from ...adapters.shapes import is_shape
from ...errors import warn_of_doubt
from ...model.edges import Floats, Index
from ...model.labels import listed, shown
from ...model.numbers import as_floats, first_true, floats_or_nothing
from ...model.options import Options, is_default_pos
from ...model.points import PointSet
from ..tables.names import is_counter, words

_SAME_UNITS = 0.01  # a stored distance this near to the computed one is the same, but rounded
_LIKELY = ("weight", "length", "distance", "dist", "cost", "km")


def check_arguments_for_points(own: Any, is_given: bool, options: Options) -> None:
    """Check a call on points or a `Metric`. `is_given` is False for points from a GeoDataFrame."""
    metric = options.metric
    if metric is not None and (is_given or metric != getattr(own, "metric", None)):
        raise ValueError("Points and Metric inputs bring their own metric. Leave metric= out.")
    if options.no_edge is not None and math.isfinite(options.no_edge):
        raise ValueError(
            "Any two points may be joined, so no_edge has no meaning. List pairs in forbidden=."
        )
    if isinstance(own, PointSet) and not is_default_pos(options.pos):
        warn_of_doubt("pos is passed over, because points have their own. Leave it out.")


def check_arguments_without_metric(
    options: Options, is_bare: bool, names: Sequence[Hashable]
) -> None:
    """Check a call on a graph's own edges. A bare graph has none. `names` are of attributes."""
    has_pos = is_bare and "pos" in names if is_default_pos(options.pos) else options.pos is not None
    if has_pos:
        warn_of_doubt(
            "pos has no effect on the weights without metric=: only the graph's own edges are "
            'used. To measure between the points, pass metric="euclidean" or "haversine". To use '
            'them only for drawing, store them in the node attribute "pos".'
        )
    if options.terminals is not None:
        raise ValueError(
            "terminals needs a metric, which says how far apart two of them are. Pass "
            'metric="shortest_path" for links along the graph\'s own paths. To use only the '
            "edges between terminals, pass that part of the graph, and leave terminals out."
        )


def warn_of_other_weights(adapter: Native, count: int) -> None:
    """Warn if none of the `count` edges has a "weight", and another attribute may be meant."""
    names = [x for x in adapter.edge_attributes() if not is_counter(x)]
    names = [x for x in names if _is_numeric(adapter, x, count)]
    if names:
        names.sort(key=lambda name: set(words(name)).isdisjoint(_LIKELY))
        warn_of_doubt(
            f'No edge has a "weight", so each counts as 1, but all have {listed(names)}. Pass '
            f"weight={shown(names[0])} to use that, or weight=None for unit weights."
        )
    elif lengths := _lengths_of_lines(adapter):
        warn_of_doubt(
            f'No edge has a "weight", so each counts as 1, but they have lines. Pass {lengths} for '
            "their lengths, or weight=None for unit weights."
        )


def _lengths_of_lines(adapter: Native) -> str | None:
    """The argument that weighs edges by their own shapes, if they have any."""
    if isinstance(adapter, EdgeTable) and adapter.table.geometry is not None:
        in_degrees = getattr(adapter.declared_crs(), "is_geographic", False)
        return f"weight=frame{'.to_crs(frame.estimate_utm_crs())' if in_degrees else ''}.length"
    for name in adapter.edge_attributes():
        values = adapter.edge_values(name, np.arange(1))
        if values is not None and is_shape(values[0]):
            return f"weight=lambda u, v, data: data[{shown(name)}].length"
    return None


def _is_numeric(adapter: Native, name: Any, count: int) -> bool:
    if isinstance(adapter, EdgeTable):  # Every row has the column, whatever a few cells hold.
        column = adapter.table.about(adapter.table.names.index(name))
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
