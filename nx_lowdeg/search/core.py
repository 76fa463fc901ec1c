"""A subproblem in which the settled edges are contracted."""

from __future__ import annotations

import numpy as np

from ..kernels.boruvka import minimum_forest
from ..kernels.sets import components
from ..kernels.trees import blocks, count_ends, replacement_costs, root
from ..model.bottlenecks import Bottlenecks
from ..model.caching import cached_property
from ..model.edges import Edges, Floats, Index, Ints, Mask, degrees, penalised


class Core:
    """Choose a spanning forest of the *pieces*, within each node's *residual* degree.

    A piece is a set of nodes that settled edges connect. Each edge has ends `u` and `v` among the
    nodes, which lie in pieces `a` and `b`. A tree is a mask over the edges. `nodes` and `kept` say
    which nodes and edges of the enclosing problem these are.
    """

    def __init__(self, edges: Edges, piece: Index, residual: Index) -> None:
        self.kept = np.flatnonzero(piece.take(edges.u) != piece.take(edges.v))
        edges = edges[self.kept]
        self.nodes, ends = _renumbered(np.concatenate([edges.u, edges.v]), len(residual))
        self.u, self.v = ends[: len(edges)], ends[len(edges) :]
        self.edges = Edges(self.u, self.v, edges.weight)
        pieces, self.piece = _renumbered(piece[self.nodes], len(residual))
        self.n_pieces = len(pieces)
        self.a, self.b = self.piece.take(self.u), self.piece.take(self.v)
        self.residual = residual[self.nodes].astype(np.int32)

    @classmethod
    def around(cls, settled: Edges, edges: Edges, limits: Ints) -> Core:
        n = len(limits)
        return cls(edges, components(n, settled.u, settled.v)[1], limits - degrees(settled, n))

    def narrowed(self, keep: Mask, settled: Mask) -> Core:
        """With only the edges in `keep`, of which those in `settled` are contracted."""
        piece = components(self.n_pieces, *self._pieces_of(settled))[1].take(self.piece)
        core = Core(self.edges[keep], piece, -self.excess(settled))
        core.kept = np.flatnonzero(keep)[core.kept]
        return core

    def _pieces_of(self, marked: Mask) -> tuple[Ints, Ints]:
        at = marked.nonzero()[0]  # several times faster than indexing by the mask
        return self.a.take(at), self.b.take(at)

    @cached_property
    def _components(self) -> tuple[int, Ints]:
        return components(self.n_pieces, self.a, self.b)

    @property
    def n_components(self) -> int:
        return self._components[0]

    @cached_property
    def component_size(self) -> Ints:
        """By piece, the number of pieces that it is to be joined with, itself included."""
        label = self._components[1]
        return np.bincount(label).astype(np.int32)[label]

    @cached_property
    def spare(self) -> Index:
        """By piece, the residual degree of its nodes."""
        return np.bincount(self.piece, np.maximum(self.residual, 0), self.n_pieces).astype(np.int64)

    @cached_property
    def scale(self) -> Floats:
        """By node, a typical difference between the weights of edges nearby. Always positive.

        It follows the density of a region but is smooth within one, as steps must be that are to
        move a whole cluster's penalties together.
        """
        n, weight = len(self.residual), np.tile(self.edges.weight, 2)
        here = np.concatenate([self.u, self.v], dtype=np.intp)  # cast once, not in every call
        there = np.roll(here, len(self.u))
        least, degree = np.full(n, np.inf), np.bincount(here)
        np.minimum.at(least, here, weight)
        extra = weight - least.take(here)
        counts = extra < _chasm(extra)
        spread = np.bincount(here, extra * counts) / np.bincount(here, counts)
        known = spread > 1e-12 * np.abs(least)
        if not known.any():
            return np.full(n, np.ptp(weight) or 1.0)
        # Geometric means, by a logarithm that is linear between powers of two, and so is computed
        # alike on every machine.
        mantissa, exponent = np.frexp(np.where(known, spread, _median(spread[known])))
        level = exponent + (2 * mantissa - 2)
        for _ in range(4):  # More would be steadier, but less local.
            level = (level + np.bincount(here, level.take(there))) / (degree + 1)
        whole = np.floor(level)
        return np.ldexp(1 + (level - whole), whole.astype(np.int32))

    @cached_property
    def unit(self) -> float:
        """The median of `scale`."""
        return _median(self.scale)

    def tie_breaks(self, random: np.random.Generator) -> Floats:
        """Tiny random costs by edge. Without them, ties would form stars."""
        return random.random(len(self.edges)) * (1e-6 * self.scale.take(self.u))

    def costs(self, penalties: Floats) -> Floats:
        return penalised(self.edges, penalties)

    def mask(self, edges: Index) -> Mask:
        marked = np.zeros(len(self.edges), bool)
        marked[edges] = True
        return marked

    def excess(self, tree: Mask) -> Ints:
        at = tree.nonzero()[0]
        return count_ends(len(self.residual), self.u.take(at), self.v.take(at)) - self.residual

    def value(self, tree: Mask, penalties: Floats) -> float:
        """The Lagrangian value, without the care for rounding that a proof needs."""
        return float(self.edges.weight.compress(tree).sum() + (penalties * self.excess(tree)).sum())

    def violation(self, tree: Mask) -> int:
        return int(np.maximum(self.excess(tree), 0).sum())

    def lightest(self, costs: Floats) -> Mask:
        return self.mask(minimum_forest(self.n_pieces, self.a, self.b, costs))

    def bottlenecks(self, tree: Mask, costs: Floats) -> Floats:
        """For each edge, the dearest cost on the tree's path between its ends."""
        paths = Bottlenecks(self.n_pieces, *self._pieces_of(tree), costs.compress(tree))
        return paths.between(self.a, self.b)

    def decided(self, tree: Mask, low: Floats, high: Floats, slack: float) -> tuple[Mask, Mask]:
        """The edges that no tree within `slack` of the lightest has, and those that every one has.

        This holds for all costs between `low` and `high`. Any `tree` will do, but a light one
        decides more.
        """
        useless = low - self.bottlenecks(tree, high) > slack
        rivals = np.flatnonzero(~tree & ~useless)
        rivals = rivals[np.argsort(low[rivals])]  # The order of ties changes no answer.
        order, parent, edge = root(self.n_pieces, *self._pieces_of(tree))
        cheapest = replacement_costs(order, parent, self.a[rivals], self.b[rivals], low[rivals])
        child = np.flatnonzero(parent >= 0)
        inside, certain = np.flatnonzero(tree)[edge[child]], np.zeros(len(tree), bool)
        certain[inside] = cheapest[child] - high[inside] > slack
        return useless, certain

    def contested(self) -> Mask:
        """The nodes that have more edges than they may use."""
        return degrees(self.edges, len(self.residual)) > self.residual

    def parts(self) -> Ints:
        """Label the edges so that choices under one label do not affect those under another.

        Cycles stay inside biconnected blocks, so only a contested node can tie two together.
        """
        count, block = blocks(self.n_pieces, self.a, self.b)
        ends, sides = np.concatenate([self.u, self.v]), np.tile(block, 2)
        tie = self.contested()[ends]
        return components(count + len(self.residual), sides[tie], ends[tie] + np.int32(count))[1][
            block
        ]


def _chasm(values: Floats) -> float:
    """A size above the smaller values and 32 times below the rest, if there is such a gap.

    Beyond it lie weights that stand for "no edge", or edges between far clusters.
    """
    exponents = np.frexp(values[values > 0])[1]
    if not len(exponents):
        return np.inf
    counts = np.bincount(exponents - exponents.min())
    used = np.flatnonzero(counts)
    is_gap = (np.diff(used) > 6) & (4 * np.cumsum(counts[used])[:-1] >= len(exponents))
    return 2.0 ** float(exponents.min() + used[is_gap.argmax()] + 1) if is_gap.any() else np.inf


def _median(values: Floats) -> float:
    return float(np.partition(values, len(values) // 2)[len(values) // 2])


def _renumbered(labels: Index, n: int) -> tuple[Index, Ints]:
    """The distinct labels, which are below n, and each entry's position among them."""
    if 16 * len(labels) < n:
        distinct, position = np.unique(labels, return_inverse=True)
        return distinct, position.astype(np.int32)
    used = np.zeros(n, bool)
    used[labels] = True
    return np.flatnonzero(used), (np.cumsum(used, dtype=np.int32) - 1).take(labels)
