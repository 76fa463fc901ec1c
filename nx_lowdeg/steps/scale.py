"""From the caller's weights to those that the methods minimise, and back."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..metrics.edgelist import EdgeList
from ..metrics.matrix import Matrix
from ..model.edges import Edges, Floats
from ..model.metric import BaseMetric
from ..model.numbers import common_unit
from ..model.sizes import EVERY_PAIR, check_magnitude, check_size


@dataclass(frozen=True)
class Scaled:
    """The weights of `metric`, times `unit`, are the caller's."""

    metric: BaseMetric
    unit: float
    unscaled: BaseMetric | None = None  # where to look them up, if that product may round

    def weights(self, edges: Edges) -> Floats:
        """The edges' weights exactly as the caller gave them."""
        with np.errstate(over="ignore"):
            if self.unscaled is None:
                weights = edges.weight * self.unit + 0.0
            else:
                weights = self.unscaled.distances(edges.u, edges.v) + 0.0
        check_magnitude(weights, 1)
        return weights


def scale(metric: BaseMetric, maximize: bool) -> Scaled:
    n, sign = len(metric), -1.0 if maximize else 1.0
    if isinstance(metric, EdgeList | Matrix):
        return _scale_table(metric, sign)
    if not maximize:
        return Scaled(metric, metric.unit)
    check_size(n, EVERY_PAIR)
    negated = (Edges(part.u, part.v, -part.weight) for part in metric.edges())
    return Scaled(Matrix.from_edges(n, negated, metric.integral), -metric.unit)


def _scale_table(table: EdgeList | Matrix, sign: float) -> Scaled:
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
        weights = np.rint(weights / unit) if integral else weights / unit
    weights = weights if sign > 0 else -weights
    metric: BaseMetric
    if isinstance(table, EdgeList):
        metric = EdgeList(n, Edges(table.list.u, table.list.v, weights), integral)
    else:
        metric = Matrix(weights, integral)
    return Scaled(metric, sign * unit, None if unit == 1 else table)
