"""The caller's graph: read into a metric, and written back as a tree."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ..adapters import adapter_for
from ..edges import Edges, Floats, Index
from ..metrics.base import BaseMetric
from ..metrics.custom import Custom
from ..metrics.edgelist import EdgeList
from ..metrics.geometric import Geometric
from ..metrics.matrix import Matrix
from ..metrics.paths import ShortestPaths
from ..numbering import Numbering
from ..points import METRICS, Points
from ..protocols import Metric
from .nodes import Nodes
from .numbers import common_unit
from .positions import read_positions
from .sizes import check_magnitude, check_size
from .weights import WeightReader

_EVERY_PAIR = "nodes for a metric that needs every pair"


class Source:
    """`metric` is always to be minimised; its weights times `unit` are the caller's."""

    metric: BaseMetric

    def __init__(
        self,
        graph: Any,
        weight: Any,
        metric: Any = None,
        pos: Any = "pos",
        maximize: bool = False,
        ignore_nan: bool = False,
    ) -> None:
        self.adapter = adapter_for(graph)
        check_size(len(self.adapter.nodes), "nodes")
        self.nodes, self.pos, self.has_metric = Nodes(self.adapter), pos, metric is not None
        self.weight_name = weight if isinstance(weight, str) else "weight"
        self.reader = WeightReader(self.nodes, maximize, ignore_nan)
        self.unit = self.reader.sign
        self.points = graph if isinstance(graph, Points) else None
        self.own: EdgeList | Matrix | None = None
        self.rows: Index | None = None  # of own's edges, in the sequences that the adapter read
        self.unscaled: BaseMetric | None = None
        self.paths: ShortestPaths | None = None

        on_roads = isinstance(metric, str) and metric == "shortest_path"
        if callable(metric) and not isinstance(metric, Metric):
            check_size(len(self.nodes), _EVERY_PAIR)
        read = self.adapter.read(weight if metric is None or on_roads else None)
        if isinstance(read, tuple):
            self.own, self.rows = self.reader.edge_list(*read)
        elif isinstance(read, np.ndarray):
            self.own = self.reader.matrix(read)
        elif metric is not None:
            raise ValueError("Points and Metric inputs bring their own metric. Leave metric= out.")

        if self.own is None:
            self._use_implicit(read)
        elif metric is None:
            self._use_explicit(self.own)
        elif on_roads:
            self.paths = self.reader.roads(self.own)
            self._use_implicit(self.paths)
        elif isinstance(metric, Metric):
            self._use_implicit(metric)
        elif callable(metric):
            self._use_explicit(self.reader.function(metric))
        elif isinstance(metric, str) and metric in METRICS:
            self.points = Points(read_positions(pos, self.nodes, metric == "haversine"), metric)
            self._use_implicit(Geometric(self.points))
        else:
            raise (ValueError if isinstance(metric, str) else TypeError)(
                f"Unknown metric {metric!r:.60}. Give 'shortest_path', a function of two nodes, "
                f"an nx_lowdeg.Metric, or one of {', '.join(METRICS)}."
            )
        self.numbering = Numbering(self.metric, self.nodes.labels)

    def _use_explicit(self, table: EdgeList | Matrix) -> None:
        n = len(table)
        if isinstance(table, EdgeList) and table.n_edges == n * (n - 1) // 2:
            table = Matrix.from_edges(n, [table.list])
        weights = table.list.weight if isinstance(table, EdgeList) else table.matrix
        unit = common_unit(weights)
        integral = unit is not None
        if unit is None:
            size = max(weights.max(), -weights.min())
            # Huge weights often mean "no edge", so the ordinary ones must stay in range too.
            exponent = math.frexp(size)[1] - (330 if size > 1 else 0)
            unit = 1.0 if 1e-100 < size < 1e100 else math.ldexp(0.5, exponent)
        if unit != 1:
            self.unscaled, self.unit = table, self.unit * unit
            weights = np.rint(weights / unit) if integral else weights / unit
        if isinstance(table, EdgeList):
            self.metric = EdgeList(n, Edges(table.list.u, table.list.v, weights), integral)
        else:
            self.metric = Matrix(weights, integral)

    def _use_implicit(self, metric: Any) -> None:
        n = len(self.nodes)
        if len(metric) != n:
            raise ValueError(f"The metric has {len(metric):,} nodes, but the graph has {n:,}.")
        self.metric = (
            metric if isinstance(metric, BaseMetric) else Custom(metric, self.nodes.describe)
        )
        self.reader.integers = self.metric.integral and self.reader.integers
        self.unit *= self.metric.unit
        if self.unit < 0:
            check_size(n, _EVERY_PAIR)
            negated = (Edges(part.u, part.v, -part.weight) for part in self.metric.edges())
            self.metric = Matrix.from_edges(n, negated, self.metric.integral)

    def weights(self, edges: Edges) -> Floats:
        """The edges' weights exactly as the caller gave them."""
        with np.errstate(over="ignore"):
            if self.unscaled is None:
                weights = edges.weight * self.unit + 0.0
            else:
                weights = self.unscaled.distances(edges.u, edges.v) * self.reader.sign + 0.0
        check_magnitude(weights, 1)
        return weights

    def total(self, weights: Floats) -> float:
        total = float(weights.sum())
        if not self.reader.integers:
            return total
        return round(total) if np.abs(weights).sum() < 2**53 else sum(map(int, weights.tolist()))

    def write(self, tree: Edges) -> tuple[Callable[[], Any], Any]:
        """A function that builds the tree, given with the caller's weights, and its edge ids."""
        values: dict[str, Sequence[Any]] = {}
        new = np.zeros(len(tree), bool)
        if self.has_metric:
            weights = tree.weight.tolist()
            values[self.weight_name] = (
                [int(w) for w in weights] if self.reader.integers else weights
            )
        if self.paths is not None and self.own is not None:
            new = np.abs(self.own.distances(tree.u, tree.v)) > tree.weight
            labels, route = self.nodes.labels, self.paths.path
            values["path"] = [
                [labels[x] for x in route(u, v)] if is_new else None
                for u, v, is_new in zip(tree.u.tolist(), tree.v.tolist(), new.tolist())
            ]
        if self.rows is None or not isinstance(self.own, EdgeList):
            return self.adapter.write(tree, None, values), None
        at = self.own.index.positions(tree.u, tree.v)
        found = (at >= 0) & ~new
        rows = np.full(len(tree), -1)
        rows[found] = self.rows[at[found]]
        return self.adapter.write(tree, rows, values), self.adapter.edge_ids(rows)

    def coordinates(self) -> Floats | None:
        """Where to draw the nodes, if the input says."""
        if self.points is not None:
            return self.points.coordinates
        with suppress(ValueError, TypeError):
            return Points(read_positions(self.pos, self.nodes)).coordinates
        return None
