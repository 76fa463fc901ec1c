"""The forest from which the annealing starts: Esau and Williams's, with its loads balanced.

The savings heuristic (see `_savings`) assumes that any branch can have a feeder of its own. With
few feeders its forest is overloaded, and in a sparse graph the annealing cannot repair that: only
feeders pay its penalty, so nothing steers branches apart before they meet and wall each other in.

`balance` therefore charges every link for the square of its load, as resistance does in a power
grid, and lowers the total by branch exchange [1]. That spreads the load over parallel routes at
every distance from the roots. All prices rise until the forest fits, and those of overloaded nodes
rise faster, as in routing by negotiated congestion [2].

References
----------
.. [1] M. E. Baran and F. F. Wu, "Network reconfiguration in distribution systems for loss reduction
   and load balancing", IEEE Transactions on Power Delivery 4 (1989), 1401-1407.
.. [2] L. McMurchie and C. Ebeling, "PathFinder: a negotiation-based performance-driven router for
   FPGAs", International Symposium on Field-Programmable Gate Arrays (1995), 111-117.
"""

from __future__ import annotations

import itertools
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..kernels.trees import subtree_sums
from ..model.budget import Budget, Effort, OutOfTime, OutOfWork
from ..model.edges import Edges, concat, degrees
from ._balancing import Exchanger
from ._savings import savings
from .candidates import Candidates
from .network import Network

SLICE = 1000  # nodes between looks at the clock


@dataclass(frozen=True)
class BalancingParameters:
    """A sweep offers every node a new parent.

    Attributes
    ----------
    rise
        The factor on all prices after each sweep. A faster rise finds a heavier forest sooner.
    overload_rise
        The further factor on the price of an overloaded node. A faster rise frees one bottleneck
        sooner, but blocks the routes around it.
    padding
        Each node is charged for this fraction of the mean demand, on top of its own. Without it,
        nodes that need nothing would not line up into routes that a load could take over.
    widening
        The sweeps between two choices of the most loaded nodes, which may then use all their
        links. Under a `max_length`, a tree may need links of nearly that length near the roots.
    widened
        The most pairs of nodes that are measured for such a choice. More make sweeps slower.
    sweeps, sweeps_per_node
        Give up after the smaller of these numbers of sweeps.
    work, work_per_node
        Also give up after the larger of these amounts of work.
    """

    rise: float = 1.15
    overload_rise: float = 1.07
    padding: float = 0.3
    widening: int = 40
    widened: int = 500_000
    sweeps: int = 600
    sweeps_per_node: int = 4
    work: int = 300_000_000
    work_per_node: int = 30_000


PARAMETERS = BalancingParameters()


def savings_links(network: Network, candidates: Candidates) -> Edges:
    """Return the links of Esau and Williams's forest, which may not reach all nodes."""
    required, is_root, near = network.required, network.is_root, candidates.nodes
    inner = required[~(is_root[required.u] | is_root[required.v])]
    chosen, is_gate = savings(network, candidates, inner)
    tails = np.searchsorted(near.start, chosen, side="right") - 1
    gates = np.flatnonzero(is_gate & (candidates.home >= 0))
    return concat(
        Edges(tails, near.end[chosen], near.cost[chosen]),
        Edges(gates, candidates.home[gates], candidates.distance[gates]),
    )


def needs_balance(network: Network, candidates: Candidates, tree: Edges) -> bool:
    """Say whether to balance a tree that does not fit, rather than leave that to the annealing.

    If only degrees are too high and any node can have a feeder, the annealing merges branches
    easily, and ends with a lighter tree.
    """
    is_overloaded = network.loads.overloaded(network.real(tree), network.roots).any()
    return bool(is_overloaded or (candidates.home[candidates.others] < 0).any())


def balance(
    network: Network,
    candidates: Candidates,
    tree: Edges,
    random: np.random.Generator,
    budget: Budget,
) -> Edges:
    """Return the first tree found that fits, or else the one that exceeds the limits least.

    If the tree may use links that were not candidates, they are added to `candidates`.
    """
    p, n, loads, roots = PARAMETERS, len(network), network.loads, network.roots
    links, capacity = network.hung(tree), max(loads.link_capacity(roots), 1)
    served = subtree_sums(links.u, links.v, roots, np.ones(n, np.int64))
    padded = loads.carried(links, roots) + p.padding * loads.total / n * served
    exchanger = Exchanger(network, links, padded / capacity, candidates.scale.mean())
    # Loads are in units of the capacity, so at first a full link or root has the price 1.
    price = np.ones(n)
    price[roots] = capacity / np.maximum(loads.capacity[roots], capacity)
    effort = Effort(budget, max(p.work, p.work_per_node * n))
    best, least, near = tree, np.inf, candidates.nodes
    with suppress(OutOfTime, OutOfWork):
        for sweep in itertools.count(1):
            tree = network.tree(*exchanger.forest())
            real = network.real(tree)
            load, excess = loads.carried(real, roots), degrees(real, n) - network.limits
            overload = np.maximum(load - loads.capacity, 0)
            violation = (overload / capacity).sum() + np.maximum(excess, 0).sum()
            if violation < least:
                best, least = tree, violation
            if not violation or sweep > min(p.sweeps, p.sweeps_per_node * n):
                break
            if sweep % p.widening == 0 and not network.metric.complete:
                trunks = links.u[np.argsort(-load[links.u], kind="stable")[: p.widened // n]]
                near = candidates.with_all_links_of(np.sort(trunks))
                effort.spend(10 * len(near.end))
            price *= np.where(overload > 0, p.rise * p.overload_rise, p.rise)
            order = random.permutation(links.u)
            for nodes in np.split(order, range(SLICE, len(order), SLICE)):
                effort.spend(exchanger.sweep(nodes, price, near, candidates.roots))
    if near is not candidates.nodes:
        candidates.add_links(network.real(best))
    return best
