"""The best tree and the best bound of a search."""

from __future__ import annotations

import math

import numpy as np

from ..model.budget import Budget, relative_gap
from ..model.edges import Edges, Floats, Ints, degrees
from ..model.problem import ROUNDING, Obstacle, Problem, cutoff
from ..model.protocols import Tree


class State:
    """`tree` always spans, but it may still overflow: exceed the limits by so much in total."""

    def __init__(self, problem: Problem, start: Tree, budget: Budget, seed: int) -> None:
        """`start` is the minimum spanning forest."""
        self.problem, self.start, self.budget, lightest = problem, start, budget, start.edges
        self.obstacle: Obstacle | None = None  # a short proof that no tree fits, once one is found
        self.random = np.random.default_rng(seed)
        self.tree, self.overflow = lightest, problem.overflow(lightest)
        self.weight = self.bound = float(lightest.weight.sum())
        self.cutoff = -math.inf if not self.overflow else math.inf
        self.penalties: Floats = np.zeros(len(problem))
        self.relaxed, self.certified = lightest, self.bound  # the tree and bound that they give
        self._report()

    @property
    def is_optimal(self) -> bool:
        return not self.overflow and self.bound >= self.cutoff

    @property
    def is_infeasible(self) -> bool:
        return self.bound == math.inf and self.overflow > 0

    @property
    def gap(self) -> float:
        if self.overflow:
            return math.inf
        return 0.0 if self.is_optimal else relative_gap(self.weight, self.bound)

    @property
    def is_done(self) -> bool:
        return self.is_infeasible or (not self.overflow and self.gap <= (self.budget.gap or 0.0))

    def offer(self, tree: Edges) -> None:
        overflow, weight = self.problem.overflow(tree), float(tree.weight.sum())
        if (overflow, weight) < (self.overflow, self.weight):
            self.tree, self.overflow, self.weight = tree, overflow, weight
            if not overflow:
                self.cutoff = cutoff(tree.weight, self.problem.metric.integral)
            self._report()

    def certify(self, penalties: Floats) -> Edges:
        """Take the bound that these penalties give over all allowed edges. Returns their tree."""
        tree = self.problem.spanning_tree(penalties)
        bound = lagrangian_bound(
            tree.weight, penalties, degrees(tree, len(penalties)), self.problem.limits
        )
        if bound > self.certified:
            self.penalties, self.relaxed, self.certified = penalties.copy(), tree, bound
            self.prove(bound)
        self.offer(tree)
        return tree

    def prove(self, bound: float) -> None:
        if self.problem.metric.integral and math.isfinite(bound):
            bound = math.ceil(bound - 1e-7)
        if bound > self.bound:
            self.bound = bound
            self._report()

    def _report(self) -> None:
        if not self.is_infeasible:
            unit, bound = self.problem.unit, self.weight if self.is_optimal else self.bound
            self.budget.report(None if self.overflow else self.weight * unit, bound * unit)


def lagrangian_bound(weights: Floats, penalties: Floats, degree: Ints, limits: Ints) -> float:
    """The value of a minimum spanning forest under penalties, less a margin for rounding."""
    tolls = penalties * (degree - limits)
    size = np.abs(weights).sum() + (penalties * degree).sum() + np.abs(tolls).sum()
    return float(weights.sum() + tolls.sum() - ROUNDING / 4 * size)
