"""Held and Karp's bound [1] for paths, tightened by blossom inequalities.

At limit 2 nearly every node gets a penalty, so nothing can be contracted. The ascent runs on the
most promising edges of a candidate set instead. A minimum spanning tree over all edges proves the
bound, and shows what the set was missing. Progress is measured against the *rise* of the bound.

About half of the gap that penalties leave comes from odd cycles of half-edges. So the last phases
separate the blossom inequalities that the averaged values violate, and give them multipliers too.
This is known as relax-and-cut.

References
----------
.. [1] M. Held and R. M. Karp, "The traveling-salesman problem and minimum spanning trees: Part II",
   Mathematical Programming 1 (1971), 6-25.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...kernels.boruvka import minimum_forest
from ...kernels.sets import components
from ...kernels.sorting import smallest
from ...model.budget import Effort
from ...model.edges import Edges, Floats, Mask, among, concat, degrees, distinct
from ...proof.blossoms import certify_blossoms
from ...proof.pricing import ReducedCosts
from ...proof.validity import HUGE
from ..core import Core
from ..dual.ascent import PARAMETERS as ASCENT
from ..dual.blossoms import WEAKEST, find_blossoms
from ..dual.candidates import candidates
from ..dual.groups import Groups
from ..dual.multipliers import Multipliers
from ..dual.start import flattened
from ..dual.subgradient import HIGHEST, Averages, Dual, Phase, StepRule, ascend, noise_table
from ..infeasible.certificates import find_certificate
from ..state import State


@dataclass(frozen=True)
class BoundParameters:
    """Step sizes are relative to `Core.scale`.

    Attributes
    ----------
    neighbors, active
        For each node: the edges that join the candidates, and those that the ascent works on. More
        make each step dearer, and fewer need more phases.
    steps
        In a phase, during which the step size halves.
    adaptation
        As in `StepRule`.
    hub, last_size
        A node with more excess than `hub` shows that many nodes want the same few neighbours. Then
        the costs get noise, and the phases go on down to this step size.
    good_pool
        The pool gets new candidates if the edges that it lacks cost this share of the rise.
    group_size
        A group's step beside its nodes'.
    cut_phases, first_cut_size
        Each of these phases finds new blossoms, with steps that fall from this size to `last_size`.
        Twice as many narrow the gap by about a tenth.
    cut_size
        A blossom's step beside its nodes'. A longer one overshoots where many overlap.
    handle
        The most nodes in a blossom's handle. Larger ones cost more time than they gain.
    pricing_work
        The distances for each node that proving their bound may cost. Otherwise they only guide.
    """

    neighbors: int = 6
    active: int = 4
    steps: int = 40
    adaptation: float = 0.06
    hub: int = 8
    last_size: float = 0.004
    good_pool: float = 0.007
    most_phases: int = 30
    group_size: float = 0.25
    cut_phases: int = 12
    first_cut_size: float = 0.2
    cut_size: float = 0.3
    handle: int = 40
    pricing_work: int = 3000


PARAMETERS = BoundParameters()


class HeldKarp:
    """`values` says how often each `active` edge was in the last phase's trees."""

    def __init__(self, state: State) -> None:
        self.state, problem, n = state, state.problem, len(state.problem)
        self.nodes, self.noise = np.arange(n, dtype=np.int32), noise_table(state.random)
        self.piece = components(n, problem.required.u, problem.required.v)[1]
        self.residual = problem.limits - degrees(problem.required, n)
        self.is_whole = problem.metric.n_edges <= PARAMETERS.active * n + 600
        state.budget.check(passes=2)
        near = concat(*problem.metric.edges()) if self.is_whole else self._candidates(np.zeros(n))
        self.pool = self._open(distinct(near, state.start.edges))
        core = Core(self.pool, self.nodes, self.residual)
        self.scale = np.full(n, core.unit)
        self.scale[core.nodes] = core.scale
        self.pool = self._open(distinct(self.pool, state.tree, state.relaxed))
        self.active, self.values = self.pool, np.zeros(len(self.pool))
        self.dual = self._dual(Groups.none(n))

    def raise_penalties(self) -> None:
        """Run phases from the state's penalties, halving the step size after each that settles."""
        state, p, n = self.state, PARAMETERS, len(self.nodes)
        start, lightest = state.start.edges, state.start.edges.weight.sum()
        groups = Groups.nested(start, self.scale, np.ones(n, bool), p.group_size, start.weight)
        self.dual, is_hurried = self._dual(groups), state.budget.hurry()
        size, last_size, best = 1.0, ASCENT.trusted_size, state.certified
        rule = StepRule(lead=0.0, adaptation=p.adaptation)
        for turn in range(p.most_phases):
            found = self._run(rule, Phase(p.steps, size, size / 2, p.steps // 2), is_hurried)
            penalties = found.penalties - found.penalties.min()  # Raising all alike never helps.
            tree = concat(state.problem.required, self.active[found.tree])
            relaxed = state.certify(penalties)
            claimed = state.problem.lagrangian_value(tree, penalties)
            proved = state.problem.lagrangian_value(relaxed, penalties)
            if self._has_hub(tree):
                rule, last_size = replace(rule, noise=ASCENT.noise), p.last_size
            rise = max(state.certified - lightest, 0)
            lacks_edges = not self.is_whole and claimed - proved > p.good_pool * rise
            if lacks_edges and self._has_hub(relaxed):
                self._flatten(penalties, proved)
            if state.is_done or is_hurried() or (size < last_size and not lacks_edges):
                break
            # A phase has settled unless it gained much for its step size.
            gain, best = (claimed if lacks_edges else proved) - best, max(proved, best)
            if turn and gain > size**2 / 4 * max(claimed - lightest, 0):
                if find_certificate(state, quickly=False):  # Where no tree fits, no phase settles.
                    return
            elif size >= last_size:
                size /= 2
            if not self.is_whole:
                state.budget.check(passes=2)
                fresh = [self._candidates(penalties)] if lacks_edges or not rise else []
                self.pool = self._open(distinct(self.pool, relaxed, *fresh))
                self._activate(penalties, found.cuts, relaxed, *fresh)
        find_certificate(state, quickly=False)

    def _has_hub(self, tree: Edges) -> bool:
        excess = degrees(tree, len(self.nodes)) - self.state.problem.limits
        return bool(excess.max() > PARAMETERS.hub)

    def _flatten(self, penalties: Floats, value: float) -> None:
        """Lower the penalties of a cluster that has risen so far that others take all its nodes."""
        state = self.state
        state.budget.check(passes=2)
        lowered = flattened(state.problem.metric, penalties)
        if state.problem.lagrangian_value(state.certify(lowered), lowered) > value:
            self.dual.nodes.value[:] = lowered

    def add_blossoms(self, is_hurried: Callable[[], bool]) -> None:
        """Raise the bound with blossoms, which also brings the edges' values nearer to 0 and 1."""
        state, p, n = self.state, PARAMETERS, len(self.nodes)
        self.dual = dual = self._dual(Groups.none(n))
        penalties, cuts, before = state.penalties, np.empty(0), (self.active, self.values)
        salt = state.random.integers(1 << 40, size=n).astype(float)
        sizes = np.geomspace(p.first_cut_size, p.last_size, p.cut_phases + 1).round(6).tolist()
        rule = StepRule(momentum=0.9, lead=0.1)
        for turn in range(p.cut_phases):
            state.budget.check(passes=4)
            if turn:
                cuts = self._separate(cuts, salt)
            if turn % 3 == 0:
                self._activate(penalties, cuts)
            penalties, cuts, *_ = self._run(
                rule, Phase(p.steps // 2, sizes[turn], sizes[turn + 1], 0)
            )
            if not np.append(penalties, cuts).max() < HUGE / (n + len(cuts)):  # No tree may fit.
                self.active, self.values = before
                return
            if is_hurried():
                break
        if state.problem.metric.pricing_work <= p.pricing_work * n:
            guess, multipliers = self._lightest(penalties, cuts)[1], np.append(penalties, cuts)
            guess = concat(state.problem.required, guess)
            certify_blossoms(state, dual.blossoms, multipliers, guess, 40 * n, Effort(state.budget))

    def _dual(self, groups: Groups) -> Dual:
        state, n = self.state, len(self.nodes)
        nodes = Multipliers.start(state.penalties, self.scale)
        low, high = np.zeros(n), np.full(n, HIGHEST)
        return Dual(self.active, self.piece, self.residual, nodes, groups, low, high)

    def _run(self, rule: StepRule, phase: Phase, is_hurried: Callable[[], bool] = bool) -> Averages:
        self.state.budget.check(passes=1)
        found = ascend(self.dual, rule, phase, Effort(self.state.budget), self.noise, is_hurried)
        self.values = found.values
        return found

    def _separate(self, cuts: Floats, salt: Floats) -> Floats:
        """Drop the blossoms without a multiplier, and add violated ones. `cuts` follows suit."""
        dual, p = self.dual, PARAMETERS
        keep = dual.cuts.value > 0
        known = dual.blossoms.only(keep)
        found = find_blossoms(dual.edges, self.values, dual.residual, WEAKEST, p.handle)
        found = found.only(~np.isin(found.fingerprints(salt), known.fingerprints(salt)))
        scale = p.cut_size * found.sums(self.scale) / np.diff(found.first)
        dual.blossoms = known.joined(found)
        dual.cuts = dual.cuts.only(keep).joined(Multipliers.start(np.zeros(len(found)), scale))
        return np.append(cuts[keep], np.zeros(len(found)))

    def _activate(self, penalties: Floats, cuts: Floats, *others: Edges) -> None:
        """Work on the edges in use, these others, and each node's of least reduced cost."""
        problem, pool = self.state.problem, self.pool
        costs, tree = self._lightest(penalties, cuts)
        whole = concat(problem.required, tree)
        tree_costs = np.append(problem.required.weight, costs[among(pool, tree)])
        reduced = costs - ReducedCosts(problem, penalties, whole, tree_costs).replaced(pool)
        is_active = lightest_at_each(pool, reduced, len(penalties), PARAMETERS.active)
        is_active |= among(pool, concat(self.active[self.values > 0], tree, *others))
        self.active = self.dual.edges = pool[is_active]
        self.values = np.zeros(len(self.active))

    def _lightest(self, penalties: Floats, cuts: Floats) -> tuple[Floats, Edges]:
        """The pool's costs, and its lightest tree beyond the required edges, in its order."""
        pool, piece = self.pool, self.piece
        costs = self.dual.blossoms.costs(pool, np.append(penalties, cuts))
        return costs, pool[np.sort(minimum_forest(len(piece), piece[pool.u], piece[pool.v], costs))]

    def _candidates(self, penalties: Floats) -> Edges:
        return candidates(self.state, self.nodes, penalties, PARAMETERS.neighbors)

    def _open(self, edges: Edges) -> Edges:
        """Those that the required edges leave a use for."""
        if not len(self.state.problem.required):
            return edges
        return edges[self.piece[edges.u] != self.piece[edges.v]]


def lightest_at_each(edges: Edges, costs: Floats, n: int, count: int) -> Mask:
    """The edges that are among the `count` cheapest at one of their ends."""
    marked = smallest(np.append(edges.u, edges.v), np.tile(costs, 2), np.full(n, count, np.int32))
    return marked[: len(edges)] | marked[len(edges) :]
