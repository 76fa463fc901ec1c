"""The ways out of a refusal. One is offered only if it is certain to work, or has been tried."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..errors import InfeasibleError
from ..inputs.request import Request
from ..metrics.paths import ShortestPaths
from ..model.budget import Budget
from ..model.edges import NO_EDGES, concat, degrees
from ..model.options import Options
from ..model.sizes import EVERY_PAIR, LIMITS
from ..search.driver import search
from .pose import Posed, pose


class Advisor:
    def __init__(self, request: Request, options: Options, posed: Posed, budget: Budget) -> None:
        self.request, self.options, self.posed = request, options, posed
        self.budget = replace(budget, gap=math.inf, listener=None)  # any tree will do

    def ways_out(self, is_proved: bool, least_degree: int | None) -> str:
        """`least_degree` is that of the search's last resort, if it had one."""
        ways = [] if is_proved else [self._persist()]
        ways.append(f"The smallest uniform limit found to work is {self._uniform(least_degree)}.")
        if self.roads_would_work():
            ways.append(
                'Or pass metric="shortest_path" to allow new links along the graph\'s paths.'
            )
        return " ".join(ways)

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
        is_free = not (len(request.required) or len(request.forbidden))
        if is_free and request.limits.min() >= 2:
            return True
        source = replace(request.source, metric=ShortestPaths(n, edges, False))
        return self._works(replace(request, source=source))

    def _persist(self) -> str:
        options = self.options
        if options.time_limit is None:
            return 'Try another seed, or method="exact", which will settle it.'
        if options.method == "exact":
            return "Try a longer time_limit."
        return 'Try a longer time_limit, or method="exact" without one, which will settle it.'

    def _uniform(self, least_degree: int | None) -> str:
        request, n = self.request, len(self.request.limits)
        works = int(self.posed.lightest.degrees.max())
        if least_degree is not None and self.options.time_limit is None:
            works = min(works, least_degree)
        # A uniform limit that is nowhere above the caller's own is known to fail.
        fails = max(int(request.limits.min()), int(degrees(request.required, n).max()) - 1, 1)
        trial = fails + 1
        while fails < trial < works and self.budget.remaining > 0:
            if self._works(replace(request, limits=np.full(n, trial, np.int32))):
                works = trial
            else:
                fails = trial
            trial = min((fails + works + 1) // 2, 2 * fails)
        return f"max_degree={works}"

    def _works(self, request: Request) -> bool:
        with suppress(InfeasibleError):
            posed, seed = pose(request, replace(self.options, method="auto")), self.options.seed
            state = search(posed.problem, posed.lightest, posed.given, self.budget, seed, False)
            return not state.overflow
        return False
