"""The third step of a call: each method, from a posed problem to a solution."""

from __future__ import annotations

from functools import cache

import numpy as np

from .. import adoption, kernels
from ..adoption.guarantee import guarantee
from ..errors import NonMetricWarning, warn
from ..inputs.request import Request
from ..model.arithmetic import TOLERANCE, optimum_size, size_of
from ..model.budget import Budget, Effort, listening
from ..model.edges import NO_EDGES, concat
from ..model.forest import weight_of
from ..model.options import ADOPTION_METHODS, Options
from ..model.solution import Adoptions, Solution
from ..proof.ledger import without_search
from ..proof.refusals import infeasible, refusal
from ..search.infeasible.certificates import counting_certificate
from ..search.infeasible.mindegree import MinDegree
from ..search.infeasible.resort import last_resort
from .advice import Advisor
from .pose import Posed
from .reach import check_reach
from .searching import search_posed
from .trials import Trials

SLOW_NODES = 1000  # beyond so many, interpreted kernels take long enough to be worth a warning


def run(request: Request, posed: Posed, options: Options, budget: Budget) -> Solution:
    if len(posed.problem) > SLOW_NODES:
        _warn_once_if_slow()
    advisor = Advisor(request, options, posed, Trials(options, budget))
    check_reach(advisor)
    with listening(options.progress) as budget.listener:
        if options.method in ADOPTION_METHODS:
            _check_adoption_applies(advisor)
            return _adopt(posed, options.method, budget)
        state = search_posed(posed, budget, options.seed, exact=options.method == "exact")
        least = last_resort(state) if state.violation and not posed.problem.loads else None
    if state.violation:
        raise refusal(state, advisor.ways_out(state.is_infeasible, least))
    return state.solution()


def least_degree(posed: Posed) -> Solution:
    """A tree whose largest degree is within one of the least possible, whatever its weight."""
    metric, n = posed.problem.metric, len(posed.problem)
    if metric.complete:
        tree = adoption.dp(metric, posed.lightest, np.full(n, 2, np.int32)).tree.edges
    else:
        edges = concat(NO_EDGES, *metric.edges())
        local_search = MinDegree(n, edges)
        local_search.run(Effort(Budget()))
        tree = edges[local_search.tree]
    return without_search(posed.problem, posed.minimum, tree)


def _adopt(posed: Posed, method: str, budget: Budget) -> Solution:
    """One of the paper's methods."""
    problem, start = posed.problem, posed.start
    fits = (start.degrees <= problem.limits).all()
    adopted = adoption.METHODS["flow" if fits else method](problem.metric, start, problem.limits)
    tree, factor = adopted.tree.edges, guarantee(start, problem.limits)
    weight, slack = weight_of(adopted.tree), TOLERANCE * size_of(tree.weight)
    if factor is not None and weight > factor * weight_of(start) + slack:
        warn(
            f'method="{method}" missed its guarantee of {factor:.4g} times the start tree, so the '
            'weights break the triangle inequality. method="auto" does not need it.',
            NonMetricWarning,
        )
        factor = None
    adoptions = Adoptions(adopted.moves, adopted.cost, factor)
    solution = without_search(problem, posed.minimum, tree, adoptions)
    if budget.listener is not None:
        weight = bound = problem.units.weight(weight)
        if solution.bound is not None:
            size = optimum_size(tree.weight, posed.minimum.weight)
            bound = problem.units.float_bound(solution.bound, size)
        budget.report(weight, bound)
    return solution


def _check_adoption_applies(advisor: Advisor) -> None:
    problem, start, method = advisor.posed.problem, advisor.posed.start, advisor.options.method
    if not problem.metric.complete:
        has_roads = advisor.roads_would_work()
        has_roads = has_roads and (method == "flow" or problem.limits.min() >= 2)
        raise ValueError(
            f'method="{method}" needs a distance for every pair of nodes, and this graph is not '
            + (
                'complete. Pass metric="shortest_path" or another'
                if has_roads
                else "complete. Give a"
            )
            + ' metric=, or use method="auto" to keep to the graph\'s own edges.'
        )
    if len(leaves := np.flatnonzero((problem.limits < 2) & (start.degrees > 0))):
        if infeasibility := counting_certificate(problem, start.edges, None):
            enough = (
                "max_degree=2" if advisor.options.max_children is None else "max_children=2 alone"
            )
            raise infeasible(problem, infeasibility, f"Raise some limits: {enough} always works.")
        if method != "flow" and len(start) > 2:
            raise ValueError(
                f'method="{method}" needs every limit to be 2 or more, but node '
                f'{problem.name(leaves[:1])} has limit 1. Use method="flow" or "auto".'
            )


@cache
def _warn_once_if_slow() -> None:
    if not kernels.is_compiled():
        warn(
            "nx_lowdeg's kernels are not compiled, so it runs about a hundred times slower. "
            "Install a C compiler, then reinstall it.",
            RuntimeWarning,
        )
