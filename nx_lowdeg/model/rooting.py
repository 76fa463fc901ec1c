"""Hanging a forest from given roots."""

from __future__ import annotations

import numpy as np

from ..kernels.trees import root
from .edges import Index, Ints


def parents_towards(n: int, pairs: Index, roots: Index) -> Ints:
    """Each node's neighbour on the way to its tree's root, and -1 at a root."""
    u = np.append(pairs[:, 0], roots).astype(np.int32)
    v = np.append(pairs[:, 1], np.full(len(roots), n)).astype(np.int32)
    parent = root(n + 1, u, v)[1]
    below, x = -1, n
    while x >= 0:  # that hung the tree from its centre, so turn round the path from there to n
        parent[x], below, x = below, x, int(parent[x])
    parent[roots] = -1
    return parent[:n]
