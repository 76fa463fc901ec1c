"""A Lagrangian bound for capacities, from a convex potential on the load of each node.

Direct each link from a node i, its *tail*, to the parent j, its *head*. Let d(i) be the demand of i
and q(i) the load on its link. Each node has a convex function f(i, q) with f(i, 0) = 0.

1. The loads of the children c of i add up to q(i) - d(i), and such a function is superadditive. So
   the sum of f(i, q(c)) is at most f(i, q(i) - d(i)). At a root it is at most the root's capacity
   times the last slope of f, if that slope is 0 or more.
2. Add these inequalities to a tree's weight. Also add a multiplier u(i) on the constraint that i
   has one parent, and a penalty p(j) >= 0 on the number of children that j may have. A link of
   weight w and load q then costs w + [u(i) - f(i, q - d(i))] + [p(j) + f(j, q)].
3. The functions are piecewise linear, with the same breakpoints. Between two of those, f(j, q) is
   linear and -f(i, q - d(i)) is concave, so the least cost is at a breakpoint. The work thus
   depends on the number of breakpoints, and not on the capacity.
4. Give each edge its least cost in either direction, and merge the roots. The bound is the cost of
   a minimum spanning tree, less the sum of u(i), of p(j) times the children that j may have, and of
   each root's capacity times its last slope.

Linear functions give the flow balance of the capacity-indexed formulation, which `arcs` cites.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..kernels.boruvka import minimum_forest
from ..metrics.directed import ArcPrices, cheap_arcs
from ..metrics.rooted import Rooted
from ..model.arithmetic import below, margin, size_of
from ..model.bottlenecks import Bottlenecks
from ..model.budget import Effort
from ..model.edges import NO_EDGES, Edges, Floats, Ints, concat
from ..model.loads import Counts
from ._potentials import edge_costs, tabulate
from .faults import discard
from .ledger import Ledger
from .validity import HUGE

# Beside a poor forest, most pairs of a cluster are cheap arcs. So pricing first takes a few arcs
# from each node, and asks again for more once the forest is better.
FIRST_ARCS, GROWTH = 24, 8


class Potentials(NamedTuple):
    """The multipliers of the bound, for all nodes but the hub."""

    breakpoints: Counts  # loads that rise from 0 to the capacity
    slopes: Floats  # of f, by node and piece
    parent_multipliers: Floats  # u, which is ignored at a root
    child_penalties: Floats  # p


class PotentialBound:
    """Checks proposed potentials and computes their bound.

    `price` may run on any thread. `prove` then passes the best bound to the ledger.
    """

    def __init__(self, ledger: Ledger) -> None:
        problem, loads, roots = ledger.problem, ledger.problem.loads, ledger.problem.roots
        assert loads is not None
        self._ledger, self._bound = ledger, -np.inf
        self._metric = (
            problem.metric.metric if isinstance(problem.metric, Rooted) else problem.metric
        )
        n, required = len(self._metric), problem.required
        self.required = required[np.maximum(required.u, required.v) < n]
        self.is_root = np.isin(np.arange(n), roots)
        self.merged = np.where(self.is_root, roots[0], np.arange(n)).astype(np.int32)
        self.capacity, self.supply = loads.link_capacity(roots), loads.capacity[:n] * self.is_root
        self.demand = loads.demand[:n].astype(np.longlong)
        # One link of a node goes to its parent, and one link of a root goes to any hub.
        self.most_children = np.minimum(problem.limits[:n] - (~self.is_root | problem.has_hub), n)
        # The most load on the link from one child, or -1 if the node can have no child.
        self.room = np.where(self.most_children > 0, self.capacity - self.demand, -1)

    def tables(self, potentials: Potentials) -> tuple[Floats, Floats]:
        """Return the tail's and the head's part of the cost in step 2, by node and breakpoint."""
        parent = np.where(self.is_root, np.inf, potentials.parent_multipliers)
        return tabulate(potentials._replace(parent_multipliers=parent), self.demand, self.room)

    def price(self, potentials: Potentials, guess: Edges, effort: Effort) -> Edges:
        """Work out the bound over all allowed edges, and return the cheapest forest that was seen.

        A good `guess` at that forest saves time. A wrong edge in it can only lower the bound.
        """
        n = len(self.merged)
        if not self._are_valid(potentials):
            discard("potentials that are not convex, or multipliers of the wrong sign")
            return guess
        # Skip multipliers that could overflow. They grow without limit if no tree fits.
        if not _largest_entry(potentials) < HUGE / n:
            return guess
        forest = _Forest(self.required, self.merged, *self.tables(potentials), guess)
        pending, most = np.arange(n, dtype=np.int32), FIRST_ARCS
        while len(pending):
            unfinished = [pending[:0]]
            for edges, nodes in cheap_arcs(self._metric, forest.prices(), pending, most, effort):
                effort.budget.check()
                forest.offer(edges)
                unfinished.append(nodes)
            forest.update()
            bound = self._value(forest, potentials)
            if bound <= max(self._bound, self._ledger.bound):  # More edges could only lower it.
                return forest.edges
            pending, most = np.concatenate(unfinished), GROWTH * most
        if bound < np.inf:
            self._bound = bound
        return forest.edges

    def prove(self) -> None:
        """Raise the ledger's bound to the best that `price` has found."""
        self._ledger._raise_bound(self._bound)

    def _are_valid(self, potentials: Potentials) -> bool:
        breakpoints, slopes, parent, children = potentials
        n = len(self.merged)
        return bool(
            (slopes.shape, parent.shape, children.shape) == ((n, len(breakpoints) - 1), (n,), (n,))
            and (breakpoints[0], breakpoints[-1]) == (0, self.capacity)
            and (breakpoints[:-1] < breakpoints[1:]).all()
            and not (slopes[:, :-1] > slopes[:, 1:]).any()
            and not (slopes[self.is_root, -1] < 0).any()
            and not (children < 0).any()
        )

    def _value(self, forest: _Forest, potentials: Potentials) -> float:
        """Return the bound that the forest gives if it is minimal, less its rounding.

        The error of a cost depends only on the tables' entries and on the cost itself. So, as in
        point 3 of `arithmetic`, the edges outside the forest need no allowance. Infinity says
        that the forest does not span, or that one of its required edges fits no load.
        """
        costs = edge_costs(forest.edges, forest.tails, forest.heads)
        if np.count_nonzero(costs < np.inf) < np.count_nonzero(~self.is_root):
            return np.inf
        terms = np.concatenate(
            [
                costs,
                -potentials.parent_multipliers[~self.is_root],
                -potentials.child_penalties * self.most_children,
                -potentials.slopes[:, -1] * self.supply,
            ]
        )
        steps = len(potentials.breakpoints) + self._ledger.problem.precision.steps
        size = size_of(terms) + 4 * _largest_entry(potentials) * len(forest.edges)
        return below(float(terms.sum()), size * margin(steps))


