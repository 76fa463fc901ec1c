"""The Lagrangian relaxation, with penalties on nodes in place of their limits.

Penalties only raise costs, so a minimum spanning tree's edges that touch no penalised node never
leave it. Rounds therefore work on a core: the surroundings of the nodes that have been over their
limit, with a pool of candidate edges. Each ends with a minimum spanning tree over all edges, which
turns the core's penalties into a proved bound and adds to the pool what it was missing.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from ...model.budget import Effort
from ...model.edges import NO_EDGES, Floats, Mask, among, concat, degrees, finite, union
from ...model.forest import Forest, across, holds, sibling_pairs
from ..core import Core
from ..dual.ascent import Ascent
from ..dual.candidates import candidates
from ..primal.improve import Improver
from ..state import State


@dataclass(frozen=True)
class RelaxationParameters:
    """
    Attributes
    ----------
    whole_share
        If this share of the nodes is penalised at first, all are freed, which saves a pass. Once
        that pass is made, it takes five times the share.
    discount
        Try the flow's duals as they are, and then up to twice more, each time multiplied by this.
        A tree can often pass degree along for less than the distance.
    rim_neighbors
        The candidates of a full node beside a penalised one. With fewer, a second round is needed.
    round_work
        The work that a round spends on candidates and its bound, for each node and pooled edge.
    proof_part
        With more edges in doubt in one part, a try at a proof would seldom finish.
    """

    whole_share: float = 0.04
    discount: float = 0.75
    rim_neighbors: int = 8
    round_work: int = 75
    proof_part: int = 5000


PARAMETERS = RelaxationParameters()


class Relaxation:
    def __init__(self, state: State) -> None:
        start = state.start
        self.state, self.problem, self.start = state, state.problem, start
        self.free = np.zeros(len(start), bool)  # nodes whose edges in `start` are not settled
        self.penalties = state.penalties
        self.pool = NO_EDGES  # in canonical form
        self.is_required = among(start.edges, self.problem.required)
        self.hot = (start.degrees > self.problem.limits) | (self.penalties > 0)
        self.violation = self.problem.violation(state.relaxed)  # of the last tree over all edges
        self.leaves, self.leaf_penalty = np.empty(0, np.int32), 0.0
        self.edges = self.settled = NO_EDGES  # the current core's, and those contracted in it
        self.settled_weight, self.effort = 0.0, Effort(state.budget)
        self._hang_leaves()

    def _hang_leaves(self) -> None:
        """Give the nodes that must be leaves a penalty so high that each takes one edge, its best.

        That can only raise the bound, and it leaves the ascent to the other nodes. The same goes
        for nodes whose limit the required edges use up.
        """
        problem, start = self.problem, self.start
        is_leaf = problem.limits <= np.maximum(degrees(problem.required, len(start)), 1)
        self.leaves = np.flatnonzero(is_leaf & (start.degrees > 0)).astype(np.int32)
        if len(self.leaves):
            stems = problem.metric.candidates(self.leaves, 1, np.where(is_leaf, np.inf, 0))
            least = start.edges.weight.min()
            reach = np.ptp(start.edges.weight) + 2 * (stems.weight.max(initial=least) - least)
            self.leaf_penalty = float(reach or abs(least) or 1.0)
            self.hot[self.leaves] = True
            self._lift_leaves()

    def _lift_leaves(self) -> None:
        """Until an edge to a leaf is dearer than any that the other nodes need among themselves."""
        if len(self.leaves):
            self.penalties[self.leaves] = 0
            self.penalties[self.leaves] = 2 * (self.leaf_penalty + self.penalties.max())

    def start_from(self, duals: Floats) -> bool:
        """Take the best share of these as the penalties. False if none raises the bound."""
        state, own = self.state, self.penalties
        best, chosen = state.certified, own
        for share in (1.0, PARAMETERS.discount, PARAMETERS.discount * PARAMETERS.discount):
            state.budget.check(passes=1)
            self.penalties = share * duals
            self._lift_leaves()
            bound = self.problem.lagrangian_value(state.certify(self.penalties), self.penalties)
            if bound > best:
                best, chosen = bound, self.penalties
            elif chosen is not own:
                break
        self.penalties = chosen
        self.hot |= chosen > 0
        return chosen is not own

    def go_back(self) -> None:
        """To the penalties of the best bound."""
        self.penalties = self.state.penalties
        self._lift_leaves()
        self.hot |= self.penalties > 0

    def certify(self, ascent: Ascent) -> float:
        """Prove the ascent's bound. Returns how far the core overstated it, for lack of edges."""
        self.penalties[ascent.core.nodes] = ascent.penalties
        self._lift_leaves()
        self.state.budget.check(passes=1)
        relaxed = self.state.certify(self.penalties)
        excess = degrees(relaxed, len(self.hot)) - self.problem.limits
        self.hot = (self.penalties > 0) | (excess > 0)
        self.violation = int(excess[excess > 0].sum())
        self.pool = union(self.pool, relaxed[~holds(self.start, relaxed)])
        proved = self.problem.lagrangian_value(relaxed, self.penalties)
        return max(self.settled_weight + ascent.bound - proved, 0.0)

    def is_near_a_proof(self) -> bool:
        """Whether the pool's edges that the gap leaves in doubt fall into parts of a fair size."""
        state, problem = self.state, self.problem
        if len(self.pool) <= PARAMETERS.proof_part:
            return True
        core = Core.around(problem.required, union(self.pool, state.relaxed), problem.limits)
        costs, slack = core.costs(state.penalties[core.nodes]), state.cutoff - state.certified
        useless, certain = core.decided(core.lightest(costs), costs, costs, slack)
        parts = core.narrowed(~useless, certain).parts()
        return bool(np.bincount(parts).max(initial=0) <= PARAMETERS.proof_part)

    def widen(self) -> None:
        """Free the penalised nodes, and pool the edges that they and their neighbours may want."""
        state, start, n = self.state, self.start, len(self.start)
        is_first, is_new = not len(self.pool), self.hot & ~self.free
        share = PARAMETERS.whole_share * (1 if is_first else 5)
        is_whole = n <= 100 or max(int(self.hot.sum()), self.violation) > share * n
        nodes = np.flatnonzero(self.hot | is_whole).astype(np.int32)
        self.free[nodes], is_new[self.leaves] = True, False
        nearest = candidates(state, nodes, self.penalties)
        self.pool = nearest if is_first else union(self.pool, nearest)
        if is_first and not is_whole:
            self._surround()
        else:
            v, first, second = sibling_pairs(start, np.flatnonzero(is_new))
            pairs = across(start, first, v), across(start, second, v)
            self.pool = union(self.pool, finite(self.problem.metric.between(*pairs)))

    def _surround(self) -> None:
        """Free the full nodes in the pool too, and pool what the other nodes could ever want.

        Whatever the penalties on the free nodes, an edge between two others can only be in the
        tree if it is in the minimum spanning forest of the others.
        """
        state, start, ends = self.state, self.start, np.append(self.pool.u, self.pool.v)
        is_full = (start.degrees[ends] >= self.problem.limits[ends]) & ~self.free[ends]
        full = np.unique(ends[is_full])
        self.free[full] = True
        state.budget.check(passes=2)
        rest = self.problem.metric.spanning_tree(np.where(self.free, np.inf, 0))
        nearest = candidates(state, full, self.penalties, PARAMETERS.rim_neighbors)
        self.pool = union(self.pool, nearest, rest[~holds(start, rest)])

    def new_core(self) -> Improver:
        """Contract the settled edges, and return an Improver that starts from the state's tree."""
        state, start = self.state, self.start
        loose = self.free.take(start.edges.u) | self.free.take(start.edges.v)
        best, extra = start, NO_EDGES
        if state.tree is not start.edges:
            best = Forest(len(start), state.tree)
            extra = best.edges[~holds(start, best.edges)]
            loose |= ~holds(best, start.edges)
        loose &= ~self.is_required
        self.settled = start.edges[~loose]
        self.pool = union(self.pool, extra, start.edges[loose])
        self.settled_weight = float(self.settled.weight.sum())
        core = Core.around(self.settled, self.pool, self.problem.limits)
        self.edges = self.pool[core.kept]
        self.effort.spend(PARAMETERS.round_work * (len(self.pool) + len(start)))
        tree, penalties = holds(best, self.edges), self.penalties[core.nodes]
        return Improver(core, tree, penalties, self.effort, state.random)

    @contextmanager
    def offering(self, improver: Improver) -> Iterator[None]:
        """Offer the improver's tree at the end of the block, even if the time runs out."""
        state, before = self.state, improver.tree

        def is_enough(tree: Mask) -> bool:
            if improver.core.violation(tree):
                return False
            weight = self.settled_weight + float(self.edges.weight.compress(tree).sum())
            state.announce(weight)
            return state.slack > 0 and weight < state.bound + state.slack

        if state.slack or state.budget.listener is not None:
            improver.is_enough = is_enough
        try:
            yield
        finally:
            if improver.tree is not before:
                state.offer(concat(self.settled, self.edges[improver.tree]))
