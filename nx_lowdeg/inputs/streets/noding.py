"""Split streets into edges between junctions. In GIS this is called noding."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...kernels.sets import components
from ...model.edges import Floats, Index, Mask, runs
from .segments import Gaps, Segments, Spots


class Network(NamedTuple):
    """Junctions, numbered from 0 in the order of the lines, and all that joins them."""

    xy: Floats  # by junction
    edges: Index  # the two junctions of each stretch of street
    shapes: Any  # by edge
    line: Index  # by edge, the line that it is part of
    connectors: Index  # the two junctions of each gap that `snap` closes
    extended: Index  # by connector, the line that ends there
    doors: Index  # by site, the junction at the nearest point of the nearest street


class _Vertices(NamedTuple):
    xy: Floats
    line: Index
    point: Index  # Vertices with the same number are one point of the network.


def node_streets(segments: Segments, sites: Floats, snap: float) -> Network:
    """Split the lines where they meet, where one ends within `snap` of another, and by `sites`."""
    import shapely

    doors = segments.nearest(sites)
    ours, theirs, do_meet = _joints(segments, segments.gaps(snap))
    cuts = Spots(
        np.concatenate([ours.segment, theirs.segment, doors.segment]),
        np.concatenate([ours.share, theirs.share, doors.share]),
    )
    vertices, at = _insert(segments, cuts)
    ours_at, theirs_at, doors_at = np.split(at, [len(do_meet), 2 * len(do_meet)])
    _align(segments, vertices, doors_at, sites)
    xy, line, point = _merge(segments, vertices, ours_at[do_meet], theirs_at[do_meet])

    is_first, is_last = np.diff(line, prepend=-1) != 0, np.diff(line, append=-1) != 0
    is_visit = is_first | (point != np.roll(point, 1))  # A line may stay at a point for a while.
    is_junction = np.bincount(point, is_visit) > 1
    is_junction[point[is_first | is_last]] = is_junction[point[at]] = True
    stops = np.flatnonzero((is_junction[point] & is_visit) | is_last)
    first = np.sort(stops[np.unique(point[stops], return_index=True)[1]])
    number = np.full(len(is_junction), -1)
    number[point[first]] = np.arange(len(first))
    junction = number[point]

    start, stop = stops[:-1][~is_last[stops[:-1]]], stops[1:][~is_last[stops[:-1]]]
    along, edge = runs(start, stop - start + 1)
    shapes = shapely.linestrings(xy[along], indices=edge)
    edges = junction[np.column_stack([start, stop])]
    connectors = junction[np.column_stack([ours_at, theirs_at])]
    steps = segments.distances(xy[along[:-1]], xy[along[1:]])
    lengths = np.bincount(edge[1:], np.where(edge[1:] == edge[:-1], steps, 0))
    needed = _new_pairs(connectors, edges[lengths <= snap])  # A short street may span the gap.
    return Network(
        xy[first], edges, shapes, line[start], connectors[needed], line[ours_at[needed]],
        junction[doors_at],
    )  # fmt: skip


def _joints(segments: Segments, gaps: Gaps) -> tuple[Spots, Spots, Mask]:
    """Return the spots to join on the ending line and on the other, and whether they are one.

    A line that overshoots the other is joined where the two cross, so that no route doubles back.
    """
    is_last = segments.is_last[gaps.end]
    own, other = gaps.end - is_last.astype(np.intp), gaps.foot.segment
    a, b = segments.steps(own), segments.steps(other)
    apart = segments.offsets(segments.xy[own], segments.xy[other])
    with np.errstate(divide="ignore", invalid="ignore"):  # Parallel segments do not cross.
        shares = np.array([_cross(apart, b), _cross(apart, a)]) / _cross(a, b)
    crosses = ((shares >= 0) & (shares <= 1)).all(axis=0) & (gaps.width > 0)
    ours = Spots(own, np.where(crosses, shares[0], np.where(is_last, 1.0, 0.0)))
    theirs = Spots(other, np.where(crosses, shares[1], gaps.foot.share))
    return ours, theirs, crosses | (gaps.width == 0)


def _cross(a: Floats, b: Floats) -> Floats:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]


def _insert(segments: Segments, cuts: Spots) -> tuple[_Vertices, Index]:
    """Give each cut a vertex, and return those too. Cuts that differ only by rounding share one."""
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


def _align(segments: Segments, vertices: _Vertices, doors: Index, sites: Floats) -> None:
    """Give a door its site's x or y if they differ only by rounding, so that 0 is not 1e-15."""
    is_added = vertices.point[doors] >= len(segments.point)
    doors, sites = doors[is_added], sites[is_added, :2]
    is_same = np.abs(vertices.xy[doors, :2] - sites) * segments.unit <= segments.rounding
    vertices.xy[doors, :2] = np.where(is_same, sites, vertices.xy[doors, :2])


def _merge(segments: Segments, vertices: _Vertices, a: Index, b: Index) -> _Vertices:
    """Make each pair of vertices one point. It lies at an original vertex, if it has one."""
    xy, line, point = vertices
    ends = point[a].astype(np.int32), point[b].astype(np.int32)
    merged = components(int(point.max()) + 1, *ends)[1][point].astype(np.intp)
    order = np.argsort(point, kind="stable")  # Original vertices have the lower numbers.
    _, first, merged[order] = np.unique(merged[order], return_index=True, return_inverse=True)
    target = xy[order[first][merged], :2]
    stays = (target - xy[:, :2] != segments.offsets(xy[:, :2], target)).any(axis=1)  # as at ±180°
    xy[~stays, :2] = target[~stays]
    return _Vertices(xy, line, merged)


def _new_pairs(pairs: Index, known: Index) -> Index:
    """Find the first mention of each pair of different junctions that is not known already."""
    keys, old = (np.sort(each, axis=1) @ [2**32, 1] for each in (pairs, known))
    first = np.sort(np.unique(keys, return_index=True)[1])
    return first[(pairs[first, 0] != pairs[first, 1]) & ~np.isin(keys[first], old)]
