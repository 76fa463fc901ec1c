"""Longitudes and latitudes, and lines that follow great circles between them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .edges import Floats, Index, runs

STEP = 1.0  # degrees between a curve's vertices; fewer would be smoother, and make larger files


@dataclass(frozen=True)
class Lines:
    """Unbroken parts, of which a link has several where it crosses the date line."""

    xy: Floats
    part: Index  # by vertex, rising from 0
    link: Index  # by part


def may_be_degrees(xy: Floats) -> bool:
    return not (np.abs(xy[:, :2]) > (360, 90)).any()


def resemble_degrees(xy: Floats) -> bool:
    """Look for fractions within the globe's range, much further from the equator than apart."""
    if len(xy) < 2 or not (np.abs(xy[:, :2]) <= (180, 90)).all():
        return False
    y = xy[:, 1]
    return bool(np.abs(y).min() > max(2 * np.ptp(y), 5) and (y != np.rint(y)).any())


def great_circles(xy: Floats, link: Index, step: float = STEP) -> Lines:
    """Join each link's vertices, given in degrees, and split the lines at the date line."""
    xy, is_first = xy.copy(), np.diff(link, prepend=-1) > 0
    beyond = np.abs(xy[:, 0]) > 180
    xy[beyond, 0] = (xy[beyond, 0] + 180) % 360 - 180
    at_pole = np.flatnonzero(np.abs(xy[:, 1]) == 90)  # A pole takes its neighbour's longitude.
    xy[at_pole, 0] = xy[at_pole + np.where(is_first[at_pole], 1, -1), 0]
    return _split_at_date_line(*_along_great_circles(xy, link, step))


def _along_great_circles(xy: Floats, link: Index, most: float) -> tuple[Floats, Index]:
    """With vertices about `most` degrees apart at most."""
    across, up = np.abs(np.diff(xy, axis=0)).T
    span = np.maximum(np.minimum(across, 360 - across), up)
    long = np.flatnonzero((span > most) & (link[1:] == link[:-1]))
    if not len(long):
        return xy, link
    a, b = in_space(xy[long]), in_space(xy[long + 1])
    cosine = (a * b).sum(axis=1, keepdims=True)
    heading = b - cosine * a
    sine = np.linalg.norm(heading, axis=1, keepdims=True)
    north = in_space(xy[long] + [0, 90])  # between opposite points, any way is as short
    heading = np.where(sine > 1e-12, heading / np.maximum(sine, 1e-12), north)
    angle = np.arctan2(sine, cosine)
    steps = np.ceil(np.maximum(span[long], np.degrees(angle[:, 0])) / most).astype(np.intp)
    step, owner = runs(np.ones(len(long), np.intp), steps - 1)
    turn = angle[owner] * (step / steps[owner])[:, None]
    x, y, z = (a[owner] * np.cos(turn) + heading[owner] * np.sin(turn)).T
    added = np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]))
    at = long[owner] + 1
    return np.insert(xy, at, added, axis=0), np.insert(link, at, link[at])


def in_space(xy: Floats) -> Floats:
    lon, lat = np.radians(xy).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _split_at_date_line(xy: Floats, link: Index) -> Lines:
    is_step = link[1:] == link[:-1]
    over = np.flatnonzero(is_step & (np.abs(np.diff(xy[:, 0])) > 180))
    if not len(over):
        return Lines(xy, link, np.arange(link[-1] + 1))
    a, b = xy[over], xy[over + 1]
    side = np.where(a[:, 0] > 0, 180.0, -180.0)
    before, after = (np.sin(np.radians(180 - np.abs(end[:, 0]))) for end in (a, b))
    # Each end is weighted by the other's distance from the date line's plane.
    scale = np.cos(np.radians([b[:, 1], a[:, 1]]))
    meets = in_space(a) * (after * scale[0])[:, None] + in_space(b) * (before * scale[1])[:, None]
    latitude = np.degrees(np.arctan2(meets[:, 2], np.abs(meets[:, 0])))
    latitude = np.where(before == 0, a[:, 1], np.where(after == 0, b[:, 1], latitude))
    crossings = np.column_stack([side, latitude, -side, latitude]).reshape(-1, 2)
    at = np.repeat(over + 1, 2)
    begins = np.insert(np.append(True, ~is_step), at, np.tile([False, True], len(over)))
    return _without_dots(
        np.insert(xy, at, crossings, axis=0), np.insert(link, at, link[at]), begins
    )


def _without_dots(xy: Floats, link: Index, begins: Index) -> Lines:
    """A link that only ends on the date line needs no part of no length beyond it."""
    part, first = np.cumsum(begins) - 1, np.flatnonzero(begins)
    owner = link[first]
    keep = np.bincount(part, (xy != xy[first][part]).any(axis=1)) > 0
    is_first = np.diff(owner, prepend=-1) > 0
    keep |= is_first & (np.bincount(owner, keep) == 0)[owner]
    return Lines(xy[keep[part]], (np.cumsum(keep) - 1)[part[keep[part]]], owner[keep])
