# mypy: disable-error-code="valid-type, untyped-decorator"
"""A first forest, by the savings heuristic of Esau and Williams [1].

Each node starts as a branch with its own link to a root. Again and again, the branch that saves
most by giving up that link is hung on a near node of another, if the two together fit.

References
----------
.. [1] L. R. Esau and K. C. Williams, "On teleprocessing system design, Part II: A method for
   approximating the optimal network", IBM Systems Journal 5 (1966), 142-147.
"""

from __future__ import annotations

import heapq
from typing import Any

import cython
import numpy as np
from cython import double, int as i32, longlong as i64

from ..kernels import check_signals
from ..kernels.sets import DisjointSets


def savings(network: Any, candidates: Any, required: Any) -> tuple[Any, Any]:
    """The positions in `candidates.nodes` of the chosen links, and marks on the gates.

    `required` are the required edges between nodes that are no roots. It knows nothing of the
    roots' own limits, and a branch may be left without a link to any.
    """
    n: i32 = len(network.limits)
    start: i32[::1] = candidates.nodes.start
    node: i32[::1] = candidates.nodes.end
    cost: double[::1] = candidates.nodes.cost
    most: i64 = network.loads.link_capacity(network.roots)
    load: cython.longlong[::1] = network.loads.demand.astype(np.longlong)
    residual: i32[::1] = (network.limits - 1).astype(np.int32)
    beyond = (
        2 * max(np.abs(candidates.nodes.cost).max(initial=0), np.abs(candidates.distance).max()) + 1
    )
    feeder: double[::1] = np.where(candidates.home < 0, beyond, candidates.distance)  # by gate
    tried: i32[::1] = candidates.nodes.start[:n].copy()
    sets: DisjointSets = DisjointSets(n)  # Each is named by its gate.
    x: i32
    y: i32
    for x, y in zip(required.u.tolist(), required.v.tolist()):
        own, other = sets.find(x), sets.find(y)
        if (residual[own] > 0, feeder[other]) > (residual[other] > 0, feeder[own]):
            own, other = other, own
        sets.parent[own], load[other] = other, load[other] + load[own]
        residual[own] += 1
        residual[x] -= 1
        residual[y] -= 1
    chosen, count = [], 0
    heap = [(cost[start[x]] - feeder[x], x) for x in range(n) if start[x] < start[x + 1]]
    heapq.heapify(heap)
    while heap and heap[0][0] < 0:
        key, x = heapq.heappop(heap)
        own, count = sets.find(x), count + 1
        if count % 100_000 == 0:
            check_signals()
        while tried[x] < start[x + 1] and residual[x] + (1 if own == x else 0) > 0:
            y = node[tried[x]]
            other, change = sets.find(y), cost[tried[x]] - feeder[own]
            if other != own and residual[y] > 0 and load[own] + load[other] <= most:
                if change > key:
                    heapq.heappush(heap, (change, x))
                    break
                chosen.append(tried[x])
                sets.parent[own], load[other] = other, load[other] + load[own]
                residual[own] += 1
                residual[x] -= 1
                residual[y] -= 1
                own = other
            tried[x] += 1
    return np.array(chosen, np.intp), np.asarray(sets.parent) == np.arange(n)
