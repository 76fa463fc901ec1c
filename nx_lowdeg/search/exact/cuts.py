"""The inequalities of the linear program: degrees, subtours and blossoms."""

from __future__ import annotations

import numpy as np

from ...kernels.trees import kruskal_order
from ...model.edges import Floats, Index, groups
from ..core import Core
from ._cuts import Subtours, blossom_handles
from .program import Row

_NONZEROS = 4_000_000  # the most edges to go through in writing one batch of rows


def degree_rows(core: Core) -> list[Row]:
    """A tree has one edge fewer than it has pieces, and no more at a node than there is room."""
    m, size = len(core.edges), core.n_pieces - 1
    at_node = groups(np.concatenate([core.u, core.v]))
    rows = [Row(at_node[x] % m, -np.inf, core.room[x]) for x in np.flatnonzero(core.contested())]
    return [Row(np.arange(m), size, size), *rows]


def kruskal_rows(core: Core, costs: Floats) -> list[Row]:
    """Subtour rows for the sets that prove the Lagrangian bound, the most telling first."""
    tree = np.flatnonzero(core.lightest(costs))
    tree = tree[np.argsort(costs[tree], kind="stable")]
    position, runs, seam = kruskal_order(core.n_pieces, core.a[tree], core.b[tree])
    height = np.full(core.n_pieces + 1, np.inf)
    height[seam + 1] = costs[tree]
    dual = np.minimum(height[runs[:, 0]], height[runs[:, 1] + 1]) - costs[tree]
    useful = np.flatnonzero((dual > 0) & (dual < np.inf))
    useful = useful[np.argsort(-dual[useful], kind="stable")[: _NONZEROS // len(costs)]]
    pieces = np.argsort(position)
    rows = (_subtour_row(core, pieces[first : last + 1]) for first, last in runs[useful])
    return [row for row in rows if len(row.edges) > 1]


def violated_subtours(core: Core, values: Floats, random: np.random.Generator) -> list[Row]:
    support = np.flatnonzero(values > 1e-9)
    search = Subtours(core.n_pieces, core.a[support], core.b[support], values[support])
    order = random.permutation(core.n_pieces).astype(np.int32)
    found = search.violated(order, 10 + _NONZEROS // len(values) // 10)
    return _violated([_subtour_row(core, pieces) for pieces in found], values)


def violated_blossoms(core: Core, values: Floats) -> list[Row]:
    """The edges within a handle H, and some teeth F that leave it, use room(H) + |F| at most."""
    support = np.flatnonzero(values > 1e-9)
    support = support[np.argsort(np.abs(values[support] - 0.5), kind="stable")]
    u, v, x, n = core.u[support], core.v[support], values[support], len(core.room)
    slack = core.room - np.bincount(u, x, n) - np.bincount(v, x, n)
    rows = []
    for handle in blossom_handles(u, v, x, slack, core.room)[: 10 + _NONZEROS // len(values) // 10]:
        inside = np.zeros(n, bool)
        inside[handle] = True
        teeth = (inside[core.u] != inside[core.v]) & (values > 0.5)
        edges = np.flatnonzero((inside[core.u] & inside[core.v]) | teeth)
        rows.append(Row(edges, -np.inf, (int(core.room[handle].sum()) + int(teeth.sum())) // 2))
    return _violated(rows, values)


def _subtour_row(core: Core, pieces: Index) -> Row:
    """At most |S| - 1 edges within S; or, if that is shorter, at least the rest elsewhere."""
    inside = np.zeros(core.n_pieces, bool)
    inside[pieces] = True
    within = inside[core.a] & inside[core.b]
    if 2 * np.count_nonzero(within) <= len(within):
        return Row(np.flatnonzero(within), -np.inf, len(pieces) - 1)
    return Row(np.flatnonzero(~within), core.n_pieces - len(pieces), np.inf)


def _violated(rows: list[Row], values: Floats) -> list[Row]:
    distinct = {row.edges.tobytes(): row for row in rows}.values()
    return [
        row for row in distinct if not row.low - 1e-5 <= values[row.edges].sum() <= row.high + 1e-5
    ]
