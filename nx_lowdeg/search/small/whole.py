"""Small graphs, and the small components of large ones, solved whole."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from ...kernels.sets import components
from ...kernels.sorting import stable_order
from ...model.arithmetic import Precision
from ...model.budget import OutOfTime
from ...model.edges import Edges, Floats, Ints, Mask, concat, degrees
from ...model.problem import Problem
from .. import tuning as tuned
from ..state import State
from .batch import Batch


def solve_small_graph(state: State) -> None:
    """Close a connected problem if it is easy. Else a tree may still be found."""
    problem, n = state.problem, len(state.problem)
    edges, piece, room = _contracted(problem, concat(*problem.metric.edges()))
    if not len(edges):
        return
    start = np.array([0, len(edges)], np.int32)
    batch = Batch(edges, piece, start, room, np.zeros(n), np.zeros(len(edges), bool))
    with suppress(OutOfTime):
        batch.solve(problem.precision, state.budget, tuned.SMALL_WORK_PER_EDGE, tuned.SMALL_WORK)
    if len(tree := edges[batch.tree]):
        state.offer(concat(problem.required, tree) if len(problem.required) else tree)
        if batch.closed[0]:
            state.penalties = batch.penalties
            state.close()


def solve_small_components(
    state: State, component: Ints, wanted: Mask, precision: Precision
) -> tuple[Edges, Mask, Mask, Floats]:
    """Search those of the `wanted` components that are small.

    Gives the edges chosen beyond the required ones; which components they span, and in which of
    those they are optimal; and the penalties.
    """
    problem, count = state.problem, len(wanted)
    edges = problem.metric.edges_inside(component, wanted, tuned.COMPONENT_EDGES)
    edges, piece, room = _contracted(problem, edges)
    owner = component[edges.u]
    if (owner[1:] < owner[:-1]).any():
        edges = edges[stable_order(count, owner)]
    sizes = np.bincount(owner, minlength=count)
    parts, penalties = np.flatnonzero(sizes), np.zeros(len(problem))
    found, closed = np.zeros((2, count), bool)
    if not len(edges):
        return edges, found, closed, penalties
    start = np.append(0, np.cumsum(sizes[parts])).astype(np.int32)
    batch = Batch(edges, piece, start, room, penalties, np.zeros(len(edges), bool))
    with suppress(OutOfTime):
        batch.solve(precision, state.budget, tuned.COMPONENT_WORK_PER_EDGE, tuned.COMPONENT_WORK)
    tree = edges[batch.tree]
    found[component[tree.u]], closed[parts] = True, batch.closed
    return tree, found, found & closed, penalties


def _contracted(problem: Problem, edges: Edges) -> tuple[Edges, Ints | None, Ints]:
    """The edges between the pieces that the required ones make, those pieces, and the room left."""
    required, n = problem.required, len(problem)
    if not len(required):
        return edges, None, problem.limits
    piece = components(n, required.u, required.v)[1]
    return edges[piece[edges.u] != piece[edges.v]], piece, problem.limits - degrees(required, n)
