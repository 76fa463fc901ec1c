"""The last try of a search that has found no tree, and the error if that fails too."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from ...errors import InfeasibleError, NoTreeFoundError
from ...model.budget import Effort, OutOfTime, OutOfWork
from ...model.edges import degrees
from ...model.problem import Obstacle, Problem
from ..state import State
from .mindegree import MinDegree
from .obstacles import separator_obstacle, sparse_edges

LEAST_DEGREE_WORK = 300_000_000  # about three seconds; more would only sharpen a message


def last_resort(state: State) -> int | None:
    """Offer a tree of least degree, whatever it weighs, and learn from what blocks it.

    Gives that degree. The tree does not depend on the limits, so any that allow it will succeed.
    """
    problem = state.problem
    if len(problem.required) or state.budget.remaining <= 0:
        return None
    if (edges := sparse_edges(problem)) is None:
        return None
    search = MinDegree(len(problem), edges)
    with suppress(OutOfTime, OutOfWork):
        search.run(Effort(state.budget, LEAST_DEGREE_WORK))
        if state.obstacle is None or not len(state.obstacle.witness):
            suspicion = search.blocked.astype(float)
            state.obstacle = separator_obstacle(problem, edges, suspicion) or state.obstacle
    if not problem.overflow(edges[search.tree]):
        state.offer(edges[search.tree])
    return search.degree


def infeasible(problem: Problem, obstacle: Obstacle, advice: str = "") -> InfeasibleError:
    return InfeasibleError(
        f"No spanning tree fits: {obstacle.reason} {advice}".rstrip(),
        map(problem.label, obstacle.witness),
    )


def is_proved(state: State) -> bool:
    return state.obstacle is not None or state.is_infeasible


def refusal(state: State, advice: str) -> InfeasibleError | NoTreeFoundError:
    problem = state.problem
    if state.obstacle is not None:
        return infeasible(problem, state.obstacle, advice)
    crowded = problem.name(np.flatnonzero(degrees(state.tree, len(problem)) > problem.limits))
    if state.is_infeasible:
        reason = "an exhaustive search found none. The nearest it came exceeds the limit at"
        return infeasible(problem, Obstacle(f"{reason} {crowded}."), advice)
    return NoTreeFoundError(
        "No tree within the limits was found, though one may exist. The nearest exceeds the limit "
        f"at {crowded}. {advice}"
    )
