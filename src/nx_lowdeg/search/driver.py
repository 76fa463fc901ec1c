"""The order in which "auto" and "exact" try things, and how much work each gets."""

from __future__ import annotations

import math
from contextlib import suppress

from ..adoption import dp, flow, rounding
from ..budget import Budget, OutOfTime
from ..edges import NO_EDGES, Edges, concat, degrees
from ..forest import weight_of
from ..problem import Problem
from ..protocols import Tree
from .exact import prove
from .greedy import grow, join
from .obstacles import Obstacle, counting_obstacle, cut_node_obstacle, separator_obstacle
from .paths import improve_path, is_path_like
from .refusal import refusal
from .relaxation import Relaxation
from .schedule import Schedule
from .state import Effort, OutOfWork, State

PROOF_WORK = 110_000_000  # what "auto" spends on branch-and-cut: about a second
PROOF_EDGES = 30_000_000  # it prices every edge, so "auto" does not try beyond so many


def search(
    problem: Problem, start: Tree, given: Tree | None, budget: Budget, seed: int, exact: bool
) -> State:
    """`start` is the minimum spanning forest, and `given` the caller's warm start."""
    run = _Run(problem, start, budget, seed)
    with suppress(OutOfTime):
        run.search(given, exact)
    if not run.state.overflow:
        return run.state

    def attempt(other: Problem, budget: Budget) -> Edges | None:
        trial = _Run(other, start, budget, seed)
        trial.search(None, False)
        return None if trial.state.overflow else trial.state.tree

    raise refusal(run.state, run.sparse_edges(), run.obstacle, attempt)


class _Run:
    def __init__(self, problem: Problem, start: Tree, budget: Budget, seed: int) -> None:
        self.problem, self.start, self.budget = problem, start, budget
        self.state = State(problem, start.edges, budget, seed)
        self.obstacle: Obstacle | None = None

    def search(self, given: Tree | None, exact: bool) -> None:
        problem, state = self.problem, self.state
        if state.is_optimal:
            return
        # The paper's methods run from these trees, so the result is never heavier than theirs.
        can_adopt = problem.metric.complete and not len(problem.required)
        origins = [tree for tree in (self.start, given) if tree is not None and can_adopt]
        if given is not None:
            state.offer(problem.forest_from(problem.required, given.edges, self.start.edges))
        if self._is_obstructed(quickly=True):
            return
        self._first_trees(origins)
        path_like = is_path_like(problem, self.start.edges)
        self._heuristics(path_like)
        if not exact and self._proof_is_likely(path_like):
            with suppress(OutOfWork):
                prove(state, Effort(self.budget, PROOF_WORK))
        if state.is_optimal or state.is_infeasible:
            return
        flows = [flow(problem.metric, t, problem.limits, self.budget.check) for t in origins]
        try:
            if exact:  # from the very state that "auto" tries from, so that it is never worse
                prove(state, Effort(self.budget))
        finally:
            for adopted in flows:
                state.offer(adopted.tree.edges)

    def _first_trees(self, origins: list[Tree]) -> None:
        """Made whatever the time limit, so that there is a tree to return where that is easy."""
        problem, state, start, n = self.problem, self.state, self.start, len(self.problem)
        if origins and (problem.limits[start.degrees > 0] >= 2).all():
            for origin in origins:
                for method in (dp, rounding):
                    state.offer(method(problem.metric, origin, problem.limits).tree.edges)
        elif state.overflow and problem.metric.n_edges == n * (n - 1) // 2:
            forest = grow(problem, start.edges, state.penalties, self.budget)
            state.offer(join(problem, forest, start.edges))
            if state.overflow:
                state.offer(join(problem, problem.required, start.edges))

    def _heuristics(self, path_like: bool) -> None:
        state, n = self.state, len(self.problem)
        relaxation = Relaxation(state, self.start)
        self._relax(relaxation, path_like)
        if path_like and not state.is_done:
            work = min(n**3, 30_000 * n + 20_000_000, 2_000_000_000 + 1000 * n)
            improve_path(state, relaxation.pool, work)
            if not state.overflow and self.problem.limits.max() <= 2:
                return
            self._relax(relaxation, False)
        if not state.is_done and (n <= 5000 or state.overflow or state.gap > 1e-3):
            work = int(min(100 * state.gap, 1) * min(n**3, 60 * n * n, 25_000_000 + 3000 * n))
            with relaxation.improving() as improver:
                improver.kick(work + 1)

    def _relax(self, relaxation: Relaxation, path_like: bool) -> None:
        state, n = self.state, len(self.problem)
        schedule = Schedule(state, weight_of(self.start), path_like)
        trees, is_poor = 0 if path_like or n < 25 else 3, False
        while schedule.goes_on():
            if schedule.turn == 0 and n > 20_000 and not path_like:
                relaxation.climb(schedule.iterations // 2, 0, schedule.step)  # saves a full pass
            relaxation.climb(schedule.iterations, trees, schedule.step)
            missing = relaxation.certify()
            if schedule.turn in (0, 3) and self._is_obstructed(quickly=False):
                return
            if schedule.turn == 0 and schedule.pool_is_poor(missing):
                is_poor = True
                relaxation.guess_penalties(relaxation.pool_greedy_trees(None))
            if is_poor and schedule.turn % 3 == 0 and state.gap > 0.002:
                relaxation.pool_greedy_trees(state.penalties)
            schedule.record(missing, len(relaxation.pool))

    def _proof_is_likely(self, path_like: bool) -> bool:
        if self.problem.metric.n_edges > PROOF_EDGES:
            return False
        return self.state.overflow > 0 or len(self.problem) <= (500 if path_like else 20_000)

    def sparse_edges(self) -> Edges | None:
        """All allowed edges, unless any two nodes may be joined or there are too many to list."""
        metric = self.problem.metric
        if metric.complete or metric.n_edges > 20 * len(metric) + PROOF_EDGES:
            return None
        return concat(NO_EDGES, *metric.edges())

    def _is_obstructed(self, quickly: bool) -> bool:
        """Look for a short proof that there is no tree. The quick look spares large graphs."""
        problem, n = self.problem, len(self.problem)
        if not self.state.overflow:
            return False
        edges = None if quickly and problem.metric.n_edges > 100_000 else self.sparse_edges()
        if edges is not None:
            suspicion = (
                degrees(edges, n) - 1.0 * problem.limits if quickly else self.state.penalties
            )
            self.obstacle = cut_node_obstacle(problem, edges)
            self.obstacle = self.obstacle or separator_obstacle(problem, edges, suspicion)
        if edges is not None or len(problem.required) or problem.limits.min() < 2:
            self.obstacle = self.obstacle or counting_obstacle(problem, self.start.edges, edges)
        if self.obstacle:
            self.state.prove(math.inf)
        return self.obstacle is not None
