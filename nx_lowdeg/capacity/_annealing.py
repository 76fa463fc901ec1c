# mypy: disable-error-code="valid-type, untyped-decorator"
"""The loop of `annealing`: ruin, recreate, and accept or undo."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import bint, double, int as i32, longlong as i64

from ._branches import Branches
from ._insertion import Inserter

INF = cython.declare(double, np.inf)


@cython.final
@cython.cclass
class Annealer:
    forest: Branches
    inserter: Inserter
    n: i32
    tops: i32[::1]  # of the fragments that wait to be inserted
    keys: double[::1]
    n_tops: i32
    piece: i32[::1]
    ruined: i32[::1]  # the gates of the branches that this ruin has cut into
    cursor: i32
    suspects: i32[::1]  # nodes at which something was overloaded when they last changed
    is_suspect: cython.uchar[::1]
    n_suspects: i32
    best_parent: i32[::1]
    best_cost: double[::1]
    changed: i32[::1]  # the nodes that may differ from the best forest
    is_changed: cython.uchar[::1]
    n_changed: i32
    above_best: double
    best_violation: double
    scale: double[::1]
    distance: double[::1]
    thresholds: double[::1]
    cluster_steps: i32  # in a thousand steps
    cluster_scale: double
    clusters: i32
    removed: i32
    longest: i32
    rise: double
    fall: double
    mean_demand: double
    least_penalty: double

    def __init__(self, network: Any, candidates: Any, parameters: Any, random: Any) -> None:
        self.n = n = len(network.limits)
        loads = network.loads
        self.forest = Branches(network.limits, loads.demand, loads.capacity, network.roots)
        self.inserter = Inserter(self.forest, candidates, parameters, int(random.integers(1 << 30)))
        self.tops, self.piece, self.ruined, self.suspects, self.changed = np.empty((5, n), np.int32)
        self.is_suspect, self.is_changed = np.zeros((2, n), np.uint8)
        self.keys, self.best_cost = np.zeros((2, n))
        self.best_parent = np.full(n, -1, np.int32)
        self.n_tops, self.n_suspects, self.n_changed, self.cursor = 0, 0, 0, 0
        self.above_best, self.best_violation = 0.0, INF
        self.scale, self.distance = candidates.scale, candidates.distance
        # They are rounded, since the last digit of a logarithm differs between machines.
        self.thresholds = np.round(-np.log((np.arange(1024) + 0.5) / 1024), 4)
        self.removed, self.longest = parameters.removed, parameters.longest
        self.cluster_steps = round(1000 * parameters.cluster_steps * candidates.clustering)
        self.cluster_scale = parameters.cluster_heat * candidates.long_scale
        self.clusters = parameters.clusters
        self.rise, self.fall = parameters.rise, parameters.fall
        self.mean_demand = max(loads.demand.sum() / max(np.count_nonzero(loads.demand), 1), 1)
        self.least_penalty = parameters.least_penalty * candidates.scale.mean()
        self.inserter.degree_penalty = 10 * (candidates.scale.mean() + np.ptp(candidates.distance))
        self.inserter.load_penalty = self.inserter.degree_penalty / self.mean_demand

    def start_from(self, links: Any) -> None:
        """Take this forest, whose links lead from nodes to their parents, with parents first."""
        node: i32[::1] = links.u
        parent: i32[::1] = links.v
        cost: double[::1] = links.weight
        for x in range(self.n):
            if self.forest.parent[x] >= 0:
                self.forest.cut(x)
        for i in range(node.shape[0]):
            self.forest.hang(node[i], parent[i], cost[i])
        self.accept()

    @cython.cfunc
    @cython.nogil
    def detach(self, x: i32) -> cython.void:
        if self.forest.parent[x] >= 0 and not self.inserter.is_required(x):
            self.forest.cut(x)
            self.tops[self.n_tops] = x
            self.n_tops += 1

    @cython.cfunc
    @cython.nogil
    def remove_piece(self, first: i32, size: i32) -> cython.void:
        """Cut all links at so many connected nodes. With none, cut only the link above `first`."""
        self.piece[0], count = first, 1
        if not size:
            self.detach(first)
        for _ in range(size):
            if not count:
                break
            i = self.inserter.draw(count)
            x, count = self.piece[i], count - 1
            self.piece[i] = self.piece[count]
            above, child = self.forest.parent[x], self.forest.first_child[x]
            self.detach(x)
            is_root: bint = above < 0 or (
                self.forest.parent[above] < 0 and self.forest.gate[above] >= 0
            )
            if self.forest.parent[x] < 0 and not is_root:
                self.piece[count], count = above, count + 1
            while child >= 0:
                after = self.forest.sibling[child]
                self.detach(child)
                if self.forest.parent[child] < 0:
                    self.piece[count], count = child, count + 1
                child = after

    @cython.cfunc
    @cython.nogil
    def ruin(self, seed: i32) -> cython.void:
        """Take a piece out of each of the branches nearest to the seed, until enough is gone."""
        first = self.inserter.start[seed]
        left, n_ruined = 2 + self.inserter.draw(2 * self.removed - 2), 0
        longest = 1 + self.inserter.draw(self.longest)
        self.n_tops = 0
        for j in range(first - 1, self.inserter.start[seed + 1]):
            x = seed if j < first else self.inserter.near[j]
            gate = self.forest.gate[x]
            for i in range(n_ruined):
                gate = -1 if self.ruined[i] == gate else gate
            if gate >= 0:
                self.ruined[n_ruined], n_ruined = gate, n_ruined + 1
                size = self.inserter.draw(min(longest, left) + 1)
                self.remove_piece(x, size)
                left -= max(size, 1)
                if left <= 0:
                    break

    @cython.cfunc
    @cython.nogil
    def cut_cluster(self, x: i32) -> cython.void:
        """Cut the long link or feeder that serves the cluster of x, or split it, or do both."""
        inner, count = -1, 0  # `inner` is a random node on the way from x to that link.
        while self.forest.parent[x] >= 0 and self.forest.gate[x] != x:
            if self.forest.cost[x] > self.inserter.radius[x]:
                break
            count += 1
            if not self.inserter.draw(count):
                inner = x
            x = self.forest.parent[x]
        self.forest.work += count
        way = self.inserter.draw(5)  # 0 only splits, 1 does both, and the others only cut.
        if way <= 1 and inner >= 0:
            self.detach(inner)
        if way >= 1 or inner < 0:
            self.detach(x)

    @cython.cfunc
    @cython.nogil
    def ruin_clusters(self, seed: i32) -> cython.void:
        """Cut off the seed's cluster, and those on a random walk along long candidate links."""
        self.n_tops, x = 0, seed
        self.cut_cluster(x)
        for _ in range(self.inserter.draw(self.clusters)):
            last = self.inserter.start[x + 1]
            first = last
            while first > self.inserter.start[x]:
                if self.inserter.near_cost[first - 1] <= self.inserter.radius[x]:
                    break
                first -= 1
            if first < last:
                x = self.inserter.near[first + self.inserter.draw(last - first)]
                self.cut_cluster(x)

    @cython.cfunc
    @cython.nogil
    def sort_tops(self) -> cython.void:
        """At random, by falling demand, from far to near or the reverse. Often subtrees lead."""
        rule = self.inserter.draw(11)
        leads: bint = self.inserter.draw(4) > 0
        for i in range(self.n_tops):
            x = self.tops[i]
            key: double = self.inserter.draw(1 << 20) / 2097152.0
            if rule >= 8:
                key = self.distance[x] if rule == 10 else -self.distance[x]
            elif rule >= 4:
                key -= self.forest.demand[x]
            if leads and self.forest.first_child[x] >= 0:
                key = -1e300 * (1.0 + self.inserter.draw(1024))
            j = i
            while j and self.keys[j - 1] > key:
                self.tops[j], self.keys[j] = self.tops[j - 1], self.keys[j - 1]
                j -= 1
            self.tops[j], self.keys[j] = x, key

    @cython.cfunc
    @cython.nogil
    def recreate(self) -> bint:
        """A fragment that has nowhere to go waits for the others. False if that does not help."""
        while self.n_tops:
            waiting = 0
            for i in range(self.n_tops):
                if not self.inserter.insert(self.tops[i]):
                    self.tops[waiting], waiting = self.tops[i], waiting + 1
            if waiting == self.n_tops:
                return False
            self.n_tops = waiting
        return True

    @cython.cfunc
    @cython.nogil
    def is_overloaded(self, x: i32) -> bint:
        if self.forest.parent[x] < 0:
            return False
        gate = self.forest.gate[x]
        root = self.forest.parent[gate]
        if self.forest.residual[x] < 0 or self.forest.residual[self.forest.parent[x]] < 0:
            return True
        return (
            self.forest.load[gate] > self.forest.capacity[gate]
            or self.forest.load[root] > self.forest.capacity[root]
        )

    @cython.cfunc
    @cython.nogil
    def accept(self) -> cython.void:
        violation: double = self.forest.excess + self.forest.overload / self.mean_demand
        for i in range(self.forest.n_touched):
            x = self.forest.touched[i]
            if not self.is_changed[x]:
                self.changed[self.n_changed], self.is_changed[x] = x, 1
                self.n_changed += 1
            if violation and not self.is_suspect[x] and self.is_overloaded(x):
                self.suspects[self.n_suspects], self.is_suspect[x] = x, 1
                self.n_suspects += 1
        self.above_best += self.forest.change
        self.forest.commit()
        is_lighter: bint = self.above_best < -1e-9 * self.least_penalty
        if violation < self.best_violation or (violation == self.best_violation and is_lighter):
            for i in range(self.n_changed):
                x = self.changed[i]
                self.best_parent[x], self.best_cost[x] = self.forest.parent[x], self.forest.cost[x]
                self.is_changed[x] = 0
            self.n_changed, self.above_best, self.best_violation = 0, 0.0, violation

    @cython.cfunc
    @cython.nogil
    def next_seed(self) -> i32:
        """As often as not, a node where something is overloaded. The others go round in turn."""
        while self.n_suspects and self.inserter.draw(2):
            i = self.inserter.draw(self.n_suspects)
            x = self.suspects[i]
            if self.is_overloaded(x):
                return x
            self.n_suspects -= 1
            self.suspects[i], self.is_suspect[x] = self.suspects[self.n_suspects], 0
        self.cursor = (self.cursor + 1 + self.inserter.draw(32)) % self.n
        return self.cursor

    @cython.cfunc
    @cython.nogil
    def adapted(self, penalty: double, is_violated: bint, least: double) -> double:
        if is_violated:
            return min(penalty * self.rise, 1e12 * least)
        return max(penalty / self.fall, least)

    @cython.cfunc
    @cython.nogil
    def step(self, temperature: double) -> cython.void:
        seed, excess, overload = self.next_seed(), self.forest.excess, self.forest.overload
        self.forest.work += 40
        if self.forest.parent[seed] < 0:
            return
        scale: double = self.scale[seed]
        if self.cluster_steps and self.inserter.draw(1000) < self.cluster_steps:
            self.ruin_clusters(seed)
            # These steps cool faster, so that they do no harm inside clusters at the end.
            scale += self.cluster_scale * temperature
        else:
            self.ruin(seed)
        self.sort_tops()
        is_whole = self.recreate()
        for_degree, for_load = self.inserter.degree_penalty, self.inserter.load_penalty
        change = self.forest.change + for_degree * (self.forest.excess - excess)
        change += for_load * (self.forest.overload - overload)
        threshold = temperature * scale * self.thresholds[self.inserter.draw(1024)]
        if is_whole and change < threshold:
            self.accept()
        else:
            self.forest.undo()
        least = self.least_penalty
        self.inserter.degree_penalty = self.adapted(for_degree, self.forest.excess > 0, least)
        least /= self.mean_demand
        self.inserter.load_penalty = self.adapted(for_load, self.forest.overload > 0, least)

    def run(self, work: i64, temperature: double, forests: Any) -> None:
        """Take steps for so much work, and fill the rows of `forests` at even intervals."""
        parent: i32[:, ::1] = forests.parent
        cost: double[:, ::1] = forests.cost
        gate: i32[:, ::1] = forests.gate
        with cython.nogil:
            for row in range(max(parent.shape[0], 1)):
                end: i64 = self.forest.work + work // max(parent.shape[0], 1)
                while self.forest.work < end:
                    self.step(temperature)
                for x in range(self.n if parent.shape[0] else 0):
                    parent[row, x], gate[row, x] = self.forest.parent[x], self.forest.gate[x]
                    cost[row, x] = self.forest.cost[x]

    def best(self) -> tuple[Any, Any]:
        """Each node's parent, or -1, and the cost of that link."""
        return np.array(self.best_parent), np.array(self.best_cost)
