"""A better tour, bred from a population of local optima."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...kernels.threads import for_slices, thread_count
from ...model.budget import Budget
from ...model.edges import Ints
from . import tuning as tuned
from ._costs import Costs
from ._crossover import Breeder, Population
from ._linkernighan import Tour
from ._rounding import Rounding


def descend(search: Tour, budget: Budget) -> Ints:
    """To a local optimum, unless ties make that take too long."""
    work = tuned.DESCENT_WORK * len(search.nodes())
    while search.work < work and not search.descend(min(work, tuned.SLICE)):
        budget.check()
    return search.nodes()


@dataclass
class Evolution:
    """`tour` is the best so far, even if the time runs out midway."""

    costs: Costs
    tour: Ints
    random: np.random.Generator
    budget: Budget
    shakes: bool  # whether every other founder is cut up and joined at random

    def run(self, size: int) -> Iterator[None]:
        """Breed `tour` with new ones, `size` in all, until they have no more to give one another.

        It pauses every few generations. Each pair has its own seed, so threads change nothing.
        """
        lanes = thread_count() if size * len(self.tour) >= tuned.THREADED_NODES else 1
        share = -(-size // lanes)
        founders = self._founders(size, lanes)
        population, size = Population(self.costs, founders), len(founders)
        breeders = [Breeder(population, tuned.SUBTOUR) for _ in range(lanes)]
        lengths, generation, idle = population.lengths(), 0, 0

        work = tuned.BREEDING_WORK * size * len(self.tour)

        def breed(low: int, high: int) -> None:
            pairs = mothers[low:high], fathers[low:high], seeds[low:high]
            breeders[low // share].breed(*pairs, tuned.CHILDREN)

        try:
            while idle < tuned.IDLE and sum(each.work for each in breeders) < work:
                if generation % tuned.PAUSE == 0:
                    self.tour = population.tour(lengths.argmin())
                    yield
                self.budget.check()
                mothers, seeds = self.random.permutation(size).astype(np.int32), self._seeds(size)
                fathers = np.append(mothers[1:], mothers[0])
                for_slices(breed, 0, size, share)
                generation, idle = generation + 1, 0 if population.commit() else idle + 1
        finally:
            self.tour = population.tour(lengths.argmin())

    def _founders(self, size: int, lanes: int) -> Ints:
        tours, seeds = np.empty((size, len(self.tour)), np.int32), self._seeds(size).tolist()
        n, is_made = len(self.tour), np.zeros(size, bool)
        time_to_leave = (1 - tuned.FOUNDING_TIME) * self.budget.remaining
        noise = np.linspace(tuned.LEAST_NOISE, tuned.most_noise(n, size), size)

        def found(low: int, high: int) -> None:
            for i in range(low, high):
                self.budget.check()
                if i >= tuned.LEAST_POPULATION and self.budget.remaining < time_to_leave:
                    return
                tour = self.tour
                if i:
                    tour = Rounding(self.costs, tour, seeds[i], noise[i]).tour()
                if i % 2 and self.shakes:  # for edges that are near in no list
                    random = np.random.default_rng(seeds[i])
                    tour = self.costs.shaken(tour, 1 + min(n, tuned.SMALL) // tuned.SHAKE, random)
                search = Tour(self.costs, tour, tuned.member_step(n), tuned.FOUNDER_DEPTH)
                tours[i], is_made[i] = descend(search, self.budget), True

        for_slices(found, 0, size, 1 if lanes > 1 else size)
        return tours[is_made]

    def _seeds(self, count: int) -> Ints:
        return self.random.integers(1, 1 << 30, count, dtype=np.int32)
