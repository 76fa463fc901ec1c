"""Points under an Lp norm or on the sphere, served by a k-d tree."""

from __future__ import annotations

import math
from copy import copy
from functools import cached_property

import numpy as np

from ..kernels.oracles import Oracle, Space
from ..kernels.sets import components
from ..kernels.threads import for_slices
from ..model.edges import NO_EDGES, Edges, Floats, Index, Ints, concat
from ..model.metric import MAX_SORTED, BaseMetric, from_table, unaffected
from ..model.points import NORMS, PointSet
from ._kdforest import PointForest
from ._kdtree import KDTree, Query

EARTH_RADIUS = 6371.0088  # km, the mean radius


class Geometric(BaseMetric):
    """Distances come divided by `unit`, a power of two that keeps their squares in range."""

    is_thread_safe = True

    def __init__(self, points: PointSet) -> None:
        self.p = NORMS.get(points.metric, float(points.p or 2))
        self.x, self.radius, self.unit = points.coordinates, 0.0, 1.0
        if points.metric == "haversine":
            self.x, self.radius = _on_sphere(self.x), EARTH_RADIUS
        elif self.x.size:
            size = max(self.x.max(), -self.x.min())
            if size and not 1e-60 < size < 1e60:
                self.unit = math.ldexp(0.5, math.frexp(size)[1])
                self.x = self.x / self.unit
        self._hold(self.x)

    def _hold(self, x: Floats) -> None:
        self.x, self.space = x, Space(x, self.p, self.radius)
        # In many dimensions a search nears a full scan, so slices are short and lists long.
        crowded = self.x.shape[1] > 8
        self.slice = max(16, 200_000_000 // max(self.x.size, 1)) if crowded else 16_384
        self.list_length = 16 if crowded else 6

    def __len__(self) -> int:
        return len(self.x)

    def distances(self, u: Ints, v: Ints) -> Floats:
        return self.space.distances(u, v)

    def oracle(self) -> Oracle:
        return self.space

    @cached_property
    def tree(self) -> KDTree:
        tree = KDTree(self.x, self.p, self.radius)
        width = 1
        while width < tree.n_leaves and len(self) > width * 32_768:
            for_slices(lambda low, high: tree.build(low, high, False), width, 2 * width, 1)
            width *= 2
        for_slices(lambda low, high: tree.build(low, high, True), width, 2 * width, 1)
        return tree

    @cached_property
    def order(self) -> Ints:
        """The node at each position in the k-d tree."""
        return self.tree.order

    def localised(self) -> tuple[Geometric, Ints]:
        order, local = self.order, copy(self)
        local.x = self.x.take(order, axis=0)
        local.space = Space(local.x, self.p, self.radius)
        local.order = local.place = np.arange(len(self), dtype=np.int32)
        return local, order

    def parts(self, parts: list[Index]) -> list[BaseMetric]:
        return [self._subset(nodes) for nodes in parts]

    def _subset(self, nodes: Index) -> Geometric:
        part = Geometric.__new__(Geometric)
        vars(part).update((name, vars(self)[name]) for name in ("p", "radius", "unit"))
        part._hold(self.x.take(nodes, axis=0))
        return part

    @cached_property
    def place(self) -> Ints:
        """Each node's position in the k-d tree."""
        place = np.empty(len(self), np.int32)
        place[self.order] = np.arange(len(self), dtype=np.int32)
        return place

    @cached_property
    def lists(self) -> tuple[Ints, Floats]:
        """Every point's nearest, all in tree order."""
        k = min(self.list_length, len(self) - 1)
        return self._nearest(np.arange(len(self), dtype=np.int32), k, None)

    def _nearest(self, points: Ints, k: int, penalties: Floats | None) -> tuple[Ints, Floats]:
        tree = self.tree
        summary = None if penalties is None else (penalties, tree.summarise(penalties, np.minimum))
        found, cost = np.empty((len(points), k), np.int32), np.empty((len(points), k))

        def search(low: int, high: int) -> None:
            tree.nearest(Query(k, summary), points[low:high], found[low:high], cost[low:high])

        for_slices(search, 0, len(points), self.slice)
        return found, cost

    def neighbors(self, nodes: Ints, k: int, penalties: Floats) -> Edges:
        if k > MAX_SORTED:
            return super().neighbors(nodes, k, penalties)
        order, points = self.order, np.sort(self.place[nodes])
        edges = from_table(points, *self._nearest(points, k, penalties[order]))
        return self.between(order[edges.u], order[edges.v])

    @cached_property
    def lightest(self) -> Edges:
        """The minimum spanning tree, in tree order."""
        return self._join(NO_EDGES, None)

    def spanning_tree(self, penalties: Floats | None = None) -> Edges:
        if len(self) < 2:
            return NO_EDGES
        order, edges = self.order, self.lightest
        if penalties is not None:
            penalties = penalties[order]
            settled = unaffected(edges, penalties)
            edges = concat(settled, self._join(settled, penalties))
        return Edges(order[edges.u], order[edges.v], edges.weight)

    def _join(self, settled: Edges, penalties: Floats | None) -> Edges:
        """The cheapest edges that connect the settled ones, all in tree order."""
        tree, groups = self.tree, components(len(self), settled.u, settled.v)
        forest = PointForest(tree, *self.lists, penalties, *groups)
        while True:
            for_slices(forest.refresh, 0, tree.n_leaves, 2048)
            forest.summarise()
            for_slices(forest.search, 0, tree.n_leaves, self.slice // 16)
            if not forest.merge():
                return Edges(*forest.edges())


def _on_sphere(degrees: Floats) -> Floats:
    """Places in space, where the chord grows with the distance along the surface."""
    latitude, longitude = np.radians(degrees[:, 0]), np.radians(degrees[:, 1])
    longitude = np.where(np.abs(degrees[:, 1]) < 180, longitude, np.radians(degrees[:, 1] % 360))
    ring = np.where(np.abs(degrees[:, 0]) == 90, 0.0, np.cos(latitude))
    unit = np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])
    return EARTH_RADIUS * unit
