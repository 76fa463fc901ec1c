"""Rounds of raising the penalties and building trees, and the local search that follows them."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ...model.budget import Effort, OutOfWork
from .. import tuning as tuned
from ..fallbacks import Fallbacks
from ..refusal.obstacles import is_obstructed
from ..small.regions import improve_regions
from ..trees.climb import Climber
from ..trees.improve import Improver
from .relaxation import Relaxation
from .schedule import Schedule


def relax(
    relaxation: Relaxation, path_like: bool = False, fallbacks: Fallbacks | None = None
) -> None:
    """With `path_like`, only the bound is wanted: another search makes the trees."""
    state, schedule = relaxation.state, Schedule(relaxation.state)
    if not path_like:
        relaxation.hang_leaves()
        if state.has_ties and state.overflow:  # any tree that fits may well be the best
            relaxation.widen()
            with relaxation.improving() as improver:
                improver.follow(np.zeros(len(improver.tree)))
    rescue = _Rescue(relaxation, schedule, fallbacks)
    rescue(len(relaxation.leaves) > tuned.LEAFY * schedule.n, has_trees=False)
    while schedule.goes_on():
        state.budget.check(passes=1)
        relaxation.widen()
        with relaxation.improving() as improver:
            climbs = schedule.climbs(len(relaxation.pool))
            climber = relaxation.climber(improver)
            climber.anneal(schedule.step, schedule.length, schedule.enough, climbs)
            relaxation.adopt(climber, improver)
            missing = relaxation.certify()
            has_trees = schedule.wants_trees(missing, climber) or not relaxation.free.all()
            if has_trees and not (state.is_done or path_like):
                _build_trees(improver, climber, schedule)
        if schedule.turn in tuned.OBSTACLE_ROUNDS and is_obstructed(state, quickly=False):
            return
        schedule.record(climber, missing, has_trees)
        if missing > schedule.size:
            relaxation.go_back()
        rescue(missing > tuned.DIRE_POOL * schedule.size, has_trees)


@dataclass
class _Rescue:
    """The fallbacks' trees make the pool feasible, without which the penalties run away.

    The flow's prices are tried once if the pool is dire, and taken if the ascent is stuck.
    """

    relaxation: Relaxation
    schedule: Schedule
    fallbacks: Fallbacks | None
    has_tried: bool = False

    def __call__(self, is_dire: bool, has_trees: bool) -> None:
        state, is_due = self.relaxation.state, is_dire and not self.has_tried
        if self.fallbacks is None or not (is_due or (has_trees and state.gap > tuned.WIDE_GAP)):
            return
        had_none = state.overflow
        self.fallbacks.rescue()
        if had_none and not state.overflow:  # the next round can merge its own tree with this one
            self.schedule.idle = 0
        is_stuck = has_trees and state.gap > tuned.WIDE_GAP  # even with those trees
        if (is_due or is_stuck) and (prices := self.fallbacks.prices) is not None:
            self.has_tried = True
            if self.relaxation.start_from(prices, is_stuck):
                self.schedule.restart(is_stuck)
                self.fallbacks = None


def _build_trees(improver: Improver, climber: Climber, schedule: Schedule) -> None:
    """By ever dearer means, while the best is too far above the core's bound."""
    state, shares, bound = schedule.state, climber.shares, climber.bound

    def gap() -> float:
        return improver.cutoff(state.problem.precision.whole) - bound

    state.budget.check(passes=2)
    improver.follow(shares)
    if gap() > schedule.goal and climber.is_blurred and not climber.is_hurried:
        improver.follow(shares := climber.sharp_shares(state.has_ties, state.random))
    if has_repaired := gap() == math.inf:
        improver.repair(shares)
    before, is_dear = gap(), len(improver.core.edges) > tuned.DEAR_ROUND
    if before > schedule.goal:
        improve_regions(
            improver, max(schedule.enough, tuned.REGION_GAIN * min(gap(), schedule.size))
        )
    least = max(tuned.STUBBORN_GAP * schedule.size, tuned.STUBBORN_SHARE * before)
    if not is_dear:
        least = min(least, tuned.REPAIR_GAP * schedule.size)
    if gap() > least and not has_repaired:
        improver.repair(shares)


def polish(relaxation: Relaxation) -> None:
    """Iterated local search, for longer where the gap is wider."""
    state, n = relaxation.state, len(relaxation.problem)
    if not state.is_done and (n <= tuned.POLISH_NODES or state.gap > tuned.POLISH_GAP):
        work = int(min(state.gap / tuned.FULL_POLISH_GAP, 1) * tuned.polish_work(n))
        with relaxation.improving() as improver:
            improver.kick(work + 1)
            if state.gap > tuned.RESTART_GAP and n <= tuned.POLISH_NODES:
                _restart(improver, min(tuned.RESTART_WORK * work, tuned.MOST_RESTART_WORK))


def _restart(improver: Improver, work: int) -> None:
    """Merge in trees that are built afresh under jolted costs, and improved by themselves."""
    core, random = improver.core, improver.random
    costs, effort = core.costs(improver.penalties), Effort(improver.effort.budget, work)
    relaxed = core.lightest(costs)
    with suppress(OutOfWork):
        while True:
            other = Improver(core, relaxed, improver.penalties, effort, random)
            other.build(
                costs + tuned.JOLT * core.scale[core.u] * random.random(len(costs)), relaxed
            )
            improve_regions(other, 0.0)
            improver.merge(other.tree)
