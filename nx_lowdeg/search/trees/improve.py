"""Better penalties and better trees on a core."""

from __future__ import annotations

import numpy as np

from ...model.budget import Effort
from ...model.edges import Floats, Index, Mask
from ...model.problem import cutoff
from ..core import Core
from ._ascent import Ascent
from ._augment import Augmenter
from ._chains import Chains
from ._greedy import capped_kruskal

SLICE = 2_000_000  # of work, between looks at the clock


class Improver:
    """Holds the best tree and penalties found on a core, even if the effort runs out midway."""

    def __init__(
        self, core: Core, tree: Mask, penalties: Floats, effort: Effort, random: np.random.Generator
    ) -> None:
        self.core, self.tree, self.penalties = core, tree, penalties
        self.effort, self.random = effort, random
        self.bound = -np.inf

    def cutoff(self, integral: bool) -> float:
        if self.core.overflow(self.tree):
            return np.inf
        return cutoff(self.core.edges.weight[self.tree], integral)

    def ascend(self, step: float, iterations: int, trees: int, integral: bool) -> None:
        """Raise the bound, and build so many trees in the second half, as the penalties settle.

        `step` is the first step, relative to the differences between nearby weights.
        """
        core, m = self.core, len(self.core.edges)
        ascent = Ascent(core, self.penalties, step * (core.scale + 0.1 * self.penalties))
        cooling, momentum = 1e-3 ** (1 / iterations), max(1 - 2.8 / iterations**0.5, 0.0)
        done = 0
        for stage in range(1, max(trees, 1) + 1):
            goal = iterations * (trees + stage) // (2 * trees) if trees else iterations
            while done < goal:
                count = min(goal - done, 1 + SLICE // (2 * m))
                ascent.climb(count, cooling, momentum)
                self.bound, self.penalties, done = ascent.bound, ascent.penalties(), done + count
                self.effort.spend(2 * m * count)
            if trees:
                self.build(ascent.costs(), ascent.tree())
            if self.bound >= self.cutoff(integral):
                return

    def build(self, priority: Floats, guide: Index | Mask) -> None:
        """Merge in a greedy tree, improved by chains from where it departs from the guide."""
        core = self.core
        order = self._order(priority)
        tree = capped_kruskal(core, order, 4)
        departs = tree.copy()
        departs[guide] ^= True
        excess = core.excess(tree)
        suspect = (excess > 0) | ((excess < 0) & (self.penalties > 0))
        suspect[core.u[departs]] = suspect[core.v[departs]] = True
        if suspect.any():
            tree = self._descend(self._chains(tree), np.flatnonzero(suspect)).tree()
        self.merge(tree)
        self.effort.spend(20 * len(order) + 20_000)

    def repair(self) -> None:
        """Merge in the lightest tree under the penalties, once its overflow is led away."""
        core, costs = self.core, self.core.costs(self.penalties)
        order, tree = self._order(costs), core.lightest(costs)
        augmenter = Augmenter(core, self.penalties, order, tree, self.effort.spend)
        for turn in range(4):
            if turn and not augmenter.fill():
                break
            while augmenter.work < 500 * len(costs) and augmenter.relieve():
                pass
            tree = augmenter.tree()
            if core.overflow(tree):
                break
            self.merge(tree)
        self.merge(self._descend(self._chains(tree), np.arange(len(core.room))).tree())

    def kick(self, work: int) -> None:
        """Iterated local search from the best tree."""
        chains = self._descend(self._chains(self.tree), np.arange(len(self.core.room)))
        for _ in range(-(-work // SLICE)):
            chains.kick(min(work, SLICE))
            self.tree = chains.tree()
            self.effort.spend(min(work, SLICE))

    def merge(self, other: Mask) -> None:
        """Take from `other` each independent part of its difference that is better."""
        core, tree = self.core, self.tree
        if (tree == other).all():
            return
        difference = core.narrowed(tree ^ other, tree & other)
        part, ours = difference.parts(), tree[difference.kept]
        gain = np.bincount(part, np.where(ours, 1, -1) * difference.edges.weight)
        owner = np.empty(len(difference.room), np.int32)
        owner[difference.u], owner[difference.v] = part, part
        relief = np.maximum(difference.excess(ours), 0) - np.maximum(difference.excess(~ours), 0)
        relief = np.bincount(owner, relief, len(gain))
        self.tree = tree.copy()
        self.tree[difference.kept[((relief > 0) | ((relief == 0) & (gain > 0)))[part]]] ^= True

    def _order(self, costs: Floats) -> Index:
        """Rising costs, with ties in a random order that any sorting routine agrees on."""
        noise = self.random.random(len(costs)) * (1e-7 * self.core.unit)
        return np.argsort(costs - costs.min() + noise)

    def _chains(self, tree: Mask) -> Chains:
        order = self._order(self.core.costs(self.penalties))
        return Chains(self.core, self.penalties, order, tree, int(self.random.integers(1 << 30)))

    def _descend(self, chains: Chains, nodes: Index) -> Chains:
        chains.enqueue_all(nodes.astype(np.int32))
        done = False
        while not done and chains.work < 5000 * len(self.core.edges):  # in case rounding cycles
            before = chains.work
            done = chains.descend(SLICE)
            self.effort.spend(chains.work - before)
        return chains
