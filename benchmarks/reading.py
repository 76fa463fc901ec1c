"""What it costs to take data as people hold it, beside the same data in its plainest form.

python benchmarks/reading.py [edges] [places] [checks] [small]
"""

import sys
import timeit

import networkx as nx
import numpy as np
import scipy.sparse as sp
from scipy.spatial.distance import pdist, squareform

import nx_lowdeg
from nx_lowdeg.inputs.diagnostics.zeros import doubtful_zero
from nx_lowdeg.inputs.request import read
from nx_lowdeg.model.options import Options

from harness import header, race, row, seconds, verdict

LIMIT = 4
COLUMNS = ("input", "time", "plain form", "ratio", "target")


def compare(name, given, plain, target, runs=3):
    ours, peer = race(given, plain, runs)
    row(name, seconds(ours), seconds(peer), f"{ours / peer:.2f}", verdict(ours / peer, target, "×"))


def random_edges(n, m):
    """Distinct pairs in random order and direction, so that no look-up of a label is cached."""
    random = np.random.default_rng(0)
    u, v = np.divmod(np.unique(random.integers(0, n * n, int(2.1 * m))), n)
    chosen = random.permutation(np.flatnonzero(u < v))[:m]
    flip = random.random(m) < 0.5
    u, v = u[chosen], v[chosen]
    return np.where(flip, v, u), np.where(flip, u, v), random.random(m)


def edges(n=500_000, m=5_000_000):
    """Without a limit, so that no search hides the cost of reading."""
    import pandas as pd
    import polars as pl

    u, v, weight = random_edges(n, m)
    half = sp.csr_array((weight, (u, v)), shape=(n, n))
    matrix, names = half + half.T, np.array([f"site-{x}" for x in range(n)], object)
    table = pd.DataFrame({"source": names[u], "target": names[v], "weight": weight})
    forms = {
        "pandas": lambda: table,
        "pandas, Python strings": lambda: table.astype({"source": object, "target": object}),
        "polars": lambda: pl.from_pandas(table),
    }
    header(*COLUMNS)
    for name, make in forms.items():
        compare(
            f"{m:,} edges with text labels, {name}",
            lambda frame=make(): nx_lowdeg.solve(frame, None).tree,  # noqa: B008
            lambda: nx_lowdeg.solve(matrix, None).tree,
            3,
            runs=1,
        )


def places(n=1_000_000):
    import geopandas

    array = np.random.default_rng(0).random((n, 2)) * 60
    shapes = geopandas.points_from_xy(array[:, 1], array[:, 0])
    names = {"name": [f"site-{x}" for x in range(n)]}
    header(*COLUMNS)
    for name, columns, crs, metric in (
        ("on the globe", None, 4326, "haversine"),
        ("projected, with names", names, 3857, "euclidean"),
    ):
        sites = geopandas.GeoDataFrame(columns, geometry=shapes.copy(), crs=crs)
        compare(
            f"GeoDataFrame of {n:,} points, {name}",
            lambda sites=sites: nx_lowdeg.solve(sites, LIMIT),
            lambda metric=metric: nx_lowdeg.solve(nx_lowdeg.Points(array, metric), LIMIT),
            1.5,
        )


def checks(n=4000):
    """Only a matrix that has zeros is searched for doubtful ones."""
    points = np.random.default_rng(0).random((n, 2))
    points[: n // 20] = points[-n // 20 :]
    matrix = squareform(pdist(points))
    header("check", "time", "whole call", "share", "target")
    check, call = race(lambda: doubtful_zero(matrix), lambda: nx_lowdeg.solve(matrix, 3), 3)
    share = 100 * check / call
    name = f"Zeros of a {n:,} × {n:,} matrix with repeated points"
    row(name, seconds(check), seconds(call), f"{share:.1f}%", verdict(share, 5, "%"))


def small(n=20):
    graph = nx.from_numpy_array(squareform(pdist(np.random.default_rng(0).random((n, 2)))))
    options = Options(max_degree=3)
    taken = min(timeit.repeat(lambda: read(graph, options), number=200, repeat=25)) / 200
    header("input", "reading", "target")
    row(f"Complete networkx graph of {n} nodes", seconds(taken), verdict(taken * 1000, 0.2, " ms"))


if __name__ == "__main__":
    for part in (edges, places, checks, small):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
