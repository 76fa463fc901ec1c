"""Candidate edges, for weights under which all nodes want the same few neighbours."""

from __future__ import annotations

import numpy as np

from ...model.edges import Edges, Floats, Ints, degrees, distinct
from .. import tuning as tuned
from ..state import State


def candidates(state: State, nodes: Ints, penalties: Floats) -> Edges:
    """Each node's nearest under the penalties, unless most of those could never be used.

    Then the nodes choose again, a few at a time, among those that have not been chosen too often.
    The edges come in canonical form.
    """
    problem, n = state.problem, len(state.problem)
    k = tuned.NEIGHBORS if len(nodes) == n > tuned.ROUGH_NODES else tuned.FEW_NODES_NEIGHBORS
    nearest = problem.metric.pool(nodes, k, penalties)
    quota = k * problem.limits.astype(np.int64)
    surplus = np.maximum(degrees(nearest, n) - quota, 0).sum()
    if surplus <= tuned.CROWDED * len(nearest):
        return nearest
    parts, tolls = [nearest], penalties.copy()
    turns = min(1 + len(nodes) // k, 1 + tuned.TURN_WORK // n)
    for batch in np.array_split(state.random.permutation(nodes), turns):
        state.budget.check()
        parts.append(problem.metric.candidates(batch, k, tolls))
        np.subtract.at(quota, parts[-1].v, 2)  # a node's own choices will take up the other half
        tolls[parts[-1].v[quota[parts[-1].v] <= 0]] = np.inf
    return distinct(*parts)
