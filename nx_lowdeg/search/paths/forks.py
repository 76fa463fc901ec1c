"""Limits near 2, where the tree is long chains between a few forks and loose ends."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ...kernels.threads import for_slices
from ...model.budget import Effort
from ...model.edges import Edges, Floats, Index, Mask, among, concat
from ..core import Core
from ..trees._greedy import capped_kruskal
from ..trees.greedy import join
from ..trees.improve import Improver
from . import tuning as tuned
from ._crossover import entropies
from ._forks import Forks
from ._grafting import Orchard
from .bound import HeldKarp, lightest_at_each
from .candidates import disliked, table
from .regions import regions


class ForkSearch:
    """Works on the likeliest edges, which it keeps in that order, and on those of its `tree`.

    That tree may overflow where the state's does not: a little overflow is sooner mended than a
    poor shape.
    """

    def __init__(self, bound: HeldKarp) -> None:
        self.state, self.scale, self.tree = bound.state, bound.scale, bound.state.tree
        self.state.budget.check(passes=4)
        ranked = disliked(bound)
        order = np.argsort(ranked.weight, kind="stable")
        likely = lightest_at_each(ranked, ranked.weight, len(self.scale), tuned.FORK_OFFERS)
        order = order[likely[order]]
        self.likely, self.dislike = bound.pool[order], ranked.weight[order]

    def plant(self) -> None:
        """Start from a greedy tree of the likeliest edges."""
        with self._improving() as improver:
            improver.tree = _greedy(improver.core, np.arange(len(improver.tree)))

    def repair(self) -> None:
        """Lead overflow away over any distance, with a change of shape wherever that sticks.

        What is left then is cut off and joined to any free port, or else the state's tree must do.
        """
        state, problem = self.state, self.state.problem
        for turn in range(tuned.REPAIRS):
            if turn:
                self.evolve(tuned.LEAST_POPULATION)
            with self._improving() as improver:
                improver.repair(improver.tree.astype(float))
            if not problem.overflow(self.tree):
                return
        core = Core.around(problem.required, self.tree, problem.limits)
        forest = self.tree[core.kept[capped_kruskal(core, np.arange(len(core.u)), 2)]]
        state.offer(join(problem, concat(problem.required, forest), self.tree))
        self.tree = state.tree

    def evolve(self, size: int) -> None:
        """Breed a population of this size in each region in turn."""
        with self._improving() as whole:
            core, scale = whole.core, self.scale[whole.core.nodes]
            dislike = np.pad(self.dislike, (0, len(self.tree)), "edge")[core.kept]
            near = table(Edges(core.u, core.v, dislike), len(scale), tuned.offers(len(scale)))[0]
            for inside in regions(
                near, tuned.fork_region_nodes(len(scale)), tuned.FORK_RINGS, whole.random
            ):
                free = inside[core.u] & inside[core.v]
                part = core.narrowed(free, whole.tree & ~free)
                if len(part.kept):
                    tree, penalties = whole.tree[part.kept], whole.penalties[part.nodes]
                    improver = Improver(part, tree, penalties, whole.effort, whole.random)
                    _breed(
                        improver, _founders(improver, dislike[part.kept], scale[part.nodes], size)
                    )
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
    """It spans, by overflowing where it must."""
    return capped_kruskal(core, np.argsort(priority, kind="stable"), 4)


def _founders(improver: Improver, dislike: Floats, scale: Floats, size: int) -> Mask:
    """The improver's tree and random greedy ones, each at a local optimum."""
    core, trees = improver.core, np.tile(improver.tree, (size, 1))
    noise = improver.random.random(trees.shape) * np.linspace(*tuned.FORK_NOISE, size)[:, None]
    work = tuned.DESCENT_WORK * len(scale)

    def found(i: int, _: int) -> None:
        tree = _greedy(core, dislike + noise[i]) if i else trees[0]
        search = Forks(core, tree, improver.penalties, scale)
        while not search.descend(min(work, tuned.SLICE)) and search.work < work:
            improver.effort.budget.check()
        trees[i] = search.tree()
        improver.effort.budget.check()

    for_slices(found, 0, size, 1)
    return trees


def _breed(improver: Improver, trees: Mask) -> None:
    """Until the trees have no more to give one another. Their best parts go to the improver."""
    random, size, idle = improver.random, len(trees), 0
    orchard = Orchard(improver.core, trees, entropies(size), int(random.integers(1 << 30)))
    work = tuned.FORK_BREEDING_WORK * size * len(improver.core.room)
    while idle < tuned.IDLE and orchard.work < work and improver.effort.budget.remaining > 0:
        mothers = random.permutation(size).astype(np.int32)
        changed = sum(
            orchard.breed(mothers[i : i + tuned.BROOD + 1], tuned.CHILDREN)
            for i in range(0, size - 1, tuned.BROOD)
        )
        idle = 0 if changed else idle + 1
    for tree in trees[
        np.argsort((trees * improver.core.edges.weight).sum(axis=1), kind="stable")[: tuned.MERGED]
    ]:
        improver.merge(tree)
