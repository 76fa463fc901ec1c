"""The caller's graph as a metric: its own weights, or the distances that `metric` asks for."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ...adapters.rows import EdgeTable
from ...metrics.custom import Custom
from ...metrics.geometric import Geometric
from ...metrics.paths import Terminals
from ...model.caching import cached_property
from ...model.edges import Edges, Ints
from ...model.labels import shown_pair
from ...model.metric import BaseMetric, Part
from ...model.options import Options
from ...model.points import METRICS, PointSet, is_point_metric
from ...model.protocols import Adapter, Metric
from ..nodes import Nodes
from .edgetable import Ends
from .weights import WeightReader, Weights


@dataclass(frozen=True)
class Source:
    """The graph. The distances of `metric`, times its unit, are the caller's weights.

    With `terminals`, the metric is on those alone. All else here counts all the input's nodes.
    """

    adapter: Adapter
    nodes: Nodes
    metric: BaseMetric
    integers: bool  # whether the caller's weights were written as integers
    own: Weights | None  # the graph's own edges, if it has any
    points: PointSet | None  # where the nodes are, if the call says
    ends: Ends | None  # the columns that hold node pairs in the caller's tables
    terminals: Ints | None  # in rising order, with the roots among them

    @cached_property
    def labels(self) -> Sequence[Hashable]:
        """The labels of the metric's nodes."""
        return _labels(self.nodes, self.terminals)

    def among_terminals(self, nodes: Ints) -> Ints:
        """Return the metric's numbers for these nodes of the input, or -1."""
        if self.terminals is None:
            return nodes
        place = np.searchsorted(self.terminals, nodes)
        return np.where(np.isin(nodes, self.terminals), place, -1).astype(np.int32)

    def in_input(self, edges: Edges) -> Edges:
        if self.terminals is None:
            return edges
        return Edges(self.terminals[edges.u], self.terminals[edges.v], edges.weight)

    def describe(self, u: Any, v: Any) -> str:
        return shown_pair(self.labels, u, v)


def read_source(
    adapter: Adapter,
    own: Weights | PointSet | Metric,
    nodes: Nodes,
    points: PointSet | None,
    terminals: Ints | None,
    options: Options,
) -> Source:
    """Put the nodes, or only the terminals, under the metric that the call asks for."""
    given, integers = options.metric, False
    metric: BaseMetric
    if not isinstance(own, Weights):
        metric = _on_all_pairs(own, nodes, terminals)
    elif given is None:
        metric, integers = own.metric, own.integers
    elif options.on_roads:
        roads = WeightReader(nodes.labels, options).roads(own.metric)
        metric = roads if terminals is None else Terminals(roads, terminals)
        integers = own.integers and roads.integral
    elif isinstance(given, Metric):
        metric = _on_all_pairs(given, nodes, terminals)
    elif callable(given):
        measured = WeightReader(_labels(nodes, terminals), options).function(given)
        metric, integers = measured.metric, measured.integers
    elif is_point_metric(given) and points is not None:
        metric = _on_all_pairs(points, nodes, terminals)
    else:
        raise (ValueError if isinstance(given, str) else TypeError)(
            f"Unknown metric {given!r:.60}. Give 'shortest_path', a function of two nodes, "
            f"an nx_lowdeg.Metric, or one of {', '.join(METRICS)}."
        )
    ends = options.ends
    if type(adapter) is EdgeTable:
        ends = adapter.table.names[adapter.ends[0]], adapter.table.names[adapter.ends[1]]
    weights = own if isinstance(own, Weights) else None
    return Source(adapter, nodes, metric, integers, weights, points, ends, terminals)


def _labels(nodes: Nodes, terminals: Ints | None) -> Sequence[Hashable]:
    return nodes.labels if terminals is None else [nodes.labels[x] for x in terminals.tolist()]


def _on_all_pairs(given: PointSet | Metric, nodes: Nodes, terminals: Ints | None) -> BaseMetric:
    if len(given) != len(nodes):
        raise ValueError(f"The metric has {len(given):,} nodes, but the graph has {len(nodes):,}.")
    if isinstance(given, PointSet):
        part = given if terminals is None else given.part(terminals, range(len(terminals)))
        return Geometric(part)
    custom = Custom(given, partial(shown_pair, nodes.labels))
    return custom if terminals is None else Part(custom, terminals)
