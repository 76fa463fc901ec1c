"""The solver for capacities: the best tree without them, then a search and bounds side by side.

The `lanes` take turns of fixed work, each on its own thread if cores allow. They share what they
have found only between turns, so the result does not depend on the threads.
"""

from __future__ import annotations

import itertools
from contextlib import ExitStack, closing, suppress
from dataclasses import replace

from ..kernels.threads import for_slices
from ..model.budget import Budget, OutOfTime
from ..proof.loads import certify_radial
from ..search.driver import search
from ..search.infeasible.resort import last_resort
from ..search.state import State, Task
from .certificates import load_certificate
from .lanes import PARAMETERS, SHORT_TURN, Ascent, Lane, Prover, Searcher
from .network import Network

MOST_NODES = 2000  # that "exact" gives to the linear program


def search_with_capacities(task: Task) -> State:
    """As `search`, for a problem with loads."""
    state = State(task.problem, task.start, task.budget, task.seed)
    if not state.is_optimal and (infeasibility := load_certificate(task.problem)):
        state.refute(infeasibility)
    if state.is_optimal or state.is_infeasible:
        return state
    relaxed = _without_capacities(state, task)
    if not (state.is_done or task.budget.is_halted) and (state.violation or task.exact):
        with suppress(OutOfTime):
            _search(state, task, relaxed)
    return state


def _without_capacities(state: State, task: Task) -> State:
    """Solve without capacities. This gives a lower bound, and the answer if the tree fits."""
    budget = replace(task.budget.portion(PARAMETERS.relaxed_time, 1), listener=None)
    plain = task._replace(
        problem=replace(task.problem, loads=None), budget=budget, exact=False, is_trial=False
    )
    relaxed = search(plain)
    if relaxed.violation:
        last_resort(relaxed)
    state.inherit(relaxed)
    if task.exact and not state.is_done and (relaxed.violation or not state.violation):
        state.inherit(relaxed := search(plain._replace(exact=True)))
    return relaxed


def _search(state: State, task: Task, relaxed: State) -> None:
    p, problem = PARAMETERS, state.problem
    network, trees = Network.of(problem), [relaxed.tree]
    if task.given is not None:
        trees.append(problem.forest_from(problem.required, task.given.edges, relaxed.tree))
        state.offer(trees[-1])
    searcher = Searcher(state, network, trees, relaxed.penalties)
    certify_radial(state, state.budget)
    is_listed = len(network) <= (MOST_NODES if task.exact else p.bounded_nodes)
    if task.exact and not (is_listed or state.is_done) and state.budget.time_limit is None:
        raise ValueError(
            f'With a capacity, method="exact" cannot prove a problem of over {MOST_NODES:,} nodes. '
            "Give it a time_limit, during which it goes on improving the tree and the bound, or "
            'use "auto".'
        )
    with ExitStack() as stack:
        lanes: list[Lane] = [searcher]
        for turn in itertools.count():
            if task.is_trial and (turn > 0 or not state.violation):
                return
            if state.is_done or not (task.exact or searcher.wants_turn(turn)):
                return
            state.budget.check()
            if not turn and is_listed:
                lanes.append(stack.enter_context(closing(Prover(state, network))))
            # Potentials need a demand, and with allow_forest no served node may have one.
            if turn == 1 and network.loads.total:
                # The first lane stays on the caller's thread, which a caller's Metric may need.
                lanes.insert(0, Ascent(state, searcher.candidates, task.exact))
            _take_turn(lanes, searcher.turn_length if turn else SHORT_TURN, state.budget)


def _take_turn(lanes: list[Lane], length: float, budget: Budget) -> None:
    for_slices(lambda i, _: lanes[i].advance(length), 0, len(lanes), 1, budget.halt)
    for lane in lanes:
        lane.report()
