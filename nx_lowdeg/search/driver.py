"""The order in which "auto" and "exact" try things."""

from __future__ import annotations

from contextlib import suppress

from ..adoption import dp, flow, rounding
from ..model.budget import Budget, OutOfTime
from ..model.problem import Problem
from ..model.protocols import Tree
from .bound.relaxation import Relaxation
from .bound.rounds import polish, relax
from .exact.proof import prove, try_to_prove
from .paths.strategy import is_path_like, search_paths
from .refusal.obstacles import is_obstructed
from .state import State
from .trees.greedy import grow, join

PROOF_NODES = 20_000  # beyond so many, the default's try at a proof would seldom finish


def search(
    problem: Problem, start: Tree, given: Tree | None, budget: Budget, seed: int, exact: bool
) -> State:
    """`start` is the minimum spanning forest, and `given` the caller's warm start.

    If no tree is found, the state's tree overflows, and it holds any proof that there is none.
    """
    state = State(problem, start, budget, seed)
    with suppress(OutOfTime):
        _search(state, given, exact)
    return state


def _search(state: State, given: Tree | None, exact: bool) -> None:
    problem, start = state.problem, state.start
    if state.is_optimal:
        return
    # The paper's methods run from these trees, so the result is never heavier than theirs.
    can_adopt = problem.metric.complete and not len(problem.required)
    origins = [tree for tree in (start, given) if tree is not None and can_adopt]
    if given is not None:
        state.offer(problem.forest_from(problem.required, given.edges, start.edges))
    if is_obstructed(state, quickly=True):
        return
    _first_trees(state, origins)
    _heuristics(state, exact)
    if state.is_optimal or state.is_infeasible:
        return
    flows = [flow(problem.metric, tree, problem.limits, state.budget.check) for tree in origins]
    try:
        if exact:  # from the very state that "auto" tries from, so that it is never worse
            prove(state)
    finally:
        for adopted in flows:
            state.offer(adopted.tree.edges)


def _first_trees(state: State, origins: list[Tree]) -> None:
    """Made whatever the time limit, so that there is a tree to return where that is easy."""
    problem, start, n = state.problem, state.start, len(state.problem)
    if origins and (problem.limits[start.degrees > 0] >= 2).all():
        for origin in origins:
            for method in (dp, rounding):
                state.offer(method(problem.metric, origin, problem.limits).tree.edges)
    elif state.overflow and problem.metric.n_edges == n * (n - 1) // 2:
        forest = grow(problem, start.edges, state.penalties, state.budget)
        state.offer(join(problem, forest, start.edges))
        if state.overflow:
            state.offer(join(problem, problem.required, start.edges))


def _heuristics(state: State, exact: bool) -> None:
    if is_path_like(state):
        search_paths(state, exact)
        return
    relaxation = Relaxation(state)
    relax(relaxation, path_like=False)
    polish(relaxation)
    if not exact:
        try_to_prove(state, PROOF_NODES)
