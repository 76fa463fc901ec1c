"""A minimum spanning tree of low degree, for the geometric corollary.

Points in the plane have a minimum spanning tree of degree at most 5 under L2, and 4 under L1 and
L-infinity. Any other has a node v with neighbours a and b such that w(a, b) = w(v, a), so that b
can adopt a for nothing. Needing only distances, this serves a lattice given as a graph as well.
"""

from __future__ import annotations

import numpy as np

from ..model.forest import across, sibling_pairs
from ..model.protocols import Metric, Tree
from .adopt import adopt

_WAVES = 200  # at most; later ones free few nodes, and each costs a pass over the tree


def break_ties(metric: Metric, tree: Tree, tie: float) -> Tree:
    """Make free adoptions, in waves of independent ones, while nodes of degree above 4 have any.

    An adoption is free if it lengthens the edge by at most the share `tie`.
    """
    if tree.degrees.max(initial=0) <= 4:
        return tree
    random = np.random.default_rng(0)
    for wave in range(_WAVES):
        degree = tree.degrees
        crowded = np.flatnonzero(degree > 4)
        if not len(crowded):
            break
        v, first, second = sibling_pairs(tree, crowded)
        a, b = across(tree, first, v), across(tree, second, v)
        length = np.tile(metric.distances(a, b), 2)
        v, a, b = np.tile(v, 2), np.concatenate([a, b]), np.concatenate([b, a])
        edge = np.concatenate([first, second])
        old = tree.edges.weight[edge]
        # A move to a neighbour only one lower gains nothing yet, but may lead to one that does.
        free = np.flatnonzero((length <= old + tie * np.abs(old)) & (degree[b] < degree[v]))
        if not len(free) or (wave >= 16 and len(crowded) * wave > 2 * len(tree) + 1000):
            break
        free = random.permutation(free)
        free = free[np.argsort(degree[b[free]] + 1 == degree[v[free]], kind="stable")]
        turn = np.arange(len(free))
        claim = np.full(len(tree), len(free))
        for ends in (v, a, b):
            np.minimum.at(claim, ends[free], turn)
        free = free[(claim[v[free]] == turn) & (claim[a[free]] == turn) & (claim[b[free]] == turn)]
        tree = adopt(metric, tree, b[free], a[free], edge[free])
    return tree
