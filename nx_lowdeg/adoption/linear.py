"""The two linear-time algorithms. Both need every limit to be 2 or more.

Each sends units of flow up the rooted tree, shortcuts every path to one arc (u, v), and has u
adopt the right sibling of q(u), the child of v on that path.
"""

from __future__ import annotations

import numpy as np

from ..kernels.sorting import smallest, stable_order
from ..model.edges import Ints, Mask
from ..model.forest import parent_weights
from ..model.protocols import Metric, Tree
from ._treeflow import cheapest_paths, leaf_paths
from .adopt import Adopted, adopt


def rounding(metric: Metric, tree: Tree, limits: Ints) -> Adopted:
    """Algorithm 1: shortcut the uniform fractional flow, and keep the D lightest arcs into v."""
    order, parent, _ = tree.rooted
    deficit = tree.degrees - limits
    source = leaf_paths(order, parent, parent_weights(tree))
    children = _children_of_donors(parent, deficit)
    donor = parent[children]
    q = children[(source[children] != source[donor]) | (parent[donor] < 0)]
    chosen = np.zeros(len(tree), bool)
    chosen[q] = smallest(parent[q], metric.distances(source[q], parent[q]), deficit)
    return _adopt_right_siblings(metric, tree, children, chosen, source)


def dp(metric: Metric, tree: Tree, limits: Ints) -> Adopted:
    """Algorithm 2: the minimum-cost flow that uses each tree edge once, towards the root."""
    order, parent, _ = tree.rooted
    deficit = tree.degrees - limits
    source, chosen = cheapest_paths(order, parent, parent_weights(tree), deficit)
    return _adopt_right_siblings(metric, tree, _children_of_donors(parent, deficit), chosen, source)


def _children_of_donors(parent: Ints, deficit: Ints) -> Ints:
    """Grouped by parent, and from left to right in node order."""
    children = np.flatnonzero(np.append(deficit > 0, False)[parent]).astype(np.int32)
    return children[stable_order(len(parent), parent[children])]


def _adopt_right_siblings(
    metric: Metric, tree: Tree, children: Ints, chosen: Mask, source: Ints
) -> Adopted:
    _, parent, parent_edge = tree.rooted
    donor = parent[children]
    right = np.roll(children, -1)
    right[np.diff(donor, append=-1) != 0] = children[np.diff(donor, prepend=-1) != 0]  # cyclic
    is_q = chosen[children]
    adopter, donor, moved = source[children[is_q]], donor[is_q], right[is_q]
    return Adopted(
        adopt(metric, tree, adopter, moved, parent_edge[moved]),
        np.column_stack([adopter, donor, moved]),
        float(metric.distances(adopter, donor).sum()),
    )
