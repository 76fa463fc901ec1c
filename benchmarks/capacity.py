"""Trees with a capacity: published instances, planted trees, bounds, PyVRP, scale and proofs.

python benchmarks/capacity.py FOLDER [section ...]
"""

import csv
import statistics
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from time import process_time
from unittest.mock import patch

import networkx as nx
import numpy as np
from scipy.spatial import Delaunay, KDTree
from scipy.spatial.distance import pdist, squareform

from nx_lowdeg import NoTreeFoundError, Points, solve
from nx_lowdeg.capacity import lanes

import planted
from harness import header, in_fresh_process, race, row, seconds, timed, verdict


@dataclass
class Instance:
    path: Path
    capacity: int
    value: float | None
    status: str = "unknown"

    def solve(self, **options):
        """The time and the result, which is rechecked without the library."""
        data = np.load(self.path)
        roots, demand = data["roots"], data.get("demand")
        table = squareform(pdist(data["points"]) if demand is None else data["distances"])
        graph = Points(data["points"]) if demand is None else table
        if demand is not None:
            options |= {"demand": demand, "no_edge": np.inf}
        time, result = timed(solve, graph, roots=roots, capacity=self.capacity, **options)
        tree = nx.empty_graph(len(table))
        tree.add_edges_from(result.edges.tolist())
        assert nx.is_forest(tree)
        assert all(len(part & set(roots)) == 1 for part in nx.connected_components(tree))
        assert np.isclose(sum(table[edge] for edge in tree.edges), result.weight)
        tree.remove_nodes_from(roots)
        for branch in map(list, nx.connected_components(tree)):
            assert (len(branch) if demand is None else demand[branch].sum()) <= self.capacity
        assert self.value is None or result.best_bound <= self.value + 0.01
        return time, result


def read_rows(folder):
    with open(folder / "values.csv", newline="") as file:
        return [
            Instance(
                folder / f"{x['name']}.npz", int(x["capacity"]), float(x["value"]), x["status"]
            )
            for x in csv.DictReader(file)
        ]


def published(folder):
    """The default call. Excess is over the optimum or the best known value."""
    rows = read_rows(folder)
    rows[-8].solve()  # imports are not timed
    families = {
        "tc, te and cm50": (("tc", "te", "cm50"), 0.05, 2.5, 3),
        "cm100 and cm200": (("cm100", "cm200"), 2, None, 15),
        "wind farms": (tuple(x.path.stem for x in rows if x.path.stem.isalpha()), 0, 3, 3),
    }
    families["wind farms"] = ((*families["wind farms"][0], "borkum"), 0, 3, 3)
    header("instances", "rows", "mean excess", "target", "worst", "mean gap", "target", "slowest")
    for name, (prefixes, excess_target, gap_target, time_target) in families.items():
        chosen = [x for x in rows if x.path.stem.startswith(prefixes)]
        times, results = zip(*(x.solve() for x in chosen))
        excess = [100 * (result.weight / x.value - 1) for x, result in zip(chosen, results)]
        mean, gap = statistics.mean(excess), 100 * statistics.mean(x.gap for x in results)
        row(
            name,
            len(chosen),
            f"{mean:+.3f}%",
            verdict(mean, excess_target, "%"),
            f"{max(excess):+.3f}%",
            f"{gap:.2f}%",
            verdict(gap, gap_target, "%") if gap_target else "",
            f"{seconds(max(times))} ({verdict(max(times), time_target, ' s')})",
        )


def proofs(folder):
    header("instance", "capacity", "time", "weight", "proved")
    for path in sorted(folder.glob("t?40-*.npz")):
        for capacity in (3, 5, 10):
            time, result = Instance(path, capacity, None).solve(method="exact", time_limit=60)
            row(path.stem, capacity, seconds(time), result.weight, result.is_optimal)


def check_loads(result, terms):
    """Recheck a tree's loads without the library."""
    roots = np.ravel(terms["roots"]).tolist()
    tree = nx.empty_graph(len(result.nodes))
    tree.add_edges_from(result.edges.tolist())
    demand = np.array(terms.get("demand", np.ones(len(tree))))
    demand[roots] = 0
    assert nx.is_forest(tree)
    for part in nx.connected_components(tree):
        assert len(part & set(roots)) == 1
        assert demand[list(part)].sum() <= terms.get("root_capacity", np.inf)
    tree.remove_nodes_from(roots)
    for branch in nx.connected_components(tree):
        assert demand[list(branch)].sum() <= terms.get("capacity", np.inf)


