"""How long and how boldly to raise the penalties."""

from __future__ import annotations

import math

from ..state import State


class Schedule:
    """Short rounds while the pool lacks edges, then longer ones while they pay.

    `missing` is how far a round's core overstated the bound, for lack of edges.
    """

    def __init__(self, state: State, lightest: float, path_like: bool) -> None:
        """`lightest` is the weight of the minimum spanning forest."""
        self.state, self.lightest, self.path_like = state, lightest, path_like
        self.n = len(state.problem)
        self.step, self.iterations = 2.0, 80 if path_like and self.n <= 100 else 30
        self.turn = self.idle = self.work = 0
        self.weight, self.bound = state.weight, state.certified  # as of the last round
        # A path's quality comes from the search that follows, which must be left most of the time.
        self.time_to_leave = 0.7 * state.budget.remaining if path_like else -math.inf

    def goes_on(self) -> bool:
        state, n, patience = self.state, self.n, 1
        if n > 100 and state.gap > 0.01:
            patience = 4 if not self.path_like else 3 if n <= 5000 else 1
        return (
            not state.is_done
            and state.gap > 5e-5 * min(n / 200_000, 1) ** 2
            and state.budget.remaining >= self.time_to_leave
            and self.turn < 30
            and self.idle < patience
            and self.work <= 20_000_000 + 1000 * n
        )

    def pool_is_poor(self, missing: float) -> bool:
        state = self.state
        if state.problem.metric.n_edges > 5_000_000:  # too many to sort for a better one
            return False
        is_far = self.n > 50 and 0.05 < state.gap < math.inf
        return is_far and missing > 0.4 * (state.weight - state.certified)

    def record(self, missing: float, pool_size: int) -> None:
        state = self.state
        raised = state.certified - self.bound
        gained, gap = raised + abs(self.weight - state.weight), abs(state.weight - state.certified)
        if self.path_like:  # there is no good tree yet to measure against
            gap = min(gap, 0.1 * (state.certified - self.lightest))
        self.weight, self.bound, self.turn = state.weight, state.certified, self.turn + 1
        self.work += self.iterations * pool_size
        self.idle += max(gained, missing) <= 0.15 * gap
        if missing < 0.3 * gap:
            self.iterations = min(2 * self.iterations, 500)
        if gained + missing <= 0.01 * gap:  # the steps overshoot
            self.step *= 0.3
        elif raised < 0.3 * gap:
            self.step = max(0.6 * self.step, min(self.step, 0.5))
