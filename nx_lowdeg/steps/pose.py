"""The second step of a call: the one kind of problem that every method solves."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..adoption.start import break_ties
from ..inputs.request import Request
from ..kernels.sets import components
from ..metrics.rooted import Rooted
from ..model.arithmetic import TIE
from ..model.edges import Edges, Ints, Mask, concat, distinct, finite
from ..model.forest import Forest
from ..model.labels import shown
from ..model.loads import Loads
from ..model.options import ADOPTION_METHODS, Options
from ..model.problem import Problem
from ..model.protocols import Tree
from ..proof.certificates import Infeasibility
from ..proof.refusals import infeasible
from ..proof.validity import as_light
from ..search.infeasible.certificates import (
    joined_roots_certificate,
    required_certificate,
    root_degree_certificate,
)
from .numbering import Numbering
from .scale import Scaled, scale


@dataclass(frozen=True)
class Posed:
    problem: Problem
    plain: Problem  # the same without the hub that stands for several roots
    roots: Ints
    minimum: Edges  # a minimum spanning forest that holds the required edges
    lightest: Tree  # the same, with ties broken for low degree
    given: Tree | None  # the caller's initial tree, less the edges that are not allowed
    numbering: Numbering
    scaled: Scaled
    is_served: Mask  # by node of `plain`, as far as loads and the hub need to know

    @property
    def start(self) -> Tree:
        return self.lightest if self.given is None else self.given

    def root_certificate(self) -> Infeasibility | None:
        """A count of the children that the nodes can have, if it shows that no tree fits."""
        if len(self.minimum) < len(self.problem) - 1:
            return None
        return root_degree_certificate(self.plain, self.problem.roots)

    def real(self, edges: Edges) -> Edges:
        """Without the hub's edges."""
        if self.problem is self.plain:
            return edges
        return edges[np.maximum(edges.u, edges.v) < len(self.plain)]


def pose(request: Request, options: Options) -> Posed:
    by_adoption = options.method in ADOPTION_METHODS
    if by_adoption:
        _check_adoption_options(request, options)
    labels = request.source.labels
    scaled = scale(request.source.metric, options.maximize, not by_adoption, request.max_length)
    numbering = Numbering(scaled.metric, labels)
    plain, roots = _plain_problem(request, scaled, numbering), numbering.nodes_in(request.roots)
    if infeasibility := required_certificate(plain) or joined_roots_certificate(plain, roots):
        raise infeasible(plain, infeasibility)

    minimum = plain.spanning_tree()
    lightest: Tree = Forest(len(plain), minimum)
    if not len(plain.required):
        # The paper's corollary needs the ties that rounding hides, and proves nothing from them.
        tie = TIE if by_adoption and not scaled.precision.whole else scaled.precision.tie
        lightest = as_light(plain, lightest, break_ties(plain.metric, lightest, tie), tie)
    loads = request.loads if request.loads is not None and request.loads.can_bind else None
    tops, is_served = roots, np.ones(len(plain), bool)
    if request.allows_forest and len(minimum) < len(plain) - 1 and (len(roots) > 1 or loads):
        # A piece that no root reaches gets a stand-in, which changes none of its trees.
        piece = components(len(plain), minimum.u, minimum.v)[1]
        is_served, firsts = np.isin(piece, piece[roots]), np.unique(piece, return_index=True)[1]
        tops = np.union1d(roots, firsts[~is_served[firsts]]).astype(np.int32)
    if len(tops) < 2:
        size = len(minimum)
        problem = replace(plain, roots=roots)
    else:
        problem = _with_hub(plain, tops)
        minimum = problem.with_required(lightest.edges)
        size, lightest = len(minimum) - len(tops), Forest(len(problem), minimum)
    problem = replace(problem, units=scaled.units(size))
    if loads is not None:
        problem = replace(problem, loads=posed_loads(loads, numbering, len(problem), is_served))
    plain = plain if problem.has_hub else problem

    given = None
    if request.initial_tree is not None:
        # With allow_forest, the number of edges depends on max_length and forbidden. So a warm
        # start may be any forest, and stays valid when the caller changes those.
        if by_adoption or not request.allows_forest:
            _check_spanning(labels, request.initial_tree, size)
        tree = numbering.edges_in(request.initial_tree)
        given = Forest(len(problem), finite(plain.metric.between(tree.u, tree.v)))
    return Posed(problem, plain, roots, minimum, lightest, given, numbering, scaled, is_served)


def _check_spanning(labels: Sequence[Hashable], tree: Edges, size: int) -> None:
    """`size` is the number of edges that a spanning forest has."""
    if len(tree) < size:
        alone = np.setdiff1d(np.arange(len(labels)), np.concatenate([tree.u, tree.v]))
        example = f", and none at node {shown(labels[alone[0]])}" if len(alone) else ""
        raise ValueError(
            f"initial_tree is not a spanning tree: it has {len(tree):,} edges where {size:,} are "
            f"needed{example}. Connect it, or leave it out to start from a minimum spanning tree."
        )


def _plain_problem(request: Request, scaled: Scaled, numbering: Numbering) -> Problem:
    metric, required = numbering.metric, request.required
    if len(required):
        required = numbering.edges_in(required)
        required = distinct(metric.between(required.u, required.v))
    if len(request.forbidden):
        metric = metric.without(distinct(numbering.edges_in(request.forbidden)))
    limits = numbering.values_in(request.limits)
    return Problem(metric, limits, numbering.label, required, precision=scaled.precision)


def posed_loads(loads: Loads, numbering: Numbering, n: int, is_served: Mask) -> Loads:
    """On the problem's nodes, where the hub and the unserved have no demand."""
    demand, capacity = np.zeros(n, np.int64), np.full(n, loads.demand.sum())
    real = slice(len(loads.demand))
    demand[real], capacity[real] = map(numbering.values_in, (loads.demand, loads.capacity))
    demand[real] *= is_served
    return replace(loads, demand=demand, capacity=capacity)


def _with_hub(plain: Problem, roots: Ints) -> Problem:
    metric, limits = Rooted(plain.metric, roots), np.append(plain.limits, np.int32(len(roots)))
    limits[roots] += 1
    required = distinct(concat(plain.required, metric.spokes))
    return replace(plain, metric=metric, limits=limits, required=required, roots=roots)


def _check_adoption_options(request: Request, options: Options) -> None:
    used = {
        "required=": len(request.required),
        "forbidden=": len(request.forbidden),
        "maximize=": options.maximize,
        "time_limit=": options.time_limit is not None,
        "gap=": options.gap is not None,
        "max_length=": request.max_length is not None,
        "capacity=": options.capacity is not None,
        "root_capacity=": options.root_capacity is not None,
        "several roots=": len(request.roots) > 1,
    }
    for option, is_used in used.items():
        if is_used:
            raise ValueError(
                f'method="{options.method}" cannot honour {option}. Use method="auto" or '
                '"exact", which can.'
            )
