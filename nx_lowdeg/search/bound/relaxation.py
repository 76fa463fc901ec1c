"""The Lagrangian relaxation: penalties on nodes in place of their limits.

Penalties only raise costs, so a minimum spanning tree's edges that touch no penalised node never
leave it. Rounds therefore work on a core: the surroundings of the nodes that have been over their
limit, with a pool of candidate edges. Each ends with a minimum spanning tree over all edges, which
turns the core's penalties into a proved bound and adds to the pool what it was missing.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product

import numpy as np

from ...model.budget import Effort
from ...model.edges import (
    NO_EDGES,
    Edges,
    Floats,
    among,
    concat,
    degrees,
    distinct,
    finite,
    penalised,
)
from ...model.forest import Forest, across, holds, sibling_pairs
from ..core import Core
from ..state import State
from ..trees._greedy import capped_kruskal
from ..trees.improve import Improver


class Relaxation:
    def __init__(self, state: State) -> None:
        start = state.start
        self.state, self.problem, self.start = state, state.problem, start
        self.free = np.zeros(len(start), bool)  # nodes whose edges in `start` are not settled
        self.penalties = np.zeros(len(start))
        self.pool = NO_EDGES
        self.core_bound = -np.inf
        self.is_required = among(start.edges, self.problem.required)
        self.hot = start.degrees > self.problem.limits
        if 2 * np.count_nonzero(self.problem.limits == 1) > len(start):
            self._hang_leaves()

    def _hang_leaves(self) -> None:
        """Where most nodes must be leaves, their penalties have too far to climb from 0.

        Start each at what it costs to reach an inner node, over its cheapest edge. This is safe,
        since a leaf's penalty can never lower the bound.
        """
        is_leaf, n = self.problem.limits == 1, len(self.start)
        leaves = np.flatnonzero(is_leaf).astype(np.int32)
        self.pool = self.problem.metric.neighbors(leaves, 4, np.where(is_leaf, np.inf, 0))
        cheapest, edges = np.full(n, np.inf), self.start.edges
        np.minimum.at(cheapest, np.append(edges.u, edges.v), np.tile(edges.weight, 2))
        np.maximum.at(self.penalties, self.pool.u, self.pool.weight - cheapest[self.pool.u])
        self.hot |= is_leaf

    def climb(self, iterations: int, trees: int, step: float) -> None:
        """Raise the penalties on a renewed core. See `Improver.ascend`."""
        self.state.budget.check(passes=1)
        if -np.inf < self.core_bound < self.state.certified:  # the last rounds lost their way
            self.penalties = self.state.penalties.copy()
        self._widen()
        with self.improving() as improver:
            improver.ascend(step, iterations, trees, self.problem.metric.integral)
            if trees and improver.cutoff(False) - improver.bound > 5e-4 * abs(self.state.weight):
                improver.repair()
        core, penalties = improver.core, improver.penalties
        self.penalties[core.nodes] = penalties
        self.hot = self.penalties > 0
        self.hot[core.nodes[core.excess(core.lightest(core.costs(penalties))) > 0]] = True
        settled = self.state.weight - core.edges.weight[improver.tree].sum()
        self.core_bound = settled + improver.bound

    def certify(self) -> float:
        """Prove a bound. Returns how far the core overstated it, for lack of edges."""
        self.state.budget.check(passes=1)
        relaxed = self.state.certify(self.penalties)
        self.hot |= degrees(relaxed, len(self.hot)) > self.problem.limits
        self.pool = concat(self.pool, relaxed[~holds(self.start, relaxed)])
        return self.core_bound - self.state.certified

    def pool_greedy_trees(self, penalties: Floats | None) -> Edges:
        """Pool a few disjoint greedy trees over all edges, and return the first.

        This is for weights under which all nodes want the same few neighbours, so that near
        neighbours make a poor pool.
        """
        problem, state = self.problem, self.state
        state.budget.check(passes=4)
        edges = concat(*problem.metric.edges())
        core = Core.around(problem.required, edges, problem.limits)
        order = np.argsort(penalised(edges, penalties)[core.kept], kind="stable")
        trees = []
        for _ in range(4):
            tree = capped_kruskal(core, order, 4)
            order = order[~tree[order]]
            trees.append(edges[core.kept[tree]])
        self.pool, self.free[:] = concat(self.pool, *trees), True
        state.offer(concat(problem.required, trees[0]))
        return trees[0]

    def guess_penalties(self, greedy: Edges) -> None:
        """The sooner a node filled up in a greedy tree, the more the others wanted it."""
        problem, state, n = self.problem, self.state, len(self.start)
        level = np.full(n, greedy.weight.min())
        np.maximum.at(level, np.append(greedy.u, greedy.v), np.tile(greedy.weight, 2))
        is_full = degrees(concat(problem.required, greedy), n) >= problem.limits
        for top, share in product(np.quantile(greedy.weight, [1, 0.8, 0.65, 0.5]), (1, 0.5)):
            state.budget.check(passes=1)
            state.certify(share * is_full * np.maximum(top - level, 0))
        self.penalties = state.penalties.copy()
        self.hot |= self.penalties > 0

    def _widen(self) -> None:
        """Free the penalised nodes, and pool the edges that they and their neighbours may want."""
        edges, metric, n = self.start.edges, self.problem.metric, len(self.start)
        near = self.hot.copy()
        near[edges.u[self.hot[edges.v]]] = near[edges.v[self.hot[edges.u]]] = True
        if n <= 100 or 2 * near.sum() > n:
            near[:] = True
        new = np.flatnonzero(self.hot & ~self.free)
        self.free |= near if near.all() else self.hot
        v, first, second = sibling_pairs(self.start, new)
        siblings = metric.between(across(self.start, first, v), across(self.start, second, v))
        nearest = metric.neighbors(np.flatnonzero(near).astype(np.int32), 6, self.penalties)
        self.pool = concat(self.pool, finite(siblings), nearest)

    @contextmanager
    def improving(self) -> Iterator[Improver]:
        """An Improver on the current core, whose tree is offered to the state come what may."""
        state, start = self.state, self.start
        best = Forest(len(start), state.tree)
        extra = best.edges[~holds(start, best.edges)]
        loose = self.free[start.edges.u] | self.free[start.edges.v] | ~holds(best, start.edges)
        loose &= ~self.is_required
        settled = start.edges[~loose]
        self.pool = distinct(self.pool, extra, start.edges[loose])
        core = Core.around(settled, self.pool, self.problem.limits)
        edges = self.pool[core.kept]
        improver = Improver(
            core, holds(best, edges), self.penalties[core.nodes], Effort(state.budget), state.random
        )
        try:
            yield improver
        finally:
            state.offer(concat(settled, edges[improver.tree]))
