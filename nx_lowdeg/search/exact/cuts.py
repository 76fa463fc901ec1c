"""The inequalities of the linear program: degrees, subtours, blossoms and parities."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...kernels.trees import kruskal_order
from ...model.edges import Floats, Index, groups
from ..core import Core
from ..dual.blossoms import SUPPORT, WEAKEST, find_blossoms
from ._cuts import Subtours
from ._parity import Parity
from .rows import Row, Rows

WHOLE = 1e-6  # a value this near to 0 or 1 counts as that
VIOLATION = 1e-5  # the least that is worth a row


@dataclass(frozen=True)
class SeparationParameters:
    """
    Attributes
    ----------
    nonzeros
        The most edges to go through in writing one batch of rows.
    rows_per_parity, parity_rows
        A round finds one {0, ½}-cut for so many rows of the program. More close the gap in fewer
        rounds, but slow each pivot. Beyond `parity_rows`, finding them takes longer than it saves.
    coefficient
        The largest in such a cut, since larger ones make the solver's rounding worse.
    """

    nonzeros: int = 4_000_000
    rows_per_parity: int = 25
    parity_rows: int = 4000
    coefficient: int = 4


PARAMETERS = SeparationParameters()


def violated_rows(core: Core, rows: Rows, values: Floats, random: np.random.Generator) -> list[Row]:
    """For a solution of these rows. A whole one gets none only if it is a tree."""
    cuts = _violated_pieces(core, values) + violated_subtours(core, values, random)
    if np.abs(values - np.rint(values)).max() >= WHOLE:
        cuts += violated_blossoms(core, values)
        if len(cuts) < _most_parities(rows) and len(rows.low) <= PARAMETERS.parity_rows:
            cuts += violated_parities(rows, values, random)
    return cuts


def _most_parities(rows: Rows) -> int:
    """They are dear and dense, so they are sought only while other cuts are fewer than this."""
    return max(5, len(rows.low) // PARAMETERS.rows_per_parity)


def _batch(values: Floats) -> int:
    """How many cuts of one kind to write in a round."""
    return 10 + PARAMETERS.nonzeros // len(values) // 10


def degree_rows(core: Core) -> list[Row]:
    """A tree has one edge fewer than it has pieces, and keeps to the residual degrees."""
    m, size = len(core.edges), core.n_pieces - 1
    at_node = groups(np.concatenate([core.u, core.v]))
    least = np.bincount(core.piece)[core.piece] == 1  # a node that is a piece needs an edge
    rows = [
        Row(at_node[x] % m, min(least[x], core.residual[x]), core.residual[x])
        for x in np.flatnonzero(core.contested())
    ]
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
    useful = useful[np.argsort(-dual[useful], kind="stable")[: PARAMETERS.nonzeros // len(costs)]]
    pieces = np.argsort(position)
    rows = (_subtour_row(core, pieces[first : last + 1]) for first, last in runs[useful])
    return [row for row in rows if len(row.edges) > 1]


def _violated_pieces(core: Core, values: Floats) -> list[Row]:
    """Every piece needs an edge. The search for subtours would find these only a few at a time."""
    degree = np.bincount(np.append(core.a, core.b), np.tile(values, 2))
    loose = np.flatnonzero(degree < 1 - VIOLATION)[: _batch(values)]
    return [Row(np.flatnonzero((core.a == p) | (core.b == p)), 1, np.inf) for p in loose]


def violated_subtours(core: Core, values: Floats, random: np.random.Generator) -> list[Row]:
    support = np.flatnonzero(values > SUPPORT)
    search = Subtours(core.n_pieces, core.a[support], core.b[support], values[support])
    order = random.permutation(core.n_pieces).astype(np.int32)
    found = search.violated(order, _batch(values))
    return _violated([_subtour_row(core, pieces) for pieces in found], values)


def violated_blossoms(core: Core, values: Floats) -> list[Row]:
    n = len(core.residual)
    blossoms = find_blossoms(core.edges, values, core.residual, WEAKEST, n)
    if not (len(blossoms) and blossoms.are_valid(n)):
        return []
    start, edges = blossoms.edges_among(core.edges, n)
    limits = blossoms.most(core.residual).tolist()
    sides = zip(start[: _batch(values)].tolist(), start[1:].tolist(), limits)
    return [Row(edges[low:high], -np.inf, most) for low, high, most in sides]


def violated_parities(rows: Rows, values: Floats, random: np.random.Generator) -> list[Row]:
    """{0, ½}-cuts of the program's own rows: the most violated for their length."""
    fractional = np.flatnonzero(np.abs(values - 0.5) < 0.5 - WHOLE)
    # A little noise on the order of elimination lets each round find different cuts.
    distance = np.abs(values[fractional] - 0.5) + random.random(len(fractional)) / 50
    search = Parity(rows, values, fractional[np.argsort(distance, kind="stable")])
    combinations, slack, length = search.eliminate()
    cuts = {}
    for i in np.argsort(np.sqrt(length) / (1 - slack), kind="stable")[: _most_parities(rows)]:
        times, most = search.cut(combinations[i])
        edges = times.nonzero()[0]
        if len(edges) and np.abs(times).max() <= PARAMETERS.coefficient:
            cuts[times.tobytes()] = Row(edges, -np.inf, most, times[edges])
    return list(cuts.values())


def _subtour_row(core: Core, pieces: Index) -> Row:
    """At most |S| - 1 edges within S; or, if that is shorter, at least the rest elsewhere."""
    inside = np.zeros(core.n_pieces, bool)
    inside[pieces] = True
    within = inside.take(core.a) & inside.take(core.b)
    if 2 * np.count_nonzero(within) <= len(within):
        return Row(within.nonzero()[0], -np.inf, len(pieces) - 1)
    return Row(np.flatnonzero(~within), core.n_pieces - len(pieces), np.inf)


def _violated(rows: list[Row], values: Floats) -> list[Row]:
    distinct = {row.edges.tobytes(): row for row in rows}.values()
    return [
        row
        for row in distinct
        if not row.low - VIOLATION <= values[row.edges].sum() <= row.high + VIOLATION
    ]
