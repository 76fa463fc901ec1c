"""Work out where the nodes of a graph are from the ends of its edges' lines."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...adapters.rows import EdgeTable
from ...adapters.shapes import LINES, merged_lines
from ...model.edges import Floats, Index, as_edges, keys


def drawn_edges(edges: EdgeTable) -> tuple[Index, Any]:
    """Return the edges of a layer that have a line, and those lines.

    A line in several parts is left out, since its tips are not known.
    """
    import shapely

    shapes = edges.table.geometry[0][edges.edge_ids(np.arange(len(edges.u)))]
    drawn = np.flatnonzero(np.isin(shapely.get_type_id(shapes), LINES) & ~shapely.is_empty(shapes))
    lines = merged_lines(shapes[drawn])
    is_known = (shapely.get_num_geometries(lines) == 1) & np.isfinite(shapely.length(lines))
    return drawn[is_known], lines[is_known]


def line_ends(tips: Floats, pairs: Index, count: int) -> Floats:
    """Return the place of each of `count` nodes, or NaN for a node without a line.

    `tips` has each line's first and last vertex, and `pairs` its two nodes. A line may be drawn
    either way, so a node is where two of its lines meet.
    """
    kept = np.unique(keys(as_edges(pairs)), return_index=True)[1]  # Parallel lines meet twice.
    kept = np.sort(kept[pairs[kept, 0] != pairs[kept, 1]])
    tips, ends = tips[kept], pairs[kept].ravel()
    xy, order = np.full((count, 2), np.nan), np.argsort(ends, kind="stable")
    twice = np.flatnonzero(ends[order][1:] == ends[order][:-1])
    one, other = tips[order[twice] // 2], tips[order[twice + 1] // 2]
    apart = np.linalg.norm(one[:, :, None] - other[:, None], axis=3).min(axis=2)
    xy[ends[order[twice]]] = one[np.arange(len(one)), apart.argmin(axis=1)]
    for side in (0, 1):  # A leaf is at the tip that is further from its neighbour.
        nodes, neighbors = ends[side::2], ends[1 - side :: 2]
        leaves = np.flatnonzero(np.isnan(xy[nodes, 0]))
        away = np.linalg.norm(tips[leaves] - xy[neighbors[leaves], None], axis=2)
        xy[nodes[leaves]] = tips[leaves, np.nan_to_num(away).argmax(axis=1)]
    return xy
