# mypy: disable-error-code="valid-type, untyped-decorator"
"""The dual simplex method on an explicit tableau, for small programs that are solved very often.

Each row has a variable for its sum, numbered after the columns' own, and every variable has two
finite bounds. So any basis is dual feasible once each other variable is at the right bound, and
new rows or bounds need no fresh start. The tableau gives the basic variables in terms of the rest.
No proof rests on its accuracy: see `Program`.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import bint, double, int as i32, longlong as i64

OPTIMAL, INFEASIBLE, ABOVE, UNFINISHED = range(4)

INF = cython.declare(double, np.inf)
ZERO = cython.declare(double, 1e-11)  # smaller entries are rounding, and would fill the tableau
PIVOT = cython.declare(double, 1e-7)  # smaller ones are not safe to divide by
PRIMAL = cython.declare(double, 1e-8)  # how far a variable may be outside its bounds
DUAL = cython.declare(double, 1e-10)  # and a reduced cost on the wrong side of 0


@cython.final
@cython.cclass
class Tableau:
    m: i32
    n_rows: i32
    n_live: i32  # the columns after these are retired: they keep their values, and are not kept up
    table: double[:, ::1]  # its last row holds the reduced costs
    costs: double[::1]
    norm: double[::1]  # by row, or 0 if it has changed
    basic: i32[::1]
    column: i32[::1]
    place: i32[::1]  # by variable, its row or ~column, after `locate`
    lower: double[::1]
    upper: double[::1]
    value: double[::1]
    objective: double
    entries: i32[::1]
    factors: double[::1]
    choices: i32[::1]
    stuck: i32  # the row that showed the program to be infeasible
    is_probing: bint
    backup: double[:, ::1]
    is_backed_up: cython.uchar[::1]
    work = cython.declare(i64, visibility="readonly")
    pivots = cython.declare(i64, visibility="readonly")

    def __init__(self, costs: Any, capacity: i32) -> None:
        """Variables between 0 and 1 with these costs, and space for so many rows."""
        self.m = self.n_live = m = len(costs)
        self.costs, self.n_rows, self.work, self.pivots, self.is_probing = costs, 0, 0, 0, False
        self.table, self.backup = np.empty((2, capacity + 1, m))
        self.norm, self.is_backed_up = np.zeros(capacity + 1), np.zeros(capacity + 1, np.uint8)
        self.basic, self.column = np.empty(capacity, np.int32), np.arange(m, dtype=np.int32)
        self.place = np.empty(m + capacity, np.int32)
        self.lower, self.value = np.zeros((2, m + capacity))
        self.upper, self.factors = np.ones(m + capacity), np.empty(m)
        self.entries, self.choices = np.empty((2, m), np.int32)
        np.asarray(self.table)[capacity], self.objective = costs, 0.0

    def add(
        self, ends: i64[::1], columns: i32[::1], times: double[::1], low: Any, high: Any
    ) -> None:
        """Rows that sum multiples of these columns, each up to its entry of `ends`."""
        first, last = self.m + self.n_rows, self.m + self.n_rows + len(low)
        np.asarray(self.lower)[first:last], np.asarray(self.upper)[first:last] = low, high
        with cython.nogil:
            self.locate()
            for i in range(ends.shape[0]):
                r, total = self.n_rows, 0.0
                for j in range(self.n_live):
                    self.table[r, j] = 0.0
                for k in range(ends[i - 1] if i else 0, ends[i]):
                    at, factor = self.place[columns[k]], times[k]
                    total += factor * self.value[columns[k]]
                    if at >= 0:
                        add_row(self.table, r, at, factor, self.n_live)
                        self.work += self.n_live // 32
                    elif ~at < self.n_live:
                        self.table[r, ~at] += factor
                self.basic[r], self.value[self.m + r], self.norm[r] = self.m + r, total, 0.0
                self.n_rows += 1

    def drop(self, is_dropped: Any) -> None:
        """Rows whose sums are basic."""
        keep = np.append(np.ones(self.m, bool), ~is_dropped)
        number: i32[::1] = np.where(keep, np.cumsum(keep) - 1, -1).astype(np.int32)
        with cython.nogil:
            for x in range(self.m, number.shape[0]):
                if number[x] >= 0:
                    self.lower[number[x]], self.upper[number[x]] = self.lower[x], self.upper[x]
                    self.value[number[x]] = self.value[x]
            for j in range(self.m):
                self.column[j] = number[self.column[j]]
            for r in range(self.n_rows - 1, -1, -1):
                self.basic[r] = number[self.basic[r]]
                if self.basic[r] < 0:
                    self.n_rows -= 1
                    self.basic[r], self.norm[r] = self.basic[self.n_rows], 0.0
                    for j in range(self.n_live):
                        self.table[r, j] = self.table[self.n_rows, j]

    def restrict(self, lower: Any, upper: Any) -> None:
        np.asarray(self.lower)[: self.m], np.asarray(self.upper)[: self.m] = lower, upper

    def retire(self, is_idle: cython.uchar[::1]) -> None:
        """Put those of these columns that are not basic at their lower bound, and leave them."""
        with cython.nogil:
            for j in range(self.n_live - 1, -1, -1):
                x = self.column[j]
                if x < self.m and is_idle[x]:
                    if self.value[x] != self.lower[x]:
                        self.move(j, self.lower[x] - self.value[x])
                    self.n_live -= 1
                    last = self.n_live
                    self.column[j], self.column[last] = self.column[last], x
                    for r in range(self.n_rows + 1):
                        i = r if r < self.n_rows else self.table.shape[0] - 1
                        self.table[i, j] = self.table[i, last]

    def recall(self, is_wanted: cython.uchar[::1], rows: Any) -> int:
        """Work those of these columns out afresh that are retired. Returns their number."""
        first, costs = self.n_live, self.table.shape[0] - 1
        for j in range(first, self.m):
            x = self.column[j]
            if is_wanted[x]:
                self.column[j], self.column[self.n_live] = self.column[self.n_live], x
                self.table[costs, self.n_live], self.n_live = self.costs[x], self.n_live + 1
        if first == self.n_live:
            return 0
        ends: i64[::1] = rows.ends
        columns: i32[::1] = rows.columns
        times: double[::1] = rows.times
        np.asarray(self.table)[: self.n_rows, first : self.n_live] = np.asarray(self.norm)[:] = 0
        with cython.nogil:
            self.locate()
            for i in range(self.n_rows):
                for k in range(ends[i - 1] if i else 0, ends[i]):
                    j, at = ~self.place[columns[k]], self.place[self.m + i]
                    if first <= j < self.n_live and at >= 0:
                        self.table[at, j] += times[k]
                    elif first <= j < self.n_live:
                        self.table[costs, j] -= times[k] * self.table[costs, ~at]
                        for r in range(self.n_rows):
                            self.table[r, j] -= times[k] * self.table[r, ~at]
                        self.work += self.n_rows // 6
        return self.n_live - first

    @cython.cfunc
    @cython.nogil
    def locate(self) -> cython.void:
        for j in range(self.m):
            self.place[self.column[j]] = ~j
        for r in range(self.n_rows):
            self.place[self.basic[r]] = r

    def is_live(self) -> Any:
        mask = np.ones(self.m, bool)
        mask[np.asarray(self.column)[self.n_live :]] = False
        return mask

    def adopt(self, is_basic: cython.uchar[::1], first: i32, last: i32) -> None:
        """Pivot these columns towards the basis of another tableau."""
        with cython.nogil:
            for q in range(first, min(last, self.n_live)):
                best, size = -1, PIVOT
                for r in range(self.n_rows if is_basic[self.column[q]] else 0):
                    if not is_basic[self.basic[r]] and abs(self.table[r, q]) > size:
                        best, size = r, abs(self.table[r, q])
                if best >= 0:
                    self.pivot(best, q)

    @cython.cfunc
    @cython.nogil
    def move(self, j: i32, step: double) -> cython.void:
        self.value[self.column[j]] += step
        self.objective += step * self.table[self.table.shape[0] - 1, j]
        for r in range(self.n_rows):
            self.value[self.basic[r]] += step * self.table[r, j]
        self.work += self.n_rows // 6

    @cython.cfunc
    @cython.nogil
    def settle(self) -> cython.void:
        """Put each variable that is not basic at the bound that its reduced cost calls for."""
        for j in range(self.n_live):
            x = self.column[j]
            cost: double = self.table[self.table.shape[0] - 1, j]
            is_up: bint = cost < -DUAL or (cost <= DUAL and self.value[x] > self.lower[x] + 0.5)
            goal = self.upper[x] if is_up else self.lower[x]
            if goal != self.value[x]:
                self.move(j, goal - self.value[x])
                self.value[x] = goal
        self.objective = 0.0
        for x in range(self.m):
            self.objective += self.costs[x] * self.value[x]

    @cython.cfunc
    @cython.nogil
    def back_up(self, r: i32) -> cython.void:
        if self.is_probing and not self.is_backed_up[r]:
            self.is_backed_up[r] = 1
            copy_row(self.backup, self.table, r, self.n_live)
            self.work += self.n_live // 16

    @cython.cfunc
    @cython.nogil
    def pivot(self, r: i32, q: i32) -> cython.void:
        factor: double
        self.back_up(r)
        inverse: double = 1 / self.table[r, q]
        self.table[r, q], count = -1.0, 0
        for j in range(self.n_live):
            factor = -inverse * self.table[r, j]
            is_real: i32 = abs(factor) > ZERO
            self.entries[count], self.factors[count], self.table[r, j] = j, factor, factor * is_real
            count += is_real
        for k in range(self.n_rows + 1):
            i = k if k < self.n_rows else self.table.shape[0] - 1
            factor = self.table[i, q]
            if i == r or factor == 0 or (k < self.n_rows and abs(factor) <= ZERO):
                continue
            self.back_up(i)
            self.table[i, q], self.norm[i] = 0.0, 0.0
            if 3 * count > self.n_live:
                add_row(self.table, i, r, factor, self.n_live)
            else:
                for e in range(count):
                    self.table[i, self.entries[e]] += factor * self.factors[e]
            self.work += min(3 * count, self.n_live) // 32
        self.basic[r], self.column[q], self.norm[r] = self.column[q], self.basic[r], 0.0
        self.work += (self.n_rows + self.n_live) // 2
        self.pivots += 1

    @cython.cfunc
    @cython.nogil
    def leaving(self) -> i32:
        """The row that is farthest outside its bounds for its length: the steepest edge."""
        best, score = -1, 0.0
        for r in range(self.n_rows):
            x = self.basic[r]
            outside = max(self.lower[x] - self.value[x], self.value[x] - self.upper[x])
            if outside > PRIMAL and outside * outside > score:
                if not self.norm[r]:
                    self.norm[r] = 1 + squared(self.table, r, self.n_live)
                    self.work += self.n_live // 32
                if outside * outside > score * self.norm[r]:
                    best, score = r, outside * outside / self.norm[r]
        return best

    @cython.cfunc
    @cython.nogil
    def entering(self, r: i32, need: double) -> i32:
        """The column that can supply what the row needs, once cheaper ones have given their all.

        Of those that are nearly as cheap it takes the largest entry, as Harris does.
        """
        entry: double
        cost: double
        supply: double
        size: double
        reach: double
        last, count, sign = self.table.shape[0] - 1, 0, 1.0 if need > 0 else -1.0
        for j in range(self.n_live):
            entry = self.table[r, j]
            if abs(entry) > PIVOT:
                x = self.column[j]
                goal = self.upper[x] if entry * sign > 0 else self.lower[x]
                self.choices[count], self.factors[count] = j, goal - self.value[x]
                count += 1 if goal != self.value[x] else 0
        need = abs(need)
        while count:
            reach, supply, best, size = INF, 0.0, -1, 0.0
            for i in range(count):
                entry, cost = self.table[r, self.choices[i]], self.table[last, self.choices[i]]
                reach = min(reach, (abs(cost) + DUAL) / abs(entry))
            for i in range(count):
                entry, cost = self.table[r, self.choices[i]], self.table[last, self.choices[i]]
                if abs(cost) / abs(entry) <= reach:
                    supply += abs(entry * self.factors[i])
                    if abs(entry) > size:
                        best, size = self.choices[i], abs(entry)
            if best < 0 or supply >= need - PRIMAL:
                return best
            for i in range(count - 1, -1, -1):
                entry, cost = self.table[r, self.choices[i]], self.table[last, self.choices[i]]
                if abs(cost) / abs(entry) <= reach:
                    self.move(self.choices[i], self.factors[i])
                    count -= 1
                    self.choices[i], self.factors[i] = self.choices[count], self.factors[count]
            need -= supply
        return -1

    @cython.cfunc
    @cython.nogil
    def iterate(self, pivots: i32, ceiling: double) -> i32:
        """Returns the status, as numbered at the top."""
        self.settle()
        for _ in range(pivots):
            r = self.leaving()
            if r < 0 or self.objective > ceiling:
                return 0 if r < 0 else 2
            x = self.basic[r]
            goal = self.lower[x] if self.value[x] < self.lower[x] else self.upper[x]
            q = self.entering(r, goal - self.value[x])
            if q < 0:
                self.stuck = r
                return 1
            self.move(q, (goal - self.value[x]) / self.table[r, q])
            self.value[x] = goal
            self.pivot(r, q)
        return 3

    def solve(self, pivots: i32, ceiling: double) -> int:
        """Stops after so many pivots, or once the objective is ABOVE the ceiling."""
        with cython.nogil:
            status = self.iterate(pivots, ceiling)
        return status

    def probe(self, x: i32, value: double, pivots: i32, ceiling: double) -> float:
        """The objective after a few pivots with one more variable fixed. Changes nothing."""
        before = [np.array(self.basic), np.array(self.column), np.array(self.value)]
        norm = np.array(self.norm)
        low, high = self.lower[x], self.upper[x]
        with cython.nogil:
            self.lower[x], self.upper[x], self.is_probing = value, value, True
            status = self.iterate(pivots, ceiling)
            self.lower[x], self.upper[x], self.is_probing = low, high, False
            for r in range(self.table.shape[0]):
                if self.is_backed_up[r]:
                    self.is_backed_up[r] = 0
                    copy_row(self.table, self.backup, r, self.n_live)
        self.basic, self.column, self.value = before
        self.norm = norm
        return INF if status == INFEASIBLE else self.objective

    def values(self) -> Any:
        return np.array(self.value[: self.m])

    def is_basic(self) -> Any:
        mask = np.zeros(self.m + self.n_rows, bool)
        mask[np.asarray(self.basic)[: self.n_rows]] = True
        return mask

    def duals(self) -> Any:
        return self._by_row(self.table.shape[0] - 1)[self.m :]

    def ray(self) -> Any:
        """Multipliers of the rows that show them to be infeasible."""
        ray, x = self._by_row(self.stuck), self.basic[self.stuck]
        ray[x] = -1
        return ray[self.m :] * (1 if self.value[x] > self.upper[x] else -1)

    def _by_row(self, r: i32) -> Any:
        out: double[::1] = np.zeros(self.m + self.n_rows)
        for j in range(self.n_live):
            out[self.column[j]] = self.table[r, j]
        return np.asarray(out)


@cython.cfunc
@cython.nogil
@cython.inline
def add_row(table: double[:, ::1], i: i32, r: i32, factor: double, n: i32) -> cython.void:
    """Four entries at a time, which compilers turn into vector instructions."""
    for j in range(0, n - 3, 4):
        a: double = table[i, j] + factor * table[r, j]
        b: double = table[i, j + 1] + factor * table[r, j + 1]
        c: double = table[i, j + 2] + factor * table[r, j + 2]
        d: double = table[i, j + 3] + factor * table[r, j + 3]
        table[i, j], table[i, j + 1], table[i, j + 2], table[i, j + 3] = a, b, c, d
    for j in range(n - n % 4, n):
        table[i, j] += factor * table[r, j]


@cython.cfunc
@cython.nogil
@cython.inline
def copy_row(target: double[:, ::1], source: double[:, ::1], r: i32, n: i32) -> cython.void:
    for j in range(n):
        target[r, j] = source[r, j]


@cython.cfunc
@cython.nogil
@cython.inline
def squared(table: double[:, ::1], r: i32, n: i32) -> double:
    """Near enough: the last few entries are left out."""
    a: double = 0.0
    b: double = 0.0
    c: double = 0.0
    d: double = 0.0
    for j in range(0, n - 3, 4):
        a, b = a + table[r, j] * table[r, j], b + table[r, j + 1] * table[r, j + 1]
        c, d = c + table[r, j + 2] * table[r, j + 2], d + table[r, j + 3] * table[r, j + 3]
    return (a + b) + (c + d)
