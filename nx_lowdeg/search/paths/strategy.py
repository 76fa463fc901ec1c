"""What is tried, and for how long, where nearly all limits are 2."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from ...model.budget import relative_gap
from ...model.edges import degrees
from ..bound.relaxation import Relaxation
from ..bound.rounds import polish, relax
from ..exact.proof import prove, try_to_prove
from ..state import State
from . import tuning as tuned
from .bound import HeldKarp
from .forks import ForkSearch
from .sites import find_sites
from .tours import PathSearch


def is_path_like(state: State) -> bool:
    """Whether nearly all limits are 2, and the required edges leave much to choose."""
    limits, n = state.problem.limits, len(state.problem)
    return bool(
        len(state.start.edges) - len(state.problem.required) >= tuned.LEAST_EDGES
        and np.count_nonzero(limits > 2) <= tuned.FORKS * n
        and np.count_nonzero(limits < 2) <= tuned.LEAVES * n + 2
    )


def search_paths(state: State, exact: bool) -> None:
    """With `exact`, the full proof follows."""
    if _by_sites(state, exact) and not exact:
        return
    if not state.is_done:
        _search(state, exact)
    if state.overflow and not state.is_done:
        relaxation = Relaxation(state)
        relax(relaxation, path_like=False)
        polish(relaxation)
    if not exact:
        try_to_prove(state, tuned.PROOF_NODES)


def _by_sites(state: State, exact: bool) -> bool:
    """Solve for one copy of each repeated point. True if that serves all the copies as well."""
    sites = find_sites(state)
    if sites is None:
        return False
    coarse = sites.coarse
    try:
        if len(coarse.tree) - len(coarse.problem.required) < tuned.LEAST_EDGES:
            prove(coarse)
        elif not coarse.is_done:
            search_paths(coarse, False)
    finally:
        sites.offer_tree()
    sites.certify()
    expected = relative_gap(coarse.weight, coarse.certified) + tuned.SITES_GAP
    return state.gap <= expected and len(state.problem) > tuned.PROOF_NODES


def _search(state: State, exact: bool) -> None:
    problem, n = state.problem, len(state.problem)
    bound = HeldKarp(state)
    bound.ascend()
    if state.is_done:
        return
    spare = int(np.maximum(np.minimum(problem.limits, degrees(bound.pool, n) + 2) - 2, 0).sum())
    fits_a_path = (problem.limits < 2).sum() <= 2 and degrees(problem.required, n).max() <= 2
    if fits_a_path and spare <= tuned.FEW_PORTS * n:
        paths = PathSearch(bound)
        if state.overflow:
            paths.mend(tuned.mend_work(n))
        if not state.is_done:
            paths.evolve(tuned.population(n))
        if not spare:
            if exact:
                _keep_evolving(paths)
            return
    forks = ForkSearch(bound)
    if not state.is_done:
        forks.plant()
    for _ in range(tuned.FORK_SWEEPS):
        if not state.is_done:
            forks.improve(tuned.fork_work(n))
    if exact:
        for work in _doublings(state, tuned.fork_work(n), tuned.MOST_FORK_WORK):
            forks.improve(work)


def _keep_evolving(paths: PathSearch) -> None:
    """Ever larger populations, until they agree. A proof is far shorter from the best path."""
    state, n = paths.state, len(paths.state.problem)
    for size in _doublings(state, tuned.population(n), tuned.largest_population(n)):
        paths.evolve(size)


def _doublings(state: State, effort: int, most: int) -> Iterator[int]:
    """Growing efforts for "exact" to spend on the tree before its proof, while they pay."""
    n, idle = len(state.problem), 0
    turns = itertools.count() if state.budget.time_limit else range(tuned.UNTIMED_DOUBLINGS)
    for _ in turns:
        if state.is_done or state.overflow or idle >= tuned.confirmations(n):
            return
        weight, effort = state.weight, min(2 * effort, most)
        yield effort
        idle = 0 if state.weight < weight else idle + 1
