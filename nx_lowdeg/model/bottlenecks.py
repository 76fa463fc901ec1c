"""What a new edge would replace in a forest."""

from __future__ import annotations

import numpy as np

from ..kernels.trees import RangeMaxima, kruskal_order
from .edges import Floats, Ints


class Bottlenecks:
    """The dearest edge on the path between two nodes of a forest, in constant time.

    In the order that Kruskal's algorithm lines the nodes up, it is the dearest seam between them.
    """

    def __init__(self, n: int, u: Ints, v: Ints, cost: Floats) -> None:
        order = np.argsort(cost)  # the order of ties changes no answer
        self.position, _, seam = kruskal_order(n, u[order], v[order])
        seams = np.full(n, np.inf)
        seams[seam] = cost[order]
        self.seams = RangeMaxima(seams)

    def between(self, u: Ints, v: Ints) -> Floats:
        return self.seams.between(self.position, u, v)
