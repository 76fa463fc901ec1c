# mypy: disable-error-code="valid-type, untyped-decorator"
"""The inner loop of `subgradient`: a spanning forest, then a step, again and again."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import bint, double, int as i32, longlong as i64
from cython.cimports.libc.math import sqrt

from ...kernels.approximate import ApproximateForest


@cython.final
@cython.cclass
class Steps:
    """Turns subgradients into steps, for the arrays of one `Multipliers`."""

    value: double[::1]
    scale: double[::1]
    gain: double[::1]
    trend: double[::1]
    square: double[::1]
    momentum: double
    lead: double
    memory: double
    growth: double
    shrinkage: double
    least_gain: double
    most_gain: double

    def __init__(self, multipliers: Any, rule: Any) -> None:
        self.value, self.scale, self.gain = multipliers.value, multipliers.scale, multipliers.gain
        self.trend, self.square = multipliers.trend, multipliers.square
        self.momentum, self.lead, self.memory = rule.momentum, rule.lead, rule.memory
        # A step shrinks faster than it grows, since momentum makes an oscillation look steady.
        self.growth, self.shrinkage = rule.adaptation, 1 / (1 + 1.25 * rule.adaptation) - 1
        self.least_gain, self.most_gain = 1 / rule.latitude, rule.latitude

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def next(self, i: i32, slope: double, cooling: double) -> double:
        """The step for multiplier i, at a step size of 1."""
        # The subgradient falls with the step size, and so must the memory of it.
        square: double = self.memory * cooling * self.square[i] + (1 - self.memory) * slope * slope
        self.square[i] = square = max(square, 1.0)
        slope /= sqrt(square)
        agreement: double = slope * self.trend[i]
        agrees: i32 = agreement > 0
        flips: i32 = agreement < 0
        gain: double = self.gain[i] * (1 + agrees * self.growth + flips * self.shrinkage)
        is_bold: i32 = (gain > self.most_gain) & (10 * gain * self.scale[i] > self.value[i])
        self.gain[i] = gain = max(gain * (1 + is_bold * self.shrinkage), self.least_gain)
        trend: double = self.momentum * self.trend[i] + (1 - self.momentum) * slope
        self.trend[i] = trend + 1e-9 - 1e-9  # to zero, and not through the slow subnormals
        return self.scale[i] * gain * (trend + self.lead * slope)


@cython.final
@cython.cclass
class Subgradient:
    forest: ApproximateForest
    u: i32[::1]
    v: i32[::1]
    weight: double[::1]
    residual: i32[::1]
    excess: i32[::1]
    decay: double[::1]
    nodes: Steps
    low: double[::1]
    high: double[::1]
    groups: Steps
    group: i32[::1]
    above: i32[::1]
    shift: double[::1]  # by group: first its excess, and then how far it moves its nodes
    cuts: Steps
    first_member: i32[::1]
    member: i32[::1]
    first_counted: i32[::1]
    counted: i32[::1]
    most_counted: i32[::1]
    noise: double[::1]  # its length is a power of two
    blur: double[::1]  # by edge, the size of its noise at a step size of 1
    random: i64
    size: double
    # Since `forget`: the last forest with each edge, and sums over the steps
    last_use: i32[::1]
    uses: i32[::1]
    node_total: double[::1]
    cut_total: double[::1]
    count: i32
    is_optimal = cython.declare(bint, visibility="readonly")

    def __init__(self, dual: Any, rule: Any, size: double, noise: Any, blur: Any) -> None:
        edges, piece, groups, blossoms = dual.edges, dual.piece, dual.groups, dual.blossoms
        self.forest = ApproximateForest(piece.max(initial=-1) + 1, piece[edges.u], piece[edges.v])
        self.u, self.v, self.weight, self.residual = edges.u, edges.v, edges.weight, dual.residual
        self.nodes, self.low, self.high = Steps(dual.nodes, rule), dual.low, dual.high
        self.groups, self.cuts = Steps(groups.steps, rule), Steps(dual.cuts, rule)
        self.group, self.above = groups.of_node, groups.above
        self.first_member, self.member = blossoms.first, blossoms.member
        self.first_counted, self.counted = dual.counted_edges()
        self.decay = np.zeros(len(piece)) if dual.decay is None else dual.decay
        self.most_counted = blossoms.most(dual.residual)
        self.noise, self.blur, self.size, self.random = noise, blur, size, 0
        self.excess, self.shift = np.empty(len(piece), np.int32), np.zeros(len(groups.above))
        self.uses, self.last_use = np.empty((2, len(edges)), np.int32)
        self.node_total, self.cut_total = np.empty(len(piece)), np.empty(len(blossoms))
        self.is_optimal = False
        self.forget()

    def forget(self) -> None:
        self.uses[:], self.last_use[:], self.count = 0, 0, 0
        self.node_total[:], self.cut_total[:] = 0.0, 0.0

    @cython.cfunc
    @cython.nogil
    def evaluate(self, heat: double) -> cython.void:
        self.random = (self.random * 48271 + 1) % 2147483647
        u, v, weight, penalty, excess = self.u, self.v, self.weight, self.nodes.value, self.excess
        cost, tree, noise, blur = self.forest.cost, self.forest.tree, self.noise, self.blur
        offset, stride, mask = self.random, self.random >> 16 | 1, noise.shape[0] - 1
        for e in range(u.shape[0]):
            cost[e] = weight[e] + (penalty[u[e]] + penalty[v[e]])
        for e in range(u.shape[0] if heat else 0):
            cost[e] += heat * blur[e] * noise[(offset + e * stride) & mask]
        for b in range(self.cut_total.shape[0]):
            multiplier = self.cuts.value[b]
            self.cut_total[b] += multiplier
            for i in range(self.first_counted[b], self.first_counted[b + 1] if multiplier else 0):
                cost[self.counted[i]] += multiplier
        self.forest.run()
        self.count += 1
        for x in range(excess.shape[0]):
            excess[x] = -self.residual[x]
            self.node_total[x] += penalty[x]
        for i in range(self.forest.n_tree):
            e = tree[i]
            self.uses[e] += 1
            self.last_use[e] = self.count
            excess[u[e]] += 1
            excess[v[e]] += 1

    @cython.cfunc
    @cython.nogil
    def is_complementary(self) -> bint:
        """Whether the forest fits, and only full nodes have a penalty."""
        for x in range(self.excess.shape[0]):
            if self.excess[x] > 0 or (self.excess[x] < 0 and self.nodes.value[x] > 0):
                return False
        return self.cut_total.shape[0] == 0

    @cython.cfunc
    @cython.nogil
    @cython.inline
    def slope(self, x: i32) -> i32:
        """A node's excess, unless it would push the penalty below 0."""
        is_free: i32 = (self.excess[x] > 0) | (self.nodes.value[x] > 0)
        return self.excess[x] * is_free

    @cython.cfunc
    @cython.nogil
    def move_groups(self, cooling: double) -> cython.void:
        shift, last = self.shift, self.above.shape[0] - 1
        shift[:] = 0.0
        for x in range(self.excess.shape[0]):
            shift[self.group[x]] += self.slope(x)
        for g in range(last):
            shift[self.above[g]] += shift[g]
            shift[g] = self.groups.next(g, shift[g], cooling)
        shift[last] = 0.0
        for g in range(last - 1, -1, -1):
            shift[g] += shift[self.above[g]]

    @cython.cfunc
    @cython.nogil
    def move_nodes(self, cooling: double) -> cython.void:
        penalty, excess = self.nodes.value, self.excess
        for x in range(excess.shape[0]):
            follows: i32 = (excess[x] >= 0) | (penalty[x] > 0)
            excess[x] = self.slope(x)
            step: double = self.nodes.next(x, excess[x], cooling)
            is_full: i32 = excess[x] == 0
            step += follows * self.shift[self.group[x]] - is_full * self.decay[x]
            penalty[x] = min(max(penalty[x] + self.size * step, self.low[x]), self.high[x])

    @cython.cfunc
    @cython.nogil
    def move_cuts(self, cooling: double) -> cython.void:
        """A multiplier that rises takes half as much off the penalties in its blossom's handle.

        Then the edges inside cost what they did, and the nodes have no need to make up for it.
        """
        penalty, multiplier, first = self.nodes.value, self.cuts.value, self.first_member
        for b in range(multiplier.shape[0]):
            slope: i32 = -2 * self.most_counted[b]
            for i in range(self.first_counted[b], self.first_counted[b + 1]):
                slope += 2 if self.last_use[self.counted[i]] == self.count else 0
            for i in range(first[b], first[b + 1]):
                slope -= self.excess[self.member[i]]
            rise: double = max(self.size * self.cuts.next(b, slope, cooling), -multiplier[b])
            multiplier[b] += rise
            for i in range(first[b], first[b + 1] if rise else 0):
                x = self.member[i]
                penalty[x] = max(penalty[x] - rise / 2, 0.0) if penalty[x] else 0.0

    def run(self, steps: i32, cooling: double, is_noisy: bint) -> None:
        """Take so many steps, each shorter than the last by the factor `cooling`."""
        with cython.nogil:
            for _ in range(steps):
                self.evaluate(self.size * is_noisy)
                self.is_optimal = not is_noisy and self.is_complementary()
                if self.is_optimal:
                    break
                if self.above.shape[0] > 1:
                    self.move_groups(cooling)
                self.move_nodes(cooling)
                self.move_cuts(cooling)
                self.size *= cooling

    def averages(self) -> tuple[Any, Any, Any, Any]:
        """The fields of `Averages`. This ends the ascent."""
        if self.is_optimal:
            self.forget()
            self.evaluate(0.0)
        values = np.asarray(self.uses) / self.count
        penalties = np.asarray(self.node_total) / self.count
        cuts = np.asarray(self.cut_total) / self.count
        self.nodes.value, self.cuts.value = penalties, cuts
        with cython.nogil:
            self.evaluate(0.0)
        return penalties, cuts, np.asarray(self.forest.tree)[: self.forest.n_tree], values
