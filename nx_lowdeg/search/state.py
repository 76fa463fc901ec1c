"""The best tree and the best bound of a search."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from ..model.arithmetic import Precision, is_lighter, lagrangian_bound, optimum_size, size_of
from ..model.budget import Budget, relative_gap
from ..model.edges import Edges, Floats, degrees
from ..model.problem import Obstacle, Problem
from ..model.protocols import Tree
from . import tuning as tuned

HUGE = 1e305  # sums beyond this could overflow


class State:
    """`tree` always spans, but it may still overflow: exceed the limits by so much in total."""

    def __init__(self, problem: Problem, start: Tree, budget: Budget, seed: int) -> None:
        """`start` is the minimum spanning forest."""
        self.problem, self.start, self.budget, lightest = problem, start, budget, start.edges
        self.obstacle: Obstacle | None = None  # a short proof that no tree fits, once one is found
        self.seed, self.effort_share = seed, 1.0  # of the default's work on a proof
        self.tree, self.overflow = lightest, problem.overflow(lightest)
        self.weight = float(lightest.weight.sum())
        self.bound = problem.precision.floor(lightest.weight)
        self.cutoff = -math.inf if not self.overflow else math.inf
        self.penalties: Floats = np.zeros(len(problem))
        self.relaxed, self.certified = lightest, self.bound  # the tree and bound that they give
        self.announced = math.inf
        self._report()

    @cached_property
    def random(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

    @cached_property
    def has_ties(self) -> bool:
        """Whether most weights in a sample of the minimum spanning forest repeat."""
        sample = np.sort(self.start.edges.weight[:: 1 + len(self.start) // tuned.TIE_SAMPLE])
        return bool(2 * np.count_nonzero(sample[1:] == sample[:-1]) > len(sample))

    @property
    def bound_for_sum(self) -> float:
        """The best bound there is, also after a complete search, which leaves `bound` behind."""
        if not self.is_optimal:
            return self.bound
        return max(self.bound, floor_of_optimum(self.problem.precision, self.tree.weight))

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
        if self.overflow or self.is_optimal or not self.budget.gap:
            return self.is_infeasible or self.is_optimal
        offset = float(self.problem.units.offset)
        return relative_gap(self.weight + offset, self.bound + offset) <= self.budget.gap

    def offer(self, tree: Edges) -> None:
        overflow = self.problem.overflow(tree)
        if overflow < self.overflow or (
            overflow == self.overflow and is_lighter(tree.weight, self.tree.weight)
        ):
            was_optimal = self.is_optimal
            self.tree, self.overflow, self.weight = tree, overflow, float(tree.weight.sum())
            if not overflow:
                self.cutoff = self.problem.precision.cutoff(tree.weight)
            if was_optimal or self._is_as_light_as_start():
                self.cutoff = -math.inf
            self._report()

    def certify(self, penalties: Floats) -> Edges:
        """Take the bound that these penalties give over all allowed edges. Returns their tree."""
        if not penalties.max(initial=0) < HUGE / len(penalties):  # they have run away
            return self.relaxed
        tree = self.problem.spanning_tree(penalties)
        degree, steps = degrees(tree, len(penalties)), self.problem.precision.steps
        bound = lagrangian_bound(tree.weight, penalties, degree, self.problem.limits, steps)
        if bound > self.certified:
            self.penalties, self.relaxed, self.certified = penalties.copy(), tree, bound
            self.prove(bound)
        self.offer(tree)
        return tree

    def prove(self, bound: float) -> None:
        """Take a bound that allows for its own rounding. `math.inf` says that no tree fits."""
        bound = self.problem.precision.raised(bound)
        if bound > self.bound:
            self.bound = bound
            self._report()

    def close(self) -> None:
        """Take it as proved that no tree is better than this one, which is within the limits."""
        self.cutoff = -math.inf
        self._report()

    def _is_as_light_as_start(self) -> bool:
        """Which no bound can show, if it must allow for rounding and every difference counts."""
        if self.overflow or self.problem.precision.allowance(self.weight):
            return False
        return not is_lighter(self.start.edges.weight, self.tree.weight)

    def announce(self, weight: float, bound: float) -> None:
        """Report a bound, and the weight of a tree that is still in parts, or infinity."""
        self.announced = min(weight, self.announced)
        self.bound = max(self.bound, self.problem.precision.raised(bound))
        self._report()

    def _report(self) -> None:
        if self.budget.listener is None or self.is_infeasible:
            return
        units = self.problem.units
        best = min(math.inf if self.overflow else self.weight, self.announced)
        weight = bound = units.weight(self.weight if self.is_optimal else best)
        if not self.is_optimal:
            size = optimum_size(self.tree.weight, self.start.edges.weight)
            bound = units.float_bound(self.bound, size)
        self.budget.report(None if best == math.inf else weight, bound)


def floor_of_optimum(precision: Precision, weights: Floats) -> float:
    """A bound for components whose trees, of these weights, each count as optimal."""
    return precision.floor(weights) - precision.allowance(size_of(weights))
