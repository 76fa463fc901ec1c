"""Candidate edges: each node's nearest under the penalties."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...model.edges import Edges, Floats, Ints, degrees, distinct
from ..state import State


@dataclass(frozen=True)
class CandidateParameters:
    """
    Attributes
    ----------
    neighbors
        For each node. More make every step of the ascent dearer, and fewer need more rounds.
    crowded
        The nodes choose again if this share of their edges go to nodes that too many have chosen.
    turn_work
        Divided by the number of nodes, the most turns in which they do. Each costs a pass.
    """

    neighbors: int = 5
    crowded: float = 0.5
    turn_work: int = 20_000_000


PARAMETERS = CandidateParameters()


def candidates(
    state: State, nodes: Ints, penalties: Floats, k: int = PARAMETERS.neighbors
) -> Edges:
    """Return `k` edges for each of the nodes, in canonical form.

    Under some weights all nodes want the same few neighbours, so that most such edges could never
    be used. Then the nodes choose again, a few at a time, among those not yet chosen too often.
    """
    problem, n = state.problem, len(state.problem)
    nearest = problem.metric.pool(nodes, k, penalties)
    quota = k * problem.limits.astype(np.int64)
    surplus = np.maximum(degrees(nearest, n) - quota, 0).sum()
    if surplus <= PARAMETERS.crowded * len(nearest):
        return nearest
    parts, penalties = [nearest], penalties.copy()
    turns = min(1 + len(nodes) // k, 1 + PARAMETERS.turn_work // n)
    for batch in np.array_split(state.random.permutation(nodes), turns):
        state.budget.check()
        parts.append(problem.metric.candidates(batch, k, penalties))
        np.subtract.at(quota, parts[-1].v, 2)  # A node's own choices will take up the other half.
        penalties[parts[-1].v[quota[parts[-1].v] <= 0]] = np.inf
    return distinct(*parts)
