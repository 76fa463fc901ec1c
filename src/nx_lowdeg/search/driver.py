"""The order in which "auto" and "exact" try things, and how much work each gets."""

from __future__ import annotations

import math
from contextlib import suppress

import numpy as np

from ..adoption import dp, flow, rounding
from ..budget import Budget, OutOfTime
from ..edges import NO_EDGES, Edges, concat, degrees
from ..forest import Forest
from ..problem import Problem
from ..protocols import Tree
from .exact import prove
from .greedy import grow, join
from .obstacles import Obstacle, counting_obstacle, cut_node_obstacle, separator_obstacle
from .paths import PathSearch, is_path_like
from .refusal import refusal
from .relaxation import Relaxation
from .state import Effort, OutOfWork, State
import os
DBG=os.environ.get("DBG")


def search(
    problem: Problem, start: Tree, given: Tree | None, budget: Budget, seed: int, exact: bool
) -> State:
    """`start` is the minimum spanning forest, and `given` the caller's warm start."""
    run = _Run(problem, start, budget, seed)
    with suppress(OutOfTime):
        run.search(given, exact)
    if run.state.overflow:

        def attempt(other: Problem, budget: Budget) -> Edges | None:
            trial = _Run(other, start, budget, seed)
            trial.search(None, False)
            return None if trial.state.overflow else trial.state.tree

        raise refusal(run.state, run.sparse_edges(), run.obstacle, attempt)
    return run.state


def check_counts(problem: Problem, start: Tree) -> None:
    """Where any two nodes may be joined, counting settles whether there is a tree."""
    from .refusal import infeasible

    if (problem.limits < 2).any():
        if obstacle := counting_obstacle(problem, start.edges, None):
            raise infeasible(problem, obstacle, "Raise some limits: max_degree=2 always works.")


class _Run:
    def __init__(self, problem: Problem, start: Tree, budget: Budget, seed: int) -> None:
        self.problem, self.start, self.budget = problem, start, budget
        self.state = State(problem, start.edges, budget, seed)
        self.obstacle: Obstacle | None = None
        self.adopts = problem.metric.complete and not len(problem.required)

    def log(self, what):
        s=self.state
        if DBG: print(f"{self.budget.elapsed:8.3f} {what:10} w={s.weight:.10g} over={s.overflow} b={s.bound:.10g} cert={s.certified:.10g} gap={s.gap:.2e}")

    def sparse_edges(self) -> Edges | None:
        metric = self.problem.metric
        if metric.complete or metric.n_edges > 20 * len(metric) + 20_000_000:
            return None
        return concat(NO_EDGES, *metric.edges())

    def search(self, given: Tree | None, exact: bool) -> None:
        state, n = self.state, len(self.problem)
        if state.is_optimal:
            return
        self.log("mst")
        self._first_trees(given)
        self.log("first")
        if state.overflow and (self.problem.limits < 2).any() and self._is_obstructed():
            return
        relaxation = Relaxation(state, self.start)
        path_like = is_path_like(self.problem, self.start.edges)
        self._relax(relaxation, path_like)
        paths = None
        if path_like and not state.is_done:
            paths = PathSearch(state, relaxation.pool)
            self.log("lk setup")
            paths.run(min(60 * n * n, 30_000 * n + 15_000_000, 3_000_000_000))
            self.log("lk")
        if not state.is_done and n <= 5000 and not (path_like and (self.problem.limits <= 2).all() and not state.overflow):
            with relaxation.improving() as improver:
                improver.kick(int(min(state.gap * 100, 1) * min(30 * n * n, 20_000_000)) + 1)
            self.log("kick")
        if not state.is_done and self.problem.metric.n_edges <= 20_000_000 and (n <= (400 if path_like else 10_000) or state.overflow):
            with suppress(OutOfWork):
                prove(state, Effort(self.budget, 100_000_000))
            self.log("prove")
        if self.adopts and not state.is_optimal:
            state.offer(flow(self.problem.metric, given or self.start, self.problem.limits, self.budget.check).tree.edges)
            self.log("flow")
        if exact:
            prove(state, Effort(self.budget))
        if state.overflow and self.obstacle is None:
            self._is_obstructed()

    def _first_trees(self, given: Tree | None) -> None:
        """Made whatever the time limit, so that there is a tree to return if that is easy."""
        problem, state, start = self.problem, self.state, self.start
        if given is not None:
            state.offer(problem.forest_from(problem.required, given.edges, start.edges))
        if self.adopts and (problem.limits[start.degrees > 0] >= 2).all():
            for method in (dp, rounding):
                state.offer(method(problem.metric, given or start, problem.limits).tree.edges)
        elif state.overflow and problem.metric.n_edges == len(problem) * (len(problem) - 1) // 2:
            forest = grow(problem, start.edges, state.penalties, self.budget)
            state.offer(join(problem, forest, start.edges))
            if state.overflow:
                state.offer(join(problem, problem.required, start.edges))

    def _is_obstructed(self) -> bool:
        problem, edges = self.problem, self.sparse_edges()
        if edges is not None:
            self.obstacle = (
                cut_node_obstacle(problem, edges)
                or separator_obstacle(problem, edges, self.state.penalties)
                or separator_obstacle(problem, edges, degrees(edges, len(problem)) - 1.0 * problem.limits)
            )
        self.obstacle = self.obstacle or counting_obstacle(problem, self.start.edges, edges)
        if self.obstacle:
            self.state.prove(math.inf)
        return self.obstacle is not None

    def _relax(self, relaxation: Relaxation, path_like: bool) -> None:
        state, n = self.state, len(self.problem)
        enough = min(5e-5, 5e-5 * (n / 200_000) ** 2)
        step, iterations, idle, work, lightest = 2.0, 30, 0, 0, state.bound
        for turn in range(30):
            if state.is_done or state.gap <= enough:
                return
            before = state.weight, state.certified
            relaxation.round(iterations, 0 if path_like else 3, step, 2 if n > 20000 and turn == 0 else 1)
            self.log(f"round {iterations} {len(relaxation.pool)} {relaxation.core_bound:.10g}")
            if state.overflow and turn in (0, 3) and self._is_obstructed():
                return
            work += iterations * len(relaxation.pool)
            gained = abs(before[0] - state.weight) + state.certified - before[1]
            gap = 0.2 * (state.certified - lightest) if path_like else abs(state.weight - state.certified)
            if relaxation.core_bound - state.certified < 0.3 * gap:
                iterations = min(2 * iterations, 500)
            step = max(0.6 * step, 0.5)
            if gained < 0.15 * gap and relaxation.core_bound - state.certified < 0.15 * gap:
                idle += 1
                if idle >= (4 if state.overflow and not path_like else 1):
                    return
            if work > 20_000_000 + 1500 * n:
                return
