"""The default call at limit 2, beside LKH and networkx's travelling-salesman path.

python benchmarks/paths.py FOLDER

The sample is the first and last such row of each family, up to 1,002 nodes. Each peer gets its
input ready made. LKH makes one run, on a tour through an extra node that costs nothing.
"""

import itertools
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


def main(folder):
    families = {}
    for instance in read_rows(folder):
        if instance.is_path and instance.nodes <= 1002:
            families.setdefault(instance.family, []).append(instance)
    sample = {i.name: i for rows in families.values() for i in (rows[0], rows[-1])}
    run(max(sample.values(), key=lambda i: (i.nodes <= 200, i.nodes)))  # imports are not timed
    header("row", "nodes", "our time", "LKH's weight", "time", "networkx's weight", "time")
    for name, instance in sample.items():
        graph, limits = instance.load()
        matrix = graph if isinstance(graph, np.ndarray) else squareform(pdist(graph.coordinates))
        ours, cells = run(instance), []
        for time, weight in (lkh(matrix, np.broadcast_to(limits, len(matrix))), networkx(matrix)):
            cells += [f"{100 * (weight / ours.weight - 1):+.2f}%", f"{time / ours.seconds:.2f}×"]
        row(name, instance.nodes, seconds(ours.seconds), *cells)


if __name__ == "__main__":
    main(sys.argv[1])
