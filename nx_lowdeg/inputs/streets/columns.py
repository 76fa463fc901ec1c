"""Warn when a layer's columns of nodes disagree with the ends of its lines."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...adapters.rows import EdgeTable
from ...adapters.shapes import line_tips
from ...errors import warn_of_doubt
from ...kernels.sets import components
from ...model.edges import Floats, Index
from ...model.labels import shown
from ...model.numbers import first_true
from ..geo.ends import drawn_edges, line_ends
from ..tables.names import end_columns
from ..tables.table import Table

# In real grids, a few lines stop at the wall of a station, short of their node.
LEAST_MISS = 0.25  # of the median line's length; a line that ends nearer than this reaches its node
MISSES_ALLOWED = 0.05  # the share of ends that may miss, each by up to the median line's length


def warn_of_node_columns(whole: Table, edges: EdgeTable) -> None:
    """Warn if the columns that were taken for the ends may be street names or house numbers."""
    import shapely

    drawn, lines = drawn_edges(edges)
    tips = line_tips(lines)
    if (tips == tips[:1]).all():  # Without two different lines, the geometry is no network.
        return
    pairs, usual = np.column_stack([edges.u, edges.v])[drawn], np.median(shapely.length(lines))
    if (x := _scattered_node(tips, pairs, len(edges.nodes), usual)) is not None:
        fault = f"the lines that name {shown(edges.nodes[x])} do not meet"
    elif (found := _unjoined_lines(edges, lines, pairs)) is not None:
        a, b = edges.edge_ids(drawn[found]).tolist()
        fault = f"the lines in rows {a} and {b} meet, and share no node"
    else:
        return
    ends = shown(tuple(edges.table.names[j] for j in edges.ends))
    warn_of_doubt(
        f"The columns {ends} are read as the nodes, but {fault}. If the columns are right, pass "
        f"ends={ends}.{advice_for_lines(whole)}"
    )


def advice_for_lines(table: Table) -> str:
    """Say how to rid a layer of all that could be taken for its ends. Other tables get none."""
    if table.geometry is None:
        return ""
    names, dropped = list(table.flat.names), []
    while found := end_columns(names):
        dropped += [names[j] for j in found[0]]
        names = [name for name in names if name not in dropped]
    columns = [name for name in dropped if name in table.names]
    code = "frame" if columns == dropped else "frame.reset_index(drop=True)"
    if columns:
        code += f".drop(columns={columns!r})"
    return f" To join the lines at their end points, pass {code}." if dropped else ""


def _scattered_node(tips: Floats, pairs: Index, count: int, usual: float) -> int | None:
    """Find a node that some of its lines do not reach, whichever way they are drawn."""
    ends = line_ends(tips, pairs, count)[pairs]
    forward, backward = (_apart(ends, each) for each in (tips, tips[:, ::-1]))
    is_forward = forward.sum(axis=1, keepdims=True) <= backward.sum(axis=1, keepdims=True)
    misses, is_loop = np.where(is_forward, forward, backward), pairs[:, 0] == pairs[:, 1]
    misses[is_loop] = _apart(tips[is_loop, :1], tips[is_loop, 1:])  # A loop must close.
    if misses.max() > usual or np.mean(misses > LEAST_MISS * usual) > MISSES_ALLOWED:
        return int(pairs.flat[misses.argmax()])
    return None


def _apart(a: Floats, b: Floats) -> Floats:
    """Measure between points, with 0 between the two sides of the date line."""
    is_opposite = (np.abs(a[..., 0]) == 180) & (a * (-1, 1) == b).all(axis=-1)
    return np.where(is_opposite, 0, np.linalg.norm(a - b, axis=-1))


def _unjoined_lines(edges: EdgeTable, lines: Any, pairs: Index) -> Index | None:
    """Find a line that ends on another, although the columns put them in different pieces.

    Lines within one piece do not count, since one place may have two nodes, as at a bridge.
    """
    import shapely

    count, piece = components(len(edges.nodes), edges.u, edges.v)
    if count == 1:
        return None
    ends = shapely.STRtree(shapely.points(line_tips(lines).reshape(-1, 2)))
    line, tip = ends.query(lines, "intersects")
    k = first_true(piece[pairs[line, 0]] != piece[pairs[tip // 2, 0]])
    return None if k is None else np.sort([line[k], tip[k] // 2])
