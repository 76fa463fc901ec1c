"""The edges that a minimum spanning forest can use, if the two ends of an edge pay differently.

Two tables have a row for each node. The arc from x to y costs its weight plus the least entry of
`tails[x] + heads[y]`, and an edge costs the lesser of its two arcs.

References
----------
.. [1] K. Mehlhorn, "A faster approximation algorithm for the Steiner problem in graphs",
   Information Processing Letters 27 (1988), 125-128.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..kernels.trees import RangeMaxima
from ..model.budget import Effort
from ..model.edges import NO_EDGES, Edges, Floats, Ints, concat, finite
from ..model.metric import BaseMetric, Without
from ._kdarcs import ArcFinder
from .geometric import Geometric
from .paths import ShortestPaths, Terminals
from .within import Within

BATCH = 65_536  # the most arcs from one search of the k-d tree


class ArcPrices(NamedTuple):
    """The two tables, and the `Bottlenecks` of a known forest under those costs."""

    tails: Floats
    heads: Floats
    position: Ints
    seams: RangeMaxima


def cheap_arcs(
    metric: BaseMetric, prices: ArcPrices, pending: Ints, most: int, effort: Effort
) -> Iterator[tuple[Edges, Ints]]:
    """Yield batches of edges that, with the known forest, include a minimum spanning forest.

    On points, only arcs from the `pending` nodes are listed, and at most `most` from each. So a
    batch comes with those nodes that must be asked for again. Other metrics leave no such node,
    and spend no `effort`, since their work is known beforehand.

    Under shortest paths, forbidden pairs and those beyond a longest length may be listed too, which
    can only make the forest cheaper.
    """
    inner, longest, nodes = metric, np.inf, np.arange(len(metric), dtype=np.int32)
    while isinstance(inner, Within | Without | Terminals):
        longest = min(longest, inner.length) if isinstance(inner, Within) else longest
        nodes = inner.nodes[nodes] if isinstance(inner, Terminals) else nodes
        inner = inner.metric
    if isinstance(inner, Geometric):
        order, size = inner.order, 1 + BATCH // most
        if not inner.is_local:
            tails, heads, position, seams = prices
            prices = ArcPrices(tails[order], heads[order], position[order], seams)
        finder, points = ArcFinder(inner.tree, prices, longest), np.sort(inner.place[pending])
        while len(points):
            found, work = finder.search(points[:size], most)
            batch, points = points[: len(found)], points[len(found) :]
            effort.spend(work)
            row, column = np.nonzero(found >= 0)
            arcs = metric.between(order[batch[row]], order[found[row, column]])
            yield finite(arcs), order[batch[found[:, -1] >= 0]]
    elif isinstance(inner, ShortestPaths):
        for tails, heads in zip(prices.tails.T, prices.heads.T):
            yield _voronoi_arcs(inner, nodes, tails, heads), nodes[:0]
    else:
        yield from ((edges, nodes[:0]) for edges in metric.edges())


def _voronoi_arcs(paths: ShortestPaths, nodes: Ints, tails: Floats, heads: Floats) -> Edges:
    """Return arcs between indices into `nodes`, for the costs tails[x] + d(x, y) + heads[y].

    This is the construction of [1] with two Voronoi diagrams. Let s(z) be the cheapest tail and
    t(z) the cheapest head as seen from z. Take any arc (x, y), and each road (z, z') on its
    shortest path. The arcs from s(z) and from s(z') to t(z') cost no more than (x, y). Nor do
    (x, t(x)), (s(x), t(x)) and (s(y), y). Together they connect x to y, so a minimum spanning
    forest can do without (x, y).
    """
    number = np.full(len(paths), -1, np.int32)
    number[nodes] = np.arange(len(nodes))

    def diagram(penalties: Floats) -> tuple[Ints, Floats]:
        everywhere = np.full(len(paths), np.inf)
        everywhere[nodes] = penalties
        owner, length = paths.search.voronoi(everywhere)
        return number[owner], length

    if np.isinf(tails).all() or np.isinf(heads).all():
        return NO_EDGES
    (tail, from_tail), (head, to_head) = diagram(tails), diagram(heads)
    border = np.flatnonzero(tail[paths.origin] != tail[paths.target])
    start, end = paths.origin[border], paths.target[border]
    meeting = np.union1d(end, nodes)
    arcs = concat(
        Edges(tail[start], head[end], from_tail[start] + paths.weight[border] + to_head[end]),
        Edges(tail[meeting], head[meeting], from_tail[meeting] + to_head[meeting]),
        Edges(number[nodes], head[nodes], to_head[nodes]),
        Edges(tail[nodes], number[nodes], from_tail[nodes]),
    )
    return finite(arcs[arcs.u != arcs.v])
