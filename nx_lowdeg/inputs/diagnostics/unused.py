"""Arguments that have no effect on the kind of graph that was given."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import Any

from ...errors import warn_of_doubt
from ...model.options import Options, is_default_pos
from ...model.points import PointSet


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
