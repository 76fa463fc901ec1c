"""The primal heuristics on a core: a greedy tree, local search, and repair by augmenting paths."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ...model.arithmetic import Precision
from ...model.budget import SLICE, Effort
from ...model.edges import Floats, Index, Mask
from ..core import Core
from ..dual.ascent import Ascent
from ._augment import Augmenter
from ._chains import Chains
from ._greedy import capped_kruskal


@dataclass(frozen=True)
class ImproverParameters:
    """
    Attributes
    ----------
    bonus
        In scales, off the cost of an edge of value 1. More trusts the values over the costs.
    repair_turns
        Of leading violations away and then filling spare degree. Later ones seldom gain.
    work
        For each edge, after which augmenting paths and ejection chains give up.
    """

    bonus: float = 3
    repair_turns: int = 4
    work: int = 500


PARAMETERS = ImproverParameters()


class Improver:
    """Holds the best tree and penalties found on a core, even if the effort runs out midway."""

    def __init__(
        self, core: Core, tree: Mask, penalties: Floats, effort: Effort, random: np.random.Generator
    ) -> None:
        self.core, self.tree, self.penalties = core, tree, penalties
        self.effort, self.random = effort, random
        self.bound = -np.inf
        self.is_enough: Callable[[Mask], bool] = lambda tree: False  # ends a heuristic early

    def cutoff(self, integral: bool) -> float:
        """The bound at which a heuristic may as well stop. It ends no proof."""
        if self.core.violation(self.tree):
            return np.inf
        return Precision(integral).cutoff(self.core.edges.weight[self.tree])

    def ascend(self, size: float, steps: int, integral: bool) -> None:
        """Raise the bound in one long phase, and build a tree from it.

        `size` is the first step size. The last is far smaller, since a proof needs precision.
        """
        core = self.core
        self.bound = core.value(core.lightest(core.costs(self.penalties)), self.penalties)
        ascent = Ascent(core, self.penalties, self.effort, self.random)
        ascent.run(size, size / 300, steps, is_noisy=False)
        if ascent.bound > self.bound:
            self.penalties, self.bound = ascent.penalties, ascent.bound
        if self.bound < self.cutoff(integral):
            self.follow(ascent.values)

    def follow(self, values: Floats) -> None:
        """Build a tree that prefers the edges with the largest values in a relaxed solution."""
        self.build(self.priority(values), values > 0.9)

    def start(self) -> None:
        """Merge in a greedy tree, changed only as far as the limits demand."""
        core = self.core
        self._improve(capped_kruskal(core, self._order(core.costs(self.penalties)), 4), None)

    def priority(self, values: Floats) -> Floats:
        core = self.core
        bonus = PARAMETERS.bonus * np.maximum(core.scale[core.u], core.unit)
        return core.costs(self.penalties) - bonus * values

    def build(self, priority: Floats, guide: Index | Mask) -> None:
        """Merge in a greedy tree, improved by chains from where it departs from the guide."""
        core = self.core
        tree = capped_kruskal(core, self._order(priority), 4)
        departs = tree.copy()
        departs[guide] ^= True
        costs = core.costs(self.penalties)
        departs &= costs[tree].sum() > costs[guide].sum()  # or else they only tie
        suspect = (core.excess(tree) < 0) & (self.penalties > 0)
        suspect[core.u[departs]] = suspect[core.v[departs]] = True
        self._improve(tree, suspect)

    def repair(self, values: Floats) -> None:
        """Merge in the tree of the largest values, once its violations are led away."""
        core, costs = self.core, self.core.costs(self.penalties)
        order, tree = self._order(costs), core.lightest(self.priority(values))
        augmenter = Augmenter(core, self.penalties, order, tree, self.effort.spend)
        for turn in range(PARAMETERS.repair_turns):
            if turn and not augmenter.fill():
                break
            while augmenter.work < PARAMETERS.work * len(costs) and augmenter.relieve():
                pass
            tree = augmenter.tree()
            if core.violation(tree):
                break
            self.merge(tree)
            if self.is_enough(self.tree):
                return
        self._improve(tree, np.ones(len(core.residual), bool))

    def kicks(self, work: int) -> Iterator[None]:
        """Run iterated local search from the best tree, and pause each time `work` is spent."""
        self._improve(self.tree, np.ones(len(self.core.residual), bool))
        chains = self._chains(self.tree)
        while True:
            for _ in range(-(-work // SLICE)):
                chains.kick(min(work, SLICE))
                self.tree = chains.tree()
                self.effort.spend(min(work, SLICE))
                if self.is_enough(self.tree):
                    break
            yield

    def merge(self, other: Mask) -> None:
        """Take from `other` each independent part of its difference that is better."""
        core, tree = self.core, self.tree
        if (tree == other).all():
            return
        difference = core.narrowed(tree ^ other, tree & other)
        part, ours = difference.parts(), tree[difference.kept]
        gain = np.bincount(part, np.where(ours, 1, -1) * difference.edges.weight)
        owner = np.empty(len(difference.residual), np.int32)
        owner[difference.u], owner[difference.v] = part, part
        relief = np.maximum(difference.excess(ours), 0) - np.maximum(difference.excess(~ours), 0)
        relief = np.bincount(owner, relief, len(gain))
        is_better = (relief > 0) | ((relief == 0) & (gain > 0))
        self.tree = tree ^ core.mask(difference.kept[is_better[part]])

    def _order(self, costs: Floats) -> Index:
        """Rising costs, with ties in a random order that any sorting routine agrees on.

        Each is sorted as an integer, with its position in place of the last bits.
        """
        noise = self.core.tie_breaks(self.random)
        mask = 2 ** len(costs).bit_length() - 1
        keys = (costs - costs.min() + noise).view(np.int64) & ~mask | np.arange(len(costs))
        keys.sort()
        return keys & mask

    def _chains(self, tree: Mask) -> Chains:
        order = self._order(self.core.costs(self.penalties))
        return Chains(self.core, self.penalties, order, tree, int(self.random.integers(1 << 30)))

    def _improve(self, tree: Mask, suspect: Mask | None) -> None:
        """Run chains from the overloaded nodes and then the suspect ones, and merge the result.

        With None for the suspects, the chains only remove violations.
        """
        nodes = np.flatnonzero(self.core.excess(tree) > 0)
        if suspect is not None:
            nodes = np.append(nodes, np.flatnonzero(suspect))
        try:
            if len(nodes):
                chains, done = self._chains(tree), False
                chains.enqueue_all(nodes.astype(np.int32))
                while not done and chains.work < PARAMETERS.work * len(tree):
                    before = chains.work
                    done = chains.descend(SLICE, suspect is None)
                    tree = chains.tree()
                    self.effort.spend(chains.work - before)
                    done = done or self.is_enough(tree)
        finally:
            self.merge(tree)
        self.effort.spend(20 * len(tree) + 20_000)
