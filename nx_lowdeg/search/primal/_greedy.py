# mypy: disable-error-code="valid-type, untyped-decorator"
"""Kruskal's algorithm with degree limits."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import int as i32

from ...kernels.sets import DisjointSets


def capped_kruskal(core: Any, order: cython.Py_ssize_t[::1], passes: i32) -> Any:
    """Mark a forest of the core's edges, taken in order while both ends are below their limits.

    The first pass also refuses to use up the residual degree of a part that has yet to be joined.
    Three more passes complete the forest, and overload no end, one end and then both.
    """
    u: i32[::1] = core.u.take(order)  # gathered first, so that the cache misses overlap
    v: i32[::1] = core.v.take(order)
    piece: i32[::1] = core.piece
    residual: i32[::1] = core.residual.copy()
    spare: cython.longlong[::1] = core.spare.copy()
    goal: i32[::1] = core.component_size
    size: i32[::1] = np.ones(core.n_pieces, np.int32)
    sets: DisjointSets = DisjointSets(core.n_pieces)
    chosen: cython.uchar[::1] = np.zeros(len(core.u), np.uint8)
    missing: i32 = core.n_pieces - core.n_components
    with cython.nogil:
        for leniency in range(passes):
            for e in range(order.shape[0]):
                if not missing:
                    break
                full = (1 if residual[u[e]] <= 0 else 0) + (1 if residual[v[e]] <= 0 else 0)
                if full and full >= leniency:
                    continue
                x, y = sets.find(piece[u[e]]), sets.find(piece[v[e]])
                if x == y:
                    continue
                if not leniency and spare[x] + spare[y] <= 2 and size[x] + size[y] < goal[x]:
                    continue
                if size[x] > size[y]:
                    x, y = y, x
                sets.parent[x] = y
                size[y] += size[x]
                spare[y] += spare[x] - 2
                residual[u[e]] -= 1
                residual[v[e]] -= 1
                chosen[order[e]], missing = 1, missing - 1
    return np.asarray(chosen).view(bool)
