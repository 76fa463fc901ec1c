"""The two solvers of a linear program: our own tableau while it is small, and HiGHS beyond."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...model.budget import Effort
from ...model.edges import Floats, Mask
from ._tableau import INFEASIBLE, OPTIMAL, UNFINISHED, Tableau
from .rows import Rows

DENSE_ENTRIES = 6_000_000  # in use at first; on more, HiGHS's sparse factors are faster
HELD_ENTRIES = 25_000_000  # that there is space for, retired columns included
SPARE_ROWS = 100  # beyond twice the first, before the tableau is made anew
RECALL = 1e-8  # the gain for which a retired column is taken up
RECALLED = 200  # at a time
FRESH_PIVOTS = 4000  # before the tableau is worked out again, to shed its rounding
STALL_PIVOTS = 30  # for each row: a solve that needs more is going round in circles
SLICE_ENTRIES = 100_000_000  # that the pivots between two looks at the clock may go through
PROBE_PIVOTS = 30  # for an estimate; more make better branches, and dearer ones
CALL_WORK = 10_000  # what Python adds to each call


class DenseSolver:
    """It works only on the columns that look promising, until it is told to `recall` others."""

    def __init__(self, costs: Floats, rows: Rows, is_live: Mask, effort: Effort) -> None:
        self.costs, self.rows, self.effort = costs, rows, effort
        self.lower, self.upper = np.zeros(len(costs), bool), np.ones(len(costs), bool)
        self._build(is_live, None)

    @staticmethod
    def suits(n_rows: int, is_live: Mask) -> bool:
        fits = (2 * n_rows + SPARE_ROWS) * len(is_live) <= HELD_ENTRIES
        return fits and n_rows * int(is_live.sum()) <= DENSE_ENTRIES

    def _build(self, is_live: Mask, is_basic: Mask | None) -> None:
        rows, self.capacity, self.spent = self.rows, 2 * len(self.rows.low) + SPARE_ROWS, 0
        self.tableau = tableau = Tableau(self.costs, self.capacity)
        tableau.restrict(self.lower, self.upper)
        tableau.retire((~is_live).view(np.uint8))
        tableau.add(rows.ends, rows.columns, rows.times, rows.low, rows.high)
        if is_basic is not None:
            for first in range(0, np.count_nonzero(is_live), step := self._slice()):
                tableau.adopt(is_basic.view(np.uint8), first, first + step)
                self._spend()

    def _slice(self) -> int:
        return 1 + SLICE_ENTRIES // (4 * len(self.rows.low) ** 2)

    def _spend(self) -> None:
        work, self.spent = self.tableau.work - self.spent, self.tableau.work
        self.effort.spend(work + CALL_WORK)

    def add(self, new: Rows, rows: Rows) -> None:
        self.rows = rows
        if len(rows.low) <= self.capacity:
            self.tableau.add(new.ends, new.columns, new.times, new.low, new.high)
        else:
            is_basic = np.append(self.tableau.is_basic(), np.ones(len(new.low), bool))
            self._build(self.tableau.is_live(), is_basic)

    def drop(self, is_dropped: Mask, rows: Rows) -> None:
        self.rows = rows
        self.tableau.drop(is_dropped)

    def restrict(self, lower: Mask, upper: Mask) -> None:
        changed = lower != self.lower
        self.lower, self.upper = lower, upper
        self.tableau.restrict(lower, upper)
        self.tableau.recall(changed.view(np.uint8), self.rows)

    def retire(self, is_idle: Mask) -> None:
        self.tableau.retire(is_idle.view(np.uint8))

    def recall(self, reduced_costs: Floats) -> bool:
        """Take up the retired columns that would lower the objective most, if there are any."""
        wanted = np.flatnonzero((reduced_costs < -RECALL) & self.upper & ~self.lower)
        wanted = wanted[~self.tableau.is_live()[wanted]]
        if not len(wanted):
            return False
        is_wanted = np.zeros(len(self.costs), np.uint8)
        is_wanted[wanted[np.argsort(reduced_costs[wanted], kind="stable")[:RECALLED]]] = 1
        return self.tableau.recall(is_wanted, self.rows) > 0

    def solve(self, ceiling: float) -> int:
        if self.tableau.pivots > FRESH_PIVOTS + len(self.rows.low):
            self._build(self.tableau.is_live(), self.tableau.is_basic())
        status, last = UNFINISHED, self.tableau.pivots + STALL_PIVOTS * len(self.rows.low)
        while status == UNFINISHED and self.tableau.pivots < last:
            status = self.tableau.solve(min(self._slice(), last - self.tableau.pivots), ceiling)
            self._spend()
        return status

    def estimate(self, edge: int, value: int, ceiling: float) -> float:
        """Roughly the program's value with one more edge fixed. Only a guide to branching."""
        estimate = self.tableau.probe(edge, value, PROBE_PIVOTS, ceiling)
        self._spend()
        return estimate

    def values(self) -> Floats:
        return self.tableau.values()

    def duals(self) -> Floats:
        return self.tableau.duals()

    def ray(self) -> Floats:
        return self.tableau.ray()

    def slack_rows(self) -> Mask:
        return self.tableau.is_basic()[len(self.costs) :]


