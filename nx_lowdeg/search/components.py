"""A disconnected graph, whose components are separate problems.

Those whose minimum spanning tree fits are done. The small ones go to branch-and-bound together.
Each of the rest gets a search of its own, on as many threads as there are.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from ..kernels.sets import components
from ..kernels.threads import for_slices, thread_count
from ..model.arithmetic import below, size_of
from ..model.budget import Budget, OutOfTime, Progress
from ..model.edges import Edges, Index, Ints, Mask, concat, distinct, groups, split
from ..model.forest import Forest
from ..model.problem import Obstacle, Problem
from . import tuning as tuned
from .small.whole import solve_small_components
from .state import State, floor_of_optimum


def search_components(state: State, search: Callable[[State], None]) -> None:
    """`search` solves one component, or a few that it treats as one problem."""
    problem, start, n = state.problem, state.start.edges, len(state.problem)
    count, component = components(n, start.u, start.v)
    is_open = np.bincount(component[state.start.degrees > problem.limits], minlength=count) > 0
    # Where the components' weights cancel, each must be the more exact for the sum's sake.
    totals = np.bincount(component[start.u], start.weight).astype(float)
    share = max(abs(float(totals.sum())) / (size_of(totals) or 1.0), tuned.LEAST_SHARE)
    precision = problem.precision
    precision = replace(precision, tolerance=share * precision.tolerance, cap=precision.cap / count)

    chosen, found, closed, penalties = solve_small_components(state, component, is_open, precision)
    best, required = state.tree, problem.required
    tree = concat(
        start[~is_open[component[start.u]]],
        best[(is_open & ~found)[component[best.u]]],
        required[found[component[required.u]]],
        chosen,
    )
    state.offer(tree)
    state.penalties, is_open = penalties, is_open & ~closed
    if not is_open.any():
        state.close()
        return
    state.budget.check()
    parts = _Parts(state, _bundles(component, is_open), tree, replace(problem, precision=precision))
    try:
        parts.run(search, share)
    finally:
        parts.gather()


def _bundles(component: Ints, is_open: Mask) -> list[Index]:
    """The nodes of each open component. If there are very many, some go together."""
    size = np.bincount(component)[is_open]
    bundle = np.zeros(len(is_open), np.int64)
    if len(size) <= tuned.MOST_COMPONENTS:
        bundle[is_open] = np.arange(len(size))
    else:
        order = np.argsort(size, kind="stable")
        filled = np.cumsum(size[order]) - 1
        bundle[np.flatnonzero(is_open)[order]] = filled * tuned.MOST_COMPONENTS // size.sum()
    nodes = np.flatnonzero(is_open[component]).astype(np.int32)
    return [nodes[at] for at in groups(bundle[component[nodes]])]


class _Parts:
    """A state for each set of nodes, and the edges of the tree outside them, which are optimal."""

    def __init__(self, whole: State, nodes: list[Index], tree: Edges, problem: Problem) -> None:
        # With a time limit the largest goes last, to get what the others leave.
        nodes.sort(key=len, reverse=whole.budget.time_limit is None)
        self.whole, self.nodes, n = whole, nodes, len(problem)
        self.states: list[State] = []
        is_inside = np.zeros(n, bool)
        is_inside[np.concatenate(nodes)] = True
        self.rest = tree[~is_inside[tree.u]]
        self.rest_weight = float(self.rest.weight.sum())
        self.rest_bound = floor_of_optimum(whole.problem.precision, self.rest.weight)
        lists = (split(edges, nodes, n) for edges in (problem.required, whole.start.edges, tree))
        for own, metric, required, start, best in zip(nodes, problem.metric.parts(nodes), *lists):
            limits, label = np.minimum(problem.limits[own], len(own)), partial(_label, problem, own)
            part = Problem(metric, limits, label, distinct(required), precision=problem.precision)
            self.states.append(State(part, Forest(len(own), start), Budget(), whole.seed))
            self.states[-1].offer(best)

    def run(self, search: Callable[[State], None], share: float) -> None:
        outer, count = self.whole.budget, len(self.states)
        # A caller's callback, like a caller's metric, is only ever called from the caller's thread.
        is_parallel = outer.listener is None and self.whole.problem.metric.is_thread_safe
        threads = thread_count() if is_parallel else 1
        sizes = np.array([len(own) for own in self.nodes])
        time_share = np.minimum(threads * sizes / np.cumsum(sizes[::-1])[::-1], 1)

        def run_parts(low: int, high: int) -> None:
            for i in range(low, high):
                state = self.states[i]
                if any(earlier.is_infeasible for earlier in self.states[:i]):
                    return
                state.budget = outer.portion(time_share[i], sizes[i] / len(self.whole.problem))
                state.budget.gap = outer.gap and share * outer.gap
                state.budget.listener = outer.listener and self._report
                state.effort_share = min(tuned.FULL_EFFORTS / count, 1)
                with suppress(OutOfTime):
                    if state.overflow or outer.remaining > 0:
                        search(state)

        for_slices(run_parts, 0, count, 1 if is_parallel else count, outer.halt)

    def _bound(self) -> float:
        bounds = np.array([self.rest_bound, *(state.bound_for_sum for state in self.states)])
        return below(float(bounds.sum()), size_of(bounds))

    def _report(self, _: Progress) -> None:
        fits = not any(state.overflow for state in self.states)
        weight = self.rest_weight + sum(state.weight for state in self.states)
        if not any(state.is_infeasible for state in self.states):
            self.whole.announce(weight if fits else math.inf, self._bound())

    def gather(self) -> None:
        whole, trees = self.whole, [self.rest]
        for own, state in zip(self.nodes, self.states):
            trees.append(Edges(own[state.tree.u], own[state.tree.v], state.tree.weight))
            whole.penalties[own] = state.penalties
        whole.offer(concat(*trees))
        for own, state in zip(self.nodes, self.states):
            if state.is_infeasible:
                if state.obstacle is not None:
                    witness = own[np.asarray(state.obstacle.witness, int)]
                    whole.obstacle = Obstacle(state.obstacle.reason, witness)
                whole.prove(math.inf)
                return
        whole.prove(self._bound())
        if all(state.is_optimal for state in self.states):
            whole.close()


def _label(problem: Problem, nodes: Index, x: int) -> Hashable:
    return problem.label(int(nodes[x]))
