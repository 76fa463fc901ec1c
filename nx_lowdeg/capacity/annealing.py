"""Ruin and recreate under simulated annealing, after slack induction by string removals [1].

A step takes a connected piece out of each of a few neighbouring branches, and puts the nodes and
the subtrees that hung on them back, one by one, wherever each is cheapest. Capacities and degree
limits may be exceeded for a penalty, which rises while they are and falls while they are not.

Where the nodes form clusters, most of the weight lies in the long links between them. Some steps
then cut off whole clusters instead, at a temperature that suits those links.

References
----------
.. [1] J. Christiaens and G. Vanden Berghe, "Slack induction by string removals for vehicle routing
   problems", Transportation Science 54 (2020), 417-433.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..model.budget import Budget
from ..model.edges import Edges
from ._annealing import Annealer
from .candidates import Candidates
from .network import Network
from .partition import Forests

STEP = 1_000_000  # work at one temperature, between looks at the clock


@dataclass(frozen=True)
class AnnealingParameters:
    """
    Attributes
    ----------
    removed, longest
        The nodes that a step removes on average, and the most from one branch.
    cluster_steps
        The fraction of steps that move clusters, if `Candidates.clustering` is 1.
    clusters
        The most clusters that such a step cuts off. More allow longer chains of exchanges, but
        make the step slower.
    cluster_heat
        The temperature of such a step is this factor times `Candidates.long_scale`, times the
        square of the temperature below.
    blink
        One in so many better places is overlooked, for variety.
    scanned
        The most nodes of a fragment, neighbours of a node or branches of a root that are tried.
    hot, warm, cold
        Temperatures, relative to `Candidates.scale`. A hot run finds a new layout, and a warm
        one mends the layout that it is given. Both end cold.
    rise, fall, least_penalty
        The factors on a penalty after a step that did or did not pay it, and its floor on that
        scale. With a faster fall, the search spends longer among forests that do not fit.
    hard_penalty
        The floor on a large problem, which would otherwise seldom fit everywhere at once.
    recorded
        The links in all the forests that one run gives to set partitioning.
    """

    removed: int = 5
    longest: int = 6
    cluster_steps: float = 0.6
    clusters: int = 9
    cluster_heat: float = 8.0
    blink: int = 30
    scanned: int = 30
    hot: float = 0.4
    warm: float = 0.15
    cold: float = 0.02
    rise: float = 1.0006
    fall: float = 1.0014
    least_penalty: float = 1.0
    hard_penalty: float = 30.0
    recorded: int = 40_000


PARAMETERS = AnnealingParameters()


class Annealing:
    def __init__(
        self, network: Network, candidates: Candidates, random: np.random.Generator, is_soft: bool
    ) -> None:
        """Without `is_soft`, penalties never fall below `hard_penalty`."""
        p = PARAMETERS if is_soft else replace(PARAMETERS, least_penalty=PARAMETERS.hard_penalty)
        self.network, self.kernel = network, Annealer(network, candidates, p, random)

    def start_from(self, tree: Edges) -> None:
        self.kernel.start_from(self.network.hung(tree))

    def best(self) -> Edges:
        return self.network.tree(*self.kernel.best())

    def run(self, work: float, is_hot: bool, budget: Budget) -> Forests:
        """Cool once, and return some forests from the second half of the run."""
        found = [forests for _, forests in self.cool(work, is_hot, budget, is_recorded=True)]
        return Forests(*map(np.concatenate, zip(Forests.empty(0, len(self.network)), *found)))

    def cool(
        self, work: float, is_hot: bool, budget: Budget, is_recorded: bool
    ) -> Iterator[tuple[float, Forests]]:
        """Cool once. After each temperature, yield its share of the run and its forests."""
        p, n, time = PARAMETERS, len(self.network), budget.remaining
        steps, first = max(math.ceil(work / STEP), 10), p.hot if is_hot else p.warm
        rows = math.ceil(min(2 * p.recorded, work / 100) / (n * steps)) if is_recorded else 0
        for step in range(steps):
            if budget.remaining <= 0:
                return
            progress = step / steps
            if step and time < math.inf:  # If the time would not last, it cools by the clock.
                progress = max(progress, 1 - budget.remaining / time)
            forests = Forests.empty(rows if 2 * step >= steps else 0, n)
            heat = first * round((p.cold / first) ** min(progress, 1), 4)
            self.kernel.run(int(work / steps), heat, forests)
            yield 1 / steps, forests
