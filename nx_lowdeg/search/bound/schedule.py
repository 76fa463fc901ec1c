"""How long and how boldly to raise the penalties, and when to stop."""

from __future__ import annotations

import math

from .. import tuning as tuned
from ..state import State
from ..trees.climb import Climber


class Schedule:
    """Short rounds while the pool lacks edges, then longer ones while they pay.

    `missing` is how far a round's core overstated the bound, for lack of edges.
    """

    def __init__(self, state: State) -> None:
        self.state, self.n, self.lightest = state, len(state.problem), state.certified
        self.step, self.length = tuned.FIRST_STEP, 1.0
        # About what the limits will cost, as a share, until a round has measured it.
        self.overloaded = tuned.RISE_PER_PORT * state.problem.overflow(state.start.edges) / self.n
        self.turn = self.idle = 0
        self.work = self.missing = 0.0
        self.gap = math.inf  # as of the last round, in weight

    @property
    def size(self) -> float:
        """What gaps are relative to. Weights may cancel, but the cost of the limits does not."""
        state = self.state
        least = self.n if state.problem.precision.whole else 0
        return max(abs(state.certified), state.certified - self.lightest, least) or 1.0

    @property
    def goal(self) -> float:
        """The gap, in weight, that is not worth another round."""
        goal = tuned.GOAL * min(self.n / tuned.GOAL_NODES, 1) ** 2 * self.size
        rise = self.state.certified - self.lightest or self.overloaded * self.size
        finest = tuned.FINE_GOAL * min(self.n / tuned.FINE_GOAL_NODES, 1) * self.size
        return min(goal, max(tuned.GOAL_RISE * rise, finest))

    @property
    def enough(self) -> float:
        """How far the ascent may stay below the best bound on its core."""
        goal = max(self.goal, tuned.LEAST_GOAL * self.size)
        grain = tuned.DUAL_SHARE * self.state.problem.precision.whole  # a bound is rounded up
        return tuned.DUAL_SHARE * max(goal, grain, tuned.DUAL_SHARE * self.missing)

    def climbs(self, pooled: int) -> int:
        is_partial = 2 * pooled < self.state.problem.metric.n_edges
        is_brief = not self.turn and is_partial and self.n >= tuned.ROUGH_NODES
        return tuned.BRIEF_CLIMBS if is_brief else tuned.MOST_CLIMBS

    def goes_on(self) -> bool:
        state = self.state
        return (
            not state.is_done
            and self.gap > self.goal
            and self.turn < tuned.MOST_ROUNDS
            and self.idle < (tuned.PATIENCE if state.gap > tuned.WIDE_GAP else 1)
            and self.work <= tuned.rounds_work(self.n)
        )

    def wants_trees(self, missing: float, climber: Climber) -> bool:
        is_due = (self.turn + 1) % tuned.BLIND_ROUNDS == 0
        is_last = climber.is_hurried or self.work + climber.work > tuned.rounds_work(self.n)
        return is_due or is_last or missing <= tuned.POOR_POOL * self.size

    def restart(self, is_stuck: bool) -> None:
        """From penalties that are right at long range, and may be wrong nearby."""
        self.step = tuned.FIRST_STEP if is_stuck else tuned.PRICED_STEP
        self.length, self.idle, self.missing = tuned.PRICED_LENGTH, 0, 0.0

    def record(self, climber: Climber, missing: float, has_trees: bool) -> None:
        state, before = self.state, self.gap
        self.gap = math.inf if state.overflow else state.weight - state.certified
        self.turn, self.missing, self.work = self.turn + 1, missing, self.work + climber.work
        cost = len(climber.core.edges) * self.length
        worth = self.gap * (tuned.DEAR_WORTHWHILE if cost > tuned.DEAR_ROUND else tuned.WORTHWHILE)
        if has_trees and missing <= worth:
            is_due = cost <= tuned.CHEAP_ROUND or state.gap > tuned.POLISH_GAP
            has_gained = is_due and self.gap < (1 - tuned.WORTHWHILE) * before
            self.idle += climber.promise <= worth and not has_gained
            self.length = min(2 * self.length, tuned.MOST_LENGTH)
        self.step = climber.step_for(max(missing, self.gap) if has_trees else missing)
        if missing > tuned.HARD_POOL * self.size:
            self.length = max(self.length, tuned.HARD_LENGTH)
        elif state.gap <= tuned.WIDE_GAP or not has_trees:  # what is left to mend is local
            self.step = min(self.step, tuned.WINDOW_STEP)
