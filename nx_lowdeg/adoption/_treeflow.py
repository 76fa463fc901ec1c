# mypy: disable-error-code="valid-type, untyped-decorator"
"""Flows along a rooted tree, for the paper's two linear-time algorithms.

Both end with `source`: for each node, where the unit of flow that it sends to its parent began.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import double, int as i32

from ..kernels import check_signals
from ..kernels.sorting import Ranking


def leaf_paths(order: i32[::1], parent: i32[::1], weight: double[::1]) -> Any:
    """Cut the tree into paths that rise from leaves. The longest path into a node goes on."""
    n = order.shape[0]
    source: i32[::1] = np.arange(n, dtype=np.int32)
    length: double[::1] = np.zeros(n)
    with cython.nogil:
        for i in range(n):
            u = order[i]
            v = parent[u]
            if v >= 0 and (source[v] == v or length[u] + weight[u] > length[v]):
                source[v], length[v] = source[u], length[u] + weight[u]
    return np.asarray(source)


def cheapest_paths(
    order: i32[::1], parent: i32[::1], weight: double[::1], deficit: i32[::1]
) -> tuple[Any, Any]:
    """The minimum-cost flow towards the root with capacities of 1, as `source` and `ends`.

    `ends[u]` says that u's unit of flow stops at its parent, to meet the deficit D there. The
    cost of one more unit out of u, C1(u) - C0(u) + w(u, parent), is `delta[u]`: a node with spare
    capacity gives it for nothing, and any other passes on the child's that is next after the D.
    """
    n = order.shape[0]
    source: i32[::1] = np.arange(n, dtype=np.int32)
    delta: double[::1] = np.array(weight)
    ends: cython.uchar[::1] = np.zeros(n, np.uint8)
    last_child: i32[::1] = np.full(n, -1, np.int32)
    sibling: i32[::1] = np.empty(n, np.int32)
    children: i32[::1] = np.empty(n, np.int32)
    ranking: Ranking = Ranking(children, delta)
    with cython.nogil:
        for i in range(n):
            if i % 1_000_000 == 999_999:
                with cython.gil:
                    check_signals()
            v = order[i]
            if deficit[v] >= 0 and last_child[v] >= 0:
                count, u = 0, last_child[v]
                while u >= 0:
                    children[count] = u
                    count, u = count + 1, sibling[u]
                if count > 1:
                    ranking.select(0, count - 1, deficit[v])
                for j in range(deficit[v]):
                    ends[children[j]] = 1
                source[v] = source[children[deficit[v]]]
                delta[v] += delta[children[deficit[v]]]
            if parent[v] >= 0 and deficit[parent[v]] >= 0:
                sibling[v] = last_child[parent[v]]
                last_child[parent[v]] = v
    return np.asarray(source), np.asarray(ends).view(bool)
