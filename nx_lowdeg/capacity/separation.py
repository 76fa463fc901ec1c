"""Choosing the violated cuts that join the linear program."""

from __future__ import annotations

import itertools

import numpy as np

from ..model.edges import Floats, Index
from ..proof.arcs import Arcs, Cuts
from ._separation import Grower

LEAST_VIOLATION = 0.02


def violated_cuts(
    arcs: Arcs, arc: Index, load: Index, value: Floats, most: int
) -> tuple[Cuts, int]:
    """Up to `most` cuts for the solution that has these arcs and loads; and the work it took.

    The more violated come first, and each is passed over if it is much like an earlier one.
    """
    used, place = np.unique(arc, return_inverse=True)
    grower = Grower(arcs.tail[used], arcs.head[used], arcs.is_root)
    exact = arcs.numerator[:, None] * load / arcs.denominator[:, None]
    up, down = arcs.rounded_up(slice(None), load), arcs.rounded_down(slice(None), load)
    found = []
    for kind, (top, bottom) in enumerate(zip(arcs.numerator.tolist(), arcs.denominator.tolist())):
        arcs.check()
        entering = np.bincount(place, value * (up[kind] - exact[kind]))
        leaving = np.bincount(place, value * (exact[kind] - down[kind]))
        amounts = [(arcs.demand, bottom)] if kind else arcs.packings
        for (sizes, divisor), is_complement in itertools.product(amounts, (False, True)):
            # The loads count the demands, so a node whose size is larger wastes that much less.
            by_node = arcs.demand / bottom - sizes / divisor
            inside, violation = grower.sets(
                entering, leaving, by_node, sizes, top, divisor, kind == 0, is_complement
            )
            keep = violation > LEAST_VIOLATION
            found.append((inside[keep], np.full(keep.sum(), kind, np.int32), violation[keep]))
    inside, kinds, violation = map(np.concatenate, zip(*found))
    order = np.argsort(-np.round(violation, 6) * np.where(kinds == 0, 2, 1), kind="stable")
    chosen = _unlike(inside, order, most)
    return Cuts(inside[chosen], kinds[chosen], np.zeros(len(chosen), bool)), grower.work


def _unlike(inside: np.ndarray, order: Index, most: int) -> list[int]:
    """Two sets are alike if they differ by under a third of the least set or complement."""
    size = inside.sum(axis=1)
    size = np.minimum(size, inside.shape[1] - size)
    chosen: list[int] = []
    while len(order) and len(chosen) < most:
        chosen.append(first := int(order[0]))
        apart = np.count_nonzero(inside[order] != inside[first], axis=1)
        order = order[3 * apart > np.minimum(size[order], size[first])]
    return chosen
