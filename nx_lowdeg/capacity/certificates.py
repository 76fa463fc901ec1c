"""Finding the plain reasons why no tree fits a capacity, and saying them in the caller's terms."""

from __future__ import annotations

import numpy as np

from ..model.edges import Index
from ..model.labels import number
from ..model.problem import Problem
from ..proof.certificates import Infeasibility
from ..proof.loads import TooHeavy, TooLittleSupply, feeders, required_branches, supplies


def heaviest_piece(problem: Problem) -> tuple[int, Index]:
    """Return the largest demand that one link must carry, and the nodes that have it.

    They are a single node, or several that required edges join.
    """
    assert problem.loads is not None
    piece, demand = required_branches(problem), np.zeros(len(problem), np.int64)
    np.add.at(demand, piece, problem.loads.demand)
    return int(demand.max()), np.flatnonzero(piece == demand.argmax())


def load_certificate(problem: Problem) -> Infeasibility | None:
    loads, roots = problem.loads, problem.roots
    assert loads is not None

    def amount(units: int) -> str:
        value = units * loads.unit
        is_whole = loads.is_exact and value.denominator == 1
        if is_whole and value < 10**20:  # A float would lose the last digits.
            return str(value)
        return number(float(value))

    capacity, (demand, nodes) = loads.link_capacity(roots), heaviest_piece(problem)
    if demand > capacity:
        who = f"node {problem.name(nodes)} needs"
        if len(nodes) > 1:
            who = f"the required edges join {problem.name(nodes)}, which together need"
        is_root = capacity == loads.capacity[roots].max()
        limit = "any root's capacity" if is_root else "the capacity of a link"
        reason = f"{who} {amount(demand)}, which is more than {limit}."
        return Infeasibility(reason, TooHeavy(nodes), nodes)
    total, supply = loads.total, sum(supplies(problem))
    if supply >= total:
        return None
    if sum(loads.capacity[roots].tolist()) < total:
        cause = "within root_capacity"
    else:
        count = sum(feeders(problem))
        cause = f"with too few feeders, the links that leave a root: {count:,} at most"
    names = f"the root{'s' * (len(roots) > 1)} {problem.name(roots)}"
    reason = f"the demand is {amount(total)}, but {names} can serve only {amount(supply)} {cause}."
    return Infeasibility(reason, TooLittleSupply(), roots)
