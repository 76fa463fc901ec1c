# mypy: disable-error-code="valid-type, untyped-decorator"
"""The inner loops of `potentials`: its two tables, and the costs of edges under them."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import double, int as i32, longlong as i64

INF = cython.declare(double, np.inf)


def tabulate(potentials: Any, demand: i64[::1], room: i64[::1]) -> tuple[Any, Any]:
    """Return what each node pays at each breakpoint: as an arc's tail, and as its head.

    A tail's load is at least its demand, and a head's at most its `room`. Both ends of each piece
    that overlaps that range are kept, and the other entries are infinite.
    """
    load: i64[::1] = potentials.breakpoints
    slopes: double[:, ::1] = potentials.slopes
    parent: double[::1] = potentials.parent_multipliers
    children: double[::1] = potentials.child_penalties
    count: i32 = load.shape[0]
    tails: double[:, ::1] = np.empty((demand.shape[0], count))
    heads: double[:, ::1] = np.empty((demand.shape[0], count))
    value: double[::1] = np.zeros(count)
    with cython.nogil:
        for x in range(demand.shape[0]):
            heads[x, 0] = children[x] if room[x] >= 0 else INF
            for k in range(1, count):
                value[k] = value[k - 1] + slopes[x, k - 1] * (load[k] - load[k - 1])
                heads[x, k] = children[x] + value[k] if load[k - 1] < room[x] else INF
            piece: i32 = 0
            for k in range(count):
                rest: i64 = load[k] - demand[x]  # If it is negative, the first piece is extended.
                while load[piece + 1] < rest:
                    piece += 1
                tails[x, k] = parent[x] - (value[piece] + slopes[x, piece] * (rest - load[piece]))
                if k + 1 < count and load[k + 1] <= demand[x]:
                    tails[x, k] = INF
    return np.asarray(tails), np.asarray(heads)


def edge_costs(edges: Any, tails: double[:, ::1], heads: double[:, ::1]) -> Any:
    """Return the cost of each edge in its cheaper direction, at its cheapest breakpoint."""
    u: i32[::1] = edges.u
    v: i32[::1] = edges.v
    costs: double[::1] = edges.weight.copy()
    forward: double
    backward: double
    with cython.nogil:
        for e in range(u.shape[0]):
            x, y, forward, backward = u[e], v[e], INF, INF
            for k in range(tails.shape[1]):
                forward = min(forward, tails[x, k] + heads[y, k])
                backward = min(backward, tails[y, k] + heads[x, k])
            costs[e] += min(forward, backward)
    return np.asarray(costs)
