"""Weighted edges between integer nodes, as three arrays."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..kernels.boruvka import minimum_forest
from ..kernels.sorting import marked_edges, stable_order
from ..kernels.trees import add_penalties, count_ends

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Index = NDArray[np.integer[Any]]

LONG = 2000  # from so many edges, a kernel picks some out faster than NumPy


@dataclass(frozen=True, eq=False)
class Edges:
    """Weighted edges between nodes numbered from 0.

    Supports `len`, and indexing by a slice, a mask or an array of positions.

    Attributes
    ----------
    u, v : numpy.ndarray
        The ends of each edge, stored as int32.
    weight : numpy.ndarray
        The weight of each edge, stored as float64.
    """

    u: Ints
    v: Ints
    weight: Floats

    def __init__(self, u: Any, v: Any, weight: Any) -> None:
        vars(self).update(
            u=_for_kernels(u, np.int32),
            v=_for_kernels(v, np.int32),
            weight=_for_kernels(weight, np.float64),
        )

    def __len__(self) -> int:
        return len(self.u)

    def __getitem__(self, index: Any) -> Edges:
        if isinstance(index, np.ndarray) and index.dtype == bool:
            if (
                len(index) >= LONG
                and index.shape == self.u.shape == self.v.shape == self.weight.shape
            ):
                return Edges(*marked_edges(self.u, self.v, self.weight, index))
            index = np.flatnonzero(index)
        if isinstance(index, np.ndarray) and index.dtype.kind == "i":
            return Edges(self.u.take(index), self.v.take(index), self.weight.take(index))
        return Edges(self.u[index], self.v[index], self.weight[index])


def _for_kernels(values: Any, dtype: Any) -> Any:
    array = np.ascontiguousarray(values, dtype)
    return array if array.flags.carray else array.copy()  # if read-only or misaligned


Edges.__module__ = "nx_lowdeg"  # so that pickles name it by its public name
NO_EDGES = Edges([], [], [])


def as_edges(pairs: Index) -> Edges:
    """Turn an array with a row for each pair of nodes into edges of weight 0."""
    return Edges(pairs[:, 0], pairs[:, 1], np.zeros(len(pairs)))


def concat(*parts: Edges) -> Edges:
    return Edges(
        np.concatenate([part.u for part in parts]),
        np.concatenate([part.v for part in parts]),
        np.concatenate([part.weight for part in parts]),
    )


def keys(edges: Edges) -> NDArray[np.int64]:
    """One number for each unordered pair, which sorts by lower end and then by higher."""
    return np.minimum(edges.u, edges.v).astype(np.int64) << 32 | np.maximum(edges.u, edges.v)


def among(edges: Edges, others: Edges) -> Mask:
    """Which of `edges` join the same nodes as one of `others`."""
    if not len(others):
        return np.zeros(len(edges), bool)
    known, wanted = np.sort(keys(others)), keys(edges)
    return known[np.searchsorted(known[:-1], wanted)] == wanted


def degrees(edges: Edges, n: int) -> Ints:
    return count_ends(n, edges.u, edges.v)


def penalised(edges: Edges, penalties: Floats | None) -> Floats:
    if penalties is None:
        return edges.weight
    return add_penalties(edges.u, edges.v, edges.weight, np.asarray(penalties, np.float64))


def canonical(edges: Edges) -> tuple[Edges, Index]:
    """The edges with u < v, sorted, without loops and with only the cheapest of parallel ones.

    Also gives the position that each had. The result does not depend on the edges' order.
    """
    u, v = np.minimum(edges.u, edges.v), np.maximum(edges.u, edges.v)
    weight = edges.weight
    rows: Index = np.arange(len(u), dtype=np.int32)
    if ((u[1:] < u[:-1]) | ((u[1:] == u[:-1]) & (v[1:] < v[:-1]))).any():
        n = int(v.max()) + 1
        if 8 * len(u) < n:
            rows = np.argsort(keys(edges), kind="stable")
        elif (v[1:] < v[:-1]).any():
            rows = stable_order(n, v)
            rows = rows.take(stable_order(n, u.take(rows)))
        else:
            rows = stable_order(n, u)
        u, v, weight = (column.take(rows) for column in (u, v, weight))  # Ctrl-C gets in between
    keep = u != v
    repeated = (u[1:] == u[:-1]) & (v[1:] == v[:-1])
    if repeated.any():
        first = np.concatenate([[True], ~repeated])
        pair = np.cumsum(first) - 1
        cheapest = np.flatnonzero(
            weight == np.minimum.reduceat(weight, np.flatnonzero(first))[pair]
        )
        cheapest = cheapest[np.diff(pair[cheapest], prepend=-1) > 0]
        at = cheapest[keep[cheapest]]
    elif keep.all():
        return Edges(u, v, weight), rows
    else:
        at = np.flatnonzero(keep)
    return Edges(u[at], v[at], weight[at]), rows[at]


def distinct(*parts: Edges) -> Edges:
    return canonical(concat(*parts))[0]


def finite(edges: Edges) -> Edges:
    keep = np.isfinite(edges.weight)
    return edges if keep.all() else edges[keep]


def lightest_forest(n: int, batches: Iterable[Edges], penalties: Floats | None = None) -> Edges:
    """A minimum spanning forest of all the batches' edges, holding only one batch at a time."""
    forest = NO_EDGES
    for batch in batches:
        edges = concat(forest, batch) if len(forest) else batch
        cost = penalised(edges, penalties)
        if len(cost) and cost.max() == np.inf:
            edges, cost = edges[cost < np.inf], cost[cost < np.inf]
        forest = edges[minimum_forest(n, edges.u, edges.v, cost)]
    return forest


def runs(start: Index, length: Index) -> tuple[Index, Index]:
    """All the ranges `start[i]:start[i] + length[i]` in one array, and each entry's i."""
    owner = np.repeat(np.arange(len(length)), length)
    return np.arange(len(owner)) + (start - (np.cumsum(length) - length))[owner], owner


def groups(label: Index) -> list[Index]:
    """The positions that share each label, by rising label."""
    order = np.argsort(label, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(label[order])) + 1) if len(label) else []


def split(edges: Edges, parts: list[Index], n: int) -> list[Edges]:
    """The edges inside each of some disjoint sets of nodes, numbered by their places in the set."""
    part, place = np.full((2, n), len(parts), np.int32)
    for i, nodes in enumerate(parts):
        part[nodes], place[nodes] = i, np.arange(len(nodes))
    owner = np.where(part[edges.u] == part[edges.v], part[edges.u], np.int32(len(parts)))
    edges = edges[owner == 0 if len(parts) == 1 else stable_order(len(parts) + 1, owner)]
    edges = Edges(place[edges.u], place[edges.v], edges.weight)
    ends = np.cumsum(np.bincount(owner, minlength=len(parts)))[: len(parts)].tolist()
    return [edges[low:high] for low, high in zip([0, *ends], ends)]


def union(known: Edges, *parts: Edges) -> Edges:
    """As `distinct`, but faster where the first edges are many and already in canonical form."""
    new = concat(*parts)
    if len(known) < 2 * len(new):
        return distinct(known, new)
    new, present = distinct(new), keys(known)
    at = np.searchsorted(present, wanted := keys(new))
    is_new = present[np.minimum(at, len(known) - 1)] != wanted
    at, new = at[is_new], new[is_new]
    if not len(new):
        return known
    pairs = (known.u, new.u), (known.v, new.v), (known.weight, new.weight)
    return Edges(*(np.insert(old, at, added) for old, added in pairs))
