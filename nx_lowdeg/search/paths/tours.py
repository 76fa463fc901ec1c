"""Limit 2, where the tree is a travelling-salesman path."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ...kernels.oracles import Listed, Oracle
from ...kernels.sorting import stable_order
from ...kernels.trees import kruskal_order
from ...model.edges import Edges, Index, Ints, concat, degrees, distinct, finite, penalised
from ..bound.pricing import Prices
from ..state import State
from ..trees.greedy import grow
from ._linkernighan import Tour

_OFFERS = 7
_SLICE = 400_000  # of work, between looks at the clock


def improve_path(state: State, pool: Edges, work: int) -> None:
    """Lin–Kernighan on one path through all nodes.

    A disconnected graph's components follow one another, joined by pairs that are no edges. The
    path has two ends for nodes of limit 1; any more are left overflowing, for others to repair.
    """
    problem = state.problem
    tour = _first_tour(state, pool)

    def offer() -> None:
        path = tour.path()
        edges = finite(problem.metric.between(path[:-1], path[1:]))
        state.offer(problem.forest_from(edges, state.relaxed))

    def run(step: Callable[[int], bool | None], work: int) -> None:
        for _ in range(-(-work // _SLICE)):
            state.budget.check()
            if step(min(work, _SLICE)):
                return

    try:
        run(tour.run, work // 4)
        offer()
        if state.overflow and np.count_nonzero(problem.limits == 1) <= 2:
            unavoidable = len(problem) - 1 - len(state.tree)
            run(partial(tour.mend, unavoidable=unavoidable), 4 * work)
        run(tour.run, work - work // 4)
    finally:
        offer()


def _first_tour(state: State, pool: Edges) -> Tour:
    problem, penalties = state.problem, state.penalties
    n, metric = len(problem), problem.metric
    oracle = metric.oracle()
    state.budget.check(passes=4)
    nearest = metric.neighbors(np.arange(n, dtype=np.int32), 8 if oracle else 20, penalties)
    pool = distinct(pool, nearest, state.relaxed, state.tree, *_long_range(state))
    limits, ends = np.full(n, 2, np.int32), np.flatnonzero(problem.limits == 1)[:2]
    limits[ends] = 1
    state.budget.check(passes=4)
    paths = grow(replace(problem, limits=limits), pool, penalties, state.budget)
    state.budget.check(passes=4)
    order = _strung_together(paths, state.relaxed, ends, n)
    is_total = oracle is not None and metric.complete and len(state.tree) == n - 1
    if oracle is None:  # distances are dear, so the search keeps to those that are known
        pool = distinct(pool, paths, finite(metric.between(order[:-1], order[1:])))
        oracle = Listed(n, pool.u, pool.v, pool.weight, Oracle())
    cost = penalised(pool, penalties)
    missing = np.inf if is_total else pool.weight.max() + 8 * (np.ptp(cost) or 1.0)
    # The gain criterion wants costs that start at 0, and a shift at every node changes no choice.
    shifted = np.append(penalties - cost.min() / 2, cost.min() / 2)
    fixed = concat(problem.required, Edges(ends, np.full(len(ends), n), np.zeros(len(ends))))
    return Tour(
        np.append(order, np.int32(n)),
        oracle,
        missing,
        shifted,
        _offers(pool, state, has_free_end=len(ends) < 2),
        _table(fixed, n + 1, 2),
        int(state.random.integers(1 << 30)),
    )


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
    sums = np.bincount(np.append(paths.u, paths.v), np.append(paths.v, paths.u) + 1, n)
    neighbors, seen = sums.astype(np.int64).tolist(), bytearray(n)

    def walk(x: int) -> list[int]:
        nodes, previous = [], -1
        while x >= 0 and not seen[x]:
            nodes.append(x)
            seen[x], previous, x = 1, x, neighbors[x] - (previous + 1) - 1
        return nodes

    first, last = (walk(int(ends[i])) if i < len(ends) else [] for i in (0, 1))
    tips = np.flatnonzero(degrees(paths, n) < 2)
    tips = tips[np.argsort(kruskal_order(n, tree.u, tree.v)[0][tips])]
    middle = [x for tip in tips.tolist() for x in walk(tip)]
    return np.array(first + middle + last[::-1], np.int32)


def _offers(pool: Edges, state: State, has_free_end: bool) -> Ints:
    """For each node, the edges that raise the Lagrangian bound least: Helsgaun's alpha-nearness."""
    n, penalties = len(state.problem), state.penalties
    cost = penalised(pool, penalties)
    alpha = Prices(state).of(pool)
    edges = Edges(pool.u, pool.v, alpha + 1e-3 * (cost - cost.min()))
    if has_free_end:
        # Ending at a node forgoes its penalty. Where that is as cheap as an edge, offer it too.
        cheap = np.argsort(penalties, kind="stable")[: max(n // 20, 20)]
        edges = concat(
            edges, Edges(cheap, np.full(len(cheap), n), penalties[cheap] - penalties.min())
        )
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