class HighsSolver:
    def __init__(self, costs: Floats, rows: Rows, effort: Effort) -> None:
        from .highs import Simplex  # most calls never need to import HiGHS

        self.simplex, self.effort, m = Simplex(), effort, len(costs)
        self.model, self.is_slack = self.simplex.model, np.empty(0, bool)
        self.lower, self.upper = np.zeros(m, bool), np.ones(m, bool)
        self.model.addVars(m, np.zeros(m), np.ones(m))
        self.model.changeColsCost(m, np.arange(m, dtype=np.int32), costs)
        self.add(rows, rows)

    def add(self, new: Rows, rows: Rows) -> None:
        starts, count = (new.ends - new.lengths).astype(np.int32), len(new.low)
        self.model.addRows(
            count, new.low, new.high, len(new.columns), starts, new.columns, new.times
        )
        self.rows, self.is_slack = rows, np.append(self.is_slack, np.zeros(count, bool))

    def drop(self, is_dropped: Mask, rows: Rows) -> None:
        self.model.deleteRows(int(is_dropped.sum()), np.flatnonzero(is_dropped).astype(np.int32))
        self.rows, self.is_slack = rows, self.is_slack[~is_dropped]

    def restrict(self, lower: Mask, upper: Mask) -> None:
        changed = np.flatnonzero((lower != self.lower) | (upper != self.upper)).astype(np.int32)
        if len(changed):
            self.model.changeColsBounds(
                len(changed), changed, lower[changed].astype(float), upper[changed].astype(float)
            )
        self.lower, self.upper = lower, upper

    def solve(self, ceiling: float) -> int:
        size = len(self.rows.columns) + 10 * (len(self.lower) + len(self.rows.low))
        while (status := self._run(50 + SLICE_ENTRIES // size)) == "kIterationLimit":
            pass
        if status != "kOptimal":
            return INFEASIBLE if status == "kInfeasible" else UNFINISHED
        self.solution, basic = self.model.getSolution(), self.model.getBasicVariables()[1]
        self.is_slack[:] = False
        self.is_slack[~basic[basic < 0]] = True
        return OPTIMAL

    def estimate(self, edge: int, value: int, ceiling: float) -> float:
        self.model.changeColBounds(edge, value, value)
        is_infeasible = self._run(PROBE_PIVOTS) == "kInfeasible"
        estimate = np.inf if is_infeasible else self.model.getObjectiveValue()
        self.model.changeColBounds(edge, 0, 1)
        return estimate

    def _run(self, iterations: int) -> str:
        status, count = self.simplex.run(iterations)
        size = len(self.rows.columns) / 6 + len(self.lower) + 2 * len(self.rows.low)
        self.effort.spend(CALL_WORK + (20 + count) * size)  # a start costs some 20 pivots
        return status.name

    def values(self) -> Floats:
        return np.array(self.solution.col_value)

    def duals(self) -> Floats:
        return np.array(self.solution.row_dual)

    def ray(self) -> Any:
        return self.simplex.ray()

    def slack_rows(self) -> Mask:
        return self.is_slack

    def retire(self, is_idle: Mask) -> None:
        """HiGHS prices all columns at little cost."""

    def recall(self, reduced_costs: Floats) -> bool:
        return False

    def forget(self) -> None:
        self.model.clearSolver()
