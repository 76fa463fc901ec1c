"""The ways out of a refusal that loads have caused: more feeders, or a larger capacity."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ..capacity.certificates import heaviest_piece
from ..inputs.request import Request
from ..model.labels import number
from ..model.problem import Problem
from ..proof.loads import feeders
from .trials import Trials

RESOLUTION = 100  # A search for the least value ends within one part in this many.


class CapacityAdvisor:
    """Finds advice for a request with loads, which is posed as `problem`."""

    def __init__(self, request: Request, problem: Problem, trials: Trials) -> None:
        assert request.loads is not None and problem.loads is not None
        self.request, self.problem, self.trials = request, problem, trials
        self.loads = request.loads
        self.demand, self.heaviest = problem.loads.total, heaviest_piece(problem)[0]
        self.link = int(np.delete(self.loads.capacity, request.roots).min(initial=self.demand))
        self.supplies: list[int] = problem.loads.capacity[problem.roots].tolist()
        self.feeders = feeders(problem)

    def default_demands(self) -> str:
        """Tell of nodes that need 1 by default, unless a stated demand exceeds the capacity."""
        largest = int(self.loads.demand.max())
        if not self.loads.by_default or (largest > self.link and largest * self.loads.unit > 1):
            return ""
        if self.trials.options.demand is None:
            return "No demand is given, so each node needs the default of 1."
        count = f"{self.loads.by_default:,} of the nodes"
        return f"No demand is given for {count}, so each of those needs the default of 1."

    def more_feeders(self) -> str:
        """Name the limit to raise at the roots, if that could help."""
        problem, request, options = self.problem, self.request, self.trials.options
        possible = feeders(replace(problem, limits=np.full_like(problem.limits, len(problem))))
        if possible == self.feeders:
            return ""

        def could_fit(limit: int) -> bool:
            counts = [min(max(now, limit), most) for now, most in zip(self.feeders, possible)]
            return self._could_fit(self.link, self.supplies, counts)

        def works(limit: int) -> bool:
            limits = request.limits.copy()
            limits[request.roots] = np.maximum(limits[request.roots], limit)
            return self.trials.works(replace(request, limits=limits))

        lowest = min(now for now, most in zip(self.feeders, possible) if now < most)
        highest = min(max(possible), len(request.limits) - len(request.roots))
        if (low := _first(could_fit, lowest + 1, highest)) > highest:
            return ""
        names = [x for x in ("max_degree", "max_children") if getattr(options, x) is not None]
        owner = "each root" if problem.has_hub else f"the root {problem.name(problem.roots)}"
        limit = f"the {' and '.join(names)} of {owner}"
        # More than twice the fewest feeders would be of little use as advice.
        if (found := self._least(works, low, min(2 * low, highest))) is not None:
            where = ", where it is lower" if problem.has_hub else ""
            return f"A tree fits if you raise {limit} to {found}{where}."
        return "" if could_fit(0) else f"For more feeders, raise {limit}."

    def larger_capacity(self, fits_without: bool) -> str:
        """Name the least capacity or root capacity that is found to work.

        `fits_without` says whether a tree is known to fit when both are left out.
        """
        loads, roots = self.loads, self.request.roots
        is_root = np.isin(np.arange(len(loads.demand)), roots)
        binding = {
            name: nodes
            for name, nodes in (("capacity", ~is_root), ("root_capacity", is_root))
            if (loads.capacity[nodes] < loads.total).any()
        }
        needs = []
        for name, nodes in binding.items():
            low = _first(partial(self._could_fit_with, name), 0, loads.total)
            start = max(low, int(loads.capacity[nodes].min()) + 1)
            found = self._least(partial(self._works_with, nodes), start, loads.total)
            if found is not None:
                return f"The least found to work is {name}={number(self._typed(found))}."
            if name == "capacity" and low == start and low <= loads.total:
                least = number(self._typed(low))
                needs.append(f"With these limits, the capacity must be at least {least}.")
        if fits_without:
            needs.append(f"A tree fits without {' and '.join(binding)}.")
        return " ".join(needs)

    def _could_fit(self, link: int, supplies: list[int], counts: list[int]) -> bool:
        """Say whether these capacities and numbers of feeders pass the counts of `proof.loads`."""
        link = min(link, max(supplies))
        supply = sum(min(own, count * link) for own, count in zip(supplies, counts))
        return link >= self.heaviest and supply >= self.demand

    def _could_fit_with(self, name: str, units: int) -> bool:
        if name == "capacity":
            return self._could_fit(units, self.supplies, self.feeders)
        return self._could_fit(self.link, [units] * len(self.supplies), self.feeders)

    def _works_with(self, nodes: np.ndarray, units: int) -> bool:
        """Try this capacity at these nodes, exactly as it would be read from the message."""
        typed = self.loads.units_within(self._typed(units))
        loads = replace(self.loads, capacity=np.where(nodes, typed, self.loads.capacity))
        return self.trials.works(replace(self.request, loads=loads))

    def _typed(self, units: int) -> float:
        return float(units * self.loads.unit)

    def _least(self, works: Callable[[int], bool], low: int, high: int) -> int | None:
        """Try `low`, which often works, and then bisect at geometric means while there is time."""
        found, trial = None, low
        while low <= high and self.trials.has_time:
            if works(trial):
                found, high = trial, trial - max(trial // RESOLUTION, 1)
            else:
                low = trial + max(trial // RESOLUTION, 1)
            trial = math.isqrt(low * high) if low <= high else low
        return found


def _first(holds: Callable[[int], bool], low: int, high: int) -> int:
    """Return the least number from `low` on for which a monotone test holds, or `high + 1`."""
    return bisect_left(range(high + 1), True, low, key=holds)
