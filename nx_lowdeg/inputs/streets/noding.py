"""Split streets into edges between junctions. In GIS this is called noding.

A site's *tap* is the point of a street where its service line ends.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...kernels.sets import components
from ...model.edges import Floats, Index, Mask, among, as_edges, keys, runs
from .segments import Gaps, Segments, Spots, cross


class Network(NamedTuple):
    """Junctions, numbered from 0 in the order of the lines, and the edges between them."""

    xy: Floats  # by junction
    edges: Index  # the two junctions of each stretch of street
    shapes: Any  # by edge
    line: Index  # by edge, the line that it is part of
    gap_edges: Index  # the two junctions of each gap that `snap` closes
    gap_line: Index  # by gap, the line that ends there
    taps: Index  # by site, the junction at the nearest point of the nearest street


class _Vertices(NamedTuple):
    xy: Floats
    line: Index
    point: Index  # Vertices with the same number are one point of the network.


def node_streets(segments: Segments, sites: Floats, snap: float) -> Network:
    """Split the lines where they meet, where one ends within `snap` of another, and at each tap."""
    import shapely

    ours, theirs, do_meet = _joints(segments, _gaps_to_close(segments, snap))
    cuts = Spots.joined(ours, theirs, segments.nearest(sites))
    twinned, twins = segments.twins(cuts)
    vertices, cut_at = _insert(segments, Spots.joined(cuts, twins))
    sizes = len(do_meet), len(do_meet), len(sites)
    ours_at, theirs_at, taps_at, twins_at = np.split(cut_at, np.cumsum(sizes))
    same = np.append(ours_at[do_meet], cut_at[twinned]), np.append(theirs_at[do_meet], twins_at)
    _align(segments, vertices, taps_at, sites)
    xy, line, point = vertices = _merge(segments, vertices, *same)

    breaks = _breaks(vertices, cut_at)
    first, junction = _number_junctions(point, breaks)
    is_edge = line[breaks[:-1]] == line[breaks[1:]]
    start, stop = breaks[:-1][is_edge], breaks[1:][is_edge]
    along, edge = runs(start, stop - start + 1)
    edges = junction[np.column_stack([start, stop])]

    # A gap needs no edge of its own where a short street spans it already.
    steps = segments.distances(xy[along[:-1]], xy[along[1:]])
    lengths = np.bincount(edge[1:], np.where(edge[1:] == edge[:-1], steps, 0))
    gap_edges = junction[np.column_stack([ours_at, theirs_at])]
    needed = _new_pairs(gap_edges, edges[lengths <= snap])
    return Network(
        xy=xy[first],
        edges=edges,
        shapes=shapely.linestrings(xy[along], indices=edge),
        line=line[start],
        gap_edges=gap_edges[needed],
        gap_line=line[ours_at[needed]],
        taps=junction[taps_at],
    )


def _breaks(vertices: _Vertices, cuts: Index) -> Index:
    """Find the vertices where an edge starts or stops: ends, cuts, and points passed twice."""
    _, line, point = vertices
    is_first, is_last = np.diff(line, prepend=-1) != 0, np.diff(line, append=-1) != 0
    is_visit = is_first | (point != np.roll(point, 1))  # Successive merged vertices count once.
    is_junction = np.bincount(point, is_visit) > 1
    is_junction[point[is_first | is_last]] = True
    is_junction[point[cuts]] = True
    return np.flatnonzero((is_junction[point] & is_visit) | is_last)


def _number_junctions(point: Index, breaks: Index) -> tuple[Index, Index]:
    """Return each junction's first vertex, and each vertex's junction or -1."""
    first = np.sort(breaks[np.unique(point[breaks], return_index=True)[1]])
    number = np.full(len(point), -1)
    number[point[first]] = np.arange(len(first))
    return first, number[point]


def _gaps_to_close(segments: Segments, snap: float) -> Gaps:
    """Keep the gaps of no width, those at a dead end, and those between two pieces.

    Any other end is where a street goes on in another row. It may be a bridge over the near line.
    """
    end, foot, width = segments.gaps(snap)
    ours, theirs = (segments.piece[segments.line[x]] for x in (end, foot.segment))
    is_dead = segments.is_dead_end[end] & ~np.isin(end, end[width == 0])
    kept = (width == 0) | is_dead | (ours != theirs)
    return Gaps(end[kept], foot.take(kept), width[kept])


def _joints(segments: Segments, gaps: Gaps) -> tuple[Spots, Spots, Mask]:
    """Return the spots to join on the ending line and on the other, and whether they are one.

    If the last segment overshoots, the two are joined where they cross, and need no gap edge.
    """
    is_last = segments.is_last[gaps.end]
    own, other = gaps.end - is_last.astype(np.intp), gaps.foot.segment
    a, b = segments.steps(own), segments.steps(other)
    apart = segments.offsets(segments.xy[own], segments.xy[other])
    with np.errstate(divide="ignore", invalid="ignore"):  # Parallel segments do not cross.
        shares = np.array([cross(apart, b), cross(apart, a)]) / cross(a, b)
    crosses = ((shares >= 0) & (shares <= 1)).all(axis=0) & (gaps.width > 0)
    ours = Spots(own, np.where(crosses, shares[0], np.where(is_last, 1.0, 0.0)))
    theirs = Spots(other, np.where(crosses, shares[1], gaps.foot.share))
    return ours, theirs, crosses | (gaps.width == 0)


def _insert(segments: Segments, cuts: Spots) -> tuple[_Vertices, Index]:
    """Insert a vertex at each cut. Return all the vertices, and the one that each cut is at.

    Cuts that differ from each other or from an original vertex only by rounding share a vertex.
    """
    order = np.lexsort((cuts.share, cuts.segment))
    cuts = cuts.take(order)
    length = segments.lengths(cuts.segment)
    along = cuts.share * length
    is_at_start, is_at_stop = along <= segments.rounding, length - along <= segments.rounding
    is_inside = ~(is_at_start | is_at_stop)
    is_repeat = (np.diff(cuts.segment, prepend=-1) == 0) & np.roll(is_inside, 1)
    is_repeat &= np.diff(along, prepend=0) <= segments.rounding
    is_added = is_inside & ~is_repeat
    added = cuts.take(is_added)

    # Each vertex moves up by the number of vertices that are inserted before it.
    old = np.where(cuts.share > 0.5, cuts.segment + 1, cuts.segment)
    at = np.empty(len(order), np.intp)
    at[order] = np.where(
        is_inside, cuts.segment + np.cumsum(is_added), old + np.searchsorted(added.segment, old)
    )
    before, fresh = added.segment + 1, len(segments.point) + np.arange(len(added.segment))
    return _Vertices(
        np.insert(segments.xy, before, segments.coordinates(added), axis=0),
        np.insert(segments.line, before, segments.line[added.segment]),
        np.insert(segments.point, before, fresh),
    ), at


def _align(segments: Segments, vertices: _Vertices, taps: Index, sites: Floats) -> None:
    """Give a tap its site's x or y if they differ only by rounding, so that 0 is not 1e-15."""
    is_added = vertices.point[taps] >= len(segments.point)
    taps, sites = taps[is_added], sites[is_added, :2]
    is_same = np.abs(vertices.xy[taps, :2] - sites) * segments.unit <= segments.rounding
    vertices.xy[taps, :2] = np.where(is_same, sites, vertices.xy[taps, :2])


def _merge(segments: Segments, vertices: _Vertices, a: Index, b: Index) -> _Vertices:
    """Make each pair of vertices one point. It lies at an original vertex, if it has one."""
    xy, line, point = vertices
    ends = point[a].astype(np.int32), point[b].astype(np.int32)
    merged = components(int(point.max()) + 1, *ends)[1][point].astype(np.intp)
    order = np.argsort(point, kind="stable")  # Original vertices have the lower numbers.
    _, first, merged[order] = np.unique(merged[order], return_index=True, return_inverse=True)
    target = xy[order[first][merged], :2]
    # Do not move a vertex across the date line, which would stretch its line round the globe.
    stays = (target - xy[:, :2] != segments.offsets(xy[:, :2], target)).any(axis=1)
    xy[~stays, :2] = target[~stays]
    return _Vertices(xy, line, merged)


def _new_pairs(pairs: Index, known: Index) -> Index:
    """Find the first mention of each pair of different junctions that is not known already."""
    edges = as_edges(pairs)
    is_new = (edges.u != edges.v) & ~among(edges, as_edges(known))
    first = np.sort(np.unique(keys(edges), return_index=True)[1])
    return first[is_new[first]]
