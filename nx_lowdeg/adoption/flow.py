"""The polynomial-time algorithm: a minimum-cost sequence of adoptions.

In a metric, flow gains nothing by passing through a node. So the adoption network reduces to a
transportation problem, from nodes with spare capacity to nodes with a deficit, in which every
deficit is met exactly. Arcs are added only as their reduced costs turn negative.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..model.edges import NO_EDGES, Edges, Floats, Ints, concat, groups
from ..model.protocols import Metric, Tree
from ._transport import Transport
from .adopt import Adopted, adopt_cheapest_neighbors


def flow(
    metric: Metric, tree: Tree, limits: Ints, checkpoint: Callable[[], None] = lambda: None
) -> Adopted:
    """`checkpoint` is called every so often, and may raise to give up."""
    deficit = tree.degrees - limits
    units = _minimum_cost_flow(metric, deficit, checkpoint) if (deficit > 0).any() else NO_EDGES
    return adopt_cheapest_neighbors(metric, tree, units)


def _minimum_cost_flow(metric: Metric, deficit: Ints, checkpoint: Callable[[], None]) -> Edges:
    """An edge (adopter, donor) for each unit of flow."""
    spare, donors = np.flatnonzero(deficit < 0), np.flatnonzero(deficit > 0).astype(np.int32)
    nodes = np.concatenate([spare, donors]).astype(np.int32)
    place = np.empty(len(deficit), np.int32)
    place[nodes] = np.arange(len(nodes))
    network = Transport(-deficit[spare], deficit[donors])
    wanted = deficit[donors] + 3
    price = np.zeros(len(deficit))
    while True:
        price[nodes] = network.prices()
        asking = np.where(deficit < 0, np.maximum(price, 0), np.inf)
        arcs = _nearest_spare(metric, donors, wanted, asking)
        arcs = arcs[arcs.weight + price[arcs.v] < price[arcs.u] - _noise(price[arcs.u])]
        network.add_arcs(place[arcs.v], place[arcs.u], arcs.weight)
        pivots = network.pivots
        while not network.optimise(5_000_000):
            checkpoint()
        if network.pivots == pivots:
            break
        checkpoint()
        unmet = np.isinf(network.prices()[len(spare) :])
        wanted[unmet] = np.minimum(2 * wanted[unmet], deficit[donors[unmet]] + 15)
    source, sink, amount = network.shipments()
    adopter, donor = nodes[np.repeat(source, amount)], nodes[np.repeat(sink, amount)]
    return Edges(adopter, donor, metric.distances(adopter, donor))


def _noise(price: Floats) -> Floats:
    return 1e-12 * np.abs(np.where(np.isinf(price), 0, price))


def _nearest_spare(metric: Metric, donors: Ints, wanted: Ints, price: Floats) -> Edges:
    """Arcs to about `wanted` adopters for each donor, asked for in a few batches of like size."""
    size = np.maximum(wanted.astype(np.int64) - 1, 7)
    return concat(
        *(
            metric.neighbors(donors[batch], int(wanted[batch].max()), price)
            for batch in groups(np.log2(size).astype(int))
        )
    )
