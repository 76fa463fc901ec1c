"""Branch-cut-and-price on the capacity-indexed formulation, after Uchoa et al. (see `proof.arcs`).

The linear program starts with the arcs of a known tree. Each round adds the columns of negative
reduced cost and some violated cuts, and drops the arcs that no better tree can have. When rounds
stop paying, the search branches on an edge.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, field

import numpy as np

from ..kernels.sorting import smallest
from ..model.arithmetic import size_of, slack_between
from ..model.edges import Edges, Floats, Index, Ints, Mask, among
from ..proof.arcs import Arcs, Cuts, Prices
from .network import Network
from .program import Program, Solution
from .separation import violated_cuts


@dataclass(frozen=True)
class BranchParameters:
    """
    Attributes
    ----------
    columns, cuts
        The most that a round adds: columns for each node, and cuts in all.
    kept, cut_age
        The columns for each node that stay, and the rounds that a slack cut does. Fewer make each
        round cheaper.
    rounds, root_rounds, progress
        Cutting goes on while so many rounds close this share of the gap.
    """

    columns: int = 2
    cuts: int = 25
    kept: int = 15
    cut_age: int = 1
    rounds: int = 3
    root_rounds: int = 12
    progress: float = 0.08


PARAMETERS = BranchParameters()
MOST_ROUNDS = 500  # at one node, in case purging makes them go round in circles


@dataclass(order=True)
class Node:
    """The trees of the `allowed` arcs, packed as bits, in which these pairs are joined."""

    bound: float
    allowed: np.ndarray = field(compare=False)
    pairs: tuple[tuple[int, int], ...] = field(compare=False)


class BranchCutPrice:
    """Its owner lowers `cutoff`, reads `bound`, and takes the `trees`, which may not fit.

    No tree that was not put among those weighs less than the bound.
    """

    def __init__(
        self, network: Network, edges: Edges, known: Edges, check: Callable[[], None]
    ) -> None:
        """`check` is called between slices of work. If it raises, the bound stays valid."""
        self.network, self.known = network, known
        self.arcs = arcs = Arcs(edges, network.limits, network.roots, network.loads, check)
        check()
        heaviest = np.zeros(len(network))
        np.maximum.at(heaviest, arcs.head, np.abs(arcs.cost))
        self.beyond_all = 2 * size_of(heaviest) + 1  # A bound above it shows that there is no tree.
        self.cutoff = math.inf
        self.trees: list[Edges] = []
        allowed, pairs = np.ones(len(arcs), bool), []
        for u, v in zip(network.required.u.tolist(), network.required.v.tolist()):
            pairs += self._join(allowed, u, v)
        self.node = Node(-math.inf, np.packbits(allowed), tuple(pairs))
        self.waiting: list[Node] = []
        self.count = 0

    @property
    def bound(self) -> float:
        return min(self.node.bound, self.cutoff, *(node.bound for node in self.waiting[:1]))

    def run(self) -> Generator[float]:
        """It pauses now and then, to tell how much work it has done since."""
        arcs, weights = self.arcs, self.known.weight
        offset = float(np.median(weights))
        scale = float(np.median(np.abs(weights - offset))) + 1e-3 * abs(offset)
        scale = scale or size_of(weights) / len(weights) or 1.0
        with Program(arcs, offset, scale) as program:
            program.add_columns(*self._first_columns())
            while True:
                yield from self._solve_node(program)
                self.count += 1
                if not self.waiting or self.waiting[0].bound >= self.cutoff:
                    self.node.bound = math.inf
                    return
                self.node = heapq.heappop(self.waiting)

    def _first_columns(self) -> tuple[Index, Index]:
        """The cheapest arcs and the known ones, and those from roots, each with a few loads."""
        arcs = self.arcs
        count = np.full(len(self.network), 2 * PARAMETERS.columns, np.int32)
        is_first = smallest(arcs.head, arcs.cost, count)
        arcs.check()
        is_first |= among(Edges(arcs.tail, arcs.head, arcs.cost), self.known)
        arcs.check()
        feeders = np.flatnonzero(arcs.is_root[arcs.tail])
        is_first[feeders[smallest(arcs.head[feeders], arcs.cost[feeders], count)]] = True
        first = np.flatnonzero(is_first)
        loads = np.linspace(arcs.low[first], arcs.high[first], 4).round().astype(np.int64)
        return np.tile(first, len(loads)), loads.ravel()

    def _solve_node(self, program: Program) -> Iterator[float]:
        """Rounds of pricing and cutting, until the node is closed or it is time to branch."""
        p, arcs, node = PARAMETERS, self.arcs, self.node
        allowed = np.unpackbits(node.allowed, count=len(arcs)).view(bool)
        pairs, values, bounds = self._pair_cuts(node.pairs), np.zeros(len(arcs)), []
        rounds = p.rounds if self.count else p.root_rounds
        for _ in range(MOST_ROUNDS):
            program.restrict(allowed, pairs)
            solution = yield from program.solve()
            if solution is None:  # The solver has failed, so branching alone must do.
                break
            chosen = np.flatnonzero(allowed).astype(np.int32)
            prices = arcs.price(chosen, program.cuts, solution.duals)
            node.bound = max(node.bound, prices.bound)
            values = np.bincount(program.arc, solution.values, len(arcs)).astype(float)
            if np.count_nonzero(values > 1 - 1e-6) == np.count_nonzero(~arcs.is_root):
                self._note(np.flatnonzero(values > 0.5))
            yield len(chosen) * (10 + np.count_nonzero(solution.duals.cuts) / 6) + 100_000
            if node.bound >= (cutoff := min(self.cutoff, self.beyond_all)):
                return
            extra = prices.reduced - prices.least[arcs.head[chosen]]
            allowed[chosen[extra > slack_between(prices.bound, cutoff)]] = False

            bounds.append(node.bound)
            step = p.progress * min(cutoff - node.bound, 0.1 * abs(node.bound))
            is_stalled = len(bounds) > rounds and bounds[-1] - bounds[-1 - rounds] <= step
            if (
                is_stalled
                and solution.objective <= node.bound + step
                and not solution.is_artificial
            ):
                break
            support = solution.values > 1e-7
            found = program.arc[support], program.load[support], solution.values[support]
            program.purge(p.cut_age, p.kept * len(self.network))
            has_grown = self._add_columns(program, chosen, prices, solution)
            if solution.is_artificial and not has_grown:
                has_grown = program.raise_penalty()
            elif solution.objective < cutoff and not (is_stalled and has_grown):
                cuts, work = violated_cuts(arcs, *found, p.cuts)
                program.add_cuts(cuts)
                has_grown = has_grown or len(cuts.kind) > 0
                yield work / 3 + 600_000
            if not has_grown:
                break
        self._branch(allowed, values)

    def _add_columns(self, program: Program, chosen: Ints, prices: Prices, found: Solution) -> bool:
        head = self.arcs.head[chosen]
        gain = prices.reduced - found.parent[head]
        wanted = np.flatnonzero(gain < -1e-8 * program.scale)
        count = np.full(len(self.network), PARAMETERS.columns, np.int32)
        wanted = wanted[smallest(head[wanted], gain[wanted], count)]
        return program.add_columns(chosen[wanted], prices.load[wanted]) > 0

    def _branch(self, allowed: Mask, values: Floats) -> None:
        """On a fractional edge, or else on an arc that has a rival."""
        arcs, node = self.arcs, self.node
        without, within, joined = allowed.copy(), allowed.copy(), []
        has_rival = allowed & (np.bincount(arcs.head, allowed)[arcs.head] > 1)
        if not has_rival.any():
            self._note(np.flatnonzero(allowed))
            return
        edge = self._fractional_edge(values * has_rival, values * allowed)
        if edge is not None and edge not in node.pairs:
            without &= ~(np.isin(arcs.tail, edge) & np.isin(arcs.head, edge))
            joined = self._join(within, *edge)
        else:
            arc = int(np.argmax(has_rival * (1 + values)))
            within &= arcs.head != arcs.head[arc]
            without[arc], within[arc] = False, True
        heapq.heappush(self.waiting, Node(node.bound, np.packbits(without), node.pairs))
        heapq.heappush(self.waiting, Node(node.bound, np.packbits(within), (*node.pairs, *joined)))

    def _fractional_edge(self, open_values: Floats, values: Floats) -> tuple[int, int] | None:
        """One whose value is near a half, and by preference a dear one."""
        arcs, n, used = self.arcs, len(self.network), np.flatnonzero(values > 1e-6)
        low, high = np.sort([arcs.tail[used], arcs.head[used]], axis=0).astype(np.int64)
        keys, first, place = np.unique(low * n + high, return_index=True, return_inverse=True)
        value, is_open = (np.bincount(place, x[used], len(keys)) for x in (values, open_values))
        doubt = np.minimum(value, 1 - value) * (is_open > 0)
        if doubt.max(initial=0) < 1e-4:
            return None
        cost = arcs.cost[used[first]] - arcs.cost[used].min()
        score = (doubt >= 1e-4) * doubt * (1 + cost / (cost.mean() or 1))
        return divmod(int(keys[score.argmax()]), n)

    def _join(self, allowed: Mask, u: int, v: int) -> list[tuple[int, int]]:
        """Force an edge in. At a root that only takes other arcs away, and else it needs a row."""
        arcs = self.arcs
        for root, node in ((u, v), (v, u)):
            if arcs.is_root[root]:
                allowed &= (arcs.head != node) | (arcs.tail == root)
                return []
        return [(u, v)]

    def _pair_cuts(self, pairs: tuple[tuple[int, int], ...]) -> Cuts:
        inside = np.zeros((len(pairs), len(self.network)), bool)
        for row, pair in zip(inside, pairs):
            row[list(pair)] = True
        return Cuts(inside, np.zeros(len(pairs), np.int32), np.ones(len(pairs), bool))

    def _note(self, chosen: Index) -> None:
        arcs = self.arcs
        self.trees.append(Edges(arcs.tail[chosen], arcs.head[chosen], arcs.cost[chosen]))
