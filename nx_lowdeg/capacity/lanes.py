"""The parts of the solver for capacities that run side by side, and their work in each turn."""

from __future__ import annotations

import itertools
import math
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Protocol

from ..model.arithmetic import size_of
from ..model.budget import Budget, Effort, OutOfTime, OutOfWork
from ..model.edges import Edges, Floats, concat
from ..proof.potentials import PotentialBound
from ..proof.shortlist import Shortlist
from ..proof.validity import forest_fault
from ..search.state import State
from .annealing import Annealing
from .branch import BranchCutPrice
from .candidates import Candidates
from .network import Network
from .partition import BranchPool
from .potentials import TURNS, ascend, plan_for
from .start import balance, needs_balance, savings_links


@dataclass(frozen=True)
class CapacityParameters:
    """Work is in the units of `Effort`.

    Attributes
    ----------
    runs, work, full_nodes
        The runs of the annealing in a turn, of which the first is hot, and the work of each. With
        fewer nodes than `full_nodes`, that falls as their square. The first turn is a short one.
    bound_work
        Work for the linear program in each turn, chosen to take as long as the annealing.
    turns, most_turns, promising
        The default takes so many turns, and more while recent ones have gained, and the linear
        program of set partitioning lies this share below the best tree.
    pooled_nodes, work_per_node, hot_per_node
        With more than `pooled_nodes`, there is no set partitioning, and the default makes one long
        run of at least `work_per_node`. The run is hot if its work allows `hot_per_node`.
    cluster_runs
        The further hot runs that follow such a run, if `Candidates.clustering` is 1.
        A single run often ends with a poor choice of long links.
    bounded_nodes
        With more nodes, the default leaves out the linear program, since the potentials give a
        bound that is at least as good for the same work.
    ascent_share
        The work that is planned for the potentials, as a share of one long run of the annealing.
    pricing_share
        The default gives up the potentials if pricing all edges once takes more than this share of
        that run.
    relaxed_time
        The share of a time limit for the tree without capacities.
    balancing_time
        The share of the remaining time for balancing the first forest. The annealing needs the
        rest to make that forest light.
    """

    runs: int = 3
    work: int = 25_000_000
    bound_work: int = 40_000_000
    full_nodes: int = 50
    turns: int = 4
    most_turns: int = 20
    promising: float = 0.01
    pooled_nodes: int = 300
    hot_per_node: int = 100_000
    work_per_node: int = 12_000
    cluster_runs: int = 2
    bounded_nodes: int = 300
    ascent_share: float = 0.75
    pricing_share: float = 0.3
    relaxed_time: float = 0.3
    balancing_time: float = 0.6


PARAMETERS = CapacityParameters()
SHORT_TURN = 0.1  # the length of the first turn, as a share of a full one


def _long_run_work(n: int) -> int:
    """Return the work of one run of the annealing on a problem without set partitioning."""
    p = PARAMETERS
    return max(p.work_per_node * n, p.turns * p.runs * p.work)


def _long_runs(annealing: Annealing, clustering: float, budget: Budget) -> Iterator[float]:
    """Make a short run and then long ones, and yield the length of each slice of them."""
    p, n = PARAMETERS, len(annealing.network)
    for length in itertools.chain([SHORT_TURN], itertools.repeat(1.0)):
        work = length * _long_run_work(n)
        # With less work, a run could not make up for what heat undoes.
        is_hot = work > p.hot_per_node * n
        runs = 1 + (round(p.cluster_runs * clustering) if is_hot else 0)
        for run in range(runs):
            if run:
                annealing.start_from(annealing.best())
            for share, _ in annealing.cool(work, is_hot, budget, False):
                yield share * length / runs
        if budget.remaining <= 0:
            return


class Lane(Protocol):
    def advance(self, length: float) -> None:
        """Work for a turn of this length, on any thread and without changing the state."""

    def report(self) -> None:
        """Tell the state what has been found, between turns."""


