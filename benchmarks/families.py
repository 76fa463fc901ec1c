"""Families of inputs that stress different parts of the search, at sizes that take seconds.

python benchmarks/families.py RECORD.json [pattern]

The first run writes the record. Later runs, of a changed search, are compared with it.
"""

import json
import re
import sys
from pathlib import Path

import numpy as np
from scipy.sparse import coo_array
from scipy.spatial import Delaunay

from nx_lowdeg import Points, solve

from cliffs import SHAPES, towns
from harness import header, row, seconds, timed


def grid(side, random):
    node = np.arange(side * side).reshape(side, side)
    u, v = np.append(node[:-1], node[:, :-1]), np.append(node[1:], node[:, 1:])
    return coo_array((random.random(len(u)), (u, v)), shape=(node.size,) * 2)


def delaunay(xy):
    corners = Delaunay(xy).simplices
    sides = np.column_stack([corners.ravel(), np.roll(corners, 1, axis=1).ravel()])
    u, v = np.unique(np.sort(sides), axis=0).T
    return coo_array((np.linalg.norm(xy[u] - xy[v], axis=1), (u, v)), shape=(len(xy),) * 2)


def symmetric(weights):
    return np.triu(weights, 1) + np.triu(weights, 1).T


def huge_for_no_edge(n, huge, random):
    """Six edges a node, and a path through all. Every other pair has a huge weight."""
    is_edge = random.random((n, n)) < 6 / n
    is_edge[np.arange(n - 1), np.arange(1, n)] = True
    return symmetric(np.where(is_edge, random.integers(1, 1000, (n, n)), huge))


def limits_of(n, ends=(), forks=0.0, random=None):
    limits = np.where(random.random(n) < forks, 3, 2) if forks else np.full(n, 2)
    limits[list(ends)] = 1
    return limits


def call(graph, limits=2, **options):
    return {"G": graph, "max_degree": limits, **options}


def shape(name, n):
    return lambda random: call(*SHAPES[name].make(n, random), metric=SHAPES[name].metric)


def west_and_east(random, n=5000):
    xy = random.random((n, 2))
    return call(Points(xy), np.where(xy[:, 0] < 0.2, 1, 4))


def points(n, random):
    return Points(random.random((n, 2)))


