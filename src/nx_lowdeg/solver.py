"""One call from end to end: read, pose the problem, run a method, check, write."""

from __future__ import annotations

from numbers import Integral
from typing import Any

import numpy as np

from . import adoption, kernels
from .adoption.guarantee import guarantee
from .adoption.start import break_ties
from .budget import Budget, listening
from .edges import NO_EDGES, Edges, Floats, Index, concat, distinct, finite
from .errors import NonMetricWarning, warn
from .forest import Forest, weight_of
from .inputs.constraints import read_constraints, read_initial_tree
from .inputs.nodes import read_limits
from .inputs.source import Source
from .kernels.sets import components
from .problem import REAL_TOLERANCE, Problem, cutoff
from .protocols import Tree
from .result import Layout, Result
from .search.driver import search
from .search.mindegree import MinDegree
from .search.obstacles import Obstacle, counting_obstacle, required_obstacle
from .search.refusal import infeasible
from .search.state import Effort

METHODS = ("auto", "exact", *adoption.METHODS)


def solve(
    graph: Any,
    max_degree: Any,
    weight: Any,
    *,
    method: str,
    metric: Any,
    pos: Any,
    initial_tree: Any,
    required: Any,
    forbidden: Any,
    maximize: bool,
    ignore_nan: bool,
    time_limit: float | None,
    gap: float | None,
    seed: Any,
    progress: Any,
    started: float,
) -> Result:
    budget = Budget(time_limit, gap, started=started)
    loaded = budget.elapsed
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(f"Unknown method {method!r}. Choose from {', '.join(METHODS)}.")
    seed = _read_seed(seed)
    source = Source(graph, weight, metric, pos, maximize, ignore_nan)
    n, limits = len(source.nodes), read_limits(max_degree, source.nodes)
    needed, banned = read_constraints(source, required, forbidden)
    if method in adoption.METHODS:
        _check_options(
            method,
            required=len(needed),
            forbidden=len(banned),
            maximize=maximize,
            time_limit=time_limit is not None,
            gap=gap is not None,
        )
    _warn_if_slow(n)

    numbering = source.numbering
    needed, banned = (distinct(numbering.edges_in(edges)) for edges in (needed, banned))
    allowed = numbering.metric.without(banned) if len(banned) else numbering.metric
    problem = Problem(allowed, numbering.values_in(limits), numbering.label, needed, source.unit)
    if obstacle := required_obstacle(problem):
        raise infeasible(problem, obstacle)
    start: Tree = Forest(n, problem.spanning_tree())
    if len(banned) and len(start.edges) < n - 1:
        _check_still_connected(problem, start, numbering.metric.between(banned.u, banned.v))
    if not len(needed):
        start = break_ties(allowed, start)
    given = None
    if initial_tree is not None:
        tree = numbering.edges_in(read_initial_tree(source, initial_tree, len(start.edges)))
        given = Forest(n, finite(allowed.between(tree.u, tree.v)) if len(banned) else tree)

    budget.pass_time = budget.elapsed - loaded
    with listening(progress) as budget.listener:
        if method in adoption.METHODS:
            result = _adopt(source, problem, method, start, start if given is None else given)
            budget.report(result.weight, result.best_bound)
            return result
        state = search(problem, start, given, budget, seed, exact=method == "exact")
    bound = None if state.is_optimal else state.bound
    shown = start if given is None else given
    return _result(
        source, problem, method, shown, state.tree, len(start.edges), bound, state.penalties
    )


def min_degree_tree(graph: Any) -> Any:
    source = Source(graph, None, ignore_nan=True)
    n, numbering, metric = len(source.nodes), source.numbering, source.numbering.metric
    start = Forest(n, metric.spanning_tree())
    if metric.complete:
        tree, degree = adoption.dp(metric, start, np.full(n, 2, np.int32)).tree.edges, 2
    else:
        edges = concat(NO_EDGES, *metric.edges())
        local_search = MinDegree(n, edges)
        local_search.run(Effort(Budget()))
        tree, degree = edges[local_search.tree], local_search.degree
    Problem(metric, np.full(n, degree, np.int32), numbering.label).check(tree, len(start.edges))
    tree = distinct(numbering.edges_out(tree))
    return source.write(Edges(tree.u, tree.v, source.weights(tree)))[0]()


