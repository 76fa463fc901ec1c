"""The straight segments of some lines, with searches for the segments near a point.

A segment is straight in the lines' own coordinates, as a GIS draws it. In degrees, the search runs
on a stereographic map, which keeps angles and so keeps the order of short distances.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...kernels.sets import components
from ...model.caching import cached_property
from ...model.edges import Floats, Index, Ints, Mask, runs
from ...model.globe import in_space
from ..geo.places import Places

ROUNDING = 1e-14  # Points that differ by this share of the largest coordinate are the same point.
MOST_SAG = 1e-4  # kilometres; the most that `_sag` allows, however long a segment is
PARALLEL = 1e-6  # radians; two segments through a point lie on each other if they turn by less
CHORD = 0.01  # degrees; segments are mapped as chords this long. Shorter ones are truer but slower.
MOST_CHORDS = 100_000  # Chords are lengthened until at most this many extra ones are needed.


class Spots(NamedTuple):
    """Points on the segments."""

    segment: Index  # the number of the segment's first vertex
    share: Floats  # how far along the segment, from 0 to 1

    @classmethod
    def joined(cls, *parts: Spots) -> Spots:
        segments, shares = zip(*parts)
        return cls(np.concatenate(segments), np.concatenate(shares))

    def take(self, which: Index | Mask) -> Spots:
        return Spots(self.segment[which], self.share[which])


class Gaps(NamedTuple):
    """Ends of lines, each with the nearest spot on another line."""

    end: Index  # a vertex
    foot: Spots
    width: Floats  # 0 if the end lies on the other line


def cross(a: Floats, b: Floats) -> Floats:
    """Return the cross products of vectors in the plane."""
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]


class Segments:
    """The vertices of some lines, in one array. A segment has the number of its first vertex.

    Distances are in kilometres if the CRS is geographic, and otherwise in its own units.
    """

    def __init__(self, lines: Any, crs: Any, has_z: bool = False) -> None:
        import shapely

        xy, line = shapely.get_coordinates(lines, include_z=has_z, return_index=True)
        is_new = (np.diff(line, prepend=-1) != 0) | (xy != np.roll(xy, 1, axis=0)).any(axis=1)
        is_new &= np.bincount(line, is_new)[line] > 1  # Leave out lines of no length.
        self.xy, self.line = xy[is_new] + 0.0, line[is_new]  # by vertex; -0.0 becomes 0.0
        self.places, self.line_count = Places(self.xy, crs), len(lines)
        self.is_first = np.diff(self.line, prepend=-1) != 0
        self.is_last = np.diff(self.line, append=-1) != 0
        self.starts = np.flatnonzero(~self.is_last)
        self.unit = 1.0  # the length of a unit of y
        if self.places.degrees is not None:
            self.unit = np.radians(self.places.degrees) * self.places.radius
        self.rounding = ROUNDING * np.abs(self.xy[:, :2]).max(initial=0) * self.unit

    @cached_property
    def point(self) -> Index:
        """By vertex, a number that it shares with the vertices of the same x and y."""
        return np.unique(self.places.keys(), return_inverse=True)[1]

    @cached_property
    def piece(self) -> Ints:
        """By line, its connected piece, where two lines are joined if they share a vertex."""
        line, point = self.line.astype(np.int32), (self.line_count + self.point).astype(np.int32)
        count = int(point.max(initial=self.line_count)) + 1
        return components(count, line, point)[1][: self.line_count]

    @cached_property
    def is_dead_end(self) -> Mask:
        """By vertex, whether its point has only one neighbour, however many segments lead there."""
        u, v = self.point[self.starts], self.point[self.starts + 1]
        neighbor = np.full(len(self.point), -1)
        neighbor[u], neighbor[v] = v, u
        has_another = np.zeros(len(self.point), bool)
        has_another[u[neighbor[u] != v]] = has_another[v[neighbor[v] != u]] = True
        return ~has_another[self.point]

    @cached_property
    def usual_length(self) -> float:
        """The median length of the lines."""
        lengths = np.bincount(self.line[self.starts], self.lengths(self.starts))
        return float(np.median(lengths[self.line[self.is_first]]))

    def shown(self, distance: float, digits: int = 2) -> str:
        """Write a distance for a message."""
        return f"{distance:,.{digits}g}" + ("" if self.places.degrees is None else " km")

    def offsets(self, start: Floats, stop: Floats) -> Floats:
        """Subtract coordinates. Longitudes differ by the short way round."""
        offsets = stop - start
        if self.places.degrees is not None:
            turn = 360 / self.places.degrees
            offsets[:, 0] -= turn * np.round(offsets[:, 0] / turn)
        return offsets

    def steps(self, segment: Index) -> Floats:
        return self.offsets(self.xy[segment], self.xy[segment + 1])

    def distances(self, start: Floats, stop: Floats) -> Floats:
        """Measure between points that are near each other, without their heights."""
        return np.hypot(*(self.offsets(start[:, :2], stop[:, :2]) * self._scale(start)).T)

    def lengths(self, segment: Index) -> Floats:
        return self.distances(self.xy[segment], self.xy[segment + 1])

    def coordinates(self, spots: Spots) -> Floats:
        xy = self.xy[spots.segment] + spots.share[:, None] * self.steps(spots.segment)
        if self.places.has_date_line:
            xy[:, 0] -= 360 * np.round(xy[:, 0] / 360)
        return xy

    def nearest(self, xy: Floats) -> Spots:
        """Find the nearest spot for each point."""
        import shapely

        tree, segment_of, _ = self._chords
        point, chord = tree.query_nearest(shapely.points(self._mapped(xy)), all_matches=False)
        return self._feet(xy, segment_of[chord[np.argsort(point)]])[0]

    def twins(self, spots: Spots) -> tuple[Index, Spots]:
        """Find the spots' twins: the same points on overlapping segments, as in a two-way street.

        Return each twin's position in `spots`, and the twins.
        """
        xy = self.coordinates(spots)
        k, segment = self._within(xy, 0)
        ours, theirs = self.steps(spots.segment[k])[:, :2], self.steps(segment)[:, :2]
        most = PARALLEL * np.hypot(*ours.T) * np.hypot(*theirs.T)
        is_parallel = np.abs(cross(ours, theirs)) <= most
        twins, width = self._feet(xy[k], segment)
        is_twin = is_parallel & (width <= self.rounding) & (segment != spots.segment[k])
        return k[is_twin], twins.take(is_twin)

    def gaps(self, reach: float) -> Gaps:
        """Pair each end with every line within reach, except lines that have a vertex there."""
        ends = np.flatnonzero(self.is_first | self.is_last)
        ends = ends[np.unique(self.point[ends], return_index=True)[1]]
        near, segment = self._within(self.xy[ends], reach)
        end = ends[near]
        pair, point = end * self.line_count + self.line[segment], self.point[end]
        has_vertex = (self.point[segment] == point) | (self.point[segment + 1] == point)
        is_apart = ~has_vertex
        is_apart[is_apart] = ~np.isin(pair[is_apart], pair[has_vertex])
        end, pair = end[is_apart], pair[is_apart]
        foot, width = self._feet(self.xy[end], segment[is_apart])
        width[width <= self.rounding + self._sag(foot)] = 0
        order = np.lexsort((foot.segment, width, pair))
        best = order[(np.diff(pair[order], prepend=-1) > 0)]
        best = best[width[best] <= reach + self.rounding]
        return Gaps(end[best], foot.take(best), width[best])

    def _within(self, xy: Floats, reach: float) -> tuple[Index, Index]:
        """Pair points with all the segments within reach, and perhaps a few more."""
        import shapely

        tree, segment_of, _ = self._chords
        points = shapely.points(self._mapped(xy))
        point, chord = tree.query(points, "dwithin", self._mapped_reach(xy, reach))
        return point, segment_of[chord]

    def _scale(self, xy: Floats) -> Floats:
        """Return the lengths of a unit of x and a unit of y at each point."""
        across = np.ones(len(xy))
        if self.places.degrees is not None:
            across = np.cos(np.radians(xy[:, 1] * self.places.degrees))
        return self.unit * np.column_stack([across, np.ones(len(xy))])

    def _feet(self, xy: Floats, segment: Index) -> tuple[Spots, Floats]:
        """Return the spot on each segment that is nearest to its point, and the distance."""
        scale, step = self._scale(xy), self.steps(segment)[:, :2]
        # Work from the middle, which is the short way round from any point of a long segment.
        middle = self.xy[segment, :2] + step / 2
        step, away = step * scale, self.offsets(middle, xy[:, :2]) * scale
        square = (step * step).sum(axis=1)
        beyond = ((away * step).sum(axis=1) / np.where(square > 0, square, 1)).clip(-0.5, 0.5)
        return Spots(segment, beyond + 0.5), np.hypot(*(away - beyond[:, None] * step).T)

    def _sag(self, spots: Spots) -> Floats:
        """Bound how far a segment in degrees lies from the same segment on a projected map.

        A layer that was drawn on such a map has ends that miss their streets by this much.
        """
        if self.places.degrees is None:
            return np.zeros(len(spots.share))
        latitude = np.radians(self.xy[spots.segment, 1] * self.places.degrees)
        curvature = (1 + np.abs(np.tan(latitude))) / self.places.radius
        sag = spots.share * (1 - spots.share) * self.lengths(spots.segment) ** 2 * curvature
        return np.minimum(sag, MOST_SAG)

    @cached_property
    def _chords(self) -> tuple[Any, Index, float]:
        """A search tree of the mapped chords, each one's segment, and the longest in degrees."""
        import shapely

        segment, most = self.starts, 0.0
        tips = self.xy[segment], self.xy[segment + 1]
        if self.places.degrees is not None:
            span = np.abs(self.steps(segment)[:, :2]).max(axis=1) * self.places.degrees
            most = max(CHORD, span.sum() / MOST_CHORDS)
            counts = np.ceil(span / most).astype(np.intp).clip(1)
            k, owner = runs(np.zeros(len(counts), np.intp), counts)
            segment, counts = segment[owner], counts[owner]
            tips = (
                self.coordinates(Spots(segment, k / counts)),
                self.coordinates(Spots(segment, (k + 1) / counts)),
            )
        chords = shapely.linestrings(np.stack([self._mapped(tip) for tip in tips], axis=1))
        return shapely.STRtree(chords), segment, most

    @cached_property
    def _axes(self) -> Floats:
        """East, north and up, as the columns of a matrix, at the middle of the lines."""
        x, y, z = in_space(self.xy[:, :2] * self.places.degrees).sum(axis=0)
        lon, lat = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
        return in_space(np.array([[lon + 90, 0], [lon, lat + 90], [lon, lat]])).T

    def _mapped(self, xy: Floats) -> Floats:
        """Project degrees on to a map whose unit, at its middle, is the globe's radius."""
        if self.places.degrees is None:
            return xy[:, :2]
        turned = in_space(xy[:, :2] * self.places.degrees) @ self._axes
        return 2 * turned[:, :2] / np.maximum(1 + turned[:, 2:], np.finfo(float).eps)

    def _mapped_reach(self, xy: Floats, reach: float) -> Any:
        """Return a distance on the map that covers `reach` from each point, with some to spare."""
        if self.places.degrees is None:
            return reach + 2 * self.rounding
        far, angle = np.hypot(*self._mapped(xy).T) / 2, reach / self.places.radius
        scale = 1 + far**2  # of the stereographic map
        # A segment curves on the map, more so far from its middle and near a pole. Over a length
        # s, a curve strays from its chord by less than its curvature times s squared.
        tangent = np.abs(np.tan(np.radians(xy[:, 1] * self.places.degrees)))
        curvature = 1 + far + tangent.clip(max=1000)
        return scale * (angle + curvature * (angle**2 + np.radians(self._chords[2]) ** 2))
