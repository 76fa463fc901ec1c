"""Proving a tree optimal, or that there is none.

Every allowed edge is priced, and those that reduced costs rule out are dropped. What is left falls
apart into independent parts. Each has a smaller gap than the whole, which rules out more, and so
on; only a part that will not shrink goes to branch-and-cut.
"""

from __future__ import annotations

import heapq
import math
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from ...model.budget import Effort, OutOfWork
from ...model.edges import Edges, Floats, Index, Mask, concat, distinct, groups
from ...model.forest import Forest, holds
from ...model.problem import ROUNDING
from ..bound.pricing import Prices, decided
from ..core import Core
from ..state import State, lagrangian_bound
from ..trees.improve import Improver

PROOF_WORK = 110_000_000  # what "auto" spends on branch-and-cut: about a second
PROOF_EDGES = 30_000_000  # it prices every edge, so "auto" does not try beyond so many


def try_to_prove(state: State, most_nodes: int) -> None:
    """The default's fixed effort at a proof. Without a tree, it is spent on any number of nodes."""
    problem = state.problem
    if problem.metric.n_edges <= PROOF_EDGES and (state.overflow or len(problem) <= most_nodes):
        with suppress(OutOfWork):
            prove(state, PROOF_WORK)


def first_list_size(n: int) -> int:
    return 6 * n + 2000


def prove(state: State, work: float = math.inf) -> None:
    """If too many edges survive the pricing, the cheapest are tried first, and then more."""
    most, effort = first_list_size(len(state.problem)), Effort(state.budget, work)
    while not state.is_done:
        effort.spend(state.problem.metric.n_edges)
        floor = state.certified
        edges, reach = Prices(state).cheapest(most, state.cutoff - floor)
        if reach == math.inf or not _raise_penalties(state, edges, effort):
            _Decomposition(state, edges, floor + reach, effort).run()
            most *= 4


def _raise_penalties(state: State, edges: Edges, effort: Effort) -> bool:
    """Ascend on the priced edges. True if that gained enough for pricing again to pay."""
    pool, core, tree = _core_of(state, edges)
    improver = Improver(core, tree, state.penalties[core.nodes], effort, state.random)
    improver.ascend(1.0, 300, 2, state.problem.metric.integral)
    gap, penalties = state.cutoff - state.certified, np.zeros(len(state.problem))
    penalties[core.nodes] = improver.penalties
    state.offer(concat(state.problem.required, pool[improver.tree]))
    state.certify(penalties)
    return state.is_done or state.cutoff - state.certified < 0.9 * gap


def _core_of(state: State, edges: Edges) -> tuple[Edges, Core, Mask]:
    """The edges with those of the state's trees, as such and as a core, and the best tree."""
    problem, pool = state.problem, distinct(edges, state.tree, state.relaxed)
    core = Core.around(problem.required, pool, problem.limits)
    kept = pool[core.kept]
    return kept, core, holds(Forest(len(problem), state.tree), kept)


@dataclass(order=True)
class _Part:
    priority: tuple[bool, int, int]
    core: Core = field(compare=False)
    edges: Index = field(compare=False)  # positions in the decomposition's edges
    penalties: Floats = field(compare=False)
    bound: float = field(compare=False)
    has_shrunk: bool = field(compare=False)


class _Decomposition:
    """Solves the problem on some edges. A tree with any other weighs `ceiling` or more."""

    def __init__(self, state: State, edges: Edges, ceiling: float, effort: Effort) -> None:
        self.state, self.ceiling, self.effort = state, ceiling, effort
        self.integral = state.problem.metric.integral
        self.edges, core, self.tree = _core_of(state, edges)
        self.is_capped = False  # whether the bound on these edges has passed the ceiling
        self.open: list[_Part] = []
        self.gap = 0.0  # the tree's weight in the open parts, less their bounds
        self._split(core, np.arange(len(self.edges)), state.penalties[core.nodes], True)

    def run(self) -> None:
        while self.open and not (self.state.is_done or self.is_capped):
            part = heapq.heappop(self.open)
            improver = Improver(
                part.core, self.tree[part.edges], part.penalties, self.effort, self.state.random
            )
            if not self._settle(part, improver):
                self.state.prove(self.ceiling)
                return
        if not (self.open or self.state.is_done or self.is_capped):
            self.state.prove(min(self.ceiling, self.state.weight))

    def _settle(self, part: _Part, improver: Improver) -> bool:
        """Solve the part, or replace it by smaller ones. False if it has no tree."""
        core = part.core
        self.gap -= self.edges.weight[part.edges[improver.tree]].sum() - part.bound

        def report(bound: float) -> bool:
            if (self.tree[part.edges] != improver.tree).any():
                self.tree[part.edges] = improver.tree
                self.state.offer(concat(self.state.problem.required, self.edges[self.tree]))
            weight = self.edges.weight[self.tree].sum() + self.state.problem.required.weight.sum()
            here = core.edges.weight[improver.tree].sum() - max(bound, part.bound)
            margin = ROUNDING * abs(weight) / 4
            proved = weight - self.gap - max(here, 0) - margin
            self.state.prove(min(self.ceiling, proved))
            self.is_capped = proved >= self.ceiling
            return self.state.is_done or self.is_capped

        if not part.has_shrunk:
            from .branch import BranchAndCut  # most calls never need to import HiGHS

            search = BranchAndCut(improver, self.integral, report)
            try:
                search.run()
            finally:
                report(search.bound)
            return not core.overflow(improver.tree)
        try:
            improver.ascend(0.3, min(20 + core.n_pieces, 300), 2, self.integral)
        finally:
            report(part.bound)
        costs = core.costs(improver.penalties)
        relaxed = core.lightest(costs)
        slack = improver.cutoff(self.integral) - self._bound(core, improver.penalties, relaxed)
        if slack > 0:
            useless, certain = decided(core, costs, relaxed, slack)
            rest = core.narrowed(improver.tree | ~useless, improver.tree & certain)
            has_shrunk = 150 < len(rest.edges) < 0.8 * len(core.edges)
            self._split(rest, part.edges[rest.kept], improver.penalties[rest.nodes], has_shrunk)
        else:
            report(math.inf)
        return True

    def _split(self, core: Core, edges: Index, penalties: Floats, has_shrunk: bool) -> None:
        label = core.parts()
        over = core.excess(self.tree[edges]) > 0
        unsettled = np.zeros(len(label), bool)
        unsettled[label[~self.tree[edges] | over[core.u] | over[core.v]]] = True
        at = np.flatnonzero(unsettled[label])
        for group in groups(label[at]):
            self.effort.spend(20_000)
            part, ids = Core(core.edges[at[group]], core.piece, core.room), edges[at[group]]
            tolls = penalties[part.nodes] * part.contested()
            bound = self._bound(part, tolls, part.lightest(part.costs(tolls)))
            improver = Improver(part, self.tree[ids], tolls, self.effort, self.state.random)
            cutoff = improver.cutoff(self.integral)
            if bound < cutoff:
                self.gap += part.edges.weight[improver.tree].sum() - bound
                priority = cutoff < math.inf, len(ids), int(ids[0])
                smaller = has_shrunk or len(ids) < 0.8 * len(edges)
                heapq.heappush(self.open, _Part(priority, part, ids, tolls, bound, smaller))

    @staticmethod
    def _bound(core: Core, penalties: Floats, relaxed: Mask) -> float:
        degree = core.excess(relaxed) + core.room
        return lagrangian_bound(core.edges.weight[relaxed], penalties, degree, core.room)
