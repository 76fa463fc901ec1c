"""Rounds of raising the penalties, and the local search that follows them."""

from __future__ import annotations

from ...model.forest import weight_of
from ..refusal.obstacles import is_obstructed
from .relaxation import Relaxation
from .schedule import Schedule


def relax(relaxation: Relaxation, path_like: bool) -> None:
    state = relaxation.state
    n = len(state.problem)
    schedule = Schedule(state, weight_of(state.start), path_like)
    trees, is_poor = 0 if path_like or n < 25 else 3, False
    while schedule.goes_on():
        if schedule.turn == 0 and n > 20_000 and not path_like:
            relaxation.climb(schedule.iterations // 2, 0, schedule.step)  # saves a full pass
        relaxation.climb(schedule.iterations, trees, schedule.step)
        missing = relaxation.certify()
        if schedule.turn in (0, 3) and is_obstructed(state, quickly=False):
            return
        if schedule.turn == 0 and schedule.pool_is_poor(missing):
            is_poor = True
            relaxation.guess_penalties(relaxation.pool_greedy_trees(None))
        if is_poor and schedule.turn % 3 == 0 and state.gap > 0.002:
            relaxation.pool_greedy_trees(state.penalties)
        schedule.record(missing, len(relaxation.pool))


def polish(relaxation: Relaxation) -> None:
    """Iterated local search, for longer where the gap is wider."""
    state = relaxation.state
    n = len(state.problem)
    if not state.is_done and (n <= 5000 or state.overflow or state.gap > 1e-3):
        work = int(min(100 * state.gap, 1) * min(n**3, 60 * n * n, 25_000_000 + 3000 * n))
        with relaxation.improving() as improver:
            improver.kick(work + 1)
