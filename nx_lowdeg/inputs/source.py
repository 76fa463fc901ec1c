"""The caller's graph, read into a metric."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..adapters import adapter_for
from ..metrics.custom import Custom
from ..metrics.geometric import Geometric
from ..model.edges import Floats
from ..model.metric import BaseMetric
from ..model.options import Options
from ..model.points import METRICS, PointSet
from ..model.protocols import Metric
from ..model.sizes import EVERY_PAIR, check_size
from .coordinates import read_points
from .nodes import Nodes
from .positions import read_positions
from .weights import Table, WeightReader


@dataclass(frozen=True)
class Source:
    """The distances of `metric`, times its unit, are the caller's weights."""

    nodes: Nodes
    metric: BaseMetric
    integers: bool = False  # whether those weights were written as integers
    own: Table | None = None  # the graph's own edges, if it has any
    points: PointSet | None = None


def read_source(graph: Any, options: Options) -> Source:
    adapter, metric = adapter_for(graph), options.metric
    check_size(len(adapter.nodes), "nodes")
    nodes = Nodes(adapter)
    if callable(metric) and not isinstance(metric, Metric):
        check_size(len(nodes), EVERY_PAIR)
    raw = adapter.read(options.weight if metric is None or options.on_roads else None)
    reader = WeightReader(nodes, options)
    if isinstance(raw, tuple):
        own = reader.edge_list(*raw)
    elif isinstance(raw, np.ndarray):
        own = reader.matrix(raw)
    elif metric is None:
        return _implicit(nodes, raw)
    else:
        raise ValueError("Points and Metric inputs bring their own metric. Leave metric= out.")
    if metric is None:
        return Source(nodes, own.metric, own.integers, own)
    return replace(_measured(nodes, own, reader, options), own=own)


def _measured(nodes: Nodes, own: Table, reader: WeightReader, options: Options) -> Source:
    """The graph's nodes under the `metric` argument."""
    metric = options.metric
    if options.on_roads:
        roads = reader.roads(own.metric)
        return Source(nodes, roads, own.integers and roads.integral)
    if isinstance(metric, Metric):
        return _implicit(nodes, metric)
    if callable(metric):
        table = reader.function(metric)
        return Source(nodes, table.metric, table.integers)
    if isinstance(metric, str) and metric in METRICS:
        positions = read_positions(options.pos, nodes, metric == "haversine")
        return _implicit(nodes, read_points(positions, metric))
    raise (ValueError if isinstance(metric, str) else TypeError)(
        f"Unknown metric {metric!r:.60}. Give 'shortest_path', a function of two nodes, "
        f"an nx_lowdeg.Metric, or one of {', '.join(METRICS)}."
    )


def _implicit(nodes: Nodes, given: PointSet | Metric) -> Source:
    if len(given) != len(nodes):
        raise ValueError(f"The metric has {len(given):,} nodes, but the graph has {len(nodes):,}.")
    if isinstance(given, PointSet):
        return Source(nodes, Geometric(given), points=given)
    return Source(nodes, Custom(given, nodes.describe))


def drawing_coordinates(source: Source, pos: Any) -> Floats | None:
    """Where to draw the nodes, if the input says."""
    if source.points is not None:
        return source.points.coordinates
    with suppress(ValueError, TypeError):
        return read_points(read_positions(pos, source.nodes), "euclidean").coordinates
    return None
