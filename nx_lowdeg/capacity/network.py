"""A problem as the solver for capacities sees it, with roots in place of a hub.

The exact search proves its bounds on this form, so the module is trusted: see docs/proofs.md.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..kernels.sets import components
from ..kernels.trees import towards_roots
from ..metrics.rooted import Rooted
from ..model.edges import NO_EDGES, Edges, Floats, Ints, concat, degrees
from ..model.loads import Loads
from ..model.metric import BaseMetric
from ..model.problem import Problem


@dataclass(frozen=True)
class Network:
    metric: BaseMetric
    limits: Ints
    required: Edges
    roots: Ints
    loads: Loads
    spokes: Edges  # the hub's edges, which make a forest of the network a tree of the problem

    @classmethod
    def of(cls, problem: Problem) -> Network:
        loads = problem.loads
        assert loads is not None
        metric, spokes = problem.metric, NO_EDGES
        if isinstance(metric, Rooted):
            spokes, metric = metric.spokes, metric.metric
        n, required = len(metric), problem.required
        return cls(
            metric,
            (problem.limits - degrees(spokes, len(problem)))[:n],
            required[np.maximum(required.u, required.v) < n],
            problem.roots,
            replace(loads, demand=loads.demand[:n], capacity=loads.capacity[:n]),
            spokes,
        )

    def __len__(self) -> int:
        return len(self.limits)

    @property
    def is_root(self) -> np.ndarray:
        is_root = np.zeros(len(self), bool)
        is_root[self.roots] = True
        return is_root

    def real(self, tree: Edges) -> Edges:
        return tree[np.maximum(tree.u, tree.v) < len(self)]

    def hung(self, tree: Edges) -> Edges:
        """The links of a problem's tree, each from a node to its parent, with parents first."""
        tree = self.real(tree)
        order, up = towards_roots(len(self), tree.u, tree.v, self.roots)
        links = tree[up[order]]
        return Edges(order, links.u + links.v - order, links.weight)

    def gates(self, links: Edges) -> Ints:
        """For each link of a `hung` forest, a number that its whole branch shares."""
        inner = links[~self.is_root[links.v]]
        return components(len(self), inner.u, inner.v)[1][links.u]

    def tree(self, parent: Ints, cost: Floats) -> Edges:
        """The problem's tree with these parents."""
        below = np.flatnonzero(parent >= 0)
        return concat(Edges(below, parent[below], cost[below]), self.spokes)
