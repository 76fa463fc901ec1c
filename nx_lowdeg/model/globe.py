"""Longitudes and latitudes."""

from __future__ import annotations

import numpy as np

from .edges import Floats


def may_be_degrees(xy: Floats) -> bool:
    return not (np.abs(xy[:, :2]) > (360, 90)).any()


def resemble_degrees(xy: Floats) -> bool:
    """Look for fractions within the globe's range, much further from the equator than apart."""
    if len(xy) < 2 or not (np.abs(xy[:, :2]) <= (180, 90)).all():
        return False
    y = xy[:, 1]
    return bool(np.abs(y).min() > max(2 * np.ptp(y), 5) and (y != np.rint(y)).any())
