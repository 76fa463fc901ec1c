"""Trials of a changed call, which show whether a piece of advice works.

A trial runs the start of the same search that the changed call would run, and stops at the first
tree. All trials of one refusal share an allowance of processor time.
"""

from __future__ import annotations

import time
from dataclasses import replace
from typing import NamedTuple

from ..errors import InfeasibleError
from ..inputs.request import Request
from ..model.budget import Budget
from ..model.caching import cached_property
from ..model.edges import Edges
from ..model.options import Options
from .pose import Posed, pose
from .searching import search_posed

# The allowance is the time that the call has taken, plus the two terms below. With more, a refusal
# comes later, and its advice is nearer to the least change that works.
SECONDS = 1.0
PASSES = 6  # times as long as reading and posing the problem took, since each trial poses it again


class Outcome(NamedTuple):
    """Neither a tree nor a proof means that the trial has settled nothing."""

    found: tuple[Posed, Edges] | None = None
    is_infeasible: bool = False


class Trials:
    def __init__(self, options: Options, budget: Budget) -> None:
        self.options, self.budget = replace(options, method="auto"), budget

    @cached_property
    def _allowance(self) -> float:
        return SECONDS + self.budget.elapsed + PASSES * self.budget.pass_time

    @cached_property
    def _deadline(self) -> float:
        return time.process_time() + self._allowance

    @property
    def has_time(self) -> bool:
        """Whether both the allowance and the caller's `time_limit` leave time."""
        return self.budget.remaining > 0 and time.process_time() < self._deadline

    def works(self, request: Request) -> bool:
        return self.run(request).found is not None

    def run(self, request: Request) -> Outcome:
        """Try the request for at most half of the allowance, so that another can follow."""
        deadline = min(self._deadline, time.process_time() + self._allowance / 2)
        budget = replace(self.budget, listener=None, deadline=deadline)
        if budget.is_halted:
            return Outcome()
        try:
            posed = pose(request, self.options)
        except InfeasibleError:
            return Outcome(is_infeasible=True)
        if posed.root_certificate():
            return Outcome(is_infeasible=True)
        if not posed.problem.violation(posed.lightest.edges):  # No search is needed.
            return Outcome((posed, posed.lightest.edges))
        state = search_posed(posed, budget, self.options.seed, exact=False, is_trial=True)
        # A search that was halted may have taken a way that the real call would not.
        if state.violation or budget.is_halted:
            return Outcome(is_infeasible=state.is_infeasible)
        return Outcome((posed, state.tree))
