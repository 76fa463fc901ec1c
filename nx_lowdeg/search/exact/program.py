"""The linear program of a core, on HiGHS.

No proof rests on the solver's tolerances. Any dual values give a valid bound, which is worked out
here from our own copy of the rows; a claim of infeasibility is checked in the same way.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...model.arithmetic import below, size_of
from ...model.budget import Effort
from ...model.edges import Floats, Index, Mask
from .highs import Simplex, Status


class Row(NamedTuple):
    """The values of these edges sum to between `low` and `high`."""

    edges: Index
    low: float
    high: float


class Solution(NamedTuple):
    bound: float
    values: Floats | None  # None if the program is infeasible, or the solver failed
    reduced_costs: Floats


class Program:
    def __init__(self, costs: Floats, rows: Sequence[Row], effort: Effort) -> None:
        """These first rows are never dropped."""
        self.costs, self.effort, m = costs, effort, len(costs)
        self.simplex = Simplex()  # to be entered before the first solve
        self.highs = self.simplex.model
        self.lower, self.upper = np.zeros(m, bool), np.ones(m, bool)
        self.highs.addVars(m, np.zeros(m), np.ones(m))
        self.highs.changeColsCost(m, np.arange(m, dtype=np.int32), costs)
        self.columns, self.lengths = np.empty(0, np.int32), np.empty(0, int)
        self.low, self.high, self.idle = np.empty(0), np.empty(0), np.empty(0, int)
        self.add(rows)
        self.n_permanent = len(rows)

    def add(self, rows: Sequence[Row]) -> None:
        lengths = np.array([len(row.edges) for row in rows])
        columns = np.concatenate([row.edges for row in rows]).astype(np.int32)
        low, high = np.array([(row.low, row.high) for row in rows], float).T.copy()
        starts = (np.cumsum(lengths) - lengths).astype(np.int32)
        self.highs.addRows(
            len(rows), low, high, len(columns), starts, columns, np.ones(len(columns))
        )
        self.columns, self.lengths = (
            np.append(self.columns, columns),
            np.append(self.lengths, lengths),
        )
        self.low, self.high = np.append(self.low, low), np.append(self.high, high)
        self.idle = np.append(self.idle, np.zeros(len(rows), int))

    def drop_idle_rows(self, patience: int) -> None:
        """Drop the cuts that have played no part in more than so many solutions in a row."""
        drop = self.idle > patience
        drop[: self.n_permanent] = False
        if drop.sum() > 10:
            self.highs.deleteRows(int(drop.sum()), np.flatnonzero(drop).astype(np.int32))
            self.columns = self.columns[np.repeat(~drop, self.lengths)]
            self.lengths, self.low, self.high, self.idle = (
                array[~drop] for array in (self.lengths, self.low, self.high, self.idle)
            )

    def restrict(self, lower: Mask, upper: Mask) -> None:
        changed = np.flatnonzero((lower != self.lower) | (upper != self.upper)).astype(np.int32)
        if len(changed):
            self.highs.changeColsBounds(
                len(changed), changed, lower[changed].astype(float), upper[changed].astype(float)
            )
        self.lower, self.upper = lower.copy(), upper.copy()

    def solve(self) -> Solution:
        size = len(self.columns) + 10 * (len(self.costs) + len(self.low))
        while (status := self._run(50 + 100_000_000 // size)) == Status.kIterationLimit:
            pass
        if status == Status.kOptimal:
            solution = self.highs.getSolution()
            basic = self.highs.getBasicVariables()[1]
            is_idle = np.zeros(len(self.low), bool)
            is_idle[~basic[basic < 0]] = True
            self.idle = (self.idle + 1) * is_idle
            bound, reduced_costs = self._bound(self.costs, np.array(solution.row_dual))
            return Solution(bound, np.clip(solution.col_value, 0, 1), reduced_costs)
        nothing = np.zeros(len(self.costs))
        if status == Status.kInfeasible:
            ray = self.simplex.ray()
            if ray is not None and any(self._bound(nothing, s * ray)[0] > 0 for s in (1, -1)):
                return Solution(np.inf, None, nothing)
        self.highs.clearSolver()
        return Solution(-np.inf, None, nothing)

    def estimate(self, edge: int, value: int) -> float:
        """Roughly the program's value with one more edge fixed. Only a guide to branching."""
        self.highs.changeColBounds(edge, value, value)
        status = self._run(40)
        estimate = np.inf if status == Status.kInfeasible else self.highs.getObjectiveValue()
        self.highs.changeColBounds(edge, 0, 1)
        return estimate

    def _run(self, iterations: int) -> Any:
        status, count = self.simplex.run(iterations)
        size = len(self.columns) / 6 + len(self.costs) + 2 * len(self.low)
        self.effort.spend(10_000 + (20 + count) * size)
        return status

    def _bound(self, costs: Floats, duals: Floats) -> tuple[float, Floats]:
        side = np.where(duals > 0, self.low, self.high)
        duals = np.where(np.isfinite(side), duals, 0)
        used = np.repeat(duals, self.lengths)
        reduced = costs - np.bincount(self.columns, used, len(costs))
        terms = np.append(
            duals * np.where(duals != 0, side, 0),
            reduced * np.where(reduced > 0, self.lower, self.upper),
        )
        # A column's duals are added one by one, and its cost was rounded when it was scaled.
        depth = 1 + np.count_nonzero(duals) / 64
        size = size_of(terms) + depth * size_of(used) + size_of(np.minimum(costs, 0))
        return below(float(terms.sum()), size), reduced
