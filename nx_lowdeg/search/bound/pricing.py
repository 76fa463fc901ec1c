"""Reduced costs: how much the Lagrangian bound rises if an edge is forced in, or out."""

from __future__ import annotations

import numpy as np

from ...kernels.trees import kruskal_order, range_maxima, replacement_costs, root
from ...model.edges import NO_EDGES, Edges, Floats, Ints, Mask, among, concat, penalised
from ..core import Core
from ..state import State


class Bottlenecks:
    """The dearest edge on the path between two nodes of a forest, in constant time.

    In the order that Kruskal's algorithm lines the nodes up, it is the dearest seam between them.
    """

    def __init__(self, n: int, u: Ints, v: Ints, cost: Floats) -> None:
        order = np.argsort(cost, kind="stable")
        self.position, _, seam = kruskal_order(n, u[order], v[order])
        self.table = np.full((n.bit_length(), n), np.inf)
        self.table[0, seam] = cost[order]
        for level in range(1, len(self.table)):
            below, half = self.table[level - 1], 1 << (level - 1)
            np.maximum(below[:-half], below[half:], out=self.table[level, :-half])

    def between(self, u: Ints, v: Ints) -> Floats:
        return range_maxima(self.position, self.table, u, v)


class Prices:
    """Reduced costs under the certified penalties. A tree weighs at least the bound plus each."""

    def __init__(self, state: State) -> None:
        self.state, self.penalties, tree = state, state.penalties, state.relaxed
        cost = penalised(tree, self.penalties)
        cost[among(tree, state.problem.required)] = -np.inf  # nothing can replace these
        self.bottlenecks = Bottlenecks(len(state.problem), tree.u, tree.v, cost)

    def of(self, edges: Edges) -> Floats:
        return penalised(edges, self.penalties) - self.bottlenecks.between(edges.u, edges.v)

    def cheapest(self, most: int, slack: float) -> tuple[Edges, float]:
        """Of all allowed edges, up to `most` of least reduced cost, none above `slack`.

        Also gives the least reduced cost within the slack that there was no place for, or inf.
        """
        edges, prices, reach = NO_EDGES, np.empty(0), np.inf
        for batch in self.state.problem.metric.edges():
            self.state.budget.check()
            price = self.of(batch)
            keep = np.flatnonzero(price <= slack if reach == np.inf else price < reach)
            keep = keep[price[keep] < np.inf]
            edges, prices = concat(edges, batch[keep]), np.append(prices, price[keep])
            if len(edges) > most:
                order = np.argsort(prices, kind="stable")
                edges, prices, reach = (
                    edges[order[:most]],
                    prices[order[:most]],
                    prices[order[most]],
                )
        return edges, float(reach)


def decided(core: Core, costs: Floats, relaxed: Mask, slack: float) -> tuple[Mask, Mask]:
    """The edges that no tree within `slack` of the bound has, and those that every one has."""
    a, b, inside = core.a[relaxed], core.b[relaxed], costs[relaxed]
    useless = costs - Bottlenecks(core.n_pieces, a, b, inside).between(core.a, core.b) > slack
    rivals = np.flatnonzero(~relaxed & ~useless)
    rivals = rivals[np.argsort(costs[rivals])]
    order, parent, edge = root(core.n_pieces, a, b)
    cheapest = replacement_costs(order, parent, core.a[rivals], core.b[rivals], costs[rivals])
    child = np.flatnonzero(parent >= 0)
    certain = np.zeros(len(costs), bool)
    certain[np.flatnonzero(relaxed)[edge[child]]] = cheapest[child] - inside[edge[child]] > slack
    return useless, certain