def planted_trees(_):
    """The default call on twelve problems of each family, with a tenth of the capacity to spare."""
    header("family", "trees found", "misses", "target", "median time", "slowest")
    for family in planted.PLANTED:
        times, misses = [], 0
        for seed, n in enumerate((200, 400, 800, 1600, 2400, 2500) * 2):
            terms = family(np.random.default_rng([100, seed]), n, 0.1)
            try:
                time, result = timed(solve, **terms)
            except NoTreeFoundError:
                misses += 1
            else:
                check_loads(result, terms)
                times.append(time)
        spent = seconds(statistics.median(times)), seconds(max(times))
        row(family.__name__, len(times), misses, verdict(misses, 1), *spent)


def clusters(_):
    """Four seeds of the default call, over the best of those and of a search of 15 seconds."""
    header("villages", "homes in each", "limit", "slowest", "mean excess", "worst")
    every = []
    for count, size in ((4, 25), (6, 80), (8, 50), (12, 40), (20, 25)):
        for limit in ("feeders", "roots"):
            terms = planted.villages(np.random.default_rng([100, count]), count, size, limit)
            times, results = zip(*(timed(solve, **terms, seed=seed) for seed in range(4)))
            for result in results:
                check_loads(result, terms)
            weights = np.array([result.weight for result in results])
            longer = solve(**terms, seed=4, method="exact", time_limit=15).weight
            excess = 100 * (weights / min(longer, *weights) - 1)
            row(
                count,
                size,
                limit,
                seconds(max(times)),
                f"{excess.mean():.2f}%",
                f"{excess.max():.2f}%",
            )
            every += excess.tolist()
    mean, worst = statistics.mean(every), max(every)
    row(
        "all",
        "",
        "",
        "",
        f"{mean:.2f}% ({verdict(mean, 0.5, '%')})",
        f"{worst:.2f}% ({verdict(worst, 3, '%')})",
    )


def bound_problems():
    """Yield a name, the arguments of `solve`, and any target for the gap in per cent."""
    random = np.random.default_rng(100)

    def uniform(n, roots, capacity, **terms):
        sites = Points(random.random((n, 2)))
        return {"G": sites, "roots": range(roots), "capacity": capacity} | terms

    yield "450 points, capacity 15", uniform(450, 1, 15), 7
    yield "3,000 points, two roots, capacity 20", uniform(3000, 2, 20), 10
    terms = uniform(2000, 1, 60, demand=random.integers(1, 8, 2000))
    yield "2,000 points, demands of 1 to 7, capacity 60", terms, 13
    terms = uniform(800, 1, 20, max_children=[800] + [1] * 799)
    yield "800 points on strings, capacity 20", terms, 15
    yield "50,000 points, 50 roots, capacity 20", uniform(50_000, 50, 20), 15
    yield "20,000 points, one root, capacity 200", uniform(20_000, 1, 200), None
    yield "40 villages of 50 homes, few feeders", planted.villages(random, 40, 50, "feeders"), None
    yield "A grid of 2,000 nodes, fed along one side", planted.comb(random, 2000, 0.1), None
    yield "800 points, distant roots with a capacity", planted.distant_roots(random, 800, 0.1), None
    xy = random.random((20_000, 2))
    sides = Delaunay(xy).simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    terms = {"G": planted.as_graph(sides, planted.lengths(xy), len(xy)), "metric": "shortest_path"}
    terms |= {"terminals": range(3000), "roots": [0, 1], "capacity": 24}
    yield "3,000 terminals among 20,000 nodes, capacity 24", terms, None


def bounds(_):
    """The default call, beside the same call with the bound from potentials turned off."""
    header("problem", "proved gap", "target", "without potentials", "time", "over that", "CPU time")
    solve(Points(np.random.default_rng(0).random((40, 2))), roots=0, capacity=5)  # to warm up
    for name, terms, target in bound_problems():
        started = process_time()
        time, result = timed(solve, **terms)
        between = process_time()
        with patch.object(lanes, "PARAMETERS", replace(lanes.PARAMETERS, pricing_share=0)):
            plain_time, plain = timed(solve, **terms)
        row(
            name,
            f"{100 * result.gap:.1f}%",
            verdict(100 * result.gap, target, "%") if target else "",
            f"{100 * plain.gap:.0f}%",
            seconds(time),
            f"{time / plain_time:.2f}× ({verdict(time / plain_time, 1.5, '×')})",
            f"{(between - started) / (process_time() - between):.2f}×",
        )


