"""A projected subgradient ascent that proposes potentials for the bound of `proof.potentials`.

The ascent works on a few candidate edges. After each *round* of steps, the trusted core prices all
edges, and the edges of its spanning forest join the candidates. Besides its own step, each node
follows the steps of its nested `Groups`, since the potentials of a whole cluster or region often
need to move together.

A *stage* is four turns, in which the steps shrink. The default takes one stage. Further stages
start again from its potentials, with more pieces and shorter steps.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..metrics.paths import ShortestPaths
from ..model.budget import Budget, Effort
from ..model.edges import Edges, Floats, among, distinct
from ..proof._potentials import edge_costs
from ..proof.potentials import PotentialBound, Potentials
from ..search.dual.groups import Groups
from ._potentials import Stepper
from .candidates import Candidates

TURNS = 4  # in one stage of the ascent
STEP_WORK = 8  # of one step, for each node and piece, in the units of `Effort`


class Plan(NamedTuple):
    """The rounds in a turn, the steps in a round, and the linear pieces of each potential."""

    rounds: int
    steps: int
    pieces: int


@dataclass(frozen=True)
class AscentParameters:
    """
    Attributes
    ----------
    plans
        The first plan that fits the allowed work is used, or else the last. Earlier plans give
        better bounds. Time and memory grow in proportion to the pieces.
    most_pieces
        Each further stage doubles the pieces, up to this number.
    neighbors
        Each node starts with this many candidate edges. With fewer, more rounds are needed.
    first_step, last_step
        Step sizes, relative to `Candidates.scale`. The first is multiplied by the square root of
        the number of steps in a stage, and the last is divided by that number. Longer steps go
        further, but leave more noise.
    longest_step
        That scale is capped at this multiple of the mean link of a known tree.
    momentum
        The weight of earlier subgradients in the direction of a step.
    group_step
        The step of a group, relative to that of a node. Without groups, the gap is up to twice as
        wide on clusters, on sparse graphs and with few feeders.
    """

    plans: tuple[Plan, ...] = (
        Plan(2, 40, 20),
        Plan(2, 20, 16),
        Plan(1, 30, 14),
        Plan(1, 20, 10),
        Plan(1, 20, 5),
    )
    most_pieces: int = 40
    neighbors: int = 6
    first_step: float = 0.045
    last_step: float = 3.0
    longest_step: float = 3.0
    momentum: float = 0.8
    group_step: float = 0.3


PARAMETERS = AscentParameters()


def plan_for(n: int, pricing_work: int, work: float) -> Plan:
    """Return the best plan whose first stage takes no more than `work`, or else the cheapest."""
    for plan in PARAMETERS.plans:
        if TURNS * plan.rounds * plan.pieces * (STEP_WORK * plan.steps * n + pricing_work) <= work:
            break
    return plan


def ascend(
    bound: PotentialBound,
    candidates: Candidates,
    known: Edges,
    plan: Plan,
    budget: Budget,
    pricing_limit: float,
) -> Iterator[None]:
    """Raise the bound, and pause after each turn.

    `known` is the best forest so far. The ascent ends only by `OutOfTime`, or by `OutOfWork` if the
    pricing of one round on points exceeds `pricing_limit`.
    """
    p = PARAMETERS
    edges = distinct(candidates.cheapest(p.neighbors), candidates.backbone, bound.required)
    mean_link = known.weight.mean() - edges.weight.min()
    # In small clusters that no tree joins, the candidates' scale reaches to the next cluster.
    scale = np.minimum(candidates.scale, p.longest_step * max(mean_link, 0))
    potentials, groups = _start(bound, edges, candidates.backbone, scale)
    scale = np.maximum(scale, _remoteness(edges, len(scale)))
    count = TURNS * plan.rounds * plan.steps
    sizes = np.geomspace(p.first_step * count**0.5, p.last_step / count, count)
    for stage in itertools.count():
        potentials = _refined(bound, potentials, min(plan.pieces << stage, p.most_pieces))
        stepper = Stepper(potentials, bound, scale, groups, p.momentum)
        for turn in sizes.reshape(TURNS, plan.rounds, plan.steps) / (1 + stage):
            for steps in turn:
                _take_steps(stepper, bound, potentials, edges, steps, budget)
                forest = bound.price(potentials, edges, Effort(budget, pricing_limit))
                edges = distinct(edges, forest)
            yield


def _take_steps(
    stepper: Stepper,
    bound: PotentialBound,
    potentials: Potentials,
    edges: Edges,
    sizes: Floats,
    budget: Budget,
) -> None:
    """Change the potentials in place, by steps of these sizes on the edges that fit a load."""
    edges = edges[edge_costs(edges, *bound.tables(potentials)) < np.inf]
    required = np.flatnonzero(among(edges, bound.required))
    stepper.use(edges, bound.merged)
    for size in sizes:
        budget.check()
        tails, heads = bound.tables(potentials)
        costs = edge_costs(edges, tails, heads)
        costs[required] = -np.inf
        stepper.step(costs, tails, heads, size)
        del tails, heads, costs  # Free these tables before the next step allocates its own.


def _remoteness(edges: Edges, n: int) -> Floats:
    """Return how far each node's cheapest edge exceeds the median, as a floor for its steps."""
    cheapest = np.full(n, np.inf)
    np.minimum.at(cheapest, np.append(edges.u, edges.v), np.tile(edges.weight, 2))
    has_edge = cheapest < np.inf
    return np.where(has_edge, cheapest - np.median(cheapest[has_edge]), 0)


def _start(
    bound: PotentialBound, edges: Edges, backbone: Edges, scale: Floats
) -> tuple[Potentials, Groups]:
    """Return the groups, and slopes that grow with the distance from a root as in the radial bound.

    Where that bound is below the weight of the backbone, capacities matter less, and the slopes are
    scaled down. Taking the least weight off all edges changes every tree alike.
    """
    least, n, capacity = edges.weight.min(), len(bound.demand), bound.capacity
    paths = ShortestPaths(n, Edges(edges.u, edges.v, edges.weight - least), False)
    distance = paths.search.voronoi(np.where(bound.is_root, 0, np.inf))[1]
    # A cluster with a root of its own need not reach the next, so a way through the roots counts.
    u, v, weight = backbone.u, backbone.v, backbone.weight
    backbone = Edges(u, v, np.minimum(weight - least, distance[u] + distance[v]))
    groups = Groups.nested(backbone, scale, ~bound.is_root, PARAMETERS.group_step, weight)
    radial, plain = (distance * (bound.demand / capacity)).sum(), backbone.weight.sum()
    slopes = distance / capacity * (radial / plain if radial < plain else 1.0)
    breakpoints = np.array([0, capacity], np.longlong)
    return Potentials(breakpoints, slopes[:, None], -slopes * bound.demand, np.zeros(n)), groups


def _refined(bound: PotentialBound, potentials: Potentials, pieces: int) -> Potentials:
    """Return the potentials on at most this many pieces.

    The breakpoints are evenly spaced from the least positive demand to the capacity minus it.
    """
    least = int(bound.demand[bound.demand > 0].min())
    span = max(bound.capacity - 2 * least, 0)
    inner = {least + span * k // (pieces - 2) for k in range(pieces - 1)}
    breakpoints = np.array(sorted({0, *inner, bound.capacity}), np.longlong)
    old_piece = np.searchsorted(potentials.breakpoints, breakpoints[:-1], side="right") - 1
    return potentials._replace(breakpoints=breakpoints, slopes=potentials.slopes.take(old_piece, 1))
