"""Limit 2, where the tree is a travelling-salesman path: a tour through one extra node."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass

import numpy as np

from ...kernels.trees import root
from ...model.edges import Index, Ints, degrees, finite, penalised, runs
from ...model.forest import lined_up
from ..state import State
from ._costs import Costs
from ._linkernighan import Tour
from ._rounding import Rounding
from .population import PARAMETERS as POPULATION, Evolution, descend
from .regions import regions


@dataclass(frozen=True)
class TourParameters:
    """
    Attributes
    ----------
    first_tries, first_noise
        Tries at a first tour without missing or very long edges, and the noise in rounding it.
    population, population_nodes, least_population
        A population has a member for every few nodes, up to `population`. It has fewer where it
        would hold more than `population_nodes` in all, down to `least_population`.
    whole_nodes
        A longer tour is improved in regions of half this size. Smaller ones cannot mend long edges.
    """

    first_tries: int = 3
    first_noise: float = 0.2
    population: int = 150
    population_nodes: int = 90_000
    least_population: int = 24
    whole_nodes: int = 12_000


PARAMETERS = TourParameters()


def population_size(state: State) -> int:
    p, n = PARAMETERS, len(state.problem)
    size = min(n // 5, p.population, max(p.population_nodes // n, p.least_population))
    if n > p.whole_nodes:  # Regions overlap, so each needs only half as many.
        size = min(size // 2, 1_500_000 // n)
    return max(round(state.effort_share * size), POPULATION.least)


def first_tour(state: State, costs: Costs) -> Ints:
    """Offer a locally optimal path. On a sparse graph, its tour may still have missing edges."""
    n, tree = len(state.problem), state.relaxed
    state.budget.check(passes=4)
    # A near start may be poor in detail, and yet right in outline.
    if state.gap < 10 * state.FAR and (tour := _as_tour(state)) is not None:
        _improve(state, costs, tour)
    guide = np.append(lined_up(n, tree, penalised(tree, state.penalties)), n).astype(np.int32)
    for _ in range(PARAMETERS.first_tries):
        rounding = Rounding(
            costs, guide, int(state.random.integers(1 << 30)), PARAMETERS.first_noise
        )
        tour = _improve(state, costs, rounding.tour())
        # Regions cannot mend an edge that spans several of them. Try again if one matters.
        excess = state.tree.weight.max() - tree.weight.max()
        has_long_edge = n > PARAMETERS.whole_nodes and 10 * excess > state.weight - state.bound
        if state.is_done or not (state.violation or has_long_edge):
            break
    assert tour is not None
    return tour


class PathSearch:
    """Needs two nodes of limit 1 at most, and no node with three required edges."""

    def __init__(self, state: State, costs: Costs, tour: Ints) -> None:
        """It starts from the state's tree if that is a path, and otherwise from `tour`."""
        self.state, self.costs = state, costs
        self.tour = tour if (own := _as_tour(state)) is None else own
        self.is_whole = len(tour) <= PARAMETERS.whole_nodes
        # Each region costs a pass over all nodes, so their number is capped.
        self.region_nodes = max(PARAMETERS.whole_nodes // 2, len(tour) // 200)

    @property
    def largest_population(self) -> int:
        """Each node of each member takes 50 bytes."""
        return min(600, 3_000_000 // (len(self.tour) if self.is_whole else 2 * self.region_nodes))

    def evolve(self, size: int) -> None:
        """With populations of this size: one for the whole tour, or one for each region."""
        try:
            (self._as_a_whole if self.is_whole else self._by_regions)(size)
        finally:
            _offer(self.state, self.tour)
        if not self.state.is_done:
            self.tour = _improve(self.state, self.costs, self.tour, 4 if self.is_whole else 3)

    def _as_a_whole(self, size: int) -> None:
        evolution = Evolution(self.costs, self.tour, self.state.random, self.state.budget)
        try:
            for _ in evolution.run(size):
                _offer(self.state, evolution.tour)
                if self.state.is_done:
                    break
        finally:
            self.tour = evolution.tour

    def _by_regions(self, size: int) -> None:
        state, near = self.state, self.costs.neighbors()
        for inside in regions(near, self.region_nodes, state.random):
            places = np.flatnonzero(inside[self.tour])
            costs, order = self.costs.within(self.tour, places), np.arange(len(places))
            part = Evolution(costs, order.astype(np.int32), state.random, state.budget)
            deque(part.run(size), 0)
            self.tour = _spliced(self.tour, places, part.tour)
            if state.budget.gap:
                _offer(state, self.tour)
            if state.is_done:
                break


def _as_tour(state: State) -> Ints | None:
    """The state's tree, if that is a path. Rooting it peels its leaves from both ends."""
    tree, n = state.tree, len(state.problem)
    if len(tree) < n - 1 or degrees(tree, n).max() > 2 or state.violation:
        return None
    order = root(n, tree.u, tree.v)[0]
    return np.concatenate([order[::2], order[1::2][::-1], [n]]).astype(np.int32)


def _improve(state: State, costs: Costs, tour: Ints, breadth: int = 3) -> Ints:
    """By moves that try `breadth` exchanges in every way. Each more triples the time."""
    search = Tour(costs, tour, breadth, POPULATION.depth)
    try:
        return descend(search, state.budget)
    finally:
        _offer(state, search.nodes())


def _offer(state: State, tour: Ints) -> None:
    at = int(tour.argmax())
    path = np.concatenate([tour[at + 1 :], tour[:at]])
    edges = finite(state.problem.metric.between(path[:-1], path[1:]))
    if len(edges) < len(path) - 1:
        edges = state.problem.forest_from(edges, state.relaxed)
    state.offer(edges)


def _spliced(tour: Ints, places: Index, order: Ints) -> Ints:
    """The tour with these places visited in a new order, and what lay between them kept."""
    following = np.roll(order, -1)
    skipped = (np.roll(places, -1) - places - 1) % len(tour)
    forward, backward = following == (order + 1) % len(order), order == (following + 1) % len(order)
    length = 1 + forward * skipped[order] + backward * skipped[following]
    steps, owner = runs(np.zeros(len(order), int), length)
    at = places[order][owner].astype(int) + (1 - 2 * backward[owner]) * steps.astype(int)
    return tour[at % len(tour)]
