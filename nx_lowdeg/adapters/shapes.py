"""Shapely's geometries. Shapely is imported only once the caller has passed one."""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from ..errors import warn_of_doubt
from ..model.edges import Edges, Floats, Index, Mask
from ..model.globe import Lines, great_circles
from ..model.labels import shown
from ..model.numbers import first_true

POINTS, LINES, MULTILINE, POLYGONS = (0, 4), (1, 2, 5), 5, (3, 6)  # shapely's type ids


def is_shape(value: Any) -> bool:
    return "shapely" in sys.modules and isinstance(value, sys.modules["shapely"].Geometry)


def holds_points(shapes: Any) -> bool:
    import shapely

    return bool(np.isin(shapely.get_type_id(shapes[:1]), POINTS).all())


def holds_lines(shapes: Any) -> bool:
    import shapely

    return bool(np.isin(shapely.get_type_id(shapes), LINES).any())


def lack_one_place(shapes: Any) -> Mask:
    """Say which shapes are lines, or several points or shapes, and so no point or polygon."""
    import shapely

    is_wide = shapely.get_num_coordinates(shapes) > 1
    return is_wide & ~np.isin(shapely.get_type_id(shapes), POLYGONS)


def uses_z(shapes: Any, crs: Any) -> bool:
    """Say whether z is measured: if all the shapes have one, and any CRS is geocentric."""
    import shapely

    if crs is not None and not crs.is_geocentric:
        return False
    if (has_z := shapely.has_z(shapes)).any() and not has_z.all():
        warn_of_doubt(
            "Only some of the shapes have a z, so it is left out. Give it to all with force_3d, or "
            "take it from all with force_2d."
        )
    return bool(len(shapes) and has_z.all())


def point_coordinates(shapes: Any, crs: Any, labels: Sequence[Hashable]) -> Floats:
    """Read shapely points. A missing or empty one is NaN."""
    import shapely

    if (x := first_true(~shapely.is_valid_input(shapes))) is not None:
        raise ValueError(
            f"Node {shown(labels[x])} has the coordinates {shown(shapes[x]):.60}, where others "
            "have a shapely point. Give every node a point."
        )
    counts = shapely.get_num_coordinates(shapes)
    if (x := first_true(counts > 1)) is not None:
        raise ValueError(
            f"Node {shown(labels[x])} is a {shapes[x].geom_type}, not a point. For places, pass "
            "frame.set_geometry(frame.representative_point()), or for bare shapes their "
            ".representative_point(); for a table of links, name the columns of their nodes with "
            "ends=."
        )
    found = shapely.get_coordinates(shapes, include_z=uses_z(shapes[counts > 0], crs))
    if len(found) == len(shapes):
        return found
    xy = np.full((len(shapes), found.shape[1]), np.nan)
    xy[counts > 0] = found
    return xy


def line_tips(lines: Any, include_z: bool = False) -> Floats:
    """Return each line's first and last vertex."""
    import shapely

    last = np.cumsum(counts := shapely.get_num_coordinates(lines := merged_lines(lines)))
    vertices = shapely.get_coordinates(lines, include_z=include_z)
    return vertices[np.column_stack([last - counts, last - 1])]


def merged_lines(lines: Any) -> Any:
    """Put the parts of each line in order, if they make one line."""
    import shapely

    lines, several = lines.copy(), np.flatnonzero(shapely.get_type_id(lines) == MULTILINE)
    merged = shapely.line_merge(lines[several])
    is_one = shapely.get_num_geometries(merged) == 1
    lines[several[is_one]] = merged[is_one]
    return lines


def line_parts(lines: Any) -> tuple[Any, Index]:
    """Return the parts that are not empty, and the line that each belongs to."""
    import shapely

    parts, line = shapely.get_parts(lines, return_index=True)
    is_drawn = ~shapely.is_empty(parts)
    return parts[is_drawn], line[is_drawn]


def check_lines(shapes: Any) -> Index:
    """Refuse any shape that is not a finite line. Return the type ids, with -1 for no shape."""
    import shapely

    kind = np.where(shapely.is_empty(shapes), -1, shapely.get_type_id(shapes))
    if (row := first_true(~np.isin(kind, (-1, *LINES)))) is not None:
        raise ValueError(
            f"Row {row} is a {shapes[row].geom_type}, among lines. Keep only those, as with "
            'frame[frame.geom_type.isin(["LineString", "MultiLineString"])].'
        )
    xy, rows = shapely.get_coordinates(shapes, return_index=True)
    if (k := first_true(~np.isfinite(xy).all(axis=1))) is not None:
        raise ValueError(f"The line in row {rows[k]} has a coordinate that is not finite.")
    return kind


