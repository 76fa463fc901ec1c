"""The default call at limit 2, beside LKH and networkx's travelling-salesman path.

python benchmarks/paths.py FOLDER

It takes every such row up to 500 nodes. Each peer gets its input ready made. LKH makes one run,
on a tour through an extra node. Weights and times are relative to ours.
"""

import itertools
import statistics
import sys

import elkai
import networkx as nx
import numpy as np
from scipy.spatial.distance import pdist, squareform

from harness import header, row, seconds, timed
from instances import read_rows, run


def length(matrix, path):
    return sum(matrix[u, v] for u, v in itertools.pairwise(path))


def lkh(matrix, limits):
    n = len(matrix)
    padded = np.pad(np.rint(matrix * (1 if matrix.dtype.kind in "iu" else 10)).astype(int), (0, 1))
    padded[n, :n] = padded[:n, n] = np.where(limits == 1, 0, padded.max())  # leaves are the ends
    time, tour = timed(elkai.DistanceMatrix(padded.tolist()).solve_tsp, runs=1)
    at = tour.index(n)
    return time, length(matrix, tour[at + 1 : -1] + tour[:at])


def networkx(matrix):
    """It knows no limits, so it may choose any ends. On non-metric input it may revisit nodes."""
    graph = nx.Graph()
    graph.add_weighted_edges_from(
        (u, v, float(matrix[u, v])) for u, v in itertools.combinations(range(len(matrix)), 2)
    )
    time, walk = timed(nx.approximation.traveling_salesman_problem, graph, cycle=False)
    return time, length(matrix, dict.fromkeys(walk))


def compare(instance):
    """Our time, then each peer's weight and time over ours."""
    graph, limits = instance.load()
    matrix = graph if isinstance(graph, np.ndarray) else squareform(pdist(graph.coordinates))
    ours = run(instance)
    peers = lkh(matrix, np.broadcast_to(limits, len(matrix))), networkx(matrix)
    ratios = [(100 * (weight / ours.weight - 1), time / ours.seconds) for time, weight in peers]
    return ours.seconds, *ratios[0], *ratios[1]


def main(folder):
    instances = [i for i in read_rows(folder) if i.is_path and i.nodes <= 500]
    compare(instances[0])  # imports are not timed
    columns = "mean weight", "median time"
    header(
        "nodes",
        "rows",
        "our median time",
        *(f"{peer}: {column}" for peer in ("LKH", "networkx") for column in columns),
        "networkx is as light",
        "networkx is faster",
    )
    for low, high in ((0, 30), (31, 70), (71, 200), (201, 500)):
        found = [compare(i) for i in instances if low <= i.nodes <= high]
        ours, lkh_weight, lkh_time, nx_weight, nx_time = np.transpose(found)
        row(
            f"up to {high:,}",
            len(found),
            seconds(statistics.median(ours)),
            f"{lkh_weight.mean():+.2f}%",
            f"{statistics.median(lkh_time):.2f}×",
            f"{nx_weight.mean():+.0f}%",
            f"{statistics.median(nx_time):.1f}×",
            (nx_weight <= 0).sum(),
            (nx_time < 1).sum(),
        )


if __name__ == "__main__":
    main(sys.argv[1])
