"""The search for general limits: a Lagrangian heuristic, and iterated local search after it.

Each round raises the penalties on a core, proves their bound over all edges, and builds trees that
follow the averaged primal values. Rounds, and then local search, go on while they pay.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..baseline import Baseline, has_ties
from ..dual.ascent import PARAMETERS as ASCENT, Ascent
from ..dual.start import flow_duals
from ..exact.proof import try_to_prove
from ..infeasible.certificates import find_certificate
from ..state import State
from .relaxation import Relaxation
from .schedule import PARAMETERS as SCHEDULE, Schedule


@dataclass(frozen=True)
class TreeParameters:
    """
    Attributes
    ----------
    good_pool
        Build trees once the edges missing from the pool cost the bound less than this share.
    fractional
        Sharpen the values if there are this many fractional edges for each edge of a tree.
    kick_share
        The work of one slice of local search, as a share of all work before it.
    """

    good_pool: float = 3e-4
    fractional: float = 0.04
    kick_share: float = 0.08


PARAMETERS = TreeParameters()


def search_trees(state: State, baseline: Baseline, exact: bool) -> None:
    """With `exact`, the full proof follows, so the default's try at one is left out."""
    search = TreeSearch(state, baseline)
    search.run_rounds()
    search.polish()
    if exact or state.is_done:
        return
    is_small = len(state.problem) <= SCHEDULE.small
    if state.violation or (is_small and search.relaxation.is_near_a_proof()):
        try_to_prove(state)


class TreeSearch:
    """`missing` is how far the last core overstated the bound, for lack of edges."""

    def __init__(self, state: State, baseline: Baseline) -> None:
        self.state, self.baseline, self.relaxation = state, baseline, Relaxation(state)
        self.schedule = Schedule(state, self.relaxation.effort)
        self.step_size, self.length, self.turn, self.missing = ASCENT.first_size, 1, 0, 0.0
        duals = flow_duals(state, baseline)
        if duals is not None and self.relaxation.start_from(duals):
            # These penalties are right at long range, which long steps would undo.
            self.step_size, self.length = ASCENT.trusted_size / 2, 2

    def run_rounds(self) -> None:
        state, schedule = self.state, self.schedule
        while not state.is_done:
            with schedule.slice():
                has_trees = self._round()
            if state.is_done:
                return
            if has_trees and not schedule.goes_on(self.missing + self.ascent.promise):
                return
            # Restart with the shortest steps that have gained as much as is now lacking.
            error = max(self.missing, schedule.gap) if has_trees else self.missing
            self.step_size = self.ascent.size_for(error)
            if error > 2 * SCHEDULE.wide * schedule.size and (state.is_far or not has_trees):
                self.length = max(self.length, 2)
            else:  # What is left to mend is local.
                self.step_size = min(self.step_size, ASCENT.trusted_size)
            # If missing edges explain little of the gap, longer phases must close it.
            if has_trees and 6 * self.missing <= schedule.gap:
                self.length += 1
            if self.missing > schedule.size:
                self.relaxation.go_back()

    def _round(self) -> bool:
        """Run one round. Return whether it built trees, which it skips while the pool is poor."""
        state, relaxation, schedule = self.state, self.relaxation, self.schedule
        state.budget.check(passes=1)
        relaxation.widen()
        self.improver, is_whole = relaxation.new_core(), relaxation.free.all()
        if is_whole and not self.turn:
            self._build_first_tree()
        before = self.missing if self.turn else math.inf
        if not state.is_done:
            self._raise_bound()
        if state.is_done:
            return False
        is_filling = max(PARAMETERS.good_pool * schedule.size, state.slack) < self.missing
        if is_whole and is_filling and self.missing < before / 2 and not self.ascent.is_hurried():
            return False
        self._build_trees()
        return True

    def _build_first_tree(self) -> None:
        """Build a greedy tree among ties, where it may be optimal, or on a sparse graph."""
        state = self.state
        if has_ties(state.start.edges) or (state.violation and not state.problem.metric.complete):
            with self.relaxation.offering(self.improver):
                self.improver.start()

    def _raise_bound(self) -> None:
        state, relaxation, improver = self.state, self.relaxation, self.improver
        ascent = Ascent(improver.core, improver.penalties, improver.effort, state.random)
        ascent.is_at_rim = ~relaxation.free[improver.core.nodes]
        ascent.is_hurried = state.budget.hurry()
        self.ascent, self.turn = ascent, self.turn + 1
        # The first round is brief if its candidates will soon be outdated.
        is_partial = 2 * len(relaxation.pool) < state.problem.metric.n_edges
        is_brief = is_partial and self.turn == 1 and len(state.problem) >= 500
        precision, rough = self.schedule.precision(self.missing), state.slack * 0.25**self.turn
        ascent.anneal(self.step_size, self.length, precision, rough, is_brief)
        improver.penalties = ascent.penalties
        self.missing = relaxation.certify(ascent)
        if self.turn in (1, 4):
            find_certificate(state, quickly=False)

    def _build_trees(self) -> None:
        """Follow the values greedily, and by augmenting paths too if that leaves a wide gap."""
        state, improver, ascent = self.state, self.improver, self.ascent
        state.budget.check(passes=2)
        with self.relaxation.offering(improver):
            improver.follow(ascent.values)
        if improver.effort.spent < SCHEDULE.cheap_work:  # A longer search sharpens only once.
            self._sharpen()
        gap = improver.cutoff(state.problem.precision.whole) - ascent.bound
        if gap > self.schedule.wide and not state.is_done:
            with self.relaxation.offering(improver):
                improver.repair(ascent.values)
        if state.is_far and not state.is_done:  # Without a valid tree, the penalties may run away.
            self.baseline()

    def _sharpen(self) -> None:
        """If many values are fractional, build another tree from values nearer to 0 and 1."""
        improver, ascent = self.improver, self.ascent
        n_fractional = int((abs(ascent.values - 0.5) < 0.4).sum())
        is_blurred = n_fractional > PARAMETERS.fractional * improver.core.n_pieces
        if is_blurred and not (self.schedule.is_finished or ascent.is_hurried()):
            with self.relaxation.offering(improver):
                improver.follow(ascent.sharpened())

    def polish(self) -> None:
        """Build a tree from sharper values, and run local search while that pays."""
        schedule, offering = self.schedule, self.relaxation.offering
        if schedule.is_finished:
            return
        self._sharpen()
        improver = self.improver
        if self.relaxation.settled_weight + improver.cutoff(False) > self.state.weight:
            improver = self.relaxation.new_core()  # One of the paper's trees is better.
        # A wide gap gets extra work, since local search is the last chance of a valid tree.
        extra = min(schedule.n**3, SCHEDULE.cheap_work) * min(self.state.gap / State.FAR, 1)
        kicks = improver.kicks(math.ceil(PARAMETERS.kick_share * improver.effort.spent + extra))
        schedule.forecast = 1.0
        while not schedule.is_finished and schedule.pays(schedule.forecast):
            with schedule.slice(), offering(improver):
                next(kicks)
