"""Nested groups of nodes, whose penalties the ascent moves together.

With few ports to spare, a whole region can be short of them. Its nodes' own steps would carry that
news only one edge at a time, but the sum of their excess shows it at once.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...kernels.sets import components
from ...model.edges import Floats, Ints
from .. import tuning as tuned
from ..core import Core


class Groups(NamedTuple):
    """A group comes before the one above it. The last holds everything, and never moves."""

    of_node: Ints
    above: Ints
    pace: Floats  # of its step, relative to each member's own
    motion: Floats  # two rows, for `Ascent` to keep the trend and the squared excess in


def no_groups(n: int) -> Groups:
    return Groups(np.zeros(n, np.int32), np.zeros(1, np.int32), np.zeros(1), np.zeros((2, 1)))


def nested_groups(core: Core, costs: Floats) -> Groups:
    """The groups of each round of Borůvka's algorithm."""
    tree = np.flatnonzero(core.lightest(costs))
    tree = tree[np.argsort(costs[tree], kind="stable")]
    u, v, count = core.u[tree], core.v[tree], len(core.room)
    movable = (core.spare[core.piece] > 1).astype(float)  # how many of a group's nodes are
    parents, paces, total = [], [], 0
    while len(u):
        nearest = np.full(count, len(u))
        np.minimum.at(nearest, np.append(u, v), np.tile(np.arange(len(u)), 2))
        chosen = nearest[nearest < len(u)]
        count, label = components(count, u[chosen], v[chosen])
        # A group that moves the same nodes as one inside it would only lengthen that one's step.
        paces.append(tuned.GROUP_PACE * (np.bincount(label, movable > 0) > 1))
        parents.append(label + np.int32(total))
        movable, total, u, v = np.bincount(label, movable), total + count, label[u], label[v]
        u, v = u[u != v], v[u != v]
    if not parents:
        return no_groups(count)
    above = np.concatenate([*parents[1:], np.full(count + 1, total, np.int32)])
    return Groups(parents[0], above, np.concatenate([*paces, [0.0]]), np.zeros((2, total + 1)))
