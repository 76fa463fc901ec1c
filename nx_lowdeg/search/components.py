"""A disconnected graph, whose components are separate problems.

Those whose minimum spanning tree fits are done. The small ones go to branch-and-bound together.
Each of the rest gets a search of its own, on as many threads as there are.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from ..kernels.threads import for_slices, thread_count
from ..model.budget import Budget, OutOfTime, Progress
from ..model.edges import Index
from ..proof.components import Components
from .small.whole import solve_small_components
from .state import State

MOST_SEARCHES = 256  # More components share them, which saves overhead but widens gaps.
FULL_EFFORTS = 16  # So many get the full work for a proof each, and more divide it among them.


def search_components(whole: State, search: Callable[[State], None]) -> None:
    """`search` solves one component, or a few that it treats as one problem."""
    components = Components(whole)
    solve_small_components(whole, components)
    if not components.is_open.any():
        components.combine()
        return
    whole.budget.check()
    # With a time limit the largest goes last, to get what the others leave.
    bundle = _bundles(components, largest_first=whole.budget.time_limit is None)
    parts = components.split(bundle, lambda part, start: State(part, start, Budget(), whole.seed))
    try:
        _search_parts(whole, components, parts, search)
    finally:
        components.combine()


def _bundles(components: Components, largest_first: bool) -> Index:
    """Each open component's turn. If there are very many, some share one."""
    is_open = components.is_open
    size = np.bincount(components.label)[is_open]
    bundle = np.arange(len(size))
    if len(size) > MOST_SEARCHES:
        order = np.argsort(size, kind="stable")
        bundle[order] = (np.cumsum(size[order]) - 1) * MOST_SEARCHES // size.sum()
    nodes = np.bincount(bundle, size)
    by_size = np.argsort(-nodes if largest_first else nodes, kind="stable")
    turn = np.zeros(len(is_open), np.intp)
    turn[is_open] = np.argsort(by_size)[bundle]
    return turn


def _search_parts(
    whole: State, components: Components, parts: list[State], search: Callable[[State], None]
) -> None:
    outer, count = whole.budget, len(parts)
    # A caller's callback, like a caller's metric, is only ever called from the caller's thread.
    is_parallel = outer.listener is None and whole.problem.metric.is_thread_safe
    threads = thread_count() if is_parallel else 1
    sizes = np.array([len(part.problem) for part in parts])
    time_share = np.minimum(threads * sizes / np.cumsum(sizes[::-1])[::-1], 1)
    closed_weight = float(components.closed_edges.weight.sum())

    def report(_: Progress) -> None:
        weight = closed_weight + sum(math.inf if part.violation else part.weight for part in parts)
        whole.announce(weight)
        components.add_bounds()

    def run(low: int, high: int) -> None:
        for i in range(low, high):
            part = parts[i]
            if any(earlier.is_infeasible for earlier in parts[:i]):
                return
            part.budget = outer.portion(time_share[i], sizes[i] / len(whole.problem))
            part.budget.gap = outer.gap and components.share * outer.gap
            part.budget.listener = outer.listener and report
            part.effort_share = min(FULL_EFFORTS / count, 1)
            with suppress(OutOfTime):
                if part.violation or outer.remaining > 0:
                    search(part)

    for_slices(run, 0, count, 1 if is_parallel else count, outer.halt)
