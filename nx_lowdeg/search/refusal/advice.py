"""The error for a search that ends without a tree, with the ways out."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...errors import InfeasibleError, NoTreeFoundError
from ...model.budget import Budget, Effort, OutOfTime, OutOfWork
from ...model.edges import Edges, degrees
from ...model.problem import Obstacle, Problem
from ...model.protocols import Tree
from ..state import State
from .mindegree import MinDegree
from .obstacles import separator_obstacle, sparse_edges

_WORK = 300_000_000


def infeasible(problem: Problem, obstacle: Obstacle, advice: str = "") -> InfeasibleError:
    return InfeasibleError(
        f"No spanning tree fits: {obstacle.reason} {advice}".rstrip(),
        map(problem.label, obstacle.witness),
    )


def refusal(
    state: State, attempt: Callable[[Problem, Tree, Budget], Edges | None]
) -> InfeasibleError | NoTreeFoundError:
    """`attempt` looks for any tree of another problem."""
    problem, n = state.problem, len(state.problem)
    edges, obstacle = sparse_edges(problem), state.obstacle
    degree = degrees(state.tree, n)
    works = int(degree.max())
    with suppress(OutOfTime, OutOfWork):
        state.budget.check()
        if edges is not None and not len(problem.required):
            search = MinDegree(n, edges)
            try:
                search.run(Effort(state.budget, _WORK))
            finally:
                works = min(works, search.degree)
            if obstacle is None or not len(obstacle.witness):
                suspicion = search.blocked.astype(float)
                obstacle = separator_obstacle(problem, edges, suspicion) or obstacle
        # A uniform limit that is nowhere above the caller's own is known to fail.
        floor = max(int(problem.limits.min()), int(degrees(problem.required, n).max()) - 1, 1)
        quiet = replace(state.budget, gap=math.inf, listener=None)
        while works - 1 > floor:
            trial = floor + 1 + (works - floor - 1) // 2
            tree = attempt(replace(problem, limits=np.full(n, trial, np.int32)), state.start, quiet)
            floor, works = (trial, works) if tree is None else (floor, int(degrees(tree, n).max()))
            state.budget.check()
    advice = f"The smallest uniform limit found to work is max_degree={works}."
    if edges is not None:
        advice += ' Or pass metric="shortest_path" to allow new links along the graph\'s paths.'
    crowded = problem.name(np.flatnonzero(degree > problem.limits))
    if obstacle is None and state.is_infeasible:
        obstacle = Obstacle(
            f"an exhaustive search found none. The nearest it came exceeds the limit at {crowded}."
        )
    if obstacle is not None:
        return infeasible(problem, obstacle, advice)
    return NoTreeFoundError(
        "No tree within the limits was found, though one may exist. The nearest exceeds the limit "
        f'at {crowded}. Try method="exact", another seed, or a longer time_limit. {advice}'
    )
