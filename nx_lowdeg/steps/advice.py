"""The ways out of a refusal. One is offered only if it is certain to work, or has been tried."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..capacity.driver import MOST_NODES
from ..inputs.request import Request
from ..metrics.paths import ShortestPaths
from ..model.caching import cached_property
from ..model.edges import NO_EDGES, Edges, concat, degrees
from ..model.labels import number
from ..model.options import Options
from ..model.sizes import EVERY_PAIR, LIMITS
from .capacities import CapacityAdvisor
from .pose import Posed, pose
from .trials import Outcome, Trials

LENGTH_TRIALS = 3  # longer spans that are tried


class Advisor:
    def __init__(self, request: Request, options: Options, posed: Posed, trials: Trials) -> None:
        self.request, self.options, self.posed, self.trials = request, options, posed, trials

    def ways_out(self, is_proved: bool, least_degree: int | None) -> str:
        """`least_degree` is that of the search's last resort, if it had one."""
        ways = [] if is_proved else [self._persist()]
        if self.posed.problem.loads is not None:
            return " ".join(filter(None, [*ways, *self._with_capacities()]))
        ways.append(f"The smallest uniform limit found to work is {self._uniform(least_degree)}.")
        if self.request.max_length is not None and (way := self._longer(self.request.max_length)):
            ways.append(f"Or allow longer links: {way}.")
        if self.roads_would_work():
            ways.append(
                'Or pass metric="shortest_path" to allow new links along the graph\'s paths.'
            )
        return " ".join(ways)

    def _with_capacities(self) -> list[str]:
        plain = replace(self.request, loads=None)
        outcome = self.trials.run(plain)
        if outcome.is_infeasible:
            advisor = Advisor(plain, self.options, pose(plain, self.options), self.trials)
            cause = "The limits are in the way even with no capacity. Without one:"
            return [cause, advisor.ways_out(True, None)]
        loads = CapacityAdvisor(self.request, self.posed.problem, self.trials)
        fits_without = outcome.found is not None
        ways = [loads.default_demands(), loads.more_feeders(), loads.larger_capacity(fits_without)]
        options = self.options
        is_proof_asked = options.method == "exact" and options.time_limit is None
        if is_proof_asked and not self._can_prove():
            ways.append('With a capacity and this many nodes, also pass method="auto".')
        return ways

    def _can_prove(self) -> bool:
        """Say whether method="exact" runs on this problem without a time limit."""
        return self.posed.problem.loads is None or len(self.posed.plain) <= MOST_NODES

    @cached_property
    def unbounded(self) -> Posed:
        """The call without `max_length`, whose minimum spanning forest has the shortest edges."""
        request = replace(self.request, max_length=None, initial_tree=None)
        return pose(request, replace(self.options, maximize=False))

    def forest(self) -> str:
        """To be added to other advice."""
        if not self.trials.works(replace(self.request, allows_forest=True)):
            return ""
        return " Or pass allow_forest=True, which gives each piece a tree of its own."

    def connecting_length(self) -> str:
        """Name the least `max_length` that connects the nodes, and say whether a tree fits then."""
        request, size = self.request, len(self.unbounded.real(self.unbounded.minimum))
        if request.initial_tree is not None and len(request.initial_tree) < size:
            afresh = replace(request, initial_tree=None)
            advice = Advisor(afresh, self.options, self.posed, self.trials).connecting_length()
            return f"{advice} Also leave out initial_tree, which does not connect the nodes."
        least = self._longest(self.unbounded, self.unbounded.minimum)
        advice = f"The least that connects the nodes is max_length={number(least)}"
        if self.trials.works(replace(request, max_length=least)):
            return f"{advice}, and a tree fits then."
        if way := self._longer(least):
            return f"{advice}, but the limits may need more: {way}."
        if self._without_length.is_infeasible:
            return f"{advice}, but no tree fits the limits at any length. Raise them too."
        return f"{advice}."

    @cached_property
    def _without_length(self) -> Outcome:
        return self.trials.run(replace(self.request, max_length=None))

    def roads_would_work(self) -> bool:
        request, own = self.request, self.request.source.own
        if own is None or self.options.metric is not None or own.metric.complete:
            return False
        n, edges = len(request.limits), concat(NO_EDGES, *own.metric.edges())
        with np.errstate(over="ignore"):
            if (edges.weight < 0).any() or 2 * n * edges.weight.sum() == np.inf:
                return False
        if self.options.maximize and n > LIMITS[EVERY_PAIR][0]:
            return False
        is_free = not (len(request.required) or len(request.forbidden) or self.options.maximize)
        is_free = is_free and self.posed.problem.loads is None
        if is_free and request.max_length is None and request.limits.min() >= 2:
            return True
        source = replace(request.source, metric=ShortestPaths(n, edges, False))
        return self.trials.works(replace(request, source=source))

    def _persist(self) -> str:
        """Advise how to search harder, where no tree was found and none is proved impossible."""
        options = self.options
        limit, way = options.time_limit, "another seed"
        # The default can end well before its time limit, and more time would then change nothing.
        if limit is not None and self.trials.budget.remaining <= limit / 2:
            way = "a longer time_limit"
        if options.method == "exact" or not self._can_prove():
            return f"Try {way}."
        without = "" if limit is None else " without a time_limit"
        cost = "" if self.posed.problem.loads is None else ", but can take very long"
        return f'Try {way}, or method="exact"{without}, which will settle it{cost}.'

    def _uniform(self, least_degree: int | None) -> str:
        request, options, posed = self.request, self.options, self.posed
        n = len(request.limits)
        parent = np.full(n, options.max_children is not None, np.int32)  # the port for it
        parent[request.roots] = 0
        lightest = posed.numbering.values_out(degrees(posed.real(posed.lightest.edges), n))
        works = int((lightest - parent).max())
        if least_degree is not None and options.time_limit is None:
            works = min(works, least_degree)
        # A uniform limit that is nowhere above the caller's own is known to fail.
        fails = max(
            int((request.limits - parent).min()),
            int((degrees(request.required, n) - parent).max()) - 1,
            0 if len(request.roots) else 1,
        )
        trial = fails + 1
        while fails < trial < works and self.trials.has_time:
            if self.trials.works(replace(request, limits=trial + parent)):
                works = trial
            else:
                fails = trial
            trial = min((fails + works + 1) // 2, max(2 * fails, 1))
        if options.max_children is None:
            return f"max_degree={works}"
        return f"max_children={works}" + ", with no max_degree" * (options.max_degree is not None)

    def _longer(self, length: float) -> str | None:
        """A span above this one that works, on the way to that of a tree without any."""
        if (found := self._without_length.found) is None:
            return None
        enough = self._longest(*found)
        for halvings in reversed(range(LENGTH_TRIALS if enough > length else 0)):
            trial = enough - (enough - length) * (1 - 0.5**halvings)
            if self.request.source.integers:
                trial = float(math.ceil(trial))
            if self.trials.has_time and self.trials.works(replace(self.request, max_length=trial)):
                return f"max_length={number(trial)} works"
        return "leaving max_length out works"

    @staticmethod
    def _longest(posed: Posed, tree: Edges) -> float:
        edges = posed.numbering.edges_out(posed.real(tree))
        return float(posed.scaled.weights(edges).max())
