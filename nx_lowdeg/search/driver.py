"""The order in which "auto" and "exact" try things."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

import numpy as np

from ..model.budget import Budget, OutOfTime
from ..model.problem import Problem
from ..model.protocols import Tree
from . import tuning as tuned
from .bound.relaxation import Relaxation
from .bound.rounds import polish, relax
from .components import search_components
from .exact.proof import prove, try_to_prove
from .fallbacks import Fallbacks
from .paths.strategy import is_path_like, search_paths
from .refusal.obstacles import is_obstructed
from .small.whole import solve_small_graph
from .state import State


def search(
    problem: Problem, start: Tree, given: Tree | None, budget: Budget, seed: int, exact: bool
) -> State:
    """`start` is the minimum spanning forest, and `given` the caller's warm start.

    If no tree is found, the state's tree overflows, and it holds any proof that there is none.
    """
    state = State(problem, start, budget, seed)
    with suppress(OutOfTime):
        _search(state, given, exact, may_split=True)
    return state


def _search(state: State, given: Tree | None, exact: bool, may_split: bool) -> None:
    problem, start = state.problem, state.start
    if given is not None and not state.is_optimal:
        state.offer(problem.forest_from(problem.required, given.edges, start.edges))
    is_connected = len(start.edges) == len(problem) - 1
    if is_connected and not state.is_optimal and _is_small(state):
        solve_small_graph(state)
    if state.is_optimal:
        return
    if may_split and not is_connected:
        with Fallbacks(state, given, at_once=True):
            search_components(state, partial(_search, given=None, exact=exact, may_split=False))
    elif not is_obstructed(state, quickly=True):
        path_like = is_path_like(state)
        quiet = np.errstate(over="ignore", invalid="ignore")  # estimates overflow; proofs take care
        with quiet, Fallbacks(state, given, at_once=path_like) as fallbacks:
            _heuristics(state, path_like, exact, fallbacks)
            if exact and not (state.is_optimal or state.is_infeasible):
                fallbacks.finish()
                prove(state)  # from the very state that "auto" tries from, so it is never worse


def _is_small(state: State) -> bool:
    m = state.problem.metric.n_edges
    return m <= tuned.SMALL_EDGES and (m <= tuned.SMALL_PATH_EDGES or not is_path_like(state))


def _heuristics(state: State, path_like: bool, exact: bool, fallbacks: Fallbacks) -> None:
    if path_like:
        search_paths(state, exact)
        return
    relaxation = Relaxation(state)
    relax(relaxation, fallbacks=fallbacks)
    polish(relaxation)
    if not exact and relaxation.is_near_a_proof():
        try_to_prove(state, tuned.PROOF_NODES)
