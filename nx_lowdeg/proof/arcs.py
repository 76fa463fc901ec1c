"""The bound for capacities: a Lagrangian relaxation of the capacity-indexed formulation [1].

Each node but a root chooses one *arc*, from its parent, and the load q on it. The constraints are:

1. At each such node, the load that enters exceeds the loads that leave by its demand. The loads
   that leave a root are within its capacity.
2. No node has more children than its limit allows.
3. *Capacity cuts.* At least max(1, ceil(d(S) / Q)) arcs enter a set S without roots, where d(S) is
   its demand and Q the capacity. This is the kind 0. It also holds for the amounts of `packings`.
4. *Extended capacity cuts.* The sum of (1) over S, times a fraction r, stays true when the terms of
   the entering arcs are rounded up to ceil(r q), and those of the leaving ones down to floor(r q).
   Then the right-hand side can be rounded up. Each r is a further kind.
5. Only one arc enters a pair of nodes that must be joined.

With any multipliers of the right signs on these, each node's choice is independent of the others,
and the sum of the cheapest choices is a lower bound. The right-hand sides are worked out here, so a
search can only propose sets and multipliers.

References
----------
.. [1] E. Uchoa, R. Fukasawa, J. Lysgaard, A. Pessoa, M. Poggi de Aragão and D. Andrade, "Robust
   branch-cut-and-price for the capacitated minimum spanning tree problem over a large extended
   formulation", Mathematical Programming 112 (2008), 443-472.
.. [2] S. P. Fekete and J. Schepers, "New classes of fast lower bounds for bin packing problems",
   Mathematical Programming 91 (2001), 11-31.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..kernels.sorting import stable_order
from ..model.arithmetic import ROUNDING, below, margin, size_of
from ..model.edges import Edges, Floats, Index, Ints, Mask
from ..model.loads import Loads
from ._arcs import cheapest_loads

FINEST = 1 << 20  # A larger capacity is coarsened, by rounding all amounts down.
ROUNDINGS = 20  # The dual feasible functions that are tried. Later ones gain less.
SLICE = 100_000  # arcs that are priced between looks at the clock
FRACTIONS = 10  # of each of two families of r. More give stronger cuts, but each takes time.


class Cuts(NamedTuple):
    """A row for each set. One that `is_pair` stands for constraint 5, and has the kind 0."""

    inside: Mask
    kind: Ints
    is_pair: Mask

    def only(self, kept: Index | Mask) -> Cuts:
        return Cuts(self.inside[kept], self.kind[kept], self.is_pair[kept])

    def joined(self, other: Cuts) -> Cuts:
        return Cuts(*(np.concatenate(both) for both in zip(self, other)))


class Duals(NamedTuple):
    balance: Floats
    children: Floats
    cuts: Floats  # on each cut as "at least". A pair's is negated for that.


class Prices(NamedTuple):
    bound: float
    reduced: Floats  # by chosen arc, at its best load
    load: Index
    least: Floats  # by node, of the arcs that enter it


class Arcs:
    """Both directions of the edges, sorted by head, where a load from `low` to `high` could fit."""

    def __init__(
        self, edges: Edges, limits: Ints, roots: Ints, loads: Loads, check: Callable[[], None]
    ) -> None:
        """`check` is called between slices of work, here and in `price`. It may raise to stop."""
        self.check = check
        self.packings = packings(loads.demand, max(loads.link_capacity(roots), 1))
        n, grain = len(limits), 1 + loads.link_capacity(roots) // FINEST
        self.is_root = np.isin(np.arange(n), roots)
        self.capacity = max(loads.link_capacity(roots) // grain, 1)
        self.demand, room = loads.demand // grain, loads.capacity // grain
        room[roots] = largest_loads(loads.demand, loads.capacity[roots]) // grain
        self.children = np.minimum(limits - ~self.is_root, n)
        self.balance = np.where(self.is_root, -np.minimum(room, self.demand.sum()), self.demand)
        check()
        tail, head = np.append(edges.u, edges.v), np.append(edges.v, edges.u)
        spare = np.minimum(room, self.capacity) - self.demand  # by node, for its children's loads
        can_be_parent = (self.children > 0)[tail] & ~self.is_root[head]
        check()
        fits = np.flatnonzero(can_be_parent & (self.demand[head] <= spare[tail]))
        for ends in (tail, head):
            check()
            fits = fits[stable_order(n, ends[fits])]
        check()
        self.tail, self.head, self.cost = tail[fits], head[fits], np.tile(edges.weight, 2)[fits]
        check()
        self.low = self.demand.astype(np.longlong)[self.head]
        self.high = spare.astype(np.longlong)[self.tail]
        is_leaf = (self.children <= 0)[self.head]
        self.high[is_leaf] = self.low[is_leaf]
        fractions = _fractions(self.capacity)
        self.numerator, self.denominator = np.array(
            [[r.numerator for r in fractions], [r.denominator for r in fractions]], np.longlong
        )
        self.levels = _levels(fractions, self.capacity)

    def __len__(self) -> int:
        return len(self.head)

    def rounded_up(self, kinds: Any, loads: Index) -> Index:
        """By kind and load, the coefficient of an arc that enters the set."""
        up = -(-self.numerator[kinds, None] * loads // self.denominator[kinds, None])
        up[np.arange(len(self.numerator))[kinds] == 0] = 1
        return up

    def rounded_down(self, kinds: Any, loads: Index) -> Index:
        """The same, but for its sign, of an arc that leaves it."""
        down = self.numerator[kinds, None] * loads // self.denominator[kinds, None]
        down[np.arange(len(self.numerator))[kinds] == 0] = 0
        return down

    def right_sides(self, cuts: Cuts) -> Index:
        demand = cuts.inside @ self.demand
        sides = -(-demand * self.numerator[cuts.kind] // self.denominator[cuts.kind])
        links = [-(-(cuts.inside @ sizes) // capacity) for sizes, capacity in self.packings]
        sides = np.where(cuts.kind == 0, np.max(links, axis=0), sides)
        return np.where(cuts.is_pair, -1, np.maximum(sides, cuts.kind == 0))

    def price(self, chosen: Ints, cuts: Cuts, duals: Duals) -> Prices:
        """The bound for trees of the chosen arcs, which are in rising order.

        A multiplier of the wrong sign, or on a set that is empty or holds a root, counts as 0.
        """
        potential, children, dual = (np.where(np.isfinite(x), x, 0.0) for x in duals)
        potential = np.where(self.is_root, np.maximum(potential, 0), potential)
        children = np.maximum(children, 0)
        is_used = (dual > 0) & cuts.inside.any(axis=1) & ~cuts.inside[:, self.is_root].any(axis=1)
        cuts, dual = cuts.only(is_used), dual[is_used]
        inside = np.ascontiguousarray(cuts.inside.T).view(np.uint8)
        signed, rounding = np.where(cuts.is_pair, -dual, dual), ROUNDING * margin(len(dual))
        reduced, load = np.empty(len(chosen)), np.empty(len(chosen), np.int64)
        for first in range(0, len(chosen), SLICE):
            self.check()
            part = slice(first, first + SLICE)
            cost = self.cost[chosen[part]] + children[self.tail[chosen[part]]]
            reduced[part], load[part] = cheapest_loads(
                self, chosen[part], cost, potential, inside, cuts.kind, signed, rounding
            )
        least = np.where(self.is_root, 0, np.inf)
        np.minimum.at(least, self.head[chosen], reduced)
        if least.max() == math.inf:
            return Prices(math.inf, reduced, load, least)
        terms = np.concatenate(
            [
                least,
                potential * self.balance,
                -children * self.children,
                dual * self.right_sides(cuts),
            ]
        )
        # The kernel allows for the rounding of the costs and potentials, and this for the rest.
        most = self.rounded_up(cuts.kind, np.array([self.capacity]))[:, 0]
        per_node = margin(len(dual)) * (size_of(dual * most) + children.max())
        bound = below(float(terms.sum()), size_of(terms) + len(least) * per_node)
        return Prices(bound if math.isfinite(bound) else -math.inf, reduced, load, least)


def largest_loads(demand: Index, capacities: Index) -> Index:
    """Lower each capacity to the sum of the k largest demands, where at most k nodes can fit."""
    rising = np.sort(demand[demand > 0])
    count = np.searchsorted(np.cumsum(rising), capacities, side="right")
    return np.minimum(capacities, np.append(0, np.cumsum(rising[::-1]))[count])


def packings(demand: Index, capacity: int) -> list[tuple[Index, int]]:
    """Return pairs of sizes and a capacity, such that nodes that fit one link fit each pair.

    The first pair is the amounts themselves, which are not coarsened. A second is added if one of
    the dual feasible functions of [2] asks for more links in all. Function k takes a demand that
    lies strictly between m and m + 1 parts in k + 1 of the capacity, and counts it as m parts in k.
    So 0.3333334 of the capacity counts as a half.
    """
    found, most = [(demand, capacity)], Fraction(int(demand.sum()), capacity)
    for k in range(1, ROUNDINGS + 1):
        parts = (divmod((k + 1) * amount, capacity) for amount in demand.tolist())
        sizes = [m * (k + 1) if rest else m * k for m, rest in parts]
        if (links := Fraction(sum(sizes), k * (k + 1))) > most:
            found[1:], most = [(np.array(sizes, np.int64), k * (k + 1))], links
    return found


def _fractions(capacity: int) -> list[Fraction]:
    """First 1 / Q. Then a few of its multiples, and one over a few loads below the capacity."""
    multiples = {Fraction(k, capacity) for k in range(1, min(FRACTIONS + 1, capacity))}
    loads = {capacity * k // (2 * FRACTIONS) for k in range(FRACTIONS, 2 * FRACTIONS)}
    others = multiples | {Fraction(1, load) for load in loads if load > 1}
    return [Fraction(1, capacity), *sorted(others - {Fraction(1, capacity)})]


def _levels(fractions: list[Fraction], capacity: int) -> Index:
    """The loads next to a step of some rounding. Between two of them, reduced costs are linear."""
    steps = (math.floor(m / r) for r in fractions for m in range(math.ceil(capacity * r) + 1))
    levels = {step + offset for step in steps for offset in (-1, 0, 1)}
    return np.array(sorted(x for x in levels if 0 < x < capacity), np.longlong)