HUBS = np.where(np.arange(6000) < 30, 205, 1)
TREES = {
    "sparse": shape("sparse random graph", 30_000),
    "scale-free": shape("scale-free graph", 30_000),
    "hubs": shape("hubs of 205 ports, and leaves", 6000),
    "hubs in towns": lambda r: call(Points(towns(6000, 15, 0.03, r)), HUBS),
    "hubs from roots": lambda r: call(points(6000, r), HUBS, roots=range(4)),
    "west and east": west_and_east,
    "few spare ports": lambda r: call(points(3000, r), np.where(np.arange(3000) < 1485, 1, 3)),
    "limits 1 to 4": shape("points with limits from 1 to 4", 20_000),
    "limits 1 to 4, small": shape("points with limits from 1 to 4", 1000),
    "10 dimensions": shape("Gaussian points in 10 dimensions", 5000),
    "Hamming": shape("Hamming distances of profiles", 1500),
    "sums": shape("sums of node weights", 600),
    "products": shape("products of node weights", 600),
    "components": shape("complete components of 20 nodes", 20_000),
    "plane": shape("uniform points in the plane", 200_000),
    "lattice": shape("a cubic lattice of points", 25**3),
    "unit weights": shape("scale-free, unit weights", 10_000),
    "leaves in clusters": shape("clusters, an eighth of limit 10", 10_000),
    "sparse sums": shape("sparse graph, sums of node weights", 5000),
    "leaves on streets": shape("streets, 70% leaves", 6000),
    "heaviest tree": lambda r: call(points(500, r), 3, maximize=True),
}
PATHS = {
    "path 150": lambda r: call(points(150, r)),
    "path 400": lambda r: call(points(400, r)),
    "path 2,000": lambda r: call(points(2000, r)),
    "path 15,000": lambda r: call(points(15_000, r)),
    "clusters": lambda r: call(Points(towns(2000, 40, 0.002, r))),
    "grid": lambda r: call(grid(60, r)),
    "Delaunay": lambda r: call(delaunay(r.random((3000, 2)))),
    "forks": lambda r: call(points(3000, r), limits_of(3000, forks=0.03, random=r)),
    "strings": lambda r: call(
        points(1000, r), None, roots=range(10), max_children=[4] * 10 + [1] * 990
    ),
    "repeats": lambda r: call(Points(r.random((100, 2)).repeat(10, axis=0))),
}
AWKWARD_PATHS = {
    "two towns, ends in one": lambda r: call(
        Points(towns(600, 2, 0.003, r)), limits_of(600, [0, 2])
    ),
    "two wide towns, ends in one": lambda r: call(
        Points(towns(1000, 2, 0.015, r)), limits_of(1000, [0, 2])
    ),
    "five towns": lambda r: call(Points(towns(1500, 5, 0.0005, r))),
    "five towns, ends in one": lambda r: call(
        Points(towns(1500, 5, 0.0005, r)), limits_of(1500, [0, 5])
    ),
    "towns with forks": lambda r: call(
        Points(towns(1000, 6, 0.001, r)), limits_of(1000, forks=0.005, random=r)
    ),
    "repeats with roots": lambda r: call(
        Points(r.random((25, 2)).repeat(24, axis=0)), roots=[0, 100, 200]
    ),
    "1e9 for no edge": lambda r: call(huge_for_no_edge(250, 1e9, r)),
    "1e15 for no edge": lambda r: call(huge_for_no_edge(1200, 1e15, r)),
    "lognormal weights": lambda r: call(symmetric(r.lognormal(0, 4, (500, 500)))),
    "Pareto weights": lambda r: call(symmetric(r.pareto(0.5, (500, 500)))),
    "heavy node weights": lambda r: call(
        symmetric(np.outer(a := r.lognormal(0, 2, 400), a) * (1 + r.random((400, 400))))
    ),
    "Cauchy points": lambda r: call(Points(r.standard_cauchy((1500, 2)))),
    "lognormal points": lambda r: call(Points(r.lognormal(0, 3, (800, 2)))),
    "Pareto points": lambda r: call(Points(r.pareto(0.5, (1000, 2)))),
    "log-uniform weights": lambda r: call(symmetric(10 ** r.uniform(0, 30, (300, 300)))),
    "heavy-tailed grid": lambda r: call(grid(30, r).power(-2)),
    "towns of all sizes": lambda r: call(
        Points(
            r.random((8, 2))[(k := r.integers(8, size=1200))]
            + 0.3 ** (2 + k[:, None]) * r.normal(size=(1200, 2))
        )
    ),
    "towns with roots": lambda r: call(Points(towns(900, 4, 0.002, r)), roots=[0, 4, 1]),
    "longest, Euclidean": lambda r: call(points(300, r), maximize=True),
    "longest, Manhattan": lambda r: call(Points(r.random((300, 2)), "manhattan"), maximize=True),
    "longest, Chebyshev": lambda r: call(Points(r.random((1000, 3)), "chebyshev"), maximize=True),
    "longest, Gaussian": lambda r: call(Points(r.normal(size=(600, 2))), maximize=True),
}
FAMILIES = TREES | PATHS | AWKWARD_PATHS


def measure(name):
    """Return the least time of three runs, and the proved gap in per cent."""
    arguments = FAMILIES[name](np.random.default_rng(0))
    runs = [timed(solve, **arguments) for _ in range(3)]
    return min(time for time, _ in runs), 100 * runs[0][1].gap


def main(path, pattern=""):
    path, found = Path(path), {}
    record = json.loads(path.read_text()) if path.exists() else {}
    header("family", "time", "proved gap", "time over the record's", "the record's gap")
    for name in filter(re.compile(pattern).search, FAMILIES):
        found[name] = time, gap = measure(name)
        before = record.get(name)
        compared = (f"{time / before[0]:.2f}×", f"{before[1]:.2g}%") if before else ("", "")
        row(name, seconds(time), f"{gap:.2g}%", *compared)
    path.write_text(json.dumps(found | record, indent=1))


if __name__ == "__main__":
    main(*sys.argv[1:])
