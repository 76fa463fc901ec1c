"""Improving a tree by solving small regions of it exactly, with the rest held fixed.

Under good penalties, nearly all of a tree's excess over the bound sits at a few places: a node that
is penalised but has a port to spare, or an edge of positive reduced cost. The regions grow there.
"""

from __future__ import annotations

import numpy as np

from ...model.arithmetic import Precision
from ...model.edges import degrees
from .. import tuning as tuned
from ..trees.improve import Improver
from ._regions import Regions
from .batch import Batch


def improve_regions(improver: Improver, enough: float) -> None:
    """Pass over the tree with new regions until a few passes gain at most `enough`."""
    core, penalties, random = improver.core, improver.penalties, improver.random
    costs, n, scale = core.costs(penalties), len(core.room), core.scale[core.u]
    reduced = np.maximum(costs - core.bottlenecks(core.lightest(costs), costs), 0) / scale
    length = np.empty(len(costs))
    regions, idle = Regions(core, length), 0
    for _ in range(tuned.REGION_PASSES):
        tree = improver.tree.copy()
        excess = core.excess(tree)
        regret = np.where(excess > 0, np.inf, -excess * penalties / core.scale)
        regret += np.bincount(core.u[tree], reduced[tree], n)
        seeds = np.flatnonzero(regret > tuned.LEAST_REGRET)
        seeds = seeds[np.argsort(-regret[seeds], kind="stable")].astype(np.int32)
        length[:] = reduced * ~tree + tuned.REGION_HOP * (0.5 + random.random(len(length)))
        regions.plant(core, tree)
        start, kept, piece = regions.cut(seeds, tuned.REGION_NODES)
        if not len(kept):
            return
        edges, before = core.edges[kept], tree[kept]
        room = np.maximum(degrees(edges[before], n) - excess, 0)
        batch = Batch(edges, piece, start, room, penalties.copy(), before.copy())
        batch.solve(Precision(), improver.effort.budget, tuned.REGION_WORK, tuned.REGION_WORK)
        regions.replace(start, kept, batch.tree.view(np.uint8))
        improver.tree = tree
        improver.effort.spend(5 * len(tree) + 300 * len(kept))
        gain = edges.weight[before].sum() - edges.weight[tree[kept]].sum()
        idle += 0 <= gain <= enough
        if idle == tuned.REGION_PATIENCE:
            return