def pyvrp_strings(xy, capacity, time):
    """Open routes from the last point, as a vehicle routing problem whose way back is free."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    table, n = squareform(pdist(np.roll(xy, 1, axis=0))), len(xy)
    table[:, 0] = 0
    whole = np.rint(1e5 * table).astype(int)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in range(n)],
        clients=[pyvrp.Client(location=x, delivery=[1]) for x in range(1, n)],
        depots=[pyvrp.Depot(location=0)],
        vehicle_types=[pyvrp.VehicleType(n, [capacity])],
        distance_matrices=[whole],
        duration_matrices=[0 * whole],
    )
    best = pyvrp.solve(data, MaxRuntime(time), collect_stats=False, display=False).best
    assert best.is_feasible()
    return best.distance() / 1e5


def strings(_):
    """One child for each node. PyVRP gets the time that the default call took."""
    header("points", "capacity", "layout", "time", "weight over PyVRP's", "proved gap")
    for n, capacity in ((60, 6), (100, 10), (200, 8), (400, 12), (800, 10)):
        random = np.random.default_rng(n)
        towns = random.random((8, 2))[np.arange(n + 1) % 8] + random.normal(0, 0.05, (n + 1, 2))
        for layout, xy in (("uniform", random.random((n + 1, 2))), ("clustered", towns)):
            terms = {"roots": n, "capacity": capacity, "max_children": [1] * n + [n]}
            time, result = timed(solve, Points(xy), **terms)
            excess = 100 * (result.weight / pyvrp_strings(xy, capacity, time) - 1)
            row(n, capacity, layout, seconds(time), f"{excess:+.3f}%", f"{100 * result.gap:.2f}%")


def esau_williams(xy, roots, capacity, limit):
    """The weight of the savings heuristic, on each point's 20 nearest neighbours."""
    import heapq

    n, feeder = len(xy), KDTree(xy[:roots]).query(xy)[0].tolist()
    lengths, near = (x[:, 1:].tolist() for x in KDTree(xy).query(xy, 21))
    sets, size, gate = nx.utils.UnionFind(), [1] * n, list(range(n))
    degree, tried, weight = [1] * n, [0] * n, sum(feeder)
    heap = sorted((lengths[x][0] - feeder[x], x) for x in range(roots, n))
    while heap and heap[0][0] < 0:
        key, x = heapq.heappop(heap)
        y, own = near[x][tried[x]], sets[x]
        other, change = sets[y], lengths[x][tried[x]] - feeder[gate[own]]
        if change <= key + 1e-15:
            has_room = degree[y] < limit and degree[x] - (gate[own] == x) < limit
            if y >= roots and own != other and size[own] + size[other] <= capacity and has_room:
                degree[gate[own]] -= 1
                degree[x], degree[y], weight = degree[x] + 1, degree[y] + 1, weight + change
                sets.union(x, y)
                size[sets[x]], gate[sets[x]] = size[own] + size[other], gate[other]
            tried[x] += 1
        if tried[x] < 20:
            heapq.heappush(heap, (lengths[x][tried[x]] - feeder[gate[sets[x]]], x))
    return weight


LARGE = """import json, resource, sys, time, numpy as np
from nx_lowdeg import Points, solve
def call(n):
    xy, limits = np.random.default_rng(n).random((n, 2)), np.where(np.arange(n) < n // 1000, n, 3)
    return solve(Points(xy), limits, roots=range(max(n // 1000, 1)), capacity=20)
solve(Points(np.random.default_rng(0).random((12, 2))), roots=0, capacity=3)
before, started = resource.getrusage(0).ru_maxrss, time.perf_counter()
result = call(int(sys.argv[1]))
memory = 1024 * (resource.getrusage(0).ru_maxrss - before)
print(json.dumps([time.perf_counter() - started, memory, result.weight, result.gap]))"""


def scale(_):
    """A root for every thousand points, capacity 20, and limit 3 at the other points."""
    from quitefastmst import mst_euclid

    n = 100_000
    xy = np.random.default_rng(n).random((n, 2))
    small, (time, memory, weight, gap) = (
        in_fresh_process(LARGE, n // 10),
        in_fresh_process(LARGE, n),
    )
    peer, savings = race(lambda: mst_euclid(xy), list)[0], esau_williams(xy, n // 1000, 20, 3)
    header("100,000 points", "measured", "target")
    row("time", seconds(time), "")
    row("over quitefastmst's plain tree", f"{time / peer:.0f}×", verdict(time / peer, 300, "×"))
    row("over 10,000 points", f"{time / small[0]:.1f}×", verdict(time / small[0], 15, "×"))
    row("bytes a point", f"{memory / n:.0f}", verdict(memory / n, 1000))
    excess = 100 * (weight / savings - 1)
    row("weight over Esau-Williams", f"{excess:+.2f}%", verdict(excess, 0, "%"))
    row("proved gap", f"{100 * gap:.1f}%", "")


if __name__ == "__main__":
    every = published, proofs, planted_trees, clusters, bounds, strings, scale
    sections = {section.__name__: section for section in every}
    for name in sys.argv[2:] or sections:
        sections[name](Path(sys.argv[1], "capacity"))
