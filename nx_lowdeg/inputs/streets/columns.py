"""The warning for a layer whose columns of nodes say otherwise than the ends of its lines."""

from __future__ import annotations

import numpy as np

from ...adapters.rows import EdgeTable
from ...errors import warn_of_doubt
from ...kernels.sets import components
from ...model.edges import Floats, Index
from ...model.labels import shown
from ...model.numbers import first_true
from ..geo.ends import drawn_edges, line_ends
from ..tables.names import end_columns
from ..tables.table import Table

# In real grids, a few lines stop at the wall of a station. So this share of the lines' ends may
# miss their nodes, each by up to the median line's length. Misses below `CLOSE` of it do not count.
FEW, CLOSE = 0.05, 0.25


def warn_of_node_columns(whole: Table, edges: EdgeTable) -> None:
    """Warn if the columns that were taken for the ends may be street names or house numbers."""
    drawn, tips, usual = drawn_edges(edges)
    if (tips == tips[:1]).all():  # Without two different lines, the geometry is no network.
        return
    pairs = np.column_stack([edges.u, edges.v])[drawn]
    if (x := _scattered_node(tips, pairs, len(edges.nodes), usual)) is not None:
        fault = f"the lines that name {shown(edges.nodes[x])} do not meet"
    elif (found := _unjoined_lines(edges, tips, pairs)) is not None:
        a, b = edges.edge_ids(drawn[found]).tolist()
        fault = f"the lines in rows {a} and {b} meet, and share no node"
    else:
        return
    ends = shown(tuple(edges.table.names[j] for j in edges.ends))
    warn_of_doubt(
        f"The columns {ends} are read as the nodes, but {fault}. If the columns are right, pass "
        f"ends={ends}. To join the lines at their end points, pass {without_ends(whole)}."
    )


def without_ends(table: Table) -> str:
    """Write the code that leaves a layer no columns or index that could be taken for its ends."""
    names, dropped = list(table.flat.names), []
    while found := end_columns(names):
        dropped += [names[j] for j in found[0]]
        names = [name for name in names if name not in dropped]
    columns = [name for name in dropped if name in table.names]
    code = "frame" if columns == dropped else "frame.reset_index(drop=True)"
    return f"{code}.drop(columns={columns!r})" if columns else code


def _scattered_node(tips: Floats, pairs: Index, count: int, usual: float) -> int | None:
    """Find a node that some of its lines do not reach, whichever way they are drawn."""
    ends = line_ends(tips, pairs, count)[pairs]
    forward, backward = (_apart(ends, each) for each in (tips, tips[:, ::-1]))
    is_forward = forward.sum(axis=1, keepdims=True) <= backward.sum(axis=1, keepdims=True)
    misses = np.nan_to_num(np.where(is_forward, forward, backward)).ravel()
    if misses.max() > usual or np.mean(misses > CLOSE * usual) > FEW:
        return int(pairs.ravel()[misses.argmax()])
    return None


def _apart(a: Floats, b: Floats) -> Floats:
    """Measure between points, with 0 between the two sides of the date line."""
    is_opposite = (np.abs(a[..., 0]) == 180) & (a * (-1, 1) == b).all(axis=-1)
    return np.where(is_opposite, 0, np.linalg.norm(a - b, axis=-1))


def _unjoined_lines(edges: EdgeTable, tips: Floats, pairs: Index) -> Index | None:
    """Find two lines with an end point in common, which the columns put in different pieces.

    Lines within one piece do not count, since one place may have two nodes, as at a bridge.
    """
    piece = components(len(edges.nodes), edges.u, edges.v)[1][pairs[:, 0]]
    points = tips.reshape(-1, 2) @ [1, 1j]
    order = np.argsort(points, kind="stable")
    line = order // 2
    k = first_true((np.diff(points[order]) == 0) & (np.diff(piece[line]) != 0))
    return None if k is None else line[k : k + 2]
