# mypy: disable-error-code="valid-type, untyped-decorator"
"""A balanced k-d tree, searched for near neighbours under node penalties.

Points are renumbered in tree order. Cell c has children 2c and 2c + 1, and the root is 1. Equal
costs are ranked by `rank`, which favours points close in tree order: that makes every answer
unique, lets a search prune among repeated points, and strings those into paths.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import bint, double, int as i32
from cython.cimports.libc.math import sqrt

from ..kernels.oracles import Space

INF = cython.declare(double, np.inf)
LEAF_SIZE = 16
ROOM = cython.declare(i32, 200)  # for the points that `gather` notes, before it gives up
NEAR_TIE = cython.declare(double, 1 + 1e-14)  # squares farther apart than this have different roots


@cython.cfunc
@cython.nogil
@cython.inline
def rank(i: i32, j: i32) -> cython.longlong:
    return 2 * cython.cast(cython.longlong, abs(i - j)) + (j > i)


class Query:
    """One thread's search for the k nearest points, outside group `own` if there are groups."""

    def __init__(self, k: i32, bans: Any, penalties: Any, groups: Any = None) -> None:
        """It passes over the pairs that the oracle `bans` knows.

        `penalties` and `groups` are pairs of arrays: by point, and summarised by cell.
        """
        self.bans, self.has_bans = bans, bans is not None
        self.k, self.cost, self.found = k, np.empty(k + 16), np.empty(k + 32, np.int32)
        self.penalised, self.is_screened, self.work = penalties is not None, False, 0
        self.square, self.least_squares = np.empty(ROOM + 2 * LEAF_SIZE), np.empty(32)[:6]
        self.seen, self.count = np.empty(ROOM + 2 * LEAF_SIZE, np.int32), 0
        if penalties is not None:
            self.penalty, self.least = penalties
        if groups is not None:
            self.group, self.cell_group = groups

    def screen(self, screen: Any, points: Any) -> None:
        """From now on, search for these points in turn, by a `Screen` in place of the tree."""
        self.scores, self.own_score = screen.scores(points), screen.own
        self.scale, self.is_screened = screen.scale, True

    def begin(self, base: double, limit: double, own: i32, turn: i32) -> cython.void:
        self.base, self.own, self.turn = base, own, turn
        for j in range(self.k):
            self.cost[j], self.found[j] = limit, -1