def _adopt(source: Source, problem: Problem, method: str, lightest: Tree, tree: Tree) -> Result:
    """One of the paper's methods, from the given tree."""
    if not problem.metric.complete:
        raise ValueError(
            f'method="{method}" needs a distance for every pair of nodes, and this graph is not '
            'complete. Pass metric="shortest_path" or another metric=, or use method="auto" to '
            "keep to the graph's own edges."
        )
    if len(leaves := np.flatnonzero((problem.limits < 2) & (tree.degrees > 0))):
        if obstacle := counting_obstacle(problem, tree.edges, None):
            raise infeasible(problem, obstacle, "Raise some limits: max_degree=2 always works.")
        if method != "flow" and len(tree) > 2:
            raise ValueError(
                f'method="{method}" needs every limit to be 2 or more, but node '
                f'{problem.name(leaves[:1])} has limit 1. Use method="flow" or "auto".'
            )
    fits = (tree.degrees <= problem.limits).all()
    adopted = adoption.METHODS["flow" if fits else method](problem.metric, tree, problem.limits)
    edges, factor = adopted.tree.edges, guarantee(tree, problem.limits)
    slack = REAL_TOLERANCE * np.abs(edges.weight).sum()
    if factor is not None and weight_of(adopted.tree) > factor * weight_of(tree) + slack:
        warn(
            f'method="{method}" missed its guarantee of {factor:.4g} times the start tree, so the '
            'weights break the triangle inequality. method="auto" does not need it.',
            NonMetricWarning,
        )
        factor = None
    bound = weight_of(lightest)
    return _result(
        source,
        problem,
        method,
        tree,
        edges,
        len(lightest.edges),
        None if bound >= cutoff(edges.weight, problem.metric.integral) else bound,
        np.zeros(len(tree)),
        adopted.moves,
        adopted.cost,
        factor,
    )


def _result(
    source: Source,
    problem: Problem,
    method: str,
    start: Tree,
    tree: Edges,
    size: int,
    bound: float | None,
    penalties: Floats,
    moves: Index | None = None,
    cost: float = 0.0,
    factor: float | None = None,
) -> Result:
    """A bound of None says that the tree is optimal."""
    problem.check(tree, size)
    numbering = source.numbering
    tree, first = distinct(numbering.edges_out(tree)), numbering.edges_out(start.edges)
    tree = Edges(tree.u, tree.v, source.weights(tree))
    weight = source.total(tree.weight)
    build, edge_ids = source.write(tree)
    initial_weight = adoption_cost = None
    if moves is not None:
        initial_weight = source.total(source.weights(first)) if len(moves) else weight
        adoption_cost = source.total(np.array([cost * source.unit]))
    return Result(
        weight=weight,
        best_bound=weight if bound is None else source.total(np.array([bound * source.unit])),
        penalties=numbering.values_out(penalties) * abs(source.unit),
        method=method,
        edge_ids=edge_ids,
        initial_weight=initial_weight,
        guarantee=factor,
        adoption_cost=adoption_cost,
        _build=build,
        _layout=Layout(
            nodes=source.nodes.labels,
            pairs=np.column_stack([tree.u, tree.v]),
            start_pairs=np.column_stack([first.u, first.v]),
            limits=numbering.values_out(problem.limits),
            adoptions=None if moves is None else numbering.nodes_out(moves),
            coordinates=source.coordinates(),
            geographic=source.points is not None and source.points.metric == "haversine",
        ),
    )


def _read_seed(seed: Any) -> int:
    if seed is None:
        return 0
    if isinstance(seed, Integral):
        return int(seed) % 2**64
    if hasattr(seed, "random"):
        return int(seed.random() * 2**53)
    raise TypeError(f"seed must be an integer or a random number generator, not {seed!r}.")


def _check_options(method: str, **used: Any) -> None:
    for option in (name for name, is_used in used.items() if is_used):
        raise ValueError(
            f'method="{method}" cannot honour {option}=. Use method="auto" or "exact", which can.'
        )


def _check_still_connected(problem: Problem, start: Tree, banned: Edges) -> None:
    label, banned = components(len(start), start.edges.u, start.edges.v)[1], finite(banned)
    bridges = banned[label[banned.u] != label[banned.v]]
    if len(bridges):
        reason = f"forbidding {problem.name_edges(bridges)} cuts the graph apart."
        advice = "Allow one of these, or remove them from the graph to get a forest."
        raise infeasible(problem, Obstacle(reason), advice)


_warned: list[bool] = []


def _warn_if_slow(n: int) -> None:
    if n > 1000 and not _warned and not kernels.is_compiled():
        _warned.append(True)
        warn(
            "nx_lowdeg was installed without a C compiler, so it runs about a hundred times "
            "slower. Install a compiler, then reinstall it.",
            RuntimeWarning,
        )
