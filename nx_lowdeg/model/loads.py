"""Demands and capacities, counted in whole units so that loads compare exactly."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ..kernels.trees import subtree_sums
from .amounts import SLACK, Amount, as_fraction, is_exact
from .caching import cached_property
from .edges import Edges, Ints

Counts = NDArray[np.int64]


@dataclass(frozen=True)
class Loads:
    """A node's load is the demand of all the nodes that it serves, itself included.

    Attributes
    ----------
    demand
        By node, and 0 at a root. The total is below 2**61.
    capacity
        By node, the most load: at a root its own capacity, and elsewhere that of the link to its
        parent, which is the same for all. None is above the total demand.
    unit
        What one unit is to the caller.
    is_exact
        Whether no demand can have been rounded. See `amounts`.
    by_default
        The number of nodes that need 1 only because the caller gave no demand for them.
    """

    demand: Counts
    capacity: Counts
    unit: Fraction = Fraction(1)
    is_exact: bool = True
    by_default: int = 0

    @cached_property
    def total(self) -> int:
        return int(self.demand.sum())

    @property
    def can_bind(self) -> bool:
        return bool((self.capacity < self.total).any())

    def units_within(self, capacity: Amount | None) -> int:
        """Return how many units fit a capacity, up to the total demand. NaN is no limit."""
        total = self.total
        if capacity is None or not capacity < math.inf:
            return total
        slack = 0 if self.is_exact and is_exact(capacity) else SLACK
        return min(as_fraction(capacity) * (1 + slack) // self.unit, total)

    def link_capacity(self, roots: Ints) -> int:
        """The most that any link can carry, which a root's capacity limits too."""
        at_roots = int(self.capacity[roots].max())
        return int(np.delete(self.capacity, roots).min(initial=at_roots))

    def carried(self, tree: Edges, roots: Ints) -> Counts:
        return subtree_sums(tree.u, tree.v, roots, self.demand)

    def overloaded(self, tree: Edges, roots: Ints) -> NDArray[np.bool_]:
        return self.carried(tree, roots) > self.capacity

    def in_callers_units(self, amounts: Counts) -> NDArray[np.int64 | np.float64]:
        """Integers if the demands were, and otherwise the nearest floats."""
        top, bottom = self.unit.as_integer_ratio()
        if top * max(int(amounts.max(initial=0)), 1) < 2**53 and bottom < 2**53:
            return amounts * top if bottom == 1 else amounts * top / bottom
        return np.array([amount * top / bottom for amount in amounts.tolist()])
