"""Paths and near-paths without the proof: their weight, their bound, and that they repeat."""

import shutil

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from nx_lowdeg import Points, kernels, solve
from nx_lowdeg.kernels.sources import PACKAGE
from nx_lowdeg.search.exact import proof
from nx_lowdeg.search.paths import tuning

from support import as_kind, assert_valid, certified_bound, pair_set, points, run_python


@pytest.fixture(autouse=True)
def without_the_default_proof(monkeypatch):
    monkeypatch.setattr(proof, "PROOF_EDGES", 0)


@pytest.mark.parametrize("jitter", [0, 1e-6])
@pytest.mark.parametrize("sites", [3, 60])
def test_copies_cost_a_path_nothing(sites, jitter):
    crowd = points(sites).repeat(10, axis=0) + jitter * points(10 * sites)
    best, result = solve(Points(points(sites)), 2, method="exact"), solve(Points(crowd), 2)
    assert result.weight <= 1.001 * best.weight
    assert result.gap < 0.02


def test_repeated_rows_of_a_matrix_cost_nothing_and_may_save():
    """Without the triangle inequality, a path may pass through a site several times."""
    matrix = squareform(np.random.default_rng(0).random(30 * 29 // 2))
    rows = np.arange(30).repeat(6)
    crowd = matrix[rows][:, rows]
    result = solve(crowd, 2, no_edge=np.inf)
    assert_valid(result, crowd, 2)
    assert result.weight <= solve(matrix, 2, method="exact").weight + 1e-9
    assert result.gap < 0.02


def test_copies_keep_their_own_limits_and_required_edges():
    crowd, limits = points(20).repeat(8, axis=0), np.full(160, 2)
    limits[[0, 1, 9]], limits[[2, 50]] = 1, 3
    result = solve(Points(crowd), limits, required=[(20, 100)])
    assert_valid(result, squareform(pdist(crowd)), limits)
    assert pair_set([(20, 100)]) <= pair_set(result.edges)


@pytest.mark.parametrize("seed", range(2))
def test_the_order_of_tight_clusters_survives_the_search_within_them(seed):
    xy = points(100, 1).repeat(10, axis=0) + points(1000, 2) / 1000
    assert solve(Points(xy), 2, seed=seed).gap < 0.01


def test_the_bound_lifts_whole_clusters():
    xy = points(15).repeat(20, axis=0) + points(300) / 100
    result = solve(Points(xy), 2)
    assert result.gap < 0.01
    graph = as_kind("networkx", squareform(pdist(xy)))
    assert 0.99 * result.weight < certified_bound(graph, 2, result.penalties) <= result.best_bound


def test_the_longest_path_where_all_points_want_the_far_corners():
    assert solve(Points(points(120)), 2, maximize=True).gap < 0.002


def test_regions_come_near_one_population_for_all(monkeypatch):
    graph = Points(points(1200))
    monkeypatch.setattr(tuning, "population", lambda n: 12)
    whole = solve(graph, 2, required=[(0, 1)])
    monkeypatch.setattr(tuning, "WHOLE_NODES", 500)
    monkeypatch.setattr(tuning, "region_nodes", lambda n: 300)
    assert solve(graph, 2, required=[(0, 1)]).weight < 1.003 * whole.weight


@pytest.mark.parametrize("forks", [0, 9])
def test_threads_change_nothing(forks, monkeypatch):
    limits, trees = np.where(np.arange(300) < forks, 3, 2), []
    for threads in ("1", "2"):
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        trees.append(pair_set(solve(Points(points(300)), limits).edges))
    assert trees[0] == trees[1]


@pytest.mark.parametrize(("roots", "ports", "longest"), [(6, 4, None), (6, 1, None), (2, 1, 0.3)])
def test_strings_from_roots(roots, ports, longest):
    children = [ports] * roots + [1] * (200 - roots)
    options = {"roots": range(roots), "max_children": children, "max_length": longest}
    result, best = (solve(Points(points(200)), method=m, **options) for m in ("auto", "exact"))
    assert (np.bincount(result.parents[roots:], minlength=200) <= children).all()
    assert result.best_bound <= best.weight <= result.weight <= 1.003 * best.weight


def test_exact_improves_a_large_path_before_it_turns_to_the_proof(monkeypatch):
    monkeypatch.setattr(tuning, "population", lambda n: 2)
    monkeypatch.setattr(tuning, "second_population", lambda n: 2)
    monkeypatch.setattr(tuning, "confirmations", lambda n: 2)
    monkeypatch.setattr("nx_lowdeg.search.driver.prove", lambda state: None)
    graph = Points(points(800))
    assert solve(graph, 2, method="exact", time_limit=30).weight < solve(graph, 2).weight


def test_rotations_find_a_path_through_a_random_cubic_graph(monkeypatch):
    monkeypatch.setattr(tuning, "listed_edges", lambda n: 0)
    graph = nx.random_regular_graph(3, 1000, seed=0)
    assert solve(graph, 2).weight == 999


CALLS = """import numpy as np, networkx as nx
from nx_lowdeg import Points, solve
from nx_lowdeg.search import tuning as general
from nx_lowdeg.search.paths import tuning
general.SMALL_EDGES, tuning.WHOLE_NODES, tuning.region_nodes = 0, 28, lambda n: 15
tuning.population, tuning.fork_population, tuning.last_step = lambda n: 4, lambda n: 4, lambda n: 2
xy, ring = np.random.default_rng(7).random((30, 2)), nx.dodecahedral_graph()
ends = dict.fromkeys(ring, 2) | {0: 1, 1: 1}
tuning.mend_work = lambda n: 1
for graph, limits in [(Points(xy), 2), (Points(xy[:25]), [3] + [2] * 24), (ring, ends)]:
    print(np.asarray(solve(graph, limits).edges).tolist())"""


@pytest.mark.skipif(not kernels.is_compiled(), reason="the whole suite runs interpreted")
def test_interpreted_kernels_find_the_same_paths(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "nx_lowdeg", ignore=shutil.ignore_patterns("*.so", "*.pyd"))
    assert run_python(CALLS, cwd=tmp_path) == run_python(CALLS)
