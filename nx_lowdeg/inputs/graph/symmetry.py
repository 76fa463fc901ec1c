"""From the two directions of a link to one weight."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ...model.edges import Edges, Floats, Index, Mask, canonical, concat, keys
from ...model.numbers import first_true

Describe = Callable[[Any, Any], str]
Choose = Callable[[Edges], tuple[Edges, Index]]

_BLOCK = 128  # rows compared at a time: more need more memory, and fewer more calls


def _mean(a: Floats, b: Floats) -> Floats:
    return np.where(a == b, a, a / 2 + b / 2)


def _first(a: Floats, b: Floats) -> Floats:
    return a


_RULES: dict[str, Any] = {"min": np.minimum, "max": np.maximum, "mean": _mean, "first": _first}


def _halves(matrix: Floats) -> Iterator[tuple[int, Floats, Floats]]:
    """Blocks of rows from the diagonal on, each with its first row's number and its mirror."""
    for first in range(0, len(matrix), _BLOCK):
        last = first + _BLOCK
        yield first, matrix[first:last, first:], matrix[first:, first:last].T


def entry_range(matrix: Floats) -> tuple[float, float]:
    """The least and greatest entry off the diagonal; NaN if any is."""
    n = len(matrix)
    if n < 2:
        return 1.0, 1.0
    others = matrix.ravel()[1:].reshape(n - 1, n + 1)[:, :n]
    return float(others.min()), float(others.max())


def mirrored(matrix: Floats) -> Floats:
    """The upper triangle on both sides."""
    upper = np.triu(matrix, 1)
    upper += upper.T
    return upper


def filled_triangle(matrix: Floats) -> Floats | None:
    """The whole of a matrix of which one side is all blank, infinite or zero."""
    finite, below = np.isfinite(matrix), np.tri(len(matrix), k=-1, dtype=bool)
    for filled in (finite, finite & (matrix != 0)):
        has_lower, has_upper = (filled & below).any(), (filled.T & below).any()
        if has_lower != has_upper:
            return mirrored(matrix if has_upper else matrix.T)
    return None


def merge_matrix(
    matrix: Floats,
    rule: str | None,
    is_gap: Callable[[Floats], Mask],
    dtype: Any,
    describe: Describe,
) -> Floats:
    """A gap takes its mirror's value. Without a rule, the rest must agree up to rounding."""
    merged = np.empty_like(matrix)
    for first, rows, columns in _halves(matrix):
        a, b = np.where(is_gap(rows), columns, rows), np.where(is_gap(columns), rows, columns)
        b = np.where(is_gap(rows) & is_gap(columns), a, b)
        if rule is None and (cell := first_true(_differ(a, b, dtype))) is not None:
            i, j = divmod(cell, a.shape[1])
            raise _asymmetric("matrix", describe, first + i, first + j, a[i, j], b[i, j])
        merged[first : first + _BLOCK, first:] = _RULES[rule or "first"](a, b)
    return mirrored(merged)


def merge_edges(
    arcs: Edges, choose: Choose, rule: str | None, dtype: Any, describe: Describe, kind: str
) -> tuple[Edges, Index]:
    """Directed edges, none a loop, in canonical form, with each one's position.

    `choose` picks among parallel edges in one direction. A link with only one direction keeps it.
    """
    rising = arcs.u < arcs.v
    if rising.all() or not rising.any():
        return choose(arcs)
    (ahead, ahead_rows), (back, back_rows) = (_chosen(arcs, x, choose) for x in (rising, ~rising))
    i: Any = slice(None)
    j: Any = slice(None)
    alone = np.empty(0, int)
    if not (np.array_equal(ahead.u, back.u) and np.array_equal(ahead.v, back.v)):
        known, wanted = keys(ahead), keys(back)
        at = np.searchsorted(known[:-1], wanted)
        j, alone = np.flatnonzero(known[at] == wanted), np.flatnonzero(known[at] != wanted)
        i = at[j]
    if not np.array_equal(a := ahead.weight[i], b := back.weight[j]):
        if rule is None:
            if (e := first_true(_differ(a, b, dtype))) is not None:
                raise _asymmetric(kind, describe, ahead.u[i][e], ahead.v[i][e], a[e], b[e])
        else:
            merged = _RULES[rule](a, b)
            ahead_rows[i] = np.where((merged == b) & (a != b), back_rows[j], ahead_rows[i])
            ahead.weight[i] = merged
    if not len(alone):
        return ahead, ahead_rows
    edges, order = canonical(concat(ahead, back[alone]))
    return edges, np.concatenate([ahead_rows, back_rows[alone]])[order]


def _chosen(arcs: Edges, side: Mask, choose: Choose) -> tuple[Edges, Index]:
    rows = np.flatnonzero(side)
    part, order = choose(arcs[rows])
    return part, rows[order]


def lists_both_directions(edges: Edges, links: int) -> bool:
    """Whether most of a table's links have a row each way. Otherwise repeats are parallel edges."""
    if 2 * (len(edges) - links) <= links:
        return False
    ahead, back = (canonical(edges[side])[0] for side in (edges.u < edges.v, edges.u > edges.v))
    return 2 * (len(ahead) + len(back) - links) > links


def _differ(a: Floats, b: Floats, dtype: Any) -> Mask:
    """Floats may differ in the last half of their digits, or by noise at the typical size."""
    unequal = (a != b) & ~(np.isnan(a) & np.isnan(b))
    if dtype.kind in "biu" or not unequal.any():
        return unequal
    eps = max(float(np.finfo(dtype).eps) if dtype.kind == "f" else 0.0, 2.0**-52)
    usable = np.isfinite(a) & np.isfinite(b)
    a, b = np.where(usable, a, 0), np.where(usable, b, 0)
    size = np.maximum(np.abs(a), np.abs(b))
    return unequal & (~usable | (np.abs(a - b) > eps**0.5 * size + 8 * eps * np.median(size)))


def _asymmetric(
    kind: str, describe: Describe, i: Any, j: Any, value: Any, mirror: Any
) -> ValueError:
    zeros = " If 0 stands for no edge, pass no_edge=0." if 0 in (value, mirror) else ""
    return ValueError(
        f"The {kind} is not symmetric: entry {describe(i, j)} is {value}, but {describe(j, i)} is "
        f'{mirror}. Edges are undirected, so pass symmetrize="min", "max" or "mean" to say what '
        f"such a link weighs.{zeros}"
    )
