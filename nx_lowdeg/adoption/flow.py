"""The polynomial-time algorithm: a minimum-cost sequence of adoptions.

In a metric, flow gains nothing by passing through a node. So the adoption network reduces to a
transportation problem, from nodes with spare capacity to nodes with a deficit, in which every
deficit is met exactly. Arcs are added only as their reduced costs turn negative.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..model.edges import NO_EDGES, Edges, Floats, Ints, concat, groups
from ..model.protocols import Metric, Tree
from ._transport import Transport
from .adopt import Adopted, adopt_cheapest_neighbors

SLICE = 5_000_000  # of the simplex's steps between checkpoints
# With a few hubs for many donors, most pivots go to passing donors along, one at a time. Prices
# from a sample spare those.
MANY_DONORS, DONORS_PER_ADOPTER = 20_000, 30
THINNING = 4  # a thinner sample is sooner solved, but leaves more to mend
GUESSED_ARCS = 3  # for each donor under its prices: more are slower to scan, but fewer fall short


def flow(
    metric: Metric, tree: Tree, limits: Ints, checkpoint: Callable[[], None] = lambda: None
) -> Adopted:
    """`checkpoint` is called every so often, and may raise to give up."""
    deficit = tree.degrees - limits
    if not (deficit > 0).any():
        return adopt_cheapest_neighbors(metric, tree, NO_EDGES)
    units, prices = minimum_cost_flow(metric, deficit, checkpoint)
    return replace(adopt_cheapest_neighbors(metric, tree, units), prices=prices)


def minimum_cost_flow(
    metric: Metric, deficit: Ints, checkpoint: Callable[[], None]
) -> tuple[Edges, Floats]:
    """An edge (adopter, donor) for each unit of flow, and what each adopter asks for a unit."""
    spare, donors = np.flatnonzero(deficit < 0), np.flatnonzero(deficit > 0).astype(np.int32)
    nodes = np.concatenate([spare, donors]).astype(np.int32)
    place = np.empty(len(deficit), np.int32)
    place[nodes] = np.arange(len(nodes))
    network = Transport(-deficit[spare], deficit[donors])
    wanted = deficit[donors] + 3
    if len(donors) > max(MANY_DONORS, DONORS_PER_ADOPTER * len(spare)):
        guess = minimum_cost_flow(metric, _thinned(deficit, donors), checkpoint)[1]
        arcs = metric.neighbors(donors, GUESSED_ARCS, guess)
        network.add_arcs(place[arcs.v], place[arcs.u], arcs.weight)
        _optimise(network, checkpoint)
    price = np.zeros(len(deficit))
    while True:
        price[nodes] = network.prices()
        asking = np.where(deficit < 0, np.maximum(price, 0), np.inf)
        arcs = _nearest_spare(metric, donors, wanted, asking)
        arcs = arcs[arcs.weight + price[arcs.v] < price[arcs.u] - _noise(price[arcs.u])]
        network.add_arcs(place[arcs.v], place[arcs.u], arcs.weight)
        pivots = network.pivots
        _optimise(network, checkpoint)
        if network.pivots == pivots:
            break
        checkpoint()
        unmet = np.isinf(network.prices()[len(spare) :])
        wanted[unmet] = np.minimum(2 * wanted[unmet], deficit[donors[unmet]] + 15)
        if not unmet.any():  # The prices now lead each donor to the adopters that it needs.
            wanted = deficit[donors] + 1
    source, sink, amount = network.shipments()
    adopter, donor = nodes[np.repeat(source, amount)], nodes[np.repeat(sink, amount)]
    return Edges(adopter, donor, metric.distances(adopter, donor)), asking


def _optimise(network: Transport, checkpoint: Callable[[], None]) -> None:
    while not network.optimise(SLICE):
        checkpoint()


def _thinned(deficit: Ints, donors: Ints) -> Ints:
    """A sample of the donors, with spare capacity in proportion. Its prices are about the same."""
    sample = donors[::THINNING]
    share = deficit[sample].sum() / deficit[donors].sum()
    thinned = np.floor(np.minimum(deficit, 0) * share).astype(np.int32)
    thinned[sample] = deficit[sample]
    return thinned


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
