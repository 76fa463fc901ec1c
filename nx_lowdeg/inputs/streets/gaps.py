"""The warnings for lines that stay apart although they were probably meant to meet."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...adapters.layers import LineLayer
from ...adapters.shapes import line_tips
from ...errors import warn_of_doubt
from ...kernels.sets import components, joins
from ...model.edges import Floats, Index, Ints, as_edges, keys
from ...model.labels import shown
from ...model.numbers import first_true
from .segments import Segments

NEAR = 0.01  # of the median line's length: pieces that come so near were probably meant to meet
# The radii to search for gaps, as shares of that length. The first that joins any pieces is used.
REACHES = 0.03, 0.1, 0.3
# A layer with more lines for each node holds candidate links, and is slow to search for junctions.
DENSE = 5
TRIED = 1000  # the places at which a grid size is tried
_NAME_THE_NODES = (
    "If the lines are meant to stay apart, as at a bridge, give the layer columns of nodes and "
    "name them in ends=."
)


class _Snap(NamedTuple):
    """A value of `snap` that joins some pieces."""

    value: str  # as it is to be typed
    left: int  # the pieces that then remain
    gap: float  # the widest gap that it must close
    at: Floats  # where that gap is


def warn_of_layer(layer: LineLayer, uses_edges: bool) -> None:
    """Warn of lines that meet, or nearly, at a point that is not an end of both."""
    lines, crs = layer.lines, layer.places.crs
    count, piece = components(len(layer.nodes), layer.u, layer.v)
    a, b = _near_pieces(lines, piece[layer.u])
    if len(a):
        segments = Segments(lines, crs)
        piece = segments.piece
        where = _approach(segments, lines[a[0]], lines[b[0]], "meet, but not at an end of both")
        remedy = "To join all lines that cross or nearly touch"
        if (snap := _least_snap(segments, piece, REACHES[:1])) or piece.max() + 1 < count:
            remedy = (
                "To join the lines at shared vertices and where one ends at another, pass "
                f"nx_lowdeg.street_graph(frame, snap={snap.value if snap else 0}). To join lines "
                "that only cross too"
            )
        warn_of_doubt(
            f"The layer is in {count:,} pieces, since lines are joined only where their ends are "
            f"the same point. {where} {remedy}, "
            f"pass {_union_code(lines, a, b)}, which drops the other "
            f"columns. {_NAME_THE_NODES}"
        )
    elif uses_edges and (found := _inner_junction(layer)) is not None:
        rows = sorted(layer.edge_ids(np.array(found[0])).tolist())
        warn_of_doubt(
            f"The lines in rows {rows[0]} and {rows[1]} meet at {_shown_point(found[1])}, which is "
            "not an end of both, so they are not joined there. To split lines at such junctions, "
            f"pass nx_lowdeg.street_graph(frame). {_NAME_THE_NODES}"
        )


def warn_of_pieces(
    lines: Any, segments: Segments, piece: Ints, sites: Sequence[Hashable], site_piece: Ints
) -> None:
    """Warn for `street_graph` of pieces that nearly meet, or that keep the sites apart.

    `piece` is by line, with -1 for a line of no length.
    """
    drawn = np.flatnonzero(piece >= 0)
    a, b = (drawn[each] for each in _near_pieces(lines[drawn], piece[drawn]))
    is_cut_off = site_piece != np.bincount(site_piece, minlength=1).argmax()
    if not len(a) and not is_cut_off.any():
        return
    text = f"The layer is in {piece.max() + 1:,} pieces."
    if (x := first_true(is_cut_off)) is not None:
        text += (
            f" That cuts {is_cut_off.sum():,} of the sites, such as {shown(sites[x])}, off from "
            "the others."
        )
    reaches = REACHES[:2] if len(a) else REACHES
    if (snap := _least_snap(segments, piece, reaches)) is not None:
        text += (
            f" Near {_shown_point(snap.at)}, a street ends {segments.shown(snap.gap)} from another "
            f"piece. To close such gaps, pass snap={snap.value}, which leaves "
            f"{'one piece' if snap.left == 1 else f'{snap.left:,} pieces'}."
        )
    elif len(a):
        text += (
            f" {_approach(segments, lines[a[0]], lines[b[0]], 'cross as at a bridge')} Neither "
            "ends there, so snap does not join them. To join all lines that cross or nearly touch, "
            f"pass {_union_code(lines, a, b)}."
        )
    else:
        text += " They are too far apart for snap, so a street may be missing."
    warn_of_doubt(
        f"{text} If pieces are meant to stay apart, drop their streets, or solve with "
        "allow_forest=True."
    )


def _near_pieces(lines: Any, piece: Ints) -> tuple[Index, Index]:
    """Find the pairs of lines that are near each other, and in different pieces."""
    import shapely

    minor = np.flatnonzero(piece != np.bincount(piece, minlength=1).argmax())
    if not len(minor):
        return minor, minor
    reach = NEAR * float(np.median(shapely.length(lines)))
    a, b = shapely.STRtree(lines).query(lines[minor], "dwithin", reach)
    is_apart = piece[minor[a]] != piece[b]
    return minor[a][is_apart], b[is_apart]


def _least_snap(segments: Segments, piece: Ints, reaches: Sequence[float]) -> _Snap | None:
    """Find the least snap that joins as many pieces as a search radius allows.

    Use the first of `reaches` that joins any pieces. Each is a share of the median line's length.
    """
    if not len(segments.starts):
        return None
    count = int(piece.max()) + 1
    for share in reaches:
        gaps = segments.gaps(share * segments.usual_length)
        order = np.argsort(gaps.width, kind="stable")
        ends = (piece[segments.line[x[order]]] for x in (gaps.end, gaps.foot.segment))
        if len(needed := order[joins(count, *ends)]):
            gap, at = float(gaps.width[needed[-1]]), segments.xy[gaps.end[needed[-1]]]
            return _Snap(_rounded_up(gap), count - len(needed), gap, at)
    return None


def _rounded_up(gap: float) -> str:
    """Write a number of two digits that is safely above the gap."""
    if not gap:
        return "0"
    step = 10.0 ** (math.floor(math.log10(gap)) - 1)
    return f"{math.ceil(1.001 * gap / step) * step:.6g}"


def _inner_junction(layer: LineLayer) -> tuple[list[int], Floats] | None:
    """Find two lines that share a vertex or touch, other than at their ends, and the place.

    Lines between the same two nodes do not count, since a street may be listed in both directions.
    """
    if len(layer.lines) > DENSE * len(layer.nodes):
        return None
    segments = Segments(layer.lines, layer.places.crs)
    if not len(segments.starts):
        return None
    line, point = segments.line, segments.point
    pair = keys(as_edges(np.column_stack([layer.u, layer.v])))
    inner = np.flatnonzero(~(segments.is_first | segments.is_last))
    owner = np.full(len(point), -1)  # by point, a line that passes through it
    owner[point[inner]] = line[inner]
    passing = owner[point]
    if (k := first_true((passing >= 0) & (pair[passing] != pair[line]))) is not None:
        return [line[k], passing[k]], segments.xy[k]
    gaps = segments.gaps(0)
    if len(gaps.end):
        return [line[gaps.end[0]], line[gaps.foot.segment[0]]], segments.xy[gaps.end[0]]
    return None


def _shown_point(xy: Floats) -> str:
    return f"({xy[0]:.10g}, {xy[1]:.10g})"


def _approach(segments: Segments, line: Any, other: Any, if_touching: str) -> str:
    """Say where two lines come nearest, and by how much they miss."""
    import shapely

    xy = shapely.get_coordinates(shapely.shortest_line(line, other))
    gap = segments.distances(xy[:1], xy[1:])[0]
    what = f"miss each other by {segments.shown(gap)}" if line.distance(other) else if_touching
    return f"Near {_shown_point(xy[0])}, two lines {what}."


def _union_code(lines: Any, a: Index, b: Index) -> str:
    """Write the call of shapely that joins each line in `a` to its partner in `b`."""
    grid_size = _grid_size(lines, a[:TRIED], b[:TRIED])
    return (
        f"geopandas.GeoSeries([shapely.union_all(frame.geometry, grid_size={grid_size})], "
        "crs=frame.crs).explode()"
    )


def _grid_size(lines: Any, a: Index, b: Index) -> float | None:
    """Find the finest grid that joins the most pairs. Near points may round apart, so try each."""
    import shapely

    gap, usual = shapely.distance(lines[a], lines[b]).max(), np.median(shapely.length(lines))
    some, least = lines[np.union1d(a, b)], math.floor(math.log10(max(gap, 1e-6 * usual, 1e-300)))
    sizes = [float(f"{digit}e{power}") for power in range(least, least + 5) for digit in (1, 2, 5)]
    sizes = [size for size in sizes if size <= 10 * NEAR * usual]

    def pieces(size: float | None) -> int:
        parts = shapely.get_parts(shapely.union_all(some, grid_size=size))
        node = np.unique(line_tips(parts).reshape(-1, 2) @ [1, 1j], return_inverse=True)[1]
        u, v = node.reshape(-1, 2).T.astype(np.int32, "C")
        return int(components(node.max() + 1, u, v)[0])

    return min([None, *sizes], key=pieces)
