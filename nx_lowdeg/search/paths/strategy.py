"""What is tried, and for how long, where nearly all limits are 2."""

from __future__ import annotations

import numpy as np

from ...model.edges import degrees
from ..bound.relaxation import Relaxation
from ..bound.rounds import polish, relax
from ..exact.proof import try_to_prove
from ..state import State
from .tours import improve_path

PROOF_NODES = 500  # beyond so many, the default's try at a proof would seldom finish


def is_path_like(state: State) -> bool:
    """Whether nearly all limits are 2, and required edges do not rule out a path."""
    problem, n = state.problem, len(state.problem)
    return bool(
        len(state.start.edges) >= 7
        and np.count_nonzero(problem.limits > 2) <= n // 20
        and np.count_nonzero(problem.limits < 2) <= n // 10 + 2
        and degrees(problem.required, n).max() <= 2
    )


def search_paths(state: State, exact: bool) -> None:
    """With `exact`, the full proof follows."""
    _improve(state)
    if not exact:
        try_to_prove(state, PROOF_NODES)


def _improve(state: State) -> None:
    n, relaxation = len(state.problem), Relaxation(state)
    relax(relaxation, path_like=True)
    if not state.is_done:
        work = min(n**3, 30_000 * n + 20_000_000, 2_000_000_000 + 1000 * n)
        improve_path(state, relaxation.pool, work)
        if not state.overflow and state.problem.limits.max() <= 2:
            return
        relax(relaxation, path_like=False)
    polish(relaxation)
