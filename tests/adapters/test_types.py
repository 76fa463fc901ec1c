"""One set of tests, rerun for every method and input type."""

import pickle

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array

from nx_lowdeg import InfeasibleError, min_degree_spanning_tree, solve

from support import KINDS, METHODS, as_kind, assert_valid, distances, pair_set, weighted_edges

pytestmark = pytest.mark.parametrize("kind", KINDS)
every_method = pytest.mark.parametrize("method", METHODS)


@every_method
@pytest.mark.parametrize("ties", [False, True])
def test_same_tree_in_its_own_type(kind, method, ties):
    matrix = np.ceil(distances(30)) if ties else distances(30)
    graph = as_kind(kind, matrix)
    before = weighted_edges(graph)
    result = solve(graph, 2, method=method)
    assert_valid(result, matrix, 2)
    assert pair_set(result.edges) == pair_set(solve(matrix, 2, method=method).edges)
    assert result.method == method
    expected = {"scipy": csr_array, "numpy": csr_array, "pandas": nx.Graph}.get(kind, type(graph))
    for tree in (result.tree, pickle.loads(pickle.dumps(result)).tree):
        assert type(tree) is expected
        assert weighted_edges(tree) == {(u, v): matrix[u, v] for u, v in np.array(result.edges)}
    assert weighted_edges(graph) == before


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_same_forest_of_a_sparse_graph(kind, method):
    graph = nx.disjoint_union_all([nx.grid_2d_graph(5, 6), nx.empty_graph(1), nx.wheel_graph(9)])
    matrix = nx.to_numpy_array(graph, nonedge=np.inf) * (np.ceil(distances(40)) + np.eye(40)) - 3
    result = solve(as_kind(kind, matrix, seed=3), 2, method=method)
    assert_valid(result, matrix, 2)
    assert pair_set(result.edges) == pair_set(solve(matrix, 2, method=method).edges)


@every_method
def test_zeros_are_edges_and_integers_stay(kind, method):
    matrix = np.abs(np.subtract.outer(*[[0, 0, 0, 0, 5, 5]] * 2))
    result = solve(as_kind(kind, matrix), 2, method=method)
    weights = sorted(weighted_edges(result.tree).values())
    assert weights == [0, 0, 0, 0, 5]
    assert all(isinstance(w, int | np.integer) for w in weights)
    assert type(result.weight) is int


@every_method
@pytest.mark.parametrize("n", [0, 1, 2, 3])
def test_tiny_graphs(kind, method, n):
    result = solve(as_kind(kind, np.ones((n, n))), 1 if n < 3 else 2, method=method)
    assert len(result.edges) == len(weighted_edges(result.tree)) == result.weight == max(n - 1, 0)
    assert result.is_optimal


@every_method
def test_shortest_paths(kind, method):
    matrix = nx.to_numpy_array(nx.star_graph(5), nonedge=np.inf)
    tree = nx.bounded_degree_spanning_tree(
        as_kind(kind, matrix), 3, method=method, metric="shortest_path"
    )
    assert sorted(weighted_edges(tree).values()) == [1, 1, 1, 2, 2]


@every_method
def test_own_tree_as_initial_tree(kind, method):
    graph = as_kind(kind, distances(20))
    first = solve(graph, 2, method="exact")
    for given in (first.tree, first.edges):
        again = solve(graph, 2, method=method, initial_tree=given)
        assert pair_set(again.edges) == pair_set(first.edges)


@every_method
def test_too_few_ports(kind, method):
    with pytest.raises(InfeasibleError, match="sum to 8, but these nodes allow only 7"):
        solve(as_kind(kind, distances(5)), [1, 1, 1, 2, 2], method=method)


@every_method
def test_nan(kind, method):
    matrix = distances(5)
    matrix[1, 3] = matrix[3, 1] = np.nan
    with pytest.raises(ValueError, match=r"\(1, 3\).*ignore_nan"):
        solve(as_kind(kind, matrix), 2, method=method)
    result = solve(as_kind(kind, matrix), 2, method=method, ignore_nan=True, metric="shortest_path")
    assert len(result.edges) == 4


def test_unit_weights(kind):
    assert solve(as_kind(kind, distances(9)), 2, None).weight == 8


def test_min_degree(kind):
    matrix = nx.to_numpy_array(nx.complete_bipartite_graph(3, 13), nonedge=np.inf) * 7
    edges = weighted_edges(min_degree_spanning_tree(as_kind(kind, matrix)))
    assert nx.is_tree(nx.Graph(list(edges)))
    assert (len(edges), set(edges.values())) == (15, {7})
    assert np.bincount(np.ravel(list(edges))).max() <= 6
