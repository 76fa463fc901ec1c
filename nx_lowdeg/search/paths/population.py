"""A genetic algorithm with edge assembly crossover [1], on a population of locally optimal tours.

References
----------
.. [1] Y. Nagata and S. Kobayashi, "A powerful genetic algorithm using edge assembly crossover for
   the traveling salesman problem", INFORMS Journal on Computing 25 (2013), 346-363.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...kernels.threads import for_slices, thread_count
from ...model.budget import SLICE, Budget
from ...model.edges import Ints
from ._costs import Costs
from ._crossover import Crossover, Population
from ._linkernighan import Tour
from ._rounding import Rounding


@dataclass(frozen=True)
class PopulationParameters:
    """A larger or more varied population ends nearer the optimum, and takes longer.

    Attributes
    ----------
    least
        The fewest members.
    most_noise
        On the preferences, in rounding an initial member. It ranges from 1 up to this, or to less
        in a small population, which cannot use the variety.
    depth
        The most exchanges in one move of the local search.
    children
        Of one pair of parents.
    subtour
        A child that has gained nothing is not repaired if a subtour has more nodes.
    patience
        The generations without a better child that end the search.
    work
        For each node of each member, in local search and again in crossover. That is some five
        times the usual, and is reached only among a great many near ties.
    """

    least: int = 4
    most_noise: float = 8.0
    depth: int = 12
    children: int = 20
    subtour: int = 50
    patience: int = 2
    work: int = 3000


PARAMETERS = PopulationParameters()


def descend(search: Tour, budget: Budget) -> Ints:
    """To a local optimum, unless ties make that take too long."""
    work = PARAMETERS.work * len(search.nodes())
    while search.work < work and not search.descend(min(work, SLICE)):
        budget.check()
    return search.nodes()


@dataclass
class Evolution:
    """`tour` is the best so far, even if the time runs out midway."""

    costs: Costs
    tour: Ints
    random: np.random.Generator
    budget: Budget

    def run(self, size: int) -> Iterator[None]:
        """Cross `tour` with new ones, `size` in all, until they have no more to give one another.

        It pauses every few generations. Each pair has its own seed, so threads change nothing.
        """
        p, is_large = PARAMETERS, size * len(self.tour) >= 5000  # Else a thread costs too much.
        lanes = thread_count() if is_large else 1
        per_lane, members = -(-size // lanes), self._initial_members(size, lanes)
        population, size = Population(self.costs, members), len(members)
        crossovers = [Crossover(population, p.subtour) for _ in range(lanes)]
        lengths, generation, idle = population.lengths(), 0, 0
        work = p.work * size * len(self.tour)

        def recombine(low: int, high: int) -> None:
            pairs = first[low:high], second[low:high], seeds[low:high]
            crossovers[low // per_lane].recombine(*pairs, p.children)

        try:
            while idle < p.patience and sum(each.work for each in crossovers) < work:
                if generation % 16 == 0:
                    self.tour = population.tour(lengths.argmin())
                    yield
                self.budget.check()
                first, seeds = self.random.permutation(size).astype(np.int32), self._seeds(size)
                second = np.append(first[1:], first[0])
                for_slices(recombine, 0, size, per_lane)
                generation, idle = generation + 1, 0 if population.commit() else idle + 1
        finally:
            self.tour = population.tour(lengths.argmin())

    def _initial_members(self, size: int, lanes: int) -> Ints:
        p, n = PARAMETERS, len(self.tour)
        tours, seeds = np.empty((size, n), np.int32), self._seeds(size).tolist()
        is_made, is_hurried = np.zeros(size, bool), self.budget.hurry()
        is_small = n < 1000  # Then variety matters more than the time that it costs.
        noise = np.linspace(
            1, p.most_noise if is_small else min(1.3 + size / 50, p.most_noise), size
        )

        def make(low: int, high: int) -> None:
            for i in range(low, high):
                self.budget.check()
                if i >= p.least and is_hurried():
                    return
                tour = (
                    Rounding(self.costs, self.tour, seeds[i], noise[i]).tour() if i else self.tour
                )
                search = Tour(self.costs, tour, 2 if is_small else 3, p.depth)
                tours[i], is_made[i] = descend(search, self.budget), True

        for_slices(make, 0, size, 1 if lanes > 1 else size)
        return tours[is_made]

    def _seeds(self, count: int) -> Ints:
        return self.random.integers(1, 1 << 30, count, dtype=np.int32)