def _largest_entry(potentials: Potentials) -> float:
    """Bound the size of each finite entry of the tables, and of each partial sum in one."""
    largest = np.abs(potentials.slopes).max() * potentials.breakpoints[-1]
    return float(
        largest + np.abs(potentials.parent_multipliers).max() + potentials.child_penalties.max()
    )


class _Forest:
    """The minimum spanning forest of a stream of edges, with the required ones and merged roots."""

    def __init__(
        self, required: Edges, merged: Ints, tails: Floats, heads: Floats, guess: Edges
    ) -> None:
        self.required, self.merged, self.tails, self.heads = required, merged, tails, heads
        self.edges, self.waiting, self.n_waiting = NO_EDGES, [guess], len(guess)
        self.update()

    def offer(self, edges: Edges) -> None:
        """Keep the edges that are cheaper than the edge that they would replace."""
        replaced = self.bottlenecks.between(self.merged[edges.u], self.merged[edges.v])
        self.waiting.append(edges[edge_costs(edges, self.tails, self.heads) < replaced])
        self.n_waiting += len(self.waiting[-1])
        if self.n_waiting > 2 * len(self.merged):  # This keeps memory linear.
            self.update()

    def update(self) -> None:
        """Bring the waiting edges into the forest."""
        n, edges = len(self.merged), concat(self.required, self.edges, *self.waiting)
        costs = edge_costs(edges, self.tails, self.heads)
        costs[: len(self.required)] = -np.inf
        edges, costs = edges[costs < np.inf], costs[costs < np.inf]
        u, v = self.merged[edges.u], self.merged[edges.v]
        chosen = minimum_forest(n, u, v, costs)
        self.edges, self.waiting, self.n_waiting = edges[chosen], [], 0
        self.bottlenecks = Bottlenecks(n, u[chosen], v[chosen], costs[chosen])

    def prices(self) -> ArcPrices:
        position = self.bottlenecks.position[self.merged]
        return ArcPrices(self.tails, self.heads, position, self.bottlenecks.seams)