class Searcher:
    """Annealing, and on a problem of modest size set partitioning after it."""

    def __init__(
        self, state: State, network: Network, trees: list[Edges], penalties: Floats
    ) -> None:
        self.state, self.network, n = state, network, len(network)
        problem, random, budget = state.problem, state.random, state.budget
        candidates = Candidates(network, network.real(concat(state.tree, *trees)), penalties[:n])
        # `budget.check` would also stop at the time limit, before there is any tree to return.
        if budget.is_halted:
            raise OutOfTime
        first = problem.forest_from(problem.required, savings_links(network, candidates), trees[0])
        state.offer(first)
        if candidates.clustering:
            candidates.add_far_links(random, budget)
        if state.violation and needs_balance(network, candidates, first):
            portion = budget.portion(PARAMETERS.balancing_time, 1)
            state.offer(first := balance(network, candidates, first, random, portion))
        if budget.is_halted:
            raise OutOfTime
        self.annealing = Annealing(network, candidates, random, n <= PARAMETERS.pooled_nodes)
        self.annealing.start_from(first if state.violation else state.tree)
        self.pool = BranchPool(network, state.random) if n <= PARAMETERS.pooled_nodes else None
        self.candidates, self.is_promising = candidates, True
        self.long_runs = _long_runs(self.annealing, candidates.clustering, budget)
        self.ahead = 0.0  # how far the annealing has run past the end of the last turn
        self.weights: list[float] = []  # of the best tree after each turn

    def wants_turn(self, turn: int) -> bool:
        p, weights = PARAMETERS, self.weights
        if self.pool is None:
            return turn <= TURNS
        if turn <= p.turns:
            return True
        patience = max(p.turns, len(self.network) // 12)
        has_gained = len(weights) <= patience or weights[-1] < weights[-patience]
        return turn <= p.most_turns and self.is_promising and has_gained

    @property
    def turn_length(self) -> float:
        """The length of each turn after the first. Splitting a long run lets `gap` stop it."""
        return 1 / TURNS if self.pool is None else 1.0

    def advance(self, length: float) -> None:
        p, state, network, n = PARAMETERS, self.state, self.network, len(self.network)
        if self.pool is None:
            self.ahead -= length
            for done in self.long_runs:
                self.ahead += done
                if self.ahead > -1e-9:
                    break
            return
        self.is_promising = False
        work, problem = length * p.work * min(n / p.full_nodes, 1) ** 2, state.problem
        for run in range(p.runs if length == 1 else 1):
            longer = 1 if run else max(n / 200, 1)  # A new layout takes longer than mending one.
            forests = self.annealing.run(longer * work, not run, state.budget)
            if state.budget.remaining <= 0:
                return
            self.pool.add(forests)
            best = self.annealing.best()
            fits = not problem.violation(best)
            links, promise = self.pool.recombine(network.hung(best) if fits else None, state.budget)
            self.annealing.start_from(problem.forest_from(problem.required, links, best))
            self.is_promising |= fits and promise > p.promising * size_of(best.weight)

    def report(self) -> None:
        self.state.offer(self.annealing.best())
        self.weights.append(self.state.weight)


class Ascent:
    """Raises the bound from potentials, by one turn of `ascend` at a time."""

    def __init__(self, state: State, candidates: Candidates, is_exact: bool) -> None:
        p, n = PARAMETERS, len(candidates.network)
        work, pricing_work = _long_run_work(n), candidates.network.metric.pricing_work
        plan = plan_for(n, pricing_work, p.ascent_share * work)
        self.bound, limit = PotentialBound(state), math.inf if is_exact else p.pricing_share * work
        self.turns = ascend(
            self.bound, candidates, candidates.network.real(state.tree), plan, state.budget, limit
        )
        if pricing_work > limit:
            self.turns = iter(())
        elif not is_exact or n <= p.bounded_nodes:
            self.turns = itertools.islice(self.turns, TURNS)

    def advance(self, length: float) -> None:
        with suppress(OutOfTime, OutOfWork):
            next(self.turns, None)

    def report(self) -> None:
        self.bound.prove()


class Prover:
    """Branch-cut-and-price, with its way into the trusted core."""

    def __init__(self, state: State, network: Network) -> None:
        self.state, self.network = state, network
        self.shortlist = Shortlist(state, effort=Effort(state.budget))
        self.search: BranchCutPrice | None = None
        self.steps = self._steps()

    def _steps(self) -> Generator[float]:
        """Build the linear program, on this lane's thread, and solve it until time runs out."""
        state, network = self.state, self.network
        edges, known = network.real(self.shortlist.edges), network.real(state.tree)
        with suppress(OutOfTime):
            self.search = BranchCutPrice(network, edges, known, state.budget.check)
            self.search.cutoff = state.cutoff
            yield from self.search.run()

    def advance(self, length: float) -> None:
        p = PARAMETERS
        work = length * p.bound_work * (1 if len(self.network) <= p.pooled_nodes else p.turns)
        for spent in self.steps:
            work -= spent
            if work <= 0 or self.state.budget.remaining <= 0:
                return

    def report(self) -> None:
        state, search = self.state, self.search
        if search is None:
            return
        while search.trees:
            tree = concat(search.trees.pop(), self.network.spokes)
            # One arc into each node may still close a cycle.
            if not forest_fault(state.problem, tree, len(state.tree)):
                state.offer(tree)
        if state.is_optimal:
            return
        if search.bound >= state.cutoff and not state.violation:
            self.shortlist.close(state.tree)
        else:
            self.shortlist.prove(search.bound)
        search.cutoff = state.cutoff

    def close(self) -> None:
        self.steps.close()
