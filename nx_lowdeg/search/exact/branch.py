"""Branch-and-cut on one connected core."""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable

import numpy as np

from ...kernels.sets import joins
from ...model.arithmetic import Precision, below
from ...model.edges import Floats, Mask
from ..trees.improve import Improver
from .cuts import degree_rows, kruskal_rows, violated_blossoms, violated_subtours
from .program import Program
from .rational import RationalSearch


class BranchAndCut:
    """Improves `improver.tree`. When `run` ends by itself, that is optimal or there is no tree.

    `report` is given each new bound, and returns True to stop the search.
    """

    def __init__(
        self, improver: Improver, precision: Precision, report: Callable[[float], bool]
    ) -> None:
        self.improver, self.precision, self.report = improver, precision, report
        self.core = core = improver.core
        # All trees have as many edges, so the solver can be given weights of a size that suits it.
        weights = core.edges.weight
        centre = float(np.sort(weights[improver.tree])[(core.n_pieces - 1) // 2])
        spread = float(np.abs(weights[improver.tree] - centre).mean()) or core.unit
        self.scale = max(spread / 1e3, float(np.ptp(weights)) / 1e12)
        self.offset = below(centre * (core.n_pieces - 1), abs(centre) * core.n_pieces)
        self.program = Program((weights - centre) / self.scale, degree_rows(core), improver.effort)
        if rows := kruskal_rows(core, core.costs(improver.penalties)):
            self.program.add(rows)
        self.bound, self.cutoff = -math.inf, self._cutoff()
        # By value fixed to and edge: the gains in bound per unit moved, and how many were seen.
        self.gains, self.samples = np.zeros((2, 2, len(weights)))

    def run(self) -> None:
        with self.program.simplex:
            self._search()

    def _cutoff(self) -> float:
        if self.core.overflow(self.improver.tree):
            return math.inf
        return self.precision.cutoff(self.core.edges.weight[self.improver.tree])

    def _search(self) -> None:
        m, counter = len(self.core.edges), itertools.count()
        everything = np.packbits([np.zeros(m, bool), np.ones(m, bool)], axis=1)
        queue = [(0.0, 0, -math.inf, everything)]
        for visits in itertools.count():
            if not queue:
                self.bound = math.inf
                return
            if self.cutoff < math.inf and queue[0][0] == -math.inf:  # a first tree ends the dive
                queue = sorted((bound, turn, bound, box) for _, turn, bound, box in queue)
            if self.cutoff < math.inf:
                self.bound = max(self.bound, min(queue[0][2], self.cutoff))
                if self.report(self.bound):
                    return
            _, _, bound, box = heapq.heappop(queue)
            if bound >= self.cutoff:
                continue
            lower, upper = np.unpackbits(box, axis=1, count=m).view(bool)
            bound, values = self._tighten(lower, upper, bound, visits)
            if bound >= self.cutoff:
                continue
            if (lower == upper).all():
                self._offer(lower)
                continue
            edge = self._choose(values, lower != upper, bound)
            for value in (False, True):
                lower[edge] = upper[edge] = value
                priority = bound if self.cutoff < math.inf else -math.inf
                box = np.packbits([lower, upper], axis=1)
                heapq.heappush(queue, (priority, -next(counter), bound, box))

    def _tighten(self, lower: Mask, upper: Mask, bound: float, visits: int) -> tuple[float, Floats]:
        """Add cuts while they help, then narrow `lower` and `upper` in place by reduced costs."""
        program, core, stalled = self.program, self.core, 0
        program.drop_idle_rows(8)
        program.restrict(lower, upper)
        while True:
            scaled, values, reduced_costs = program.solve()
            proved = scaled * self.scale + self.offset  # each allows for more than this rounding
            if values is None or proved >= self.cutoff:
                return max(bound, proved), np.full(len(lower), 0.5)
            target = self.cutoff - bound if self.cutoff < math.inf else 1e3 * self.scale
            stalled = stalled + 1 if proved - bound < 0.01 * target else 0
            bound = max(bound, proved)
            if not visits:
                self.bound = bound
            is_whole = np.abs(values - np.rint(values)).max() < 1e-6
            if not is_whole and stalled > (3 if visits else 12):
                break
            rows = violated_subtours(core, values, self.improver.random)
            if not is_whole:
                rows += violated_blossoms(core, values)
            self.improver.effort.spend(20_000 + len(values) * (20 + len(rows)))
            if not rows:
                break
            if not stalled:
                program.drop_idle_rows(8 if visits else 5)
            program.add(rows)
        if is_whole and self._offer(values > 0.5):
            if proved < self.cutoff:  # only rounding keeps this box open
                RationalSearch(self.improver, lambda _: False).run(lower, upper)
                self.cutoff = self._cutoff()
            return math.inf, values
        if visits % 8 == 0:
            costs = core.costs(self.improver.penalties)
            self.improver.build(costs - values * 2 * (np.ptp(costs) + core.unit), values > 1 - 1e-6)
            self.cutoff = self._cutoff()
        costly = (lower != upper) & (proved + np.abs(reduced_costs) * self.scale >= self.cutoff)
        upper[costly & (reduced_costs > 0)] = False
        lower[costly & (reduced_costs < 0)] = True
        program.restrict(lower, upper)
        return bound, values

    def _offer(self, tree: Mask) -> bool:
        core = self.core
        is_tree = (
            tree.sum() == core.n_pieces - 1
            and joins(core.n_pieces, core.a[tree], core.b[tree]).all()
        )
        if not is_tree or core.overflow(tree):
            return False
        self.improver.merge(tree)
        self.cutoff = self._cutoff()
        return True

    def _choose(self, values: Floats, free: Mask, bound: float) -> int:
        """The edge whose two branches promise most, by trial until its record can be trusted."""
        edges = np.flatnonzero(free & (np.abs(values - 0.5) < 0.5 - 1e-6))
        if not len(edges):
            return int(np.argmax(free * (1 + values)))
        moves = np.array([values[edges], 1 - values[edges]])
        usual = (self.gains.sum() + 1e-9) / (self.samples.sum() + 1e-9)
        base = (bound - self.offset) / self.scale
        enough = min((self.cutoff - bound) / self.scale, 1e6)

        def promise() -> Floats:
            seen = self.samples[:, edges]
            rates = np.where(seen > 0, self.gains[:, edges] / np.maximum(seen, 1), usual)
            return np.prod(rates * moves + 1e-4 * enough, axis=0)

        if not math.isfinite(base):
            return int(edges[0])
        trials = np.argsort(-promise(), kind="stable")[:4]
        scores = promise()[trials]
        for rank, i in enumerate(trials):
            edge = int(edges[i])
            if self.samples[0, edge] >= 2:
                continue
            gains = np.clip([self.program.estimate(edge, x) - base for x in (0, 1)], 0, enough)
            self.gains[:, edge] += gains / moves[:, i]
            self.samples[:, edge] += 1
            scores[rank] = np.prod(gains + 1e-4 * enough)
            if gains.max() >= enough:
                return edge
        return int(edges[trials[np.argmax(scores)]])
