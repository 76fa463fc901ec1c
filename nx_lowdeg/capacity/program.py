"""The linear program of `proof.arcs`, with the few columns and cuts that matter, on HiGHS.

A column is an arc with a load. Each node has three rows: it has one parent, its loads balance, and
it has no more children than it may. The cuts follow. Artificial columns keep it feasible.
"""

from __future__ import annotations

import itertools
from collections.abc import Generator
from contextlib import ExitStack
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array

from ..model.edges import Floats, Index, Mask
from ..proof.arcs import Arcs, Cuts, Duals
from ..search.exact.highs import Simplex, Status

DEAREST = 1e6  # of the scaled costs that HiGHS sees. It only guides, so they may be clipped.
ARTIFICIAL = 30.0  # at first. It rises while the solution needs an artificial column.


class Solution(NamedTuple):
    objective: float
    values: Floats
    duals: Duals
    parent: Floats  # the duals of the rows that give each node one parent
    is_artificial: bool


class Program(ExitStack):
    """`arc` and `load` describe its columns. Close it, since the solver has a thread."""

    def __init__(self, arcs: Arcs, offset: float, scale: float) -> None:
        """HiGHS sees the costs less `offset`, and divided by `scale`."""
        super().__init__()
        self.simplex, n = self.enter_context(Simplex()), len(arcs.demand)
        self.arcs, self.model, self.n = arcs, self.simplex.model, n
        self.offset, self.scale = offset, scale
        self.arc, self.load, self.column_age, self.cut_age = np.empty((4, 0), np.int64)
        self.is_open: Mask = np.empty(0, bool)
        self.cuts = Cuts(np.empty((0, n), bool), np.empty(0, np.int32), np.empty(0, bool))
        is_node, balance = 1.0 * ~arcs.is_root, arcs.balance / arcs.capacity
        low = np.concatenate([is_node, balance, -1.0 * arcs.children])
        high = np.concatenate([is_node, np.where(is_node, balance, np.inf), np.full(n, np.inf)])
        self.model.addRows(3 * n, low, high, *_sparse(np.zeros((3 * n, 0))))
        # With the artificial column of a node at 1, it has a parent, its demand and every cut.
        self.penalty = ARTIFICIAL
        rows = np.arange(2 * n, dtype=np.int32).reshape(2, n).T.ravel()
        entries = 2 * n, np.arange(0, 2 * n, 2, dtype=np.int32), rows
        values = np.column_stack([is_node, is_node * balance]).ravel()
        self.model.addCols(n, np.full(n, self.penalty), np.zeros(n), is_node, *entries, values)

    def add_columns(self, arc: Index, load: Index) -> int:
        """Returns how many of them were new."""
        width = self.arcs.capacity + 1
        keys = np.setdiff1d(arc.astype(np.int64) * width + load, self.arc * width + self.load)
        if len(keys):
            self._add_new_columns(*np.divmod(keys, width))
        return len(keys)

    def _add_new_columns(self, arc: Index, load: Index) -> None:
        arcs, n = self.arcs, self.n
        tail, head, count = arcs.tail[arc], arcs.head[arc], len(arc)
        share, ones = load / arcs.capacity, np.ones(count)
        in_cuts = self._coefficients(self.cuts, arc, load)
        cut, column = np.nonzero(in_cuts)
        rows = np.concatenate([head, n + head, n + tail, 2 * n + tail, 3 * n + cut])
        columns = np.append(np.tile(np.arange(count), 4), column)
        values = np.concatenate([ones, share, -share, -ones, in_cuts[cut, column]])
        matrix = csc_array((values, (rows, columns)), (3 * n + len(in_cuts), count))
        matrix.eliminate_zeros()
        costs = np.clip((arcs.cost[arc] - self.offset) / self.scale, -DEAREST, DEAREST)
        entries = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        self.model.addCols(count, costs, np.zeros(count), ones, *entries)
        self.arc, self.load = np.append(self.arc, arc), np.append(self.load, load)
        self.column_age = np.append(self.column_age, np.zeros(count, int))
        self.is_open = np.append(self.is_open, np.ones(count, bool))

    def add_cuts(self, cuts: Cuts) -> None:
        sides, count = self.arcs.right_sides(cuts), len(cuts.kind)
        artificial = cuts.inside * np.maximum(sides, 0)[:, None]
        matrix = np.hstack([artificial, self._coefficients(cuts, self.arc, self.load)])
        self.model.addRows(count, 1.0 * sides, np.full(count, np.inf), *_sparse(matrix))
        self.cuts, self.cut_age = self.cuts.joined(cuts), np.append(self.cut_age, [0] * count)

    def _coefficients(self, cuts: Cuts, arc: Index, load: Index) -> Index:
        arcs, every = self.arcs, slice(None)
        has_head, has_tail = cuts.inside[:, arcs.head[arc]], cuts.inside[:, arcs.tail[arc]]
        up = arcs.rounded_up(every, load).astype(np.int8)[cuts.kind]
        down = arcs.rounded_down(every, load).astype(np.int8)[cuts.kind]
        up[cuts.is_pair] = -1
        return up * (has_head > has_tail) - down * (has_tail > has_head)

    def restrict(self, is_allowed: Mask, pairs: Cuts) -> None:
        """To these arcs, and with these pairs joined in place of any others."""
        is_open = is_allowed[self.arc]
        changed = np.flatnonzero(is_open != self.is_open).astype(np.int32)
        bounds = np.zeros(len(changed)), 1.0 * is_open[changed]
        self.model.changeColsBounds(len(changed), self.n + changed, *bounds)
        self.is_open = is_open
        same = (self.cuts.inside[self.cuts.is_pair, None] == pairs.inside).all(axis=2)
        is_stale = self.cuts.is_pair.copy()
        is_stale[is_stale] = ~same.any(axis=1)
        self._drop_cuts(is_stale)
        self.add_cuts(pairs.only(~same.any(axis=0)))

    def raise_penalty(self) -> bool:
        if self.penalty > 100 * DEAREST:
            return False
        self.penalty *= 10
        self.model.changeColsCost(self.n, np.arange(self.n), np.full(self.n, self.penalty))
        return True

    def solve(self) -> Generator[float, None, Solution | None]:
        """It pauses to tell of its work, and returns None if the solver fails."""
        size = self.model.getNumNz() / 8 + len(self.arc) + 10 * self.n
        status, slices = Status.kIterationLimit, itertools.count()
        while status == Status.kIterationLimit and next(slices) < 100 + self.n:
            status, count = self.simplex.run(500)
            yield (20 + count) * size
        if status != Status.kOptimal:
            self.model.clearSolver()
            return None
        solution, n = self.model.getSolution(), self.n
        values, dual = np.array(solution.col_value), np.array(solution.row_dual) * self.scale
        basic = self.model.getBasicVariables()[1]
        is_slack = np.isin(np.arange(3 * n, len(dual)), ~basic)
        is_idle = (values[n:] < 1e-9) & ~np.isin(np.arange(n, len(values)), basic)
        self.cut_age, self.column_age = (
            (self.cut_age + 1) * is_slack,
            (self.column_age + 1) * is_idle,
        )
        duals = Duals(dual[n : 2 * n] / self.arcs.capacity, dual[2 * n : 3 * n], dual[3 * n :])
        objective = self.model.getObjectiveValue() * self.scale
        objective += self.offset * np.count_nonzero(~self.arcs.is_root)
        return Solution(
            objective, values[n:], duals, dual[:n] + self.offset, values[:n].max() > 1e-7
        )

    def purge(self, cut_age: int, most_columns: int) -> None:
        """Drop the cuts that have been slack for longer, and the columns that are longest idle."""
        self._drop_cuts((self.cut_age > cut_age) & ~self.cuts.is_pair)
        kept = self.is_open.copy()
        kept[np.argsort(self.column_age, kind="stable")[most_columns:]] = False
        kept |= self.column_age == 0
        dropped = self.n + np.flatnonzero(~kept).astype(np.int32)
        self.model.deleteCols(len(dropped), dropped)
        self.arc, self.load = self.arc[kept], self.load[kept]
        self.column_age, self.is_open = self.column_age[kept], self.is_open[kept]

    def _drop_cuts(self, is_dropped: Mask) -> None:
        if is_dropped.any():
            rows = 3 * self.n + np.flatnonzero(is_dropped).astype(np.int32)
            self.model.deleteRows(len(rows), rows)
            self.cuts, self.cut_age = self.cuts.only(~is_dropped), self.cut_age[~is_dropped]


def _sparse(matrix: np.ndarray) -> tuple[int, Index, Index, Floats]:
    """Its rows, as HiGHS takes them."""
    rows, columns = np.nonzero(matrix)
    starts = np.searchsorted(rows, np.arange(len(matrix))).astype(np.int32)
    return len(rows), starts, columns.astype(np.int32), matrix[rows, columns].astype(float)
