"""Stopping early by `gap` or `time_limit`, and what `progress` reports on the way."""

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import coo_array

from nx_lowdeg import NoTreeFoundError, Points, solve

from support import pair_set, points

N = 5000  # From here the first trees are made on demand, and the flow gets a thread.


def sparse_graph(weigh, n=N):
    """Random edges and a ring. `weigh` gives the weights, from the ends and random numbers."""
    random = np.random.default_rng(0)
    ring = np.column_stack([np.arange(n), np.roll(np.arange(n), 1)])
    ends = np.unique(np.sort(np.vstack([random.integers(n, size=(3 * n, 2)), ring])), axis=0)
    u, v = ends[ends[:, 0] != ends[:, 1]].T
    return coo_array((weigh(u, v, random.random(len(u))), (u, v)), shape=(n, n))


def problem(name):
    """The arguments of a call."""
    random = np.random.default_rng(0)
    if name == "plane":
        return {"G": Points(points(N)), "max_degree": 3}
    if name == "leaves in clusters":
        xy = points(10)[np.arange(N) % 10] + 0.02 * random.normal(size=(N, 2))
        limits = random.permutation(np.where(np.arange(N) < N / 8, 10, 1))
        return {"G": Points(xy), "max_degree": limits}
    if name == "roads":
        grid = nx.grid_2d_graph(71, 71)
        nx.set_edge_attributes(grid, {edge: random.random() for edge in grid.edges}, "weight")
        limits = {node: 1 if random.random() < 0.7 else 6 for node in grid}
        return {"G": grid, "max_degree": limits, "metric": "shortest_path"}
    if name == "forks":
        return {"G": Points(points(1200)), "max_degree": np.where(np.arange(1200) % 30, 2, 3)}
    cost = random.random(N)
    weigh = {"sparse": lambda u, v, x: x, "sums": lambda u, v, x: cost[u] + cost[v]}[name]
    return {"G": sparse_graph(weigh), "max_degree": 3}


@pytest.mark.parametrize("name", ["leaves in clusters", "roads", "sums", "forks"])
def test_a_loose_gap_saves_work(name, counting_clock):
    """Under a time limit the search looks at the clock after each slice of work."""
    results, looks = [], []
    for gap in (None, 0.02):
        ticks = counting_clock()
        results.append(solve(**problem(name), gap=gap, time_limit=1e9))
        looks.append(next(ticks))
    default, early = results
    assert early.gap <= 0.02
    assert early.best_bound <= default.weight and default.best_bound <= early.weight
    assert looks[1] < 0.65 * looks[0]


def test_a_loose_gap_still_beats_the_flow():
    call = problem("leaves in clusters")
    assert solve(**call, gap=0.9).weight <= solve(**call, method="flow").weight


@pytest.mark.parametrize("name", ["lattice", "unit weights"])
def test_among_ties_the_first_tree_ends_the_search(name, counting_clock):
    graph = Points(np.indices((18, 18, 18)).reshape(3, -1).T)
    if name == "unit weights":
        graph = sparse_graph(lambda u, v, x: np.ones(len(x)))
    ticks = counting_clock()
    result = solve(graph, 3, time_limit=1e9)
    assert result.is_optimal and result.weight == len(result.edges)
    assert next(ticks) < 25  # An ascent alone looks at the clock more often.


@pytest.mark.parametrize("name", ["plane", "leaves in clusters", "roads", "sparse", "sums"])
def test_a_tree_is_reported_before_any_ascent_and_reports_change_nothing(name):
    reports = []
    result = solve(**problem(name), progress=reports.append)
    trees = [report for report in reports if report.weight is not None]
    assert trees[0].best_bound == reports[0].best_bound < result.best_bound
    assert [each.weight for each in trees] == sorted((each.weight for each in trees), reverse=True)
    assert trees[-1].weight == pytest.approx(result.weight, rel=1e-12)
    assert pair_set(result.edges) == pair_set(solve(**problem(name)).edges)


@pytest.mark.parametrize("name", ["leaves in clusters", "sums"])
def test_a_time_limit_keeps_the_best_tree_that_was_reported(name, counting_clock, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")  # Other threads would look at the clock too.
    weights = []
    for looks in (10, 25, 40, 55, 70, 100):
        reports = []
        counting_clock()
        try:
            weights.append(solve(**problem(name), time_limit=looks, progress=reports.append).weight)
        except NoTreeFoundError:
            assert all(report.weight is None for report in reports)
        else:
            assert weights[-1] <= min(r.weight for r in reports if r.weight) * (1 + 1e-12)
    assert len(weights) >= 3 and weights[-1] < weights[0]


def test_threads_do_not_change_the_tree_on_roads(monkeypatch):
    trees = []
    for threads in ("1", "2"):
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        trees.append(pair_set(solve(**problem("roads")).edges))
    assert trees[0] == trees[1]
