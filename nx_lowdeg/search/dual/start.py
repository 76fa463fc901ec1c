"""Warm starts for the penalties, where an ascent from zero would have far to go."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...adoption.adopt import Adopted
from ...adoption.flow import minimum_cost_flow
from ...model.edges import Floats
from ...model.forest import lined_up
from ...model.metric import BaseMetric
from ..state import State

SHORTAGE = 25  # The ascent makes up a smaller one sooner than a flow and a few spanning trees do.


def flattened(metric: BaseMetric, penalties: Floats) -> Floats:
    """With each lowered to another node's plus their distance, where that is less.

    Under the triangle inequality, a node with a higher penalty is only ever a leaf of the relaxed
    tree, so lowering it cannot lower the bound. Negative weights count from the least one.
    """
    nearest = metric.neighbors(np.arange(len(penalties), dtype=np.int32), 1, penalties)
    lengths, lowered = nearest.weight - nearest.weight.min(initial=0), penalties.copy()
    np.minimum.at(lowered, nearest.u, lengths + penalties[nearest.v])
    return np.where(lowered < np.inf, lowered, 0)


def regional_shortage(state: State) -> int:
    """The most degree that must be brought into a run of near nodes, because they are leaves."""
    limits, start = state.problem.limits, state.start.edges
    if limits.min() >= 2:
        return 0
    lacking = np.cumsum(2 - limits[lined_up(len(limits), start, start.weight)], dtype=np.int64)
    return int((lacking - np.minimum(np.minimum.accumulate(lacking), 0)).max())


def flow_duals(state: State, baseline: Callable[[], list[Adopted]]) -> Floats | None:
    """What a unit of degree costs at each node in the paper's flow, if a region is short of it.

    Those duals have the slope across a region that an ascent is slow to build. Where the flow's
    tree would break the other terms, they still say where degree is short.
    """
    if regional_shortage(state) <= SHORTAGE:
        return None
    problem, n, adopted = state.problem, len(state.problem), baseline()
    deficit, duals = state.start.degrees - problem.limits, None
    if adopted:
        duals = adopted[0].prices
    elif problem.metric.n_edges == n * (n - 1) // 2 and (deficit > 0).any():
        duals = minimum_cost_flow(problem.metric, deficit, state.budget.check)[1]
    state.budget.check(passes=2)
    return None if duals is None else flattened(problem.metric, duals)
