"""The second step of a call: the one kind of problem that every method solves."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..adoption.start import break_ties
from ..inputs.constraints import check_spanning
from ..inputs.request import Request
from ..kernels.sets import components
from ..model.arithmetic import TIE
from ..model.edges import Edges, distinct, finite
from ..model.forest import Forest
from ..model.options import ADOPTION_METHODS, Options
from ..model.problem import Obstacle, Problem
from ..model.protocols import Tree
from ..search.refusal.obstacles import required_obstacle
from ..search.refusal.reasons import infeasible
from .numbering import Numbering
from .scale import Scaled, scale


@dataclass(frozen=True)
class Posed:
    problem: Problem
    minimum: Edges  # a minimum spanning forest that holds the required edges
    lightest: Tree  # the same, with ties broken for low degree
    given: Tree | None  # the caller's initial tree, less its forbidden edges
    numbering: Numbering
    scaled: Scaled

    @property
    def start(self) -> Tree:
        return self.lightest if self.given is None else self.given


def pose(request: Request, options: Options) -> Posed:
    _check_options(request, options)
    by_adoption = options.method in ADOPTION_METHODS
    is_own = request.source.own is not None and options.metric is None
    nodes = request.source.nodes
    scaled = scale(request.source.metric, options.maximize, not by_adoption)
    numbering = Numbering(scaled.metric, nodes.labels)

    def translated(edges: Edges) -> Edges:
        edges = numbering.edges_in(edges)
        return numbering.metric.between(edges.u, edges.v) if len(edges) else edges

    needed, banned = (
        distinct(translated(edges)) if len(edges) else edges
        for edges in (request.required, request.forbidden)
    )
    allowed = numbering.metric.without(banned) if len(banned) else numbering.metric
    limits = numbering.values_in(request.limits)
    problem = Problem(allowed, limits, numbering.label, needed, precision=scaled.precision)
    lightest, given = _lightest(problem, banned, is_own), None
    minimum = lightest.edges
    problem = replace(problem, units=scaled.units(len(minimum)))
    if not len(needed):
        # The paper's corollary needs the ties that rounding hides, and proves nothing from them.
        tie = TIE if by_adoption and not scaled.precision.whole else scaled.precision.tie
        lightest = break_ties(allowed, lightest, tie)
    if request.initial_tree is not None:
        check_spanning(nodes, request.initial_tree, len(lightest.edges))
        tree = numbering.edges_in(request.initial_tree)
        given = Forest(len(nodes), finite(allowed.between(tree.u, tree.v)))
    return Posed(problem, minimum, lightest, given, numbering, scaled)


def _check_options(request: Request, options: Options) -> None:
    used = {
        "required": len(request.required),
        "forbidden": len(request.forbidden),
        "maximize": options.maximize,
        "time_limit": options.time_limit is not None,
        "gap": options.gap is not None,
    }
    for option, is_used in used.items():
        if is_used and options.method in ADOPTION_METHODS:
            raise ValueError(
                f'method="{options.method}" cannot honour {option}=. Use method="auto" or '
                '"exact", which can.'
            )


def _lightest(problem: Problem, banned: Edges, can_remove: bool) -> Tree:
    if obstacle := required_obstacle(problem):
        raise infeasible(problem, obstacle)
    n = len(problem)
    tree = Forest(n, problem.spanning_tree())
    if len(banned) and len(tree.edges) < n - 1:
        label, banned = components(n, tree.edges.u, tree.edges.v)[1], finite(banned)
        if len(bridges := banned[label[banned.u] != label[banned.v]]):
            reason = f"forbidding {problem.name_edges(bridges)} cuts the graph apart."
            advice = "Allow enough of them to join it again."
            if can_remove:
                advice += " Or remove them from the graph, to get a forest."
            raise infeasible(problem, Obstacle(reason), advice)
    return tree
