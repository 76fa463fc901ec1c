"""Raising the Lagrangian bound on a core, with ever shorter steps on ever fewer edges.

While the penalties stay in a box, most edges are in every minimum spanning tree or in none. So
once the steps are short, the ascent runs on a *window*: the edges that the box leaves in doubt.
The share of the last steps in which each edge was used comes close to the linear program's
solution, which is whole nearly everywhere. That makes it the best guide to a tree.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...kernels.trees import add_tolls
from ...model.budget import Effort
from ...model.edges import Floats, Index, Mask
from .. import tuning as tuned
from ..core import Core
from ._ascent import Ascent
from .groups import nested_groups, no_groups

NOISES = 1024  # a power of two: enough to look random, and few enough for the cache
HIGHEST = 1e299  # of a penalty, so that no cost overflows


class Window(NamedTuple):
    core: Core
    nodes: Index  # in the enclosing core, as are the edges below
    kept: Index
    certain: Mask


class Climber:
    """Steps are given relative to the differences between nearby weights.

    `penalties` are the mean of the later ones in a climb, which is better than a typical one.
    """

    def __init__(
        self, core: Core, penalties: Floats, effort: Effort, random: np.random.Generator
    ) -> None:
        self.core, self.penalties, self.effort, n = core, penalties, effort, len(penalties)
        self.tie_break = random.random(len(core.edges)) * (
            tuned.TIE_BREAK * core.scale.take(core.u)
        )
        self.weight = core.edges.weight + self.tie_break
        self.noise = 1 - 5 * np.square(
            np.square(random.random(NOISES))
        )  # now and then, much cheaper
        self.motion = np.array([penalties, np.zeros(n), np.ones(n)])  # as `Ascent` left it
        self.sag = np.zeros(n)  # as in `Ascent`
        self.moved = np.zeros(n)  # how far each penalty went in the last climb
        self.shares = np.zeros(len(core.edges))
        self.relaxed = np.zeros(0, bool)  # after a climb, the lightest tree under the penalties
        self.bound = -math.inf  # on the core's edges, and not rounded down
        self.pull = np.zeros(n)  # each node's excess under the shares
        self.promise = math.inf  # about what more climbs would gain
        self.work = 0
        self.time_to_leave = -math.inf  # with less time left, it stops short
        self.gains: dict[float, float] = {}  # by the step that a climb began with
        self.groups = no_groups(n)

    def anneal(self, step: float, length: float, enough: float, most_climbs: int) -> None:
        """Climb with shorter and shorter steps, until the bound is within about `enough`.

        `length` multiplies the number of steps. The last climb has no noise, for the shares' sake.
        """
        gain = math.inf
        if length > 1:
            self.groups = nested_groups(self.core, self.core.costs(self.penalties))
        for left in reversed(range(most_climbs)):
            before, start = self.bound, self.penalties
            is_last = not left or (step <= tuned.FINE_STEP and gain <= tuned.LAST_GAIN * enough)
            if step > tuned.WINDOW_STEP:
                last_step = tuned.WINDOW_STEP
                self.climb(step, last_step, round(length * tuned.WHOLE_STEPS), not is_last)
            else:
                steps = round(length * (tuned.LAST_STEPS if is_last else tuned.WINDOW_STEPS))
                last_step = step / tuned.COOLING
                self._climb_in_window(step, steps, not is_last)
            gain, drift = self.bound - before, float((self.pull * (self.penalties - start)).sum())
            self.gains[step], self.promise = gain, max(drift, gain / tuned.COOLING)
            if self.is_hurried:
                return
            if not self.has_faults():
                self.shares, self.promise = self.relaxed.astype(float), 0.0
                return
            is_travelling = gain > tuned.HOLD_GAIN * enough and drift > tuned.HOLD_DRIFT * gain
            if not is_travelling or left < tuned.BRIEF_CLIMBS:
                if is_last:
                    return
                step = last_step
            elif drift > tuned.HEAT_DRIFT * gain:
                step = min(2 * step, tuned.FIRST_STEP)

    @property
    def is_hurried(self) -> bool:
        return self.time_to_leave > 0 and self.effort.budget.remaining < self.time_to_leave

    @property
    def is_blurred(self) -> bool:
        in_doubt = np.count_nonzero(np.abs(self.shares - 0.5) < 0.5 - tuned.DOUBT)
        return bool(in_doubt > tuned.BLURRED * self.core.n_pieces)

    def sharp_shares(self, has_ties: bool, random: np.random.Generator) -> Floats:
        """Shares from finer steps. Ties get noise that those resolve, which spoils the bound."""
        step, core = min(self.gains) / tuned.COOLING, self.core
        if has_ties:
            self.weight = self.weight + tuned.UNTIE * core.scale[core.u] * random.random(
                len(core.u)
            )
            self._climb_in_window(tuned.UNTIE / 2, tuned.LAST_STEPS, True)
            step = tuned.UNTIE / 2 / tuned.COOLING
        for _ in range(tuned.SHARP_CLIMBS):
            self._climb_in_window(step, tuned.LAST_STEPS, False)
            step /= tuned.COOLING
        return self.shares

    def has_faults(self) -> bool:
        """If not, the relaxed tree is the best on the core."""
        excess = self.core.excess(self.relaxed)
        return bool(excess.max() > 0 or self.penalties[excess < 0].any())

    def step_for(self, error: float) -> float:
        """The step to start again from, if the bound turns out to be off by so much."""
        steps = [step for step, gain in self.gains.items() if error <= gain < math.inf]
        return min(steps, default=min(tuned.COOLING * max(self.gains), tuned.FIRST_STEP))

    def climb(self, step: float, last_step: float, iterations: int, is_noisy: bool) -> None:
        """On all edges."""
        n, m = len(self.penalties), len(self.weight)
        ranges = np.array([step * self._scale(), np.zeros(n), np.full(n, HIGHEST)])
        whole = Window(self.core, np.arange(n), np.arange(m), np.zeros(m, bool))
        self._climb(whole, ranges, last_step / step, iterations, is_noisy)

    def _climb_in_window(self, step: float, iterations: int, is_noisy: bool) -> None:
        core, penalties, steps = self.core, self.penalties, step * self._scale()
        tree = self.relaxed if len(self.relaxed) else core.lightest(core.costs(penalties))
        excess = core.excess(tree)
        is_hung = (core.spare[core.piece] == 1) & (excess == 0)
        radius = tuned.BOX_STEPS * steps + tuned.BOX_MOVES * self.moved
        radius *= ((penalties > 0) | (excess >= 0)) & ~is_hung
        low, high = np.maximum(penalties - radius, 0), np.minimum(penalties + radius, HIGHEST)
        least, most = (add_tolls(core.u, core.v, self.weight, wall) for wall in (low, high))
        useless, certain = core.decided(tree, least, most, 0.0)
        inner = core.narrowed(~useless, certain)
        self.effort.spend(10 * len(tree))
        window, ranges = (
            Window(inner, inner.nodes, inner.kept, certain),
            np.array([steps, low, high]),
        )
        self._climb(window, ranges, 1 / tuned.COOLING, iterations, is_noisy)

    def _scale(self) -> Floats:
        """Penalties that have come far may have far to go."""
        return self.core.scale + tuned.PENALTY_SCALE * self.penalties

    def _climb(
        self, window: Window, ranges: Floats, cooling: float, iterations: int, is_noisy: bool
    ) -> None:
        """`ranges` has each node's first step and its two walls."""
        core, (inner, nodes, kept, certain), (_, low, high) = self.core, window, ranges
        state = np.concatenate(
            [self.motion.take(nodes, 1), ranges.take(nodes, 1), [self.sag[nodes]]]
        )
        state[0] = np.clip(state[0], state[4], state[5])
        blur = tuned.NOISE * np.minimum(state[3].take(inner.u), state[3].take(inner.v))
        groups = self.groups._replace(of_node=self.groups.of_node[nodes])
        ascent = Ascent(inner, self.weight[kept], state, self.noise, blur, groups)
        each, size = root_of(cooling, iterations), 1 + tuned.SLICE // (2 * len(kept) + 1)
        momentum = max(1 - tuned.INERTIA / math.sqrt(iterations), 0.0)
        done = 0
        while done < iterations and not (done and self.is_hurried):
            if done == iterations // 2:
                ascent.forget()
            steps = min(size, (iterations // 2 if done < iterations // 2 else iterations) - done)
            ascent.climb(steps, each, momentum, is_noisy)
            self.effort.spend(2 * len(kept) * steps)
            done += steps
        means, tree, shares = ascent.means()
        self.shares, self.relaxed = certain.astype(float), certain
        self.shares[kept], self.relaxed[kept[tree]] = shares, True
        settled = self.relaxed.copy()
        settled[kept] = False
        pull = core.excess(settled).astype(float)
        pull[nodes] += np.add(*(np.bincount(end, shares, len(nodes)) for end in (inner.u, inner.v)))
        # A node outside the window has the same excess all over the box, so a wall is best for it.
        penalties = np.where(pull > 0, high, np.where(pull < 0, low, self.penalties))
        self.motion[0] = penalties
        penalties[nodes], self.motion[:, nodes] = means, state[:3]
        self.moved, self.penalties = np.abs(penalties - self.penalties), penalties
        self.bound = core.value(self.relaxed, penalties)
        self.pull, self.work = pull, self.work + 2 * len(kept) * iterations


def root_of(value: float, degree: int) -> float:
    """Rounded, since the last digit of a power differs between machines."""
    return round(value ** (1 / degree), 6)
