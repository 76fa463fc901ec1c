"""The search with capacities finds trees on sparse graphs, and light ones on clusters."""

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import Delaunay

from nx_lowdeg import Points, solve

from support import pair_set, points


def comb(columns, rows):
    """A grid that is fed along one side. The columns are a tree with a load of `rows`."""
    graph, random = nx.grid_2d_graph(columns, rows), np.random.default_rng(0)
    graph.add_edges_from(("root", (x, 0)) for x in range(columns))
    nx.set_edge_attributes(graph, {e: int(random.integers(1, 100)) for e in graph.edges}, "weight")
    return graph


def largest_branch(result, roots):
    tree = nx.Graph(list(map(tuple, result.edges)))
    tree.remove_nodes_from(roots)
    return max(map(len, nx.connected_components(tree)))


@pytest.mark.parametrize(("columns", "rows", "capacity"), [(20, 20, 25), (20, 60, 66), (6, 8, 9)])
@pytest.mark.parametrize("limit", [None, 3])
def test_a_grid_that_is_fed_along_one_side(columns, rows, capacity, limit):
    graph = comb(columns, rows)
    limits = dict.fromkeys(set(graph) - {"root"}, limit)
    result = solve(graph, limits, roots="root", capacity=capacity, gap=1)
    assert largest_branch(result, ["root"]) <= capacity


def test_balancing_keeps_required_edges_and_passes_nodes_without_demand():
    graph, required = comb(12, 20), [((x, 3), (x, 4)) for x in range(12)]
    demand = {(x, y): y % 2 for x in range(12) for y in range(20)}
    result = solve(graph, roots="root", demand=demand, capacity=12, required=required, gap=1)
    assert all(result.tree.has_edge(*edge) for edge in required)
    assert max(load for x, load in result.loads.items() if x != "root") <= 12


@pytest.mark.parametrize("seed", range(3))
def test_a_max_length_that_dense_spokes_just_meet(seed):
    """Each spoke begins with two links of length 1, which pass many nearer points."""
    angle = np.linspace(0, 1.5, 25)[:, None]
    steps = np.random.default_rng(seed).uniform(0.02, 0.3, (25, 20))
    steps[:, :2] = 1
    spokes = np.cumsum(steps, axis=1) * np.exp(1j * angle)
    sites = Points(np.vstack([[0, 0], spokes.view(float).reshape(-1, 2)]))
    result = solve(sites, roots=0, capacity=22, max_length=1.000001, gap=1)
    assert largest_branch(result, [0]) <= 22


def test_distant_roots_are_used_when_the_near_ones_are_full():
    roots = [(-x, 0) for x in range(1, 21)]
    sites = Points(np.vstack([roots, 5 + 10 * points(100)]))
    assert solve(sites, roots=range(20), root_capacity=6, gap=1).loads[:20].max() <= 6
    result = solve(sites, dict.fromkeys(range(20), 1), roots=range(20), capacity=6, gap=1)
    assert largest_branch(result, range(20)) <= 6


def test_distant_roots_are_used_in_a_sparse_graph():
    graph = nx.Graph((r, x, {"weight": 1 + r}) for r in range(5) for x in range(5, 605))
    result = solve(graph, roots=range(5), root_capacity=150, gap=1)
    assert max(result.loads[root] for root in range(5)) <= 150


def test_villages_are_paired_across_a_gap_in_a_sparse_graph():
    """Each root has room for two villages, and every village is nearest to the first root."""
    centres = np.array([(100, 0), (200, 0), (0, 110), (0, 230)])
    homes = centres.repeat(80, axis=0) + np.random.default_rng(0).normal(0, 1, (320, 2))
    xy = np.vstack([(0, 0), (-300, 230), homes])
    sides = pair_set(Delaunay(xy).simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2))
    graph = nx.empty_graph(len(xy))
    graph.add_weighted_edges_from((u, v, np.hypot(*(xy[u] - xy[v]))) for u, v in sides)
    halves = [xy[[0, *range(2, 162)]], xy[[1, *range(162, 322)]]]
    planted = sum(solve(Points(half)).weight for half in halves)
    result = solve(graph, roots=[0, 1], root_capacity=170, gap=0.25)
    assert result.weight <= 1.005 * planted


def test_eight_villages_get_nearly_the_best_known_tree():
    random = np.random.default_rng(1)
    homes = np.repeat(1000 * random.random((8, 2)), 50, 0) + random.normal(0, 5, (400, 2))
    roots = np.vstack([1000 * np.random.default_rng(51).random((2, 2)), [500, 500]])
    result = solve(Points(np.vstack([roots, homes])), roots=[0, 1, 2], root_capacity=150)
    assert result.weight <= 1.005 * 2336.8  # the lightest of several seeds
