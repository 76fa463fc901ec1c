"""Reads a folder of benchmark instances with their reference values, listed in values.csv."""

import csv
import math
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import squareform

import nx_lowdeg


@dataclass
class Row:
    path: Path
    nodes: int
    limit: str
    value: float | None
    status: str
    choco_seconds: float | None

    @property
    def family(self):
        return self.path.parent.name

    @property
    def name(self):
        return f"{self.family}/{self.path.stem}@{self.limit}"

    @property
    def is_sparse(self):
        return self.family in ("sndlib", "topozoo", "fhcp")

    @property
    def is_path(self):
        return not self.is_sparse and (self.limit == "2" or self.family == "andinst-path")

    def load(self):
        """The graph and its limits."""
        data = np.load(self.path)
        limits = data["limits"] if self.limit == "per-node" else int(self.limit)
        if "points" in data:
            return nx_lowdeg.Points(data["points"]), limits
        if "distances" in data:
            return squareform(data["distances"]), limits
        u, v = np.sort(data["edges"], axis=1).T
        return coo_array((data["weights"], (u, v)), shape=(self.nodes, self.nodes)), limits


def read_rows(folder):
    with open(Path(folder, "values.csv"), newline="") as file:
        return [
            Row(
                Path(folder, row["file"]),
                int(row["nodes"]),
                row["limit"],
                float(row["value"]) if row["value"] else None,
                row["status"],
                float(row["choco_seconds"].lstrip(">")) if row["choco_seconds"] else None,
            )
            for row in csv.DictReader(file)
        ]


def hamiltonian_rows(folder):
    """The graphs in fhcp, which values.csv does not list. Each has a path of unit edges."""
    sizes = {path: len(np.load(path)["limits"]) for path in Path(folder, "fhcp").glob("*.npz")}
    paths = sorted(sizes, key=sizes.get)
    return [Row(path, sizes[path], "per-node", sizes[path] - 1, "optimal", None) for path in paths]


@dataclass
class Outcome:
    seconds: float
    is_settled: bool
    weight: float | None = None
    excess: float | None = None  # over the reference, in per cent
    gap: float = 0.0


def run(instance, **options):
    """Solve a row. Fails on an invalid tree, or on a claim that the reference contradicts."""
    graph, limits = instance.load()
    started = time.perf_counter()
    try:
        result = nx_lowdeg.solve(graph, limits, no_edge=math.inf, **options)
    except nx_lowdeg.InfeasibleError:
        assert instance.status == "infeasible", f"{instance.name}: false refusal"
        return Outcome(time.perf_counter() - started, True)
    except nx_lowdeg.NoTreeFoundError:
        excess = None if instance.status == "infeasible" else math.inf
        return Outcome(time.perf_counter() - started, False, excess=excess)
    elapsed = time.perf_counter() - started
    weight, value = checked_weight(graph, limits, result.edges), instance.value
    slack = 5e-4 + 1e-9 * value  # the reference values are rounded to three decimals
    assert math.isclose(weight, result.weight), f"{instance.name}: wrong weight"
    if instance.status != "tour":
        assert result.best_bound <= value + slack, f"{instance.name}: bound above the reference"
    if instance.status == "optimal":
        assert weight >= value - slack, f"{instance.name}: lighter than the optimum"
    return Outcome(elapsed, result.is_optimal, weight, 100 * (weight / value - 1), result.gap)


def checked_weight(graph, limits, edges):
    """The weight of a spanning tree within the limits, worked out without the library."""
    (u, v), n = np.asarray(edges).T, len(edges) + 1
    assert n == (len(graph) if isinstance(graph, nx_lowdeg.Points) else graph.shape[0])
    assert connected_components(coo_array((np.ones(n - 1), (u, v)), shape=(n, n)))[0] == 1
    assert (np.bincount(np.append(u, v)) <= limits).all()
    if isinstance(graph, nx_lowdeg.Points):
        return np.linalg.norm(graph.coordinates[u] - graph.coordinates[v], axis=1).sum().item()
    if isinstance(graph, np.ndarray):
        return graph[u, v].sum().item()
    weights = dict(zip(zip(graph.row, graph.col), graph.data.tolist()))
    return float(sum(weights[min(pair), max(pair)] for pair in zip(u, v)))
