"""The way in for exhaustive searches, which see only the edges that are listed here."""

from __future__ import annotations

import math

from ..model.arithmetic import ROUNDING, below, slack_between
from ..model.budget import Budget, Effort
from ..model.edges import NO_EDGES, Edges, Floats, among, concat, distinct
from .faults import Bug
from .ledger import Ledger, check_bound
from .pricing import ReducedCosts


class Shortlist:
    """Some of the allowed edges. A tree with any other weighs `ceiling` or more.

    Making one prices every edge, and what a search proves on it counts only up to the ceiling. So
    no search can claim anything of edges that it has not seen.
    """

    def __init__(
        self, ledger: Ledger, most: int | None = None, effort: Effort | None = None
    ) -> None:
        """All edges; or those of the ledger's trees, and the `most` likely of the others.

        It `is_full` if a better tree could use an edge that there was no place for.
        """
        self._ledger, self._ceiling, self.is_full = ledger, math.inf, False
        effort = effort or Effort(Budget())
        if most is None:
            batches = [NO_EDGES]
            for batch in ledger.problem.metric.edges():
                batches.append(batch)
                effort.spend(len(batch))
            self.edges = concat(*batches)
            return
        reduced, floor = ReducedCosts.certified(ledger), ledger.certified
        slack = slack_between(floor, ledger.cutoff)
        self.edges, reach = reduced.cheapest(most, slack, effort)
        self.is_full = reach < math.inf
        self._ceiling = below(floor + reach, abs(floor) + reach) if self.is_full else ledger.cutoff
        known = concat(ledger.tree, ledger.relaxed)
        if not ledger.problem.precision.noise:
            self._check_pricing(known, reduced)
        self.edges = distinct(self.edges, known)

    @property
    def ceiling(self) -> float:
        return self._ceiling

    def prove(self, bound: float) -> None:
        """No tree of these edges within the limits is lighter. Infinity says that there is none."""
        self._check_bound(bound)
        self._ledger._raise_bound(min(bound, self._ceiling))

    def close(self, tree: Edges, penalties: Floats | None = None) -> None:
        """No tree of these edges is better than this one, which is within the limits."""
        if self._ceiling < math.inf:
            self._check_bound(self._ledger.problem.precision.floor_of_optimum(tree.weight))
        self._ledger._take_optimum(tree, self._ceiling)
        if penalties is not None and self._ledger.is_optimal:
            self._ledger._take_penalties(penalties)

    def _check_pricing(self, known: Edges, reduced: ReducedCosts) -> None:
        """A spot check: each known edge is listed, unless it lifts the bound to the ceiling."""
        floor, cost = self._ledger.certified, reduced.of(known)
        is_due = floor + cost + ROUNDING * (abs(floor) + abs(cost)) < self._ceiling
        if not among(known[is_due], self.edges).all():
            raise Bug("The pricing of all edges missed one")

    def _check_bound(self, bound: float) -> None:
        """Before the ceiling caps it, which would hide that a listed tree contradicts it."""
        ledger = self._ledger
        if not ledger.violation and bound > ledger.weight and among(ledger.tree, self.edges).all():
            check_bound(ledger.problem, ledger.tree, bound)
