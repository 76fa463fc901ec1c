"""What a new edge would replace in a forest."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..kernels.threads import for_slices
from ..kernels.trees import RangeMaxima, kruskal_order
from .edges import Floats, Index, Ints

SLICE = 100_000  # pairs that are worth a thread


class Bottlenecks:
    """The dearest edge on the path between two nodes of a forest, in constant time.

    In the order that Kruskal's algorithm lines the nodes up, it is the dearest seam between them.
    """

    def __init__(self, n: int, u: Ints, v: Ints, cost: Floats) -> None:
        order = np.argsort(cost)  # the order of ties changes no answer
        self.position, _, seam = kruskal_order(n, u.take(order), v.take(order))
        seams = np.full(n, np.inf)
        seams[seam] = cost[order]
        self.seams = RangeMaxima(seams)

    def between(self, u: Ints, v: Ints) -> Floats:
        most = np.empty(len(u))

        def look_up(low: int, high: int) -> None:
            self.seams.between(self.position, u[low:high], v[low:high], most[low:high])

        for_slices(look_up, 0, len(u), SLICE)
        return most


@dataclass(frozen=True)
class Ceilings:
    """A bound on what the edge (u, v) would replace, which a metric can apply to many pairs.

    It is the dearest of `stem[u]`, `stem[v]` and the seams between their positions. A leaf of the
    forest has its edge as its stem, and its neighbour's position, so that its own edge, which may
    be very dear, does not loosen the bound for the nodes around it.
    """

    penalties: Floats
    stem: Floats
    position: Ints
    seams: RangeMaxima
    slack: Callable[[], float]  # the largest reduced cost that is still wanted. It may fall.
    longest: float = np.inf  # no longer edge is wanted

    def of(self, nodes: Index | slice) -> Ceilings:
        penalties, stem, position = self.penalties[nodes], self.stem[nodes], self.position[nodes]
        return replace(self, penalties=penalties, stem=stem, position=position)
