"""Trees that owe nothing to the search, so that it has one to return and beats the paper's.

The *first trees* take about linear time: the paper's dp and rounding, or else a greedy tree. They
are made whatever the time limit. The paper's flow takes longer, and on a large problem it runs on
another thread. Threads, a time limit and a listener never change when a tree is offered, since that
would change the search. A listener hears of the first trees at once.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from threading import Event

import numpy as np

from ..adoption import dp, flow, rounding
from ..adoption.adopt import Adopted
from ..kernels.threads import BackgroundTask
from ..model.budget import STAGE, OutOfTime
from ..model.edges import Edges
from ..model.protocols import Tree
from .primal.greedy import grow, join
from .state import State

Baseline = Callable[[], list[Adopted]]
"""Waits for all these trees and offers them. Returns the flows, from the start tree first."""

LARGE = 5000  # From this many nodes the flow gets a thread, and a greedy tree is made on demand.


@contextmanager
def baseline(state: State, given: Tree | None, at_once: bool) -> Iterator[Baseline]:
    """Offers the trees at the end of the block. With `at_once`, the first trees also start it."""
    problem, budget = state.problem, replace(state.budget, halt=Event(), outer=state.budget)
    can_adopt = problem.metric.complete and not len(problem.required)
    origins = [tree for tree in (state.start, given) if tree is not None and can_adopt]
    can_shortcut = can_adopt and bool((problem.limits[state.start.degrees > 0] >= 2).all())
    is_large, gap = len(problem) >= LARGE, budget.gap or 0.0
    first: list[Edges] = []
    adopted: list[Adopted] = []

    def make_first() -> list[Edges]:
        if not first:
            first.extend(_shortcuts(state, origins) if can_shortcut else _greedy(state))
        return first

    def adopt() -> None:
        with suppress(OutOfTime):
            if can_shortcut:
                make_first()
            for tree in origins:
                budget.check()
                adopted.append(flow(problem.metric, tree, problem.limits, budget.check))

    def offer_all(is_last: bool = False) -> list[Adopted]:
        if state.budget.remaining > 0:
            task.finish()
        for each in list(adopted):
            state.offer(each.tree.edges)
        needs_greedy = state.is_far and not state.is_done and (is_last or not adopted)
        for tree in make_first() if can_shortcut or needs_greedy else ():
            state.offer(tree)
        return adopted

    if can_shortcut:  # The paper's trees may beat a warm start, and often win among ties.
        is_useful = gap > 0 or given is not None or has_ties(state.start.edges)
    else:  # Any tree is hard to find, and a greedy one gives the candidates a way to it.
        is_useful = not is_large or gap >= 1 or (gap > 0 and not can_adopt)
    if (at_once or is_useful) and (can_shortcut or state.is_far):
        for tree in make_first():
            state.offer(tree)
    elif state.budget.time_limit is not None or state.budget.listener is not None:
        for tree in make_first():
            state.announce(math.inf if problem.violation(tree) else float(tree.weight.sum()))
    may_start = is_large and problem.metric.is_thread_safe and bool(origins)
    task, waits = BackgroundTask(adopt, may_start and not state.is_optimal), False
    try:
        with suppress(OutOfTime):
            yield offer_all
        if not (state.is_optimal or state.is_infeasible):
            offer_all(is_last=True)
        waits = state.budget.remaining > 0
    finally:
        budget.halt.set()
        task.abandon(waits)


def has_ties(tree: Edges) -> bool:
    """Whether most weights repeat, in a sample."""
    sample = np.sort(tree.weight[:: 1 + len(tree) // 500])
    return bool(2 * np.count_nonzero(sample[1:] == sample[:-1]) > len(sample))


def _shortcuts(state: State, origins: list[Tree]) -> list[Edges]:
    metric, limits = state.problem.metric, state.problem.limits
    return [
        method(metric, tree, limits).tree.edges for tree in origins for method in (dp, rounding)
    ]


def _greedy(state: State) -> list[Edges]:
    problem, start, n = state.problem, state.start.edges, len(state.problem)
    if problem.metric.n_edges < n * (n - 1) // 2:
        return []
    budget = state.budget.portion(STAGE, 1)
    tree = join(problem, grow(problem, start, np.zeros(n), budget), start)
    return [join(problem, problem.required, start) if problem.violation(tree) else tree]
