"""The default call on shapes that overload many nodes, beside the peers' plain spanning trees.

python benchmarks/cliffs.py [section ...]
"""

import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy.sparse import coo_array, issparse
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay
from scipy.spatial.distance import pdist, squareform

from nx_lowdeg import Points, solve

from harness import header, in_fresh_process, race, row, seconds, timed, verdict
from speed import uniform, weighted_graph


def with_ring(n, u, v, random):
    """These edges and a random ring, which makes sure of a tree, with uniform weights."""
    ring = random.permutation(n)
    u, v = np.append(u, ring), np.append(v, np.roll(ring, 1))
    pairs = np.sort((np.minimum(u, v) * n + np.maximum(u, v))[u != v])
    u, v = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], n)
    ends = u.astype(np.int32), v.astype(np.int32)
    return coo_array((random.random(len(u)), ends), shape=(n, n)).tocsr()


def sparse_random(n, random):
    return with_ring(n, *random.integers(n, size=(2, 4 * n)), random), 3


def scale_free(n, random):
    """Preferential attachment: each node joins four ends of earlier edges."""
    u = np.arange(4 * n) // 4
    pick = (random.random(4 * n) * 8 * u).astype(int)  # 2e is edge e's end u, and 2e + 1 its end v
    while (odd := pick % 2 == 1).any():
        pick[odd] = pick[pick[odd] // 2]
    return with_ring(n, u, u[pick // 2], random), 3


def hubs(n, random):
    return Points(random.random((n, 2))), np.where(np.arange(n) < n // 200, 205, 1)


def mixed_limits(n, random):
    return Points(random.random((n, 2))), random.integers(1, 5, n)


def gaussian(dimensions, n, random):
    return Points(random.normal(size=(n, dimensions))), 3


def profiles(n, random, loci=100):
    """Each is an earlier profile with a few loci changed."""
    alleles = np.zeros((n, loci), np.int8)
    for i in range(1, n):
        alleles[i] = alleles[random.integers(i)]
        changed = random.integers(loci, size=random.integers(1, 4))
        alleles[i, changed] = random.integers(1, 20, len(changed))
    return squareform(np.rint(loci * pdist(alleles, "hamming"))), 3


def node_weights(combine, n, random):
    a = random.random(n)
    weights = np.triu(combine.outer(a, a) * (1 + 0.01 * random.random((n, n))), 1)
    return weights + weights.T, 3


def small_components(n, random):
    u, v = (np.add.outer(np.arange(0, n, 20), end).ravel() for end in np.triu_indices(20, 1))
    ends = u.astype(np.int32), v.astype(np.int32)
    return coo_array((random.random(len(u)), ends), shape=(n, n)).tocsr(), 3


def plane(n, random):
    return Points(random.random((n, 2))), 3


def lattice(n, random):
    side = round(n ** (1 / 3))
    return Points(np.indices((side,) * 3, float).reshape(3, -1).T), 3


def unit_scale_free(n, random):
    return scale_free(n, random)[0].sign(), 4


def towns(n, count, spread, random):
    return random.random((count, 2))[np.arange(n) % count] + spread * random.normal(size=(n, 2))


def clustered_leaves(share, n, random):
    """Give this share of the points limit 10, and the rest limit 1. A tree needs a ninth."""
    limits = random.permutation(np.where(np.arange(n) < share * n, 10, 1))
    return Points(towns(n, 30, 0.02, random)), limits


def sparse_sums(n, random):
    graph, weight = sparse_random(n, random)[0].tocoo(), random.random(n)
    graph.data = weight[graph.row] + weight[graph.col]
    return graph.tocsr(), 3


def streets(xy):
    """The minimum spanning tree of the points, and half of the other Delaunay edges."""
    n, sides = len(xy), np.sort(Delaunay(xy).simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2))
    u, v = np.divmod(np.unique(sides.astype(np.int64) @ [n, 1]), n)
    lengths = np.hypot(*(xy[u] - xy[v]).T)
    tree = minimum_spanning_tree(coo_array((lengths, (u, v)), (n, n))).tocoo()
    kept = np.isin(u * n + v, np.sort([tree.row, tree.col], axis=0).T.astype(np.int64) @ [n, 1])
    kept |= np.random.default_rng(n).random(len(u)) < 0.5
    return coo_array((lengths[kept], (u[kept], v[kept])), (n, n)).tocsr()


def plain_streets(n, random):
    return streets(random.random((n, 2))), 3


def streets_of_leaves(n, random):
    return streets(random.random((n, 2))), np.where(random.random(n) < 0.7, 1, 6)


class Shape(NamedTuple):
    make: Callable
    nodes: int
    ratio: float  # the target for the default call's time, over the peer's
    gap: float  # the target for its proved gap, in per cent
    early: float = 40  # the target for that ratio under gap=0.01
    metric: str | None = None


RUNS = 3  # of each call, after one to warm up
SHAPES = {
    "sparse random graph": Shape(sparse_random, 200_000, 15, 0.01),
    "scale-free graph": Shape(scale_free, 200_000, 15, 0.01),
    "hubs of 205 ports, and leaves": Shape(hubs, 20_000, 50, 0.01),
    "points with limits from 1 to 4": Shape(mixed_limits, 100_000, 20, 0.01),
    "Gaussian points in 10 dimensions": Shape(partial(gaussian, 10), 20_000, 5, 0.01),
    "Gaussian points in 50 dimensions": Shape(partial(gaussian, 50), 5000, 5, 0.01),
    "Hamming distances of profiles": Shape(profiles, 3000, 1, 0.05),
    "sums of node weights": Shape(partial(node_weights, np.add), 1000, 10, 0.1),
    "products of node weights": Shape(partial(node_weights, np.multiply), 1000, 10, 0.1),
    "complete components of 20 nodes": Shape(small_components, 100_000, 10, 0),
    "uniform points in the plane": Shape(plane, 1_000_000, 1.3, 0.001),
    "a cubic lattice of points": Shape(lattice, 60**3, 25, 0),
    "scale-free, unit weights": Shape(unit_scale_free, 30_000, 120, 0, 120, "shortest_path"),
    "clusters, an eighth of limit 10": Shape(partial(clustered_leaves, 1 / 8), 50_000, 70, 0.035),
    "clusters, few spare ports": Shape(partial(clustered_leaves, 0.1115), 20_000, 300, 0.15, 90),
    "sparse graph, sums of node weights": Shape(sparse_sums, 30_000, 270, 0.07, 80),
    "streets, 70% leaves": Shape(streets_of_leaves, 30_000, 330, 0.014, 100, "shortest_path"),
    "streets": Shape(plain_streets, 200_000, 5, 0.001, metric="shortest_path"),
}
GROWN = {  # the smaller of two sizes
    "sparse random graph": 50_000,
    "scale-free graph": 50_000,
    "hubs of 205 ports, and leaves": 10_000,
    "points with limits from 1 to 4": 50_000,
    "complete components of 20 nodes": 50_000,
    "uniform points in the plane": 100_000,
}


def instance(name, n):
    return SHAPES[name].make(n, np.random.default_rng(n))


def plain_tree(graph):
    """The peer's name, and its call."""
    if isinstance(graph, Points):
        from quitefastmst import mst_euclid

        return "quitefastmst", partial(mst_euclid, graph.coordinates)
    return "SciPy", partial(minimum_spanning_tree, graph)


def race_with_gap(ours, peer, runs):
    """Also our proved gap, in per cent."""
    gaps = []
    return *race(lambda: gaps.append(ours().gap), peer, runs), 100 * gaps[0]


def calls():
    """Yield each shape's name, the shape, our call, and the peer's name and call."""
    for name, shape in SHAPES.items():
        graph, limits = instance(name, shape.nodes)
        yield name, shape, partial(solve, graph, limits, metric=shape.metric), *plain_tree(graph)


def ratios():
    header("input", "nodes", "time", "peer", "time", "ratio", "target", "proved gap", "target")
    for name, shape, ours, peer_name, peer in calls():
        a, b, found = race_with_gap(ours, peer, RUNS)
        speed = seconds(a), peer_name, seconds(b), f"{a / b:.3g}×", verdict(a / b, shape.ratio, "×")
        row(name, f"{shape.nodes:,}", *speed, f"{found:.2g}%", verdict(found, shape.gap, "%"))


def early():
    """Time the call with gap=0.01, and see when the default call reports its first tree."""
    header("input", "with gap=0.01", "ratio", "target", "proved gap", "first tree", "target")
    for name, shape, ours, _, peer in calls():
        a, b, found = race_with_gap(partial(ours, gap=0.01), peer, RUNS)
        reports = []
        elapsed, _ = timed(ours, progress=reports.append)
        first = 100 * next(each.elapsed for each in reports if each.weight is not None) / elapsed
        can_adopt = shape.metric or not issparse(ours.args[0])
        speed = seconds(a), f"{a / b:.3g}×", verdict(a / b, shape.early, "×")
        target = verdict(first, 25, "%") if can_adopt else ""
        row(name, *speed, f"{found:.2g}%", f"{first:.0f}%", target)


GROWTH = """
import json, sys, time
sys.path.insert(0, sys.argv[1])
from cliffs import instance, solve
def memory(field):
    return next(int(l.split()[1]) * 1024 for l in open("/proc/self/status") if l.startswith(field))
solve(*instance(sys.argv[2], 2000))
graph, limits = instance(sys.argv[2], int(sys.argv[3]))
import ctypes
ctypes.CDLL(None).malloc_trim(0)
with open("/proc/self/clear_refs", "w") as peak:
    peak.write("5")
before, started = memory("VmRSS"), time.perf_counter()
solve(graph, limits)
print(json.dumps([time.perf_counter() - started, memory("VmHWM") - before]))
"""


def growth():
    """Memory is the peak beyond the caller's own input."""
    header("input", "nodes", "time", "growth", "target", "memory", "growth", "target")
    for name, n in GROWN.items():
        small, large = (
            in_fresh_process(GROWTH, Path(__file__).parent, name, size) for size in (n, 10 * n)
        )
        slower, larger = np.divide(large, small)
        times = seconds(large[0]), f"{slower:.1f}×", verdict(slower, 15, "×")
        memory = f"{large[1] / 1e6:.0f} MB", f"{larger:.1f}×", verdict(larger, 11, "×")
        row(name, f"{n:,} to {10 * n:,}", *times, *memory)


def options():
    header("1,000,000 uniform points", "time", "plain", "ratio", "target", "proved gap", "target")
    graph = Points(uniform(1_000_000))
    ends = graph.coordinates[np.asarray(solve(graph, None).edges).T]
    longest = np.linalg.norm(ends[0] - ends[1], axis=1).max()
    for name, terms in (
        ("1,000 roots", {"roots": range(0, 1_000_000, 1000), "max_children": 2}),
        ("max_length 1.2× the longest edge", {"max_degree": 3, "max_length": 1.2 * longest}),
    ):
        a, b, gap = race_with_gap(partial(solve, graph, **terms), partial(solve, graph, 3), 2)
        speed = seconds(a), seconds(b), f"{a / b:.3g}×", verdict(a / b, 2, "×")
        row(name, *speed, f"{gap:.2g}%", verdict(gap, 0.01, "%"))


def designs():
    """Terms under which ports must come from afar, or many pairs are ruled out."""
    random, n = np.random.default_rng(0), 20_000
    xy, ports = random.random((n, 2)), hubs(n, random)[1]
    towns = random.random((15, 2))[np.arange(n) % 15] + 0.03 * random.normal(size=(n, 2))
    tight = random.permutation(np.where(np.arange(n) < 0.495 * n, 1, 3))
    banned = solve(Points(xy), 3).edges[::10]
    header("20,000 points", "time", "proved gap")
    for name, points, limits, terms in (
        ("100 hubs and their leaves, in 15 clusters", towns, ports, {}),
        ("100 hubs and their leaves, from 4 roots", xy, ports, {"roots": range(4)}),
        ("limit 1 in the west, and 4 in the east", xy, np.where(xy[:, 0] < 0.2, 1, 4), {}),
        ("limits 1 and 3, with 200 ports to spare", xy, tight, {}),
        ("limit 3, with a tenth of the best tree forbidden", xy, 3, {"forbidden": banned}),
    ):
        elapsed, result = timed(solve, Points(points), limits, **terms)
        row(name, seconds(elapsed), f"{100 * result.gap:.2g}%")


def proofs():
    header("input", "exact", "proved", "beside", "time", "ratio", "target")
    graph = Points(uniform(100_000))
    exact = partial(solve, graph, 3, method="exact")
    a, b = race(exact, partial(solve, graph, 3), 3)
    cells = "auto", seconds(b), f"{a / b:.3g}×", verdict(a / b, 60, "×")
    row("100,000 uniform points", seconds(a), exact().is_optimal, *cells)
    for name, x in (("evenly spaced", np.arange(60.0)), ("random", uniform(60)[:, 0])):
        for limit in (2, 3):
            line = Points(np.outer(x, [1, 2]))
            elapsed, result = timed(solve, line, limit, method="exact", maximize=True)
            case = f"60 {name} points on a line, maximize, limit {limit}"
            row(case, seconds(elapsed), result.is_optimal, "", "", "", verdict(elapsed, 1, " s"))


def small():
    header("input", "median time", "peer", "median time", "ratio", "target")
    pairs = np.triu_indices(20, 1)
    graphs = [weighted_graph(20, *pairs, w) for w in np.random.default_rng(0).random((300, 190))]
    calls = partial(nx.bounded_degree_spanning_tree, max_degree=3), nx.minimum_spanning_tree

    def once(call, graph):
        started = time.perf_counter()
        call(graph)
        return time.perf_counter() - started

    times = [[once(call, graph) for call in calls] for graph in graphs]
    a, b = map(statistics.median, zip(*times))
    cells = seconds(a), "networkx", seconds(b), f"{a / b:.3g}×", verdict(a / b, 3, "×")
    row("300 complete graphs of 20 nodes", *cells)


if __name__ == "__main__":
    parts = ratios, early, growth, options, designs, proofs, small
    sections = {section.__name__: section for section in parts}
    for name in sys.argv[1:] or sections:
        sections[name]()
