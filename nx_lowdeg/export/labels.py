"""Where to put a label, so that it covers as little as it can."""

from __future__ import annotations

import numpy as np

from ..model.edges import Floats

SIDES = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1)])
DISTANCE = 4.0  # from the node, in points
CLASH = 0.2  # a square point of another label counts as much as so many marks


def label_sides(anchors: Floats, sizes: Floats, marks: Floats) -> Floats:
    """For each label, the side of its anchor. `marks` are spots to keep clear. All in points."""
    centres = anchors[:, None] + SIDES * (DISTANCE + sizes[:, None] / 2)  # by label and side
    covered = np.array(
        [
            (np.abs(c[:, None] - marks) < size / 2).all(axis=2).sum(axis=1)
            for c, size in zip(centres, sizes)
        ]
    )
    chosen, everyone = covered.argmin(axis=1), np.arange(len(anchors))
    for i in (*everyone, *everyone):  # twice, so that the first can make way for the last
        apart = np.abs(centres[i][:, None] - centres[everyone, chosen])
        shared = np.maximum((sizes[i] + sizes) / 2 - apart, 0).prod(axis=2)
        chosen[i] = (covered[i] + CLASH * np.delete(shared, i, axis=1).sum(axis=1)).argmin()
    return SIDES[chosen]
