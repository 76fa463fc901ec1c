"""What a solver is given, and what all its stages share."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..model.arithmetic import optimum_size
from ..model.budget import Budget, relative_gap
from ..model.caching import cached_property
from ..model.problem import Problem
from ..model.protocols import Tree
from ..proof.ledger import Ledger


class Task(NamedTuple):
    """A solver takes one and returns a `State`, whose claims have passed the trusted core."""

    problem: Problem
    start: Tree  # its minimum spanning forest
    given: Tree | None  # a warm start
    budget: Budget
    seed: int
    exact: bool
    is_trial: bool = False  # Any tree will do, if the same call without this would find one too.


class State(Ledger):
    """The ledger of a search, with the caller's terms and a source of random numbers."""

    FAR = 0.01
    """Above this gap something has gone amiss, and dearer means are worth trying."""

    def __init__(self, problem: Problem, start: Tree, budget: Budget, seed: int) -> None:
        super().__init__(problem, start)
        self.budget, self.seed = budget, seed
        self.effort_share = 1.0  # of the default's work on a proof
        self.announced = math.inf  # the least weight passed to `announce`
        self.changed()

    @cached_property
    def random(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

    @property
    def gap(self) -> float:
        if self.violation:
            return math.inf
        return 0.0 if self.is_optimal else relative_gap(self.weight, self.bound)

    @property
    def is_far(self) -> bool:
        return self.gap > self.FAR

    @property
    def slack(self) -> float:
        """The weight above the bound that the caller's `gap` accepts, or 0 for `gap=inf`."""
        gap = self.budget.gap or 0.0
        return gap * abs(self.bound + float(self.problem.units.offset)) if gap < math.inf else 0.0

    @property
    def is_done(self) -> bool:
        if self.violation or self.is_optimal or not self.budget.gap:
            return self.is_infeasible or self.is_optimal
        offset = float(self.problem.units.offset)
        return relative_gap(self.weight + offset, self.bound + offset) <= self.budget.gap

    def announce(self, weight: float) -> None:
        """Report a valid tree that is held elsewhere, without changing the course of the search."""
        if weight < self.announced:
            self.announced = weight
            self.changed()

    def changed(self) -> None:
        if self.budget.listener is None or self.is_infeasible:
            return
        units = self.problem.units
        best = min(math.inf if self.violation else self.weight, self.announced)
        weight = bound = units.weight(self.weight if self.is_optimal else best)
        if not self.is_optimal:
            size = optimum_size(self.tree.weight, self.start.edges.weight)
            bound = units.float_bound(self.bound, size)
        self.budget.report(None if best == math.inf else weight, bound)
