"""The search where nearly all limits are 2: what is tried, and for how long."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ...model.budget import OutOfWork, relative_gap
from ...model.edges import degrees
from ..baseline import Baseline
from ..exact.proof import prove, try_to_prove
from ..state import State
from ..trees.rounds import search_trees
from .bound import HeldKarp
from .branching import BranchingSearch
from .candidates import tour_costs
from .duplicates import PARAMETERS as CONTRACTION, contract_duplicates
from .hamilton import find_path
from .population import PARAMETERS as POPULATION
from .tours import PARAMETERS as TOURS, PathSearch, first_tour, population_size


@dataclass(frozen=True)
class PathParameters:
    """
    Attributes
    ----------
    branching, leaves
        The shares of the nodes whose limit may be above 2, and below. With more, the general search
        is nearly as good.
    few_branches
        With no more spare degree than this for each node, the best path is a good start.
    cut_nodes
        Below so many nodes, a try at a proof does better than blossom multipliers in the same time.
    proof_nodes, proof_gap, proof_work
        The default tries a proof with this work, up to so many nodes, if the gap is within so many
        mean edges. More work proves more, but makes each failure longer.
    wide_gap
        On ordinary inputs the gap ends below this. Above it, the search tries dearer means.
    finding_work
        For each way to find any path through a sparse graph. "exact" triples it in each turn.
    """

    branching: float = 0.15
    leaves: float = 0.1
    few_branches: float = 0.003
    cut_nodes: int = 200
    proof_nodes: int = 500
    proof_gap: float = 1.3
    proof_work: int = 18_000_000
    wide_gap: float = 0.018
    finding_work: int = 50_000_000


PARAMETERS = PathParameters()
LEAST_EDGES = 7  # The moves on a tour need this many edges that are not required.


def is_path_like(state: State) -> bool:
    limits, n = state.problem.limits, len(state.problem)
    return bool(
        _free_edges(state) >= LEAST_EDGES
        and np.count_nonzero(limits > 2) <= PARAMETERS.branching * n
        and np.count_nonzero(limits < 2) <= PARAMETERS.leaves * n + 2
    )


def search_paths(state: State, baseline: Baseline, exact: bool) -> None:
    """With `exact`, the full proof follows, so the default's try at one is left out."""
    p, n, bound = PARAMETERS, len(state.problem), None
    if not (_solve_contracted(state) and not exact) and not state.is_done:
        bound = HeldKarp(state)
        _search(bound, exact)
    is_near = n <= p.cut_nodes or (n <= p.proof_nodes and n * state.gap <= p.proof_gap)
    if is_near and not (exact or state.is_done or state.violation):
        try_to_prove(state, p.proof_work)
    if bound is not None and not (exact and n <= p.cut_nodes):
        _narrow_a_wide_gap(bound, baseline)
    if state.violation and not (exact or state.is_done):
        try_to_prove(state)


def _narrow_a_wide_gap(bound: HeldKarp, baseline: Baseline) -> None:
    """Restart the ascent while that pays. Then search a large path again, under the new
    penalties, and give any other problem to the general search.
    """
    p, state, gap = PARAMETERS, bound.state, math.inf
    before, is_path = state.certified, state.problem.limits.max() <= 2
    while p.wide_gap < state.gap < 0.9 * gap and not state.is_done:
        gap = state.gap
        bound.raise_penalties()
    is_large = is_path and len(state.problem) > TOURS.whole_nodes
    if is_large and state.certified > before and not (state.is_done or state.violation):
        bound.add_blossoms(state.budget.hurry())
        _search_path(bound, exact=False)
    if state.gap > p.wide_gap and not (state.is_done or (state.violation and is_path) or is_large):
        search_trees(state, baseline, exact=True)


def _free_edges(state: State) -> int:
    return len(state.start.edges) - len(state.problem.required)


