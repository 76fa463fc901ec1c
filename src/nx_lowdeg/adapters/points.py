"""The library's own inputs: Points, and a Metric that stands for a whole graph."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from ..edges import Edges, Index
from ..metrics.geometric import Geometric
from ..points import Points
from ..protocols import Adapter, Metric
from .networkx import build_weighted
from .shared import check_no_attributes


class PointsAdapter(Adapter):
    def __init__(self, given: Points | Metric) -> None:
        self.given = given
        self.nodes = given.nodes if isinstance(given, Points) else range(len(given))

    @classmethod
    def accepts(cls, graph: Any) -> bool:
        return isinstance(graph, Points | Metric)

    def read(self, weight: Any) -> Metric:
        check_no_attributes(weight)
        return Geometric(self.given) if isinstance(self.given, Points) else self.given

    def write(
        self, edges: Edges, rows: Index | None, values: Mapping[str, Sequence[Any]]
    ) -> Callable[[], Any]:
        pos = self.given.coordinates if isinstance(self.given, Points) else None
        return partial(build_weighted, self.nodes, edges, edges.weight, pos)
