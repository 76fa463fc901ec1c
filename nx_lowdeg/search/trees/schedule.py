"""The rule that decides whether another slice of the search is worth its work."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from ...model.budget import Effort
from ..state import State


@dataclass(frozen=True)
class ScheduleParameters:
    """
    Attributes
    ----------
    goal_of_rise, goals
        Stop at a gap of this fraction of the bound's rise above the minimum spanning tree. The
        two `goals` are the least and the most that this may be, as shares of the weight.
    small
        Below this many nodes a proof may be in reach, so `wide` falls with the size, and the
        goal with its square.
    worthwhile, cheap_work
        A slice of a long search must promise to close this share of the gap. After `cheap_work`,
        half that share is enough. A lower share or more work gives narrower gaps, later.
    wide, patience
        Up to `patience` rounds run although the forecast does not pay: if the ascent promises
        enough, or if the last round began above `State.FAR` and left a gap above `wide`.
    dual_share
        The share of the goal that the ascent may leave. The rest is for the tree.
    work_per_node
        The most work, for problems that never settle. Each problem counts `small` extra nodes.
    """

    goal_of_rise: float = 0.004
    goals: tuple[float, float] = (1e-5, 7e-5)
    small: int = 20_000
    worthwhile: float = 0.5
    cheap_work: int = 20_000_000
    wide: float = 1e-3
    patience: int = 4
    dual_share: float = 0.08
    work_per_node: int = 7500


PARAMETERS = ScheduleParameters()


class Schedule:
    """Measure each slice of work, and forecast the next. Gaps are in units of weight."""

    def __init__(self, state: State, effort: Effort) -> None:
        self.state, self.effort = state, effort
        self.n, self.lightest = len(state.problem), state.certified
        self.forecast = 0.0  # the share of the gap that the next slice is expected to close
        self.was_far = True  # before the last slice
        self.idle = 0  # the rounds that ran although the forecast did not pay

    @property
    def size(self) -> float:
        """The weight that gaps are relative to: the bound, or its rise if mixed signs cancel."""
        state = self.state
        least = self.n if state.problem.precision.whole else 0
        return max(abs(state.certified), state.certified - self.lightest, least) or 1.0

    @property
    def goal(self) -> float:
        """The gap that is not worth more work."""
        p, rise = PARAMETERS, self.state.certified - self.lightest
        low, high = (share * self.size for share in p.goals)
        return min(max(p.goal_of_rise * rise, low), high) * min(self.n / p.small, 1) ** 2

    @property
    def wide(self) -> float:
        """The gap above which dearer means are worth a try."""
        return PARAMETERS.wide * min(self.n / PARAMETERS.small, 1) * self.size

    @property
    def gap(self) -> float:
        return math.inf if self.state.violation else self.state.weight - self.state.certified

    @property
    def is_finished(self) -> bool:
        return self.state.is_done or self.gap <= self.goal

    def precision(self, missing: float) -> float:
        """Return the error allowed to an ascent, after a core that was off by `missing`."""
        share, unit = PARAMETERS.dual_share, 1 if self.state.problem.precision.whole else 0
        return share * max(self.goal, share * max(PARAMETERS.goals[0] * self.size, unit, missing))

    @contextmanager
    def slice(self) -> Iterator[None]:
        """Forecast half the share of the gap that the block closes.

        Any fair tree closes most of a far gap, so the slice that ends one counts for less.
        """
        before, self.was_far = self.gap, self.state.is_far
        yield
        closed = 1 - self.gap / before if 0 <= self.gap < before else 0.0
        self.forecast = closed / 8 if self.was_far and not self.state.is_far else closed / 2

    def pays(self, share: float) -> bool:
        """Whether closing this share of the gap, down to the goal, is worth another slice."""
        p, spent = PARAMETERS, self.effort.spent
        return min(share, 1 - self.goal / self.gap) > p.worthwhile * spent / (spent + p.cheap_work)

    def goes_on(self, promise: float) -> bool:
        """Decide whether another round follows, if the bound may still gain `promise`."""
        p = PARAMETERS
        if self.is_finished or self.effort.spent > p.work_per_node * (self.n + p.small):
            return False
        if self.pays(self.forecast):
            return True
        self.idle += 1
        is_unsettled = self.was_far and self.gap > self.wide
        return self.idle <= p.patience and (is_unsettled or self.pays(promise / self.gap))
