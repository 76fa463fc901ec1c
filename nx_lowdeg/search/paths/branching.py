"""Limits near 2, where the tree is long paths between a few branch vertices and leaves.

This is the genetic algorithm of `population`, with its local search and its crossover carried over
from tours to trees.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ...kernels.threads import for_slices
from ...model.budget import SLICE, Effort
from ...model.edges import Edges, Floats, Index, Mask, among, concat
from ..core import Core
from ..primal._greedy import capped_kruskal
from ..primal.greedy import join
from ..primal.improve import PARAMETERS as IMPROVER, Improver
from ._crossover import entropies
from ._exchanges import Exchanges
from ._treecrossover import TreePopulation
from .bound import HeldKarp, lightest_at_each
from .candidates import PARAMETERS as RANKING, ranked_edges, table, width
from .population import PARAMETERS as POPULATION
from .regions import regions

REGION_NODES = 1000  # Each child costs a pass over its region, so these are smaller than a tour's.


class BranchingSearch:
    """Works on the likeliest edges, which it keeps in that order, and on those of its `tree`.

    That tree may violate limits where the state's does not, since a few violations are sooner
    mended than a poor shape.
    """

    def __init__(self, bound: HeldKarp) -> None:
        self.state, self.scale, self.tree = bound.state, bound.scale, bound.state.tree
        self.state.budget.check(passes=4)
        ranked = ranked_edges(bound)
        order = np.argsort(ranked.weight, kind="stable")
        likely = lightest_at_each(ranked, ranked.weight, len(self.scale), RANKING.width)
        order = order[likely[order]]
        self.likely, self.rank = bound.pool[order], ranked.weight[order]

    largest_population = 150

    @property
    def population_size(self) -> int:
        """A member costs some three times what a tour does."""
        n = len(self.scale)
        size = min(n // 8, 40, 60_000 // n + 8, 500_000 // n)
        return max(round(self.state.effort_share * size), POPULATION.least)

    def start_greedily(self) -> None:
        """Start from a greedy tree of the likeliest edges."""
        with self._improving() as improver:
            improver.tree = _greedy(improver.core, np.arange(len(improver.tree)))

    def repair(self) -> None:
        """Lead violations away over any distance, with a change of shape wherever that sticks.

        What is left then is cut off and joined to any node that is not full.
        """
        state, problem = self.state, self.state.problem
        for turn in range(IMPROVER.repair_turns):
            if turn:
                self.evolve(POPULATION.least)
            with self._improving() as improver:
                improver.repair(improver.tree.astype(float))
            if not problem.violation(self.tree):
                return
        core = Core.around(problem.required, self.tree, problem.limits)
        forest = self.tree[core.kept[capped_kruskal(core, np.arange(len(core.u)), 2)]]
        state.offer(join(problem, concat(problem.required, forest), self.tree))
        self.tree = state.tree

    def evolve(self, size: int) -> None:
        """Evolve a population of this size in each region in turn."""
        with self._improving() as whole:
            core, scale = whole.core, self.scale[whole.core.nodes]
            rank = np.pad(self.rank, (0, len(self.tree)), "edge")[core.kept]
            near = table(Edges(core.u, core.v, rank), len(scale), width(len(scale)))[0]
            for inside in regions(near, max(REGION_NODES, len(scale) // 300), whole.random):
                free = inside[core.u] & inside[core.v]
                part = core.narrowed(free, whole.tree & ~free)
                if len(part.kept):
                    tree, penalties = whole.tree[part.kept], whole.penalties[part.nodes]
                    improver = Improver(part, tree, penalties, whole.effort, whole.random)
                    members = _initial_members(improver, rank[part.kept], scale[part.nodes], size)
                    _recombine(improver, members)
                    whole.tree[part.kept] = improver.tree

    @contextmanager
    def _improving(self) -> Iterator[Improver]:
        state, problem = self.state, self.state.problem
        state.budget.check(passes=4)
        edges = concat(self.likely, self.tree[~among(self.tree, self.likely)])
        core = Core.around(problem.required, edges, problem.limits)
        edges, penalties = edges[core.kept], state.penalties[core.nodes]
        tree = among(edges, self.tree)
        improver = Improver(core, tree, penalties, Effort(state.budget), state.random)
        try:
            yield improver
        finally:
            self.tree = concat(problem.required, edges[improver.tree])
            state.offer(self.tree)


def _greedy(core: Core, priority: Floats | Index) -> Mask:
    """It spans, by violating limits where it must."""
    return capped_kruskal(core, np.argsort(priority, kind="stable"), 4)


def _initial_members(improver: Improver, rank: Floats, scale: Floats, size: int) -> Mask:
    """The improver's tree and random greedy ones, each at a local optimum."""
    core, trees = improver.core, np.tile(improver.tree, (size, 1))
    noise = improver.random.random(trees.shape)
    work = POPULATION.work * len(scale)

    def make(i: int, _: int) -> None:
        tree = _greedy(core, rank + noise[i]) if i else trees[0]
        search = Exchanges(core, tree, improver.penalties, scale)
        while not search.descend(min(work, SLICE)) and search.work < work:
            improver.effort.budget.check()
        trees[i] = search.tree()
        improver.effort.budget.check()

    for_slices(make, 0, size, 1)
    return trees


def _recombine(improver: Improver, trees: Mask) -> None:
    """Until the trees have no more to give one another. Their best parts go to the improver."""
    random, size, idle, batch = improver.random, len(trees), 0, 16  # Ctrl-C waits for a batch.
    population = TreePopulation(
        improver.core, trees, entropies(size), int(random.integers(1 << 30))
    )
    work = 3 * POPULATION.work * size * len(improver.core.residual)
    while (
        idle < POPULATION.patience
        and population.work < work
        and improver.effort.budget.remaining > 0
    ):
        order = random.permutation(size).astype(np.int32)
        changed = sum(
            population.recombine(order[i : i + batch + 1], POPULATION.children)
            for i in range(0, size - 1, batch)
        )
        idle = 0 if changed else idle + 1
    weights = (trees * improver.core.edges.weight).sum(axis=1)
    for lightest in np.argsort(weights, kind="stable")[: POPULATION.least]:
        improver.merge(trees[lightest])
