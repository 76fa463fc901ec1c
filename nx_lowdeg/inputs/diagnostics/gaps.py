"""The warning for a layer of lines that is in pieces only because its lines do not share ends."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...adapters.shapes import line_tips
from ...errors import warn_of_doubt
from ...kernels.sets import components
from ...model.edges import Ints

NEAR = 0.01  # of the median line's length: pieces that come so near were probably meant to meet
TRIED = 1000  # the places at which a remedy is tried


def warn_of_gaps(lines: Any, u: Ints, v: Ints) -> None:
    import shapely

    count, piece = components(int(max(u.max(initial=-1), v.max(initial=-1))) + 1, u, v)
    if count < 2:
        return
    piece, usual = piece[u], float(np.median(shapely.length(lines)))
    minor = np.flatnonzero(piece != np.bincount(piece).argmax())
    a, b = shapely.STRtree(lines).query(lines[minor], "dwithin", NEAR * usual)
    a, b = minor[a][piece[minor[a]] != piece[b]], b[piece[minor[a]] != piece[b]]
    if not len(a):
        return
    gaps = shapely.distance(lines[a], lines[b])
    x, y = shapely.get_coordinates(shapely.shortest_line(lines[a[0]], lines[b[0]]))[0]
    what = f"miss each other by {gaps[0]:.2g}" if gaps[0] else "meet, but not at an end of both"
    grid = _grid_size(lines, a[:TRIED], b[:TRIED], float(gaps.max()), usual)
    warn_of_doubt(
        f"The layer is in {count:,} pieces, since lines are joined only where their ends are the "
        f"same point. Near ({x:.10g}, {y:.10g}), two of them {what}. To snap and split the lines, "
        f"pass geopandas.GeoSeries([shapely.union_all(frame.geometry, grid_size={grid})], "
        "crs=frame.crs).explode(), which drops the other columns. If they are meant to stay apart, "
        "as at a bridge, give the layer columns of nodes and name them in ends=."
    )


def _grid_size(lines: Any, a: Any, b: Any, gap: float, usual: float) -> float | None:
    """The finest that joins the most pairs. Near points may round apart, so each is tried."""
    import shapely

    some, least = lines[np.union1d(a, b)], math.floor(math.log10(max(gap, 1e-6 * usual, 1e-300)))
    sizes = [float(f"{digit}e{power}") for power in range(least, least + 5) for digit in (1, 2, 5)]
    sizes = [size for size in sizes if size <= 10 * NEAR * usual]

    def pieces(size: float | None) -> int:
        parts = shapely.get_parts(shapely.union_all(some, grid_size=size))
        node = np.unique(line_tips(parts).reshape(-1, 2) @ [1, 1j], return_inverse=True)[1]
        u, v = node.reshape(-1, 2).T.astype(np.int32, "C")
        return int(components(node.max() + 1, u, v)[0])

    return min([None, *sizes], key=pieces)
