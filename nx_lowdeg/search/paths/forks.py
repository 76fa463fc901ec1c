"""Limits near 2, where the tree is long chains between a few forks and loose ends."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ...kernels.threads import for_slices
from ...model.budget import Effort
from ...model.edges import Edges, Floats, among, concat
from ..core import Core
from ..trees.improve import Improver
from . import tuning as tuned
from ._forks import Forks
from .bound import HeldKarp, lightest_at_each
from .candidates import disliked, table
from .regions import regions


class ForkSearch:
    """Works on the likeliest edges, which it keeps in that order, and on those of the best tree."""

    def __init__(self, bound: HeldKarp) -> None:
        self.state, self.scale = bound.state, bound.scale
        self.state.budget.check(passes=4)
        ranked = disliked(bound)
        order = np.argsort(ranked.weight, kind="stable")
        likely = lightest_at_each(ranked, ranked.weight, len(self.scale), tuned.FORK_OFFERS)
        self.likely = bound.pool[order[likely[order]]]

    def plant(self) -> None:
        """A first tree, from that of the bound."""
        with self._improving() as improver:
            improver.repair(np.zeros(len(improver.tree)))

    def improve(self, work: int) -> None:
        """Search each region in turn, for so much work a node."""
        with self._improving() as whole:
            core, scale = whole.core, self.scale[whole.core.nodes]
            ranked = Edges(core.u, core.v, np.arange(len(core.u)))
            near = table(ranked, len(scale), tuned.FORK_OFFERS + 1)[0]
            size = tuned.fork_region_nodes(len(scale))
            for inside in regions(near, size, tuned.FORK_RINGS, whole.random):
                free = inside[core.u] & inside[core.v]
                part = core.narrowed(free, whole.tree & ~free)
                if len(part.kept):
                    tree, penalties = whole.tree[part.kept], whole.penalties[part.nodes]
                    improver = Improver(part, tree, penalties, whole.effort, whole.random)
                    _search(improver, scale[part.nodes], work * len(part.nodes))
                    whole.tree[part.kept] = improver.tree

    @contextmanager
    def _improving(self) -> Iterator[Improver]:
        state, problem = self.state, self.state.problem
        state.budget.check(passes=4)
        edges = concat(self.likely, state.tree[~among(state.tree, self.likely)])
        core = Core.around(problem.required, edges, problem.limits)
        edges, penalties = edges[core.kept], state.penalties[core.nodes]
        tree = among(edges, state.tree)
        improver = Improver(core, tree, penalties, Effort(state.budget), state.random)
        try:
            yield improver
        finally:
            state.offer(concat(problem.required, edges[improver.tree]))


def _search(improver: Improver, scale: Floats, work: int) -> None:
    """Independent searches from the same tree, of which the best parts are merged."""
    seeds = improver.random.integers(1 << 30, size=tuned.FORK_LANES).tolist()
    lanes = [Forks(improver.core, improver.tree, improver.penalties, scale, seed) for seed in seeds]

    def run(lane: int, _: int) -> None:
        search, check = lanes[lane], improver.effort.budget.check
        while not search.descend(tuned.SLICE):
            check()
        goal = search.work + work // len(lanes)
        while search.work < goal:
            check()
            search.kick(min(goal - search.work, tuned.SLICE))

    for_slices(run, 0, len(lanes), 1)
    for search in lanes:
        improver.merge(search.tree())
