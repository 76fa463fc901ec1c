"""Reduced costs: how much the Lagrangian bound rises if an edge is forced in, or out."""

from __future__ import annotations

import numpy as np

from ...model.bottlenecks import Bottlenecks
from ...model.edges import NO_EDGES, Edges, Floats, among, concat, penalised
from ..state import State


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
