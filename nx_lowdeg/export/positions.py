"""Positions for a tree that has no coordinates."""

from __future__ import annotations

import numpy as np

from ..kernels.trees import root
from ..model.edges import Floats, Index
from ..model.layout import Layout

RELAXED_NODES = 300  # up to so many are spread out further, at a cost that is quadratic
RELAXING_STEPS = 150  # more would straighten the last kinks in long branches


def tree_positions(layout: Layout) -> Floats:
    n, (u, v) = len(layout.nodes), np.array(layout.pairs.T, np.int32, order="C")
    order, parent, _ = root(n, u, v)
    xy = _radial(order.tolist(), parent.tolist())
    if 2 < n <= RELAXED_NODES and len(u) == n - 1:
        return _relaxed(xy, _hops(order, parent))
    return xy


def _radial(order: list[int], parent: list[int]) -> Floats:
    """Depth as the radius, with each subtree in a wedge as wide as its share of the leaves."""
    n = len(order)
    width = [0] * (n + 1)  # the last entry is the parent of all roots
    for x in order:
        width[x] = width[x] or 1
        width[parent[x]] += width[x]
    depth, cursor, middle = [0] * (n + 1), [0.0] * (n + 1), [0.0] * n
    depth[-1] = -1 if parent.count(-1) == 1 else 0
    for x in reversed(order):
        depth[x], cursor[x] = depth[parent[x]] + 1, cursor[parent[x]]
        middle[x] = cursor[x] + width[x] / 2
        cursor[parent[x]] += width[x]
    angle = 2 * np.pi * np.array(middle) / max(width[-1], 1)
    return np.array(depth[:n])[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])


def _hops(order: Index, parent: Index) -> Floats:
    """The number of edges between any two nodes of a tree."""
    hops, placed = np.zeros((len(order), len(order))), order[::-1]
    for i, x in enumerate(placed[1:], 1):
        hops[x, placed[:i]] = hops[placed[:i], x] = hops[parent[x], placed[:i]] + 1
    return hops


def _relaxed(xy: Floats, hops: Floats) -> Floats:
    """Stress majorization, which makes distances resemble hops; then turned to lie flat."""
    pull = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    inverse = np.linalg.pinv(np.diag(pull.sum(axis=1)) - pull, hermitian=True)
    z = xy @ [1, 1j]
    for _ in range(RELAXING_STEPS):
        apart = z[:, None] - z
        z = inverse @ (pull * hops * apart / np.maximum(np.abs(apart), 1e-9)).sum(axis=1)
    z *= np.exp(-0.5j * np.angle((z**2).sum()))
    return np.column_stack([z.real, z.imag])
