"""A first tree within the limits, for any metric, without adoptions."""

from __future__ import annotations

import numpy as np

from ...kernels.sets import components
from ...model.budget import Budget
from ...model.edges import Edges, Floats, concat, degrees, distinct, finite, penalised
from ...model.problem import Problem
from ..core import Core
from ._greedy import capped_kruskal

MOST_ROUNDS = 40  # each costs a spanning tree; `join` links up what is left, at any price
NEIGHBORS = 4  # for each node with room: more need fewer rounds, but are slower to sort


def grow(problem: Problem, pool: Edges, penalties: Floats, budget: Budget) -> Edges:
    """A greedy forest within the limits: from the pool, then from edges among nodes with room."""
    n, forest, pool = len(problem), problem.required, distinct(pool)
    size = len(problem.forest_from(pool))
    for _ in range(MOST_ROUNDS):
        core = Core.around(forest, pool, problem.limits)
        # The core lacks edges, so its own idea of a piece's room, and maybe of its goal, is short.
        label = components(n, forest.u, forest.v)[1]
        spare = np.bincount(label, problem.limits - degrees(forest, n)).astype(np.int64)
        core.spare[core.piece] = spare[label[core.nodes]]
        if len(forest) + core.n_pieces - core.n_components < size:
            core.component_size[:] = n
        order = np.argsort(penalised(pool, penalties)[core.kept], kind="stable")
        added = pool[core.kept[capped_kruskal(core, order, 1)]]
        forest = concat(forest, added)
        if not len(added) or len(forest) == size or budget.remaining <= 0:
            break
        toll = np.where(degrees(forest, n) < problem.limits, penalties, np.inf)
        pool = problem.metric.spanning_tree(toll)
        open_nodes = np.flatnonzero(toll < np.inf).astype(np.int32)
        pool = distinct(pool, problem.metric.neighbors(open_nodes, NEIGHBORS, toll))
    return forest


def join(problem: Problem, forest: Edges, start: Edges) -> Edges:
    """Join up the forest through any free ports, and where that fails through `start`.

    If every pair is an edge and each piece has a port, this meets the limits whenever they sum to
    enough: pieces with the most ports go first, so ports never run out early.
    """
    n = len(problem)
    piece, component = components(n, forest.u, forest.v)[1], components(n, start.u, start.v)[1]
    room = np.clip(problem.limits - degrees(forest, n), 0, None)
    spare = np.bincount(piece, room)
    ports: dict[int, list[int]] = {}
    for x in np.flatnonzero(room)[np.argsort(-spare[piece[room > 0]], kind="stable")].tolist():
        ports.setdefault(piece[x], []).append(x)
    waiting: dict[int, list[int]] = {}
    pairs = []
    for nodes in ports.values():
        free = waiting.setdefault(component[nodes[0]], [])
        if free:
            pairs.append((free[-1], nodes[0]))
            room[free[-1]] -= 1
            room[nodes[0]] -= 1
            if not room[free[-1]]:
                free.pop()
        free.extend(x for x in nodes if room[x])
    links = problem.metric.between(*np.array(pairs, np.int32).reshape(-1, 2).T)
    return problem.forest_from(forest, finite(links), start)
