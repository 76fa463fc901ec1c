"""Limit 2, where the tree is a travelling-salesman path."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..edges import Edges, Index, Ints, concat, degrees, distinct, finite, penalised
from ..forest import Forest
from ..kernels.linkernighan import Tour
from ..kernels.oracles import Listed, Oracle
from ..kernels.sets import components
from ..kernels.sorting import stable_order
from ..kernels.trees import kruskal_order
from ..problem import Problem
from .greedy import grow
from .improve import SLICE
from .pricing import Prices
from .state import State

_OFFERS = 7


def is_path_like(problem: Problem, start: Edges) -> bool:
    """Whether nearly all limits are 2, and required edges do not rule out a path."""
    n = len(problem)
    return (
        len(start) >= 7
        and np.count_nonzero(problem.limits > 2) <= n // 20
        and degrees(problem.required, n).max() <= 2
    )


class PathSearch:
    """Lin–Kernighan on one path through all nodes.

    A disconnected graph's components follow one another, joined by pairs that are no edges. The
    path has two ends for nodes of limit 1; any more are left overflowing, for others to repair.
    """

    def __init__(self, state: State, pool: Edges) -> None:
        self.state, problem, penalties = state, state.problem, state.penalties
        n, metric = len(problem), problem.metric
        oracle = metric.oracle()
        everyone = np.arange(n, dtype=np.int32)
        nearest = metric.neighbors(everyone, 8 if oracle else 20, penalties)
        state.budget.check()
        pool = distinct(pool, nearest, state.relaxed, state.tree, *_long_range(state))
        limits = np.full(n, 2, np.int32)
        ends = np.flatnonzero(problem.limits == 1)[:2]
        limits[ends] = 1
        paths = grow(replace(problem, limits=limits), pool, penalties, state.budget)
        state.budget.check()
        order = _strung_together(paths, state.relaxed, ends, n)
        if oracle is None:
            links = finite(metric.between(order[:-1], order[1:]))
            pool = distinct(pool, links)
            oracle = Listed(n, pool.u, pool.v, pool.weight, Oracle())
        missing = np.inf
        if not metric.complete or isinstance(oracle, Listed):
            missing = pool.weight.max() + 8 * (np.ptp(pool.weight) + penalties.max()) + 1e-300
            missing += abs(pool.weight.max()) + (0 if np.ptp(pool.weight) else 1)
        required = problem.required
        fixed = Edges(np.append(required.u, ends), np.append(required.v, np.full(len(ends), n)), np.zeros(len(required) + len(ends)))
        self.tour = Tour(
            np.append(order, np.int32(n)),
            oracle,
            missing,
            np.append(penalties, 0.0),
            _offers(pool, state, len(ends) < 2),
            _table(fixed, n + 1, 2),
            int(state.random.integers(1 << 30)),
        )

    def run(self, work: int) -> None:
        state = self.state
        try:
            for _ in range(-(-work // SLICE)):
                state.budget.check()
                self.tour.run(min(work, SLICE))
        finally:
            path = self.tour.path()
            edges = finite(state.problem.metric.between(path[:-1], path[1:]))
            state.offer(state.problem.forest_from(edges, state.relaxed))


def _long_range(state: State) -> list[Edges]:
    """Spanning trees of ever thinner samples, whose edges bridge gaps between clusters."""
    n, trees = len(state.problem), []
    for share in (2, 4, 16):
        if n >= 16 * share:
            state.budget.check()
            toll = np.where(state.random.random(n) * share < 1, state.penalties, np.inf)
            trees.append(state.problem.metric.spanning_tree(toll))
    return trees


def _strung_together(paths: Edges, tree: Edges, ends: Index, n: int) -> Ints:
    """All nodes, path after path as they lie along the tree, with `ends` first and last."""
    count, label = components(n, paths.u, paths.v)
    along = kruskal_order(n, tree.u, tree.v)[0]
    forest = Forest(n, paths)
    tips = np.flatnonzero(forest.degrees < 2)
    rank = np.empty(count)
    rank[label[tips]] = along[tips]
    first = np.empty(count, int)
    first[label[tips]] = tips
    for end, place in zip(ends[::-1], (np.inf, -np.inf)[-len(ends) :]):
        rank[label[end]] = place
        first[label[end]] = end if place < 0 else tips[label[tips] == label[end]].sum() - end
        if not forest.degrees[end]:
            first[label[end]] = end
    neighbors = np.zeros(n, int)
    np.add.at(neighbors, paths.u, paths.v + 1)
    np.add.at(neighbors, paths.v, paths.u + 1)
    total, order = neighbors.tolist(), []
    for x in first[np.argsort(rank, kind="stable")].tolist():
        previous = -1
        while x >= 0:
            order.append(x)
            previous, x = x, total[x] - (previous + 1) - 1
    return np.array(order, np.int32)


def _offers(pool: Edges, state: State, has_free_end: bool) -> Ints:
    """For each node, the edges that raise the Lagrangian bound least: Helsgaun's alpha-nearness."""
    n, penalties = len(state.problem), state.penalties
    cost = penalised(pool, penalties)
    alpha = Prices(state).of(pool)
    edges = Edges(pool.u, pool.v, alpha + 1e-3 * (cost - cost.min()))
    if has_free_end:
        # Ending at a node forgoes its penalty. Where that is as cheap as an edge, offer it too.
        cheap = np.argsort(penalties, kind="stable")[: max(n // 20, 20)]
        edges = concat(edges, Edges(cheap, np.full(len(cheap), n), penalties[cheap] - penalties.min()))
    return _table(edges, n + 1, _OFFERS)


def _table(edges: Edges, n: int, width: int) -> Ints:
    """Each node's neighbours along its lightest edges, padded with -1."""
    here, there = np.append(edges.u, edges.v), np.append(edges.v, edges.u)
    order = np.argsort(np.tile(edges.weight, 2), kind="stable")
    order = order[stable_order(n, here[order])]
    here, there = here[order], there[order]
    slot = np.arange(len(here)) - np.searchsorted(here, here)
    table = np.full((n, width), -1, np.int32)
    table[here[slot < width], slot[slot < width]] = there[slot < width]
    return table
