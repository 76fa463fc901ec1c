"""A first tree within the limits, for any metric, without adoptions."""

from __future__ import annotations

import numpy as np

from ...kernels.sets import components
from ...model.budget import Budget
from ...model.edges import (
    Edges,
    Floats,
    Index,
    concat,
    degrees,
    distinct,
    finite,
    groups,
    penalised,
)
from ...model.forest import lined_up
from ...model.problem import Problem
from ..core import Core
from ._greedy import capped_kruskal

MOST_ROUNDS = 40  # each costs a spanning tree; `join` links up what is left, at any price
LEAST_ROUNDS = 3  # whatever the time limit: with fewer, that price can be several times the tree's
NEIGHBORS = 4  # for each node with room: more need fewer rounds, but are slower to sort


def grow(problem: Problem, pool: Edges, penalties: Floats, budget: Budget) -> Edges:
    """A greedy forest within the limits: from the pool, then from edges among nodes with room."""
    n, forest, pool = len(problem), problem.required, distinct(pool)
    size = len(problem.forest_from(pool))
    for turn in range(1, MOST_ROUNDS + 1):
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
        is_late = turn >= LEAST_ROUNDS and budget.remaining <= 0
        if not len(added) or len(forest) == size or is_late:
            break
        room = problem.limits - degrees(forest, n)
        label = components(n, forest.u, forest.v)[1]
        can_give = (room > 0) & (np.bincount(label, room)[label] > 1)  # and keep a port for itself
        toll = np.where(can_give, penalties, np.inf)
        nearest = problem.metric.neighbors(np.flatnonzero(room).astype(np.int32), NEIGHBORS, toll)
        pool = distinct(problem.metric.spanning_tree(toll), nearest)
    return forest


def join(problem: Problem, forest: Edges, start: Edges) -> Edges:
    """Join up the forest through any free ports, and where that fails through `start`.

    If every pair is an edge and each piece has a port, this meets the limits whenever they sum to
    enough. Ports are paired along a line on which near nodes are mostly near, so that is quick.
    """
    n = len(problem)
    piece, component = components(n, forest.u, forest.v)[1], components(n, start.u, start.v)[1]
    room = np.clip(problem.limits - degrees(forest, n), 0, None)
    line = lined_up(n, start, start.weight)
    line = line[room[line] > 0]
    pairs = [_paired(line[at], piece[line[at]], room[line[at]]) for at in groups(component[line])]
    links = problem.metric.between(*np.concatenate([np.empty((2, 0), int), *pairs], axis=1))
    return problem.forest_from(forest, finite(links), start)


def _paired(nodes: Index, piece: Index, room: Index) -> Index:
    """A chain through the pieces that have two ports, and the others spread evenly over it."""
    _, first, piece = np.unique(piece, return_index=True, return_inverse=True)
    is_leaf = np.bincount(piece, room)[piece] == 1
    leaves, last = nodes[is_leaf], np.zeros(len(first), int)
    np.maximum.at(last, piece, np.arange(len(nodes)))
    heads = np.sort(first[~is_leaf[first]])
    if not len(heads):
        return np.array([leaves[:-1][:1], leaves[1:2]])  # two leaves, at most, can be joined
    tails, heads = last[piece[heads[:-1]]], heads[1:]
    room = np.where(is_leaf, 0, room)
    room[tails] -= 1
    room[heads] -= 1
    ports = np.cumsum(np.minimum(room, len(leaves)), dtype=np.int64)
    count = min(len(leaves), int(ports[-1]))
    taken = (np.arange(count) * (ports[-1] / max(count, 1))).astype(np.int64)
    hosts = nodes[np.searchsorted(ports, taken, side="right")]
    return np.array([np.append(nodes[tails], leaves[:count]), np.append(nodes[heads], hosts)])