def _solve_contracted(state: State) -> bool:
    """Start from a solution for one node of each tight cluster. True if that is enough."""
    if (contraction := contract_duplicates(state)) is None:
        return False
    coarse = contraction.coarse
    try:
        if not coarse.is_done and _free_edges(coarse) >= LEAST_EDGES:
            search_paths(coarse, list, exact=False)
        elif not coarse.is_done:
            HeldKarp(coarse).raise_penalties()
            prove(coarse)
    finally:
        contraction.offer_tree()
    contraction.certify()
    expected = relative_gap(coarse.weight, coarse.certified) + CONTRACTION.negligible
    return state.gap <= expected and state.gap <= PARAMETERS.wide_gap


def _search(bound: HeldKarp, exact: bool) -> None:
    state = bound.state
    limits, n = state.problem.limits, len(state.problem)
    fits_a_path = (limits < 2).sum() <= 2 and degrees(state.problem.required, n).max() <= 2
    is_path, is_hurried = fits_a_path and limits.max() <= 2, state.budget.hurry()
    bound.raise_penalties()
    if state.slack and fits_a_path and not state.is_done:
        first_tour(state, tour_costs(bound))
    if n > PARAMETERS.cut_nodes and not (state.is_done or is_hurried()):
        bound.add_blossoms(is_hurried)
    if state.is_done:
        return
    spare = np.clip(limits - 2, 0, degrees(bound.pool, n)).sum()
    starts_as_path = fits_a_path and spare <= PARAMETERS.few_branches * n
    if starts_as_path:
        _search_path(bound, exact and is_path)
    elif fits_a_path:  # A fair tree at once, in case the time runs out.
        first_tour(state, tour_costs(bound))
    if not (is_path or state.is_done):
        _search_branching(bound, starts_as_path and not state.violation, exact)


def _search_path(bound: HeldKarp, exact: bool) -> None:
    state, costs = bound.state, tour_costs(bound)
    tour = first_tour(state, costs)
    if state.violation:
        _find_any_path(state, exact)
    search, size = PathSearch(state, costs, tour), population_size(state)
    for each in _sizes(state, size):
        search.evolve(each)
    for larger in _doublings(state, size, search.largest_population) if exact else ():
        search.evolve(larger)


def _find_any_path(state: State, exact: bool) -> None:
    """Each way suits other graphs, so "exact" gives them all more and more work in turn."""
    work = state.effort_share * PARAMETERS.finding_work
    while state.violation and not state.is_done:
        with suppress(OutOfWork):
            if not find_path(state, work):
                return
        if not exact:
            return
        if state.violation and not state.is_done:
            with suppress(OutOfWork):
                prove(state, work / 2)
        work *= 3


def _search_branching(bound: HeldKarp, has_start: bool, exact: bool) -> None:
    state, search = bound.state, BranchingSearch(bound)
    size = search.population_size
    if not has_start:
        search.start_greedily()
    for each in _sizes(state, size):
        search.evolve(each)
    if state.problem.violation(search.tree) and not state.is_done:
        search.repair()
        search.evolve(size)
    for larger in _doublings(state, size, search.largest_population) if exact else ():
        search.tree = state.tree
        search.evolve(larger)


def _sizes(state: State, size: int) -> Iterator[int]:
    """Yield the default's populations. With a `gap`, a small one comes first and may be enough."""
    for each in (POPULATION.least, size) if state.slack else (size,):
        if not state.is_done:
            yield each


def _doublings(state: State, size: int, most: int) -> Iterator[int]:
    """Growing populations for "exact", while they pay: two at most, without a time limit.

    A proof is shorter from the best tree. The larger a problem, the less a proof can do, and the
    more doublings in a row must gain nothing.
    """
    patience, idle = min(len(state.problem) // 400, 4), 0
    for _ in itertools.count() if state.budget.time_limit else range(2):
        if state.is_done or state.violation or idle >= patience:
            return
        weight, size = state.weight, min(2 * size, most)
        yield size
        idle = 0 if state.weight < weight else idle + 1
