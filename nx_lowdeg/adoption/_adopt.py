# mypy: disable-error-code="valid-type, untyped-decorator"
"""The adopt move, choosing the cheapest eligible neighbour."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import double, int as i32

from ..kernels.linkcut import LinkCut


def adopt_cheapest(
    parent: Any,
    adopter: i32[::1],
    donor: i32[::1],
    start: i32[::1],
    edge: i32[::1],
    moved: i32[::1],
    extra: double[::1],
    n_edges: i32,
) -> Any:
    """For each adoption in turn, the position of the offer it takes, or -1 if it must wait.

    The offers to adoption i are at `start[i]:start[i + 1]`: take node `moved`, which hangs on the
    donor by `edge`, for `extra` more weight. An adoption waits if all its offers are gone, or if
    its donor has a new neighbour that the offers do not price.
    """
    forest: LinkCut = LinkCut(parent)
    gone: cython.uchar[::1] = np.zeros(n_edges, np.uint8)
    stale: cython.uchar[::1] = np.zeros(len(parent), np.uint8)
    taken: i32[::1] = np.full(adopter.shape[0], -1, np.int32)
    with cython.nogil:
        for i in range(adopter.shape[0]):
            u, v = adopter[i], donor[i]
            if stale[v]:
                continue
            on_path, best = forest.toward(v, u), -1
            for j in range(start[i], start[i + 1]):
                eligible: cython.bint = moved[j] != on_path and not gone[edge[j]]
                if eligible and (best < 0 or extra[j] < extra[best]):
                    best = j
            if best >= 0:
                x = moved[best]
                forest.cut(v, x)
                forest.link(x, u)
                gone[edge[best]], stale[x], taken[i] = 1, 1, best
    return np.asarray(taken)
