"""Subgradient optimisation of the Lagrangian bound on a core, in phases of ever shorter steps.

While the penalties stay in a box, most edges are in every minimum spanning tree or in none. So once
the steps are short, each phase keeps to such a trust region, and fixes those edges.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...kernels.trees import add_penalties
from ...model.budget import Effort
from ...model.edges import Edges, Floats, Index, Mask
from ..core import Core
from .groups import Groups
from .multipliers import Multipliers
from .subgradient import HIGHEST, Dual, Phase, StepRule, ascend, noise_table


@dataclass(frozen=True)
class AscentParameters:
    """Step sizes are relative to `Core.scale`.

    Attributes
    ----------
    first_size
        A longer step reaches distant penalties sooner, but takes longer to cool.
    trusted_size
        From here down, a trust region fixes enough edges to pay for itself.
    cooling
        Of the step size in one phase. More needs fewer phases, but each has more edges.
    steps
        In a phase. The last has three times as many, for the sake of its averages.
    most_phases
        In one call of `anneal`.
    drift
        A phase is repeated if this share of its gain came from steady travel, and at twice the step
        size if twice this share did.
    travel
        The share of a penalty that is added to its scale. More travels farther, with more jitter.
    group_size
        A group's step beside its nodes'. More moves regions faster, with jitter at their borders.
    noise
        As in `StepRule`.
    radius
        Of a trust region, in steps. A wider one holds fewer nodes back, and fixes fewer edges.
    decay
        In steps, off the penalty of a full node that has edges outside the core. A needlessly high
        one would drive those out of the tree, which costs another round. More would bias the bound.
    """

    first_size: float = 0.3
    trusted_size: float = 0.04
    cooling: float = 4
    steps: int = 24
    most_phases: int = 16
    drift: float = 0.27
    travel: float = 0.5
    group_size: float = 0.5
    noise: float = 0.6
    radius: float = 3
    decay: float = 0.3


PARAMETERS = AscentParameters()


class Ascent:
    """The best penalties on a core, and what the last phase learnt.

    Attributes
    ----------
    penalties, relaxed, bound
        The mean of the last penalties, their lightest tree, and its value on the core's edges.
    values
        By edge, the averaged primal value.
    promise
        About what more phases would gain.
    """

    def __init__(
        self, core: Core, penalties: Floats, effort: Effort, random: np.random.Generator
    ) -> None:
        self.core, self.penalties, self.effort, n = core, penalties, effort, len(penalties)
        self.weight = core.edges.weight + core.tie_breaks(random)
        self.noise, self.groups = noise_table(random), Groups.none(n)
        self.multipliers = Multipliers.start(penalties, core.scale)
        self.is_at_rim = np.zeros(n, bool)  # by node: has edges that the core does not see
        self.moved = np.zeros(n)  # how far each penalty went in the last phase
        self.values, self.relaxed = np.zeros(len(core.edges)), np.zeros(0, bool)
        self.bound, self.promise = -math.inf, math.inf
        self.excess = np.zeros(n)  # under `values`
        self.is_hurried: Callable[[], bool] = lambda: False  # whether to stop short
        self.gains: dict[float, float] = {}  # by the step size that a phase began with

    def anneal(self, size: float, length: int, enough: float, rough: float, is_brief: bool) -> None:
        """Run phases until the bound is within about `enough` of the best on the core.

        `length` multiplies the number of steps. The last phase has no noise, except that the ascent
        breaks off as soon as it promises less than `rough`. A brief ascent has three phases.
        """
        p, gain = PARAMETERS, math.inf
        if length > 1:
            self._make_groups()
        for left in reversed(range(3 if is_brief else p.most_phases)):
            before, start, steps = self.bound, self.penalties, length * p.steps
            is_fine = size <= p.trusted_size / p.cooling and gain <= 300 * enough
            if size > p.trusted_size:
                last_size = p.trusted_size
                self.run(size, last_size, steps, is_noisy=left > 0)
            else:
                last_size, is_noisy = size / p.cooling, left > 0 and not is_fine
                self._run_in_trust_region(size, steps if is_noisy else 3 * steps, is_noisy)
            gain, drift = self.bound - before, float((self.excess * (self.penalties - start)).sum())
            self.gains[size], self.promise = gain, max(drift, gain / p.cooling)
            if self.is_hurried() or (rough and self.promise <= rough):
                return
            if self._is_complementary():
                self.values, self.promise = self.relaxed.astype(float), 0.0
                return
            travel = drift / gain if gain > 5 * enough else 0.0
            if travel > 2 * p.drift:  # There is no telling how far the penalties have yet to go.
                self.promise = math.inf
            if travel <= p.drift or left < 3:
                if is_fine:
                    return
                size = last_size
            elif travel > 2 * p.drift:
                size = min(2 * size, p.first_size)

    def sharpened(self) -> Floats:
        """The values after two more phases of still shorter steps, which are nearer to 0 and 1."""
        size = min(self.gains)
        for _ in range(2):
            size /= PARAMETERS.cooling
            self._run_in_trust_region(size, 3 * PARAMETERS.steps, is_noisy=False)
        return self.values

    def size_for(self, error: float) -> float:
        """The step size to start again from, if the bound turns out to be off by so much."""
        sizes = [size for size, gain in self.gains.items() if error <= gain < math.inf]
        return min(sizes, default=min(PARAMETERS.cooling * max(self.gains), PARAMETERS.first_size))

    def run(self, first_size: float, last_size: float, steps: int, is_noisy: bool) -> None:
        """One phase on all edges."""
        n, m = len(self.penalties), len(self.weight)
        box = np.zeros(n), np.full(n, HIGHEST)
        phase = Phase(steps, first_size, last_size, steps // 2)
        self._run(self.core, np.arange(n), np.arange(m), np.zeros(m, bool), box, phase, is_noisy)

    def _run_in_trust_region(self, size: float, steps: int, is_noisy: bool) -> None:
        core, penalties = self.core, self.penalties
        tree = self.relaxed if len(self.relaxed) else core.lightest(core.costs(penalties))
        excess = core.excess(tree)
        is_hung = (core.spare[core.piece] == 1) & (excess == 0)
        radius = PARAMETERS.radius * size * self._scale() + self.moved / 5
        radius *= ((penalties > 0) | (excess >= 0)) & ~is_hung
        box = np.maximum(penalties - radius, 0), np.minimum(penalties + radius, HIGHEST)
        least, most = (add_penalties(core.u, core.v, self.weight, wall) for wall in box)
        useless, certain = core.decided(tree, least, most, 0.0)
        inner = core.narrowed(~useless, certain)
        self.effort.spend(10 * len(tree))
        phase = Phase(steps, size, size / PARAMETERS.cooling, steps // 2)
        self._run(inner, inner.nodes, inner.kept, certain, box, phase, is_noisy)

    def _run(
        self,
        inner: Core,
        nodes: Index,
        kept: Index,
        fixed: Mask,
        box: tuple[Floats, Floats],
        phase: Phase,
        is_noisy: bool,
    ) -> None:
        """`inner` has the core's `nodes` and its edges `kept`, with `fixed` contracted."""
        core, (low, high) = self.core, box
        self.multipliers = every = self.multipliers._replace(scale=self._scale())
        np.clip(every.value, low, high, out=every.value)
        edges, groups = Edges(inner.u, inner.v, self.weight[kept]), self.groups
        groups = groups._replace(of_node=groups.of_node[nodes])
        dual = Dual(
            edges, inner.piece, inner.residual, every.only(nodes), groups, low[nodes], high[nodes]
        )
        if is_noisy:
            dual.decay = PARAMETERS.decay * self.is_at_rim[nodes] * dual.nodes.scale
        # A longer phase can afford more momentum.
        rule = StepRule(momentum=max(1 - 1.3 / math.sqrt(phase.steps), 0.0))
        rule = replace(rule, noise=PARAMETERS.noise * is_noisy)
        found = ascend(dual, rule, phase, self.effort, self.noise, self.is_hurried)

        excess = core.excess(fixed).astype(float)
        excess[nodes] += sum(
            np.bincount(end, found.values, len(nodes)) for end in (inner.u, inner.v)
        )
        self.values, self.relaxed = fixed.astype(float), fixed
        self.values[kept], self.relaxed[kept[found.tree]] = found.values, True
        # A node without a free edge has the same excess all over the box, so a wall is best for it.
        penalties = np.where(excess > 0, high, np.where(excess < 0, low, self.penalties))
        every.value[:] = penalties
        every.update(nodes, dual.nodes)
        penalties[nodes] = found.penalties
        self.moved, self.penalties = np.abs(penalties - self.penalties), penalties
        self.bound, self.excess = core.value(self.relaxed, penalties), excess

    def _scale(self) -> Floats:
        """Penalties that have come far may have far to go."""
        return self.core.scale + PARAMETERS.travel * self.penalties

    def _make_groups(self) -> None:
        core = self.core
        costs, is_movable = core.costs(self.penalties), core.spare[core.piece] > 1
        tree = core.lightest(costs)
        forest = Edges(core.u[tree], core.v[tree], core.edges.weight[tree])
        self.groups = Groups.nested(
            forest, self._scale(), is_movable, PARAMETERS.group_size, costs[tree]
        )

    def _is_complementary(self) -> bool:
        """If so, the relaxed tree is the best on the core."""
        excess = self.core.excess(self.relaxed)
        return not (excess.max() > 0 or self.penalties[excess < 0].any())