class KDTree:
    def __init__(self, points: Any, p: double, radius: double) -> None:
        self.n = n = len(points)
        self.n_leaves = 1 << (max(n - 1, 0) // LEAF_SIZE).bit_length()
        cells = 2 * self.n_leaves
        rows = np.empty((n + 2 * cells, points.shape[1]))  # the points, then two corners a cell
        rows[:n] = points
        self.x, self.space = rows, Space(rows, p, radius)
        self.planar = points.shape[1] == 2 and p == 2
        self.index = self.order = np.arange(n, dtype=np.int32)
        self.first, self.stop, self.axis = np.zeros((3, cells), np.int32)
        self.plane = np.empty(cells)
        self.stop[1] = n

    def build(self, low: i32, high: i32, descend: bint) -> None:
        """Split these cells, whose parents are split; with `descend`, all below them too."""
        with cython.nogil:
            for cell in range(low, high):
                self.split(cell, descend)

    def split(self, cell: i32, descend: bint) -> cython.void:
        low, high = self.first[cell], self.stop[cell]
        least: double
        most: double
        axis, widest = 0, -1.0
        for c in range(self.x.shape[1]):
            least, most = INF, -INF
            for i in range(low, high):
                least, most = min(least, self.x[i, c]), max(most, self.x[i, c])
            self.x[self.n + 2 * cell, c], self.x[self.n + 2 * cell + 1, c] = least, most
            if most - least > widest:
                axis, widest = c, most - least
        if cell >= self.n_leaves:
            return
        middle = low + (high - low) // 2
        self.select(low, high, middle, axis)
        self.axis[cell], self.plane[cell] = axis, self.x[middle, axis]
        self.first[2 * cell], self.stop[2 * cell] = low, middle
        self.first[2 * cell + 1], self.stop[2 * cell + 1] = middle, high
        if descend:
            self.split(2 * cell, True)
            self.split(2 * cell + 1, True)

    def select(self, low: i32, high: i32, k: i32, axis: i32) -> cython.void:
        """Quickselect without branches on the data, which a processor cannot predict."""
        dim = self.x.shape[1]
        salt: cython.longlong = 1
        while high - low > 1:
            salt = salt * 48271 % 2147483647
            a: double = self.x[low + salt % (high - low), axis]
            b: double = self.x[k, axis]
            c: double = self.x[high - 1 - salt // 7 % (high - low), axis]
            pivot = max(min(a, b), min(max(a, b), c))
            cut: i32 = low
            for equal_too in range(2):
                for i in range(low, high):
                    value: double = self.x[i, axis]
                    for d in range(dim):
                        self.x[i, d], self.x[cut, d] = self.x[cut, d], self.x[i, d]
                    self.index[i], self.index[cut] = self.index[cut], self.index[i]
                    cut += value <= pivot if equal_too else value < pivot
                if equal_too and k < cut:
                    return
                if cut > low:
                    break
            if k < cut:
                high = cut
            else:
                low = cut

    def summarise(self, values: Any, reduce: Any) -> Any:
        """A NumPy ufunc's reduction of per-point values over each cell."""
        cells = np.empty((2 * self.n_leaves, *values.shape[1:]), values.dtype)
        width = self.n_leaves
        cells[width:] = reduce.reduceat(values, np.asarray(self.first)[width:])
        while width > 1:
            level = cells[width : 2 * width]
            cells[width // 2 : width] = reduce(level[::2], level[1::2])
            width //= 2
        return cells

    def leaf_of(self, i: i32) -> i32:
        cell: i32 = 1
        while cell < self.n_leaves:
            cell = 2 * cell + (i >= self.stop[2 * cell])
        return cell

    def reach(self, i: i32, cell: i32) -> double:
        low = self.n + 2 * cell
        if self.planar:
            dx: double = self.x[i, 0] - min(max(self.x[i, 0], self.x[low, 0]), self.x[low + 1, 0])
            dy: double = self.x[i, 1] - min(max(self.x[i, 1], self.x[low, 1]), self.x[low + 1, 1])
            return sqrt(dx * dx + dy * dy)
        return self.space.norm(i, low, low + 1)

    def scan(self, query: Query, i: i32, low: i32, high: i32) -> cython.void:
        last = query.k - 1
        query.work += high - low
        for j in range(low, high):
            if query.own >= 0 and query.group[j] == query.own:
                continue
            if self.planar:
                dx: double = self.x[i, 0] - self.x[j, 0]
                dy: double = self.x[i, 1] - self.x[j, 1]
                cost = sqrt(dx * dx + dy * dy)
            else:
                cost = self.space.norm(i, j, j)
            if query.penalised:
                cost += query.base + query.penalty[j]
            if cost > query.cost[last] or j == i or cost == INF:
                continue
            if query.has_bans and query.bans.distance(i, j) < INF:
                continue
            slot = query.k
            while slot and (
                cost < query.cost[slot - 1]
                or (
                    cost == query.cost[slot - 1]
                    and (query.found[slot - 1] < 0 or rank(i, j) < rank(i, query.found[slot - 1]))
                )
            ):
                query.cost[slot], query.found[slot] = query.cost[slot - 1], query.found[slot - 1]
                slot -= 1
            query.cost[slot], query.found[slot] = cost, j

    def visit(self, query: Query, i: i32, cell: i32) -> cython.void:
        if query.own >= 0 and query.cell_group[cell] == query.own:
            return
        cost, last = self.reach(i, cell), query.k - 1
        if query.penalised:
            cost += query.base + query.least[cell]
        if cost > query.cost[last] or cost == INF:
            return
        if cost == query.cost[last] and query.found[last] >= 0:
            closest = min(max(i, self.first[cell]), self.stop[cell] - 1)
            if rank(i, closest) > rank(i, query.found[last]):
                return
        if cell >= self.n_leaves:
            self.scan(query, i, self.first[cell], self.stop[cell])
            return
        offset: double = self.x[i, self.axis[cell]] - self.plane[cell]
        near: i32 = 2 * cell + (offset > 0 or (offset == 0 and i >= self.stop[2 * cell]))
        self.visit(query, i, near)
        self.visit(query, i, near ^ 1)

    def sweep(self, query: Query, i: i32, low: i32, high: i32) -> cython.void:
        """Scan those of a run of points whose scores do not show them to be too far."""
        row, j = query.turn, low
        while j < high:
            farthest = query.cost[query.k - 1] * (1 + 1e-12) - query.base
            reach = max(farthest, 0.0) * query.scale
            most: cython.float = (reach * reach - query.own_score[i]) + 1e-6 * (
                reach * reach + abs(query.own_score[i])
            )
            while j < high:
                score: cython.float = query.scores[row, j]
                if score <= most and (query.own < 0 or query.group[j] != query.own):
                    if not query.penalised:
                        break
                    reach = (farthest - query.penalty[j]) * query.scale
                    if reach >= 0 and score + query.own_score[i] <= reach * reach:
                        break
                j += 1
            self.scan(query, i, j, min(j + 1, high))
            j += 1

    def run(self, query: Query, i: i32, leaf: i32) -> cython.void:
        """Search outwards from point i's own leaf."""
        if query.is_screened:
            self.sweep(query, i, self.first[leaf], self.n)
            self.sweep(query, i, 0, self.first[leaf])
            return
        if query.own < 0 or query.cell_group[leaf] != query.own:
            self.scan(query, i, self.first[leaf], self.stop[leaf])
        cell = leaf
        while cell > 1:
            gap: double = abs(self.x[i, self.axis[cell >> 1]] - self.plane[cell >> 1])
            if gap * (1 - 1e-13) + query.base <= query.cost[query.k - 1]:
                self.visit(query, i, cell ^ 1)
            cell >>= 1

    def gather(self, query: Query, i: i32, cell: i32) -> cython.void:
        """Note the squared distances in the cell's leaves that may hold one of the six nearest."""
        x: double = self.x[i, 0]
        y: double = self.x[i, 1]
        corner = self.n + 2 * cell
        dx: double = x - min(max(x, self.x[corner, 0]), self.x[corner + 1, 0])
        dy: double = y - min(max(y, self.x[corner, 1]), self.x[corner + 1, 1])
        if dx * dx + dy * dy > query.least_squares[5] * NEAR_TIE or query.count > ROOM:
            return
        if cell < self.n_leaves:
            near: i32 = 2 * cell + (1 if self.x[i, self.axis[cell]] > self.plane[cell] else 0)
            self.gather(query, i, near)
            self.gather(query, i, near ^ 1)
            return
        a, b, c = query.least_squares[0], query.least_squares[1], query.least_squares[2]
        d, e, f = query.least_squares[3], query.least_squares[4], query.least_squares[5]
        count = query.count
        for j in range(self.first[cell], self.stop[cell]):
            dx, dy = x - self.x[j, 0], y - self.x[j, 1]
            s: double = dx * dx + dy * dy if j != i else INF
            query.square[count], query.seen[count] = s, j
            count += 1
            f, e, d = min(f, max(e, s)), min(e, max(d, s)), min(d, max(c, s))
            c, b, a = min(c, max(b, s)), min(b, max(a, s)), min(a, s)
        query.least_squares[0], query.least_squares[1], query.least_squares[2] = a, b, c
        query.least_squares[3], query.least_squares[4], query.least_squares[5] = d, e, f
        query.count = count

    def six_nearest(self, query: Query, i: i32, leaf: i32) -> bint:
        """As `run` in the plane, without branches on the data. False if ties are in the way."""
        query.least_squares[:] = INF
        query.count, cell = 0, leaf
        self.gather(query, i, leaf)
        while cell > 1:
            gap: double = self.x[i, self.axis[cell >> 1]] - self.plane[cell >> 1]
            if gap * gap <= query.least_squares[5] * NEAR_TIE:
                self.gather(query, i, cell ^ 1)
            cell >>= 1
        count: i32 = 0
        for at in range(query.count):
            query.square[count], query.seen[count] = query.square[at], query.seen[at]
            count += 1 if query.square[count] <= query.least_squares[5] * NEAR_TIE else 0
        is_clear: bint = count == 6 and query.count <= ROOM
        for at in range(5):
            is_clear &= query.least_squares[at] * NEAR_TIE < query.least_squares[at + 1]
        if is_clear:
            for at in range(6):
                slot: i32 = 0
                for other in range(5):
                    slot += 1 if query.least_squares[other] < query.square[at] else 0
                query.cost[slot], query.found[slot] = sqrt(query.square[at]), query.seen[at]
        return is_clear

    def nearest(
        self, query: Query, points: i32[::1], found: i32[:, ::1], costs: double[:, ::1]
    ) -> None:
        """Write the nearest points to each of `points`, -1 where they run out, and their costs."""
        is_plain: bint = self.planar and self.n > query.k == 6
        is_plain &= not (query.penalised or query.has_bans)
        failures: i32 = 0
        with cython.nogil:
            leaf = self.n_leaves
            for q in range(points.shape[0]):
                i = points[q]
                if not self.first[leaf] <= i < self.stop[leaf]:
                    leaf = self.leaf_of(i)
                query.begin(0.0, INF, -1, q)
                if not (is_plain and failures < 8 + q // 4 and self.six_nearest(query, i, leaf)):
                    failures += 1 if failures < 8 + q // 4 else 0  # on a lattice, mostly give up
                    self.run(query, i, leaf)
                for j in range(query.k):
                    found[q, j], costs[q, j] = query.found[j], query.cost[j]