def unbroken_lines(shapes: Any, has_date_line: bool) -> tuple[Any, Index]:
    """Return a layer's lines and their rows. A row whose parts do not meet has several."""
    import shapely

    kind = check_lines(shapes)
    several = np.flatnonzero(kind == MULTILINE)
    if has_date_line:
        several = several[~_is_cut(shapes[several])]
    parts, owner = line_parts(shapely.line_merge(shapes[several]))
    whole = np.setdiff1d(np.flatnonzero(kind >= 0), several, assume_unique=True)
    lines, rows = np.append(shapes[whole], parts), np.append(whole, several[owner])
    order = np.argsort(rows, kind="stable")
    return lines[order], rows[order]


def _is_cut(lines: Any) -> Mask:
    """Say which lines have several parts only because each stops at the date line."""
    parts, line = line_parts(lines)
    tips = line_tips(parts)
    stop, start, is_joint = tips[:-1, 1], tips[1:, 0], line[1:] == line[:-1]
    goes_on = (np.abs(stop[:, 0]) == 180) & (stop * (-1, 1) == start).all(axis=1)
    is_cut = np.zeros(len(lines), bool)
    is_cut[line[1:][is_joint]] = True
    is_cut[line[1:][is_joint & ~goes_on]] = False  # Any other joint is a real break.
    return is_cut


def joined_lines(
    routes: Sequence[Sequence[int]], xy: Floats, has_date_line: bool, own: Callable[[Edges], Any]
) -> Any:
    """Draw a line along each route of nodes. `own` gives each step's own line, or None."""
    import shapely

    if not routes:
        return np.empty(0, object)
    u, v = (np.concatenate([way[part] for way in routes]) for part in (np.s_[:-1], np.s_[1:]))
    route = np.repeat(np.arange(len(routes)), [len(way) - 1 for way in routes])
    steps = merged_lines(np.array(own(Edges(u, v, np.zeros(len(u)))), object))
    is_bare = shapely.is_missing(steps)
    steps[is_bare] = direct_lines(xy[np.column_stack([u, v])[is_bare].ravel(), :3], has_date_line)
    parts, step = _oriented_parts(steps, xy[u, :2], has_date_line)
    return as_shapes(_chained(parts, step, route, xy.shape[1] > 2, has_date_line), len(routes))


def direct_lines(ends: Floats, has_date_line: bool) -> Any:
    """Join each two successive points: on the globe by a great circle, and otherwise straight."""
    links = np.arange(len(ends) // 2)
    if has_date_line and len(links):
        return as_shapes(great_circles(ends[:, :2], links.repeat(2)), len(links))
    return as_shapes(Lines(ends, links.repeat(2), links), len(links))


def _oriented_parts(steps: Any, starts: Floats, has_date_line: bool) -> tuple[Any, Index]:
    """Turn each line to run from its start, and return the parts in order with their lines."""
    import shapely

    offset = np.abs(line_tips(steps) - starts[:, None])
    apart = np.linalg.norm(np.minimum(offset, 360 - offset) if has_date_line else offset, axis=2)
    parts, step = line_parts(steps)
    is_turned, number = (apart[:, 0] > apart[:, 1])[step], np.arange(len(parts))
    parts = np.where(is_turned, shapely.reverse(parts), parts)
    return parts[np.lexsort((np.where(is_turned, -number, number), step))], step


def _chained(parts: Any, step: Index, route: Index, keeps_z: bool, has_date_line: bool) -> Lines:
    """Join the successive parts of a route where they touch.

    Two steps of one part each are also joined across a gap, unless the gap is the date line.
    """
    import shapely

    has_z = keeps_z and bool(shapely.has_z(parts).all())
    vertices, part = shapely.get_coordinates(parts, include_z=has_z, return_index=True)
    first = np.flatnonzero(np.diff(part, prepend=-1))  # by part, its first vertex
    jump = np.abs(vertices[first] - vertices[first - 1])
    is_simple = (np.bincount(step) == 1)[step]
    may_miss = is_simple & np.roll(is_simple, 1) & ~(has_date_line & (jump[:, 0] > 180))
    touches = ~jump.any(axis=1)
    goes_on = (np.diff(route[step], prepend=-1) == 0) & (touches | may_miss)
    kept = np.delete(np.arange(len(part)), first[goes_on & touches])
    return Lines(vertices[kept], (np.cumsum(~goes_on) - 1)[part[kept]], route[step][~goes_on])


def as_shapes(lines: Lines, count: int) -> Any:
    """Make a geometry for each of `count` links."""
    import shapely

    if not count:
        return np.empty(0, object)
    parts = shapely.linestrings(lines.xy, indices=lines.part)
    if len(parts) == count:
        return parts
    shapes, is_split = np.empty(count, object), np.bincount(lines.link)[lines.link] > 1
    shapes[lines.link[~is_split]] = parts[~is_split]
    split, which = np.unique(lines.link[is_split], return_inverse=True)
    shapes[split] = shapely.multilinestrings(parts[is_split], indices=which)
    return shapes
