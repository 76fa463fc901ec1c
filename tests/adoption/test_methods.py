"""The paper's three algorithms."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import pdist, squareform

from nx_lowdeg import NonMetricWarning, Points, generators, solve

from support import PAPER, assert_valid, brute_force, distances, pair_set, points


@st.composite
def cases(draw, largest=25, lowest_limit=2, own_metric=False):
    """A metric with ties and zeros, a tree, and limits that some tree meets."""
    n = draw(st.integers(3, largest))
    hubs = draw(st.integers(1, n))
    sequence = draw(st.lists(st.integers(0, hubs - 1), min_size=n - 2, max_size=n - 2))
    tree = nx.from_prufer_sequence(sequence)
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    if own_metric or draw(st.booleans()):
        graph = tree.copy() if own_metric else nx.complete_graph(n)
        nx.set_edge_attributes(graph, {e: int(random.integers(9)) for e in graph.edges}, "weight")
        matrix = nx.floyd_warshall_numpy(graph, range(n))
    else:
        matrix = squareform(pdist(random.random((n, draw(st.integers(1, 4))))))
    limits = random.integers(lowest_limit, draw(st.integers(3, 5)), n)
    limits[random.integers(n)] += max(2 * (n - 1) - limits.sum(), 0)
    return matrix, tree, limits


def assignment_cost(matrix, degrees, limits):
    """The cheapest way to give each unit of deficit a unit of spare capacity."""
    deficit = np.asarray(degrees) - limits
    donors, spare = (np.arange(len(matrix)).repeat(np.maximum(d, 0)) for d in (deficit, -deficit))
    costs = matrix[np.ix_(donors, spare)]
    return costs[linear_sum_assignment(costs)].sum()


@pytest.mark.parametrize("method", PAPER)
@given(cases())
def test_guarantee(method, case):
    matrix, tree, limits = case
    result = solve(matrix, limits, method=method, initial_tree=tree)
    assert_valid(result, matrix, limits)
    factor = max(
        2 - min(((limits[v] - 2) / (d - 2) for v, d in tree.degree if d > 2), default=1), 1
    )
    start = sum(matrix[e] for e in tree.edges)
    assert (result.guarantee, result.initial_weight) == pytest.approx((factor, start))
    assert result.weight <= start + result.adoption_cost + 1e-9
    assert start + result.adoption_cost <= factor * start + 1e-9


@pytest.mark.parametrize("method", PAPER)
@given(data=st.data())
def test_replaying_the_adoptions_gives_the_tree(method, data):
    matrix, tree, limits = data.draw(cases(lowest_limit=1 if method == "flow" else 2))
    result = solve(matrix, limits, method=method, initial_tree=tree)
    for u, v, x in result.adoptions.tolist():
        assert x not in nx.shortest_path(tree, u, v)
        tree.remove_edge(v, x)
        tree.add_edge(u, x)
    assert pair_set(tree.edges) == pair_set(result.edges)
    assert result.adoption_cost == pytest.approx(sum(matrix[u, v] for u, v, _ in result.adoptions))


@given(cases(largest=60, lowest_limit=1))
def test_flow_cost_is_least(case):
    matrix, tree, limits = case
    result = solve(matrix, limits, method="flow", initial_tree=tree)
    degrees = [tree.degree[v] for v in range(len(matrix))]
    assert result.adoption_cost == pytest.approx(assignment_cost(matrix, degrees, limits))


@pytest.mark.parametrize("limit", [2, "mixed"])
@pytest.mark.parametrize("shape", ["uniform", "clusters", "roads"])
def test_flow_cost_is_least_where_far_arcs_are_needed(shape, limit):
    n, random = 600, np.random.default_rng(1)
    limits = np.full(n, 2) if limit == 2 else random.permutation(np.arange(n) % 3 + 1)
    if shape == "roads":
        graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(30, 20))
        graph.add_edges_from((0, x) for x in range(2, n, 9))
        nx.set_edge_attributes(graph, {e: random.random() for e in graph.edges}, "weight")
        matrix, options = (
            nx.floyd_warshall_numpy(graph),
            {"metric": "shortest_path"},
        )
    else:
        xy = points(n) if shape == "uniform" else points(20).repeat(30, 0) + points(n) / 1e4
        graph, matrix, options = Points(xy), squareform(pdist(xy)), {}
    start = np.array(solve(graph, None, **options).edges)
    result = solve(graph, limits, method="flow", **options)
    assert_valid(result, matrix, limits)
    expected = assignment_cost(matrix, np.bincount(start.ravel()), limits)
    assert result.adoption_cost == pytest.approx(expected, rel=1e-9)


@given(cases())
def test_flow_costs_no_more_than_the_linear_algorithms(case):
    matrix, tree, limits = case
    flow, *linear = (solve(matrix, limits, method=m, initial_tree=tree) for m in PAPER)
    assert flow.adoption_cost <= min(result.adoption_cost for result in linear) + 1e-9


@given(cases(own_metric=True))
def test_dp_finds_the_least_flow_of_the_restricted_network(case):
    matrix, tree, limits = case
    result = solve(matrix, limits, method="dp", initial_tree=tree)

    def restricted_cost(root):
        network = nx.DiGraph()
        for parent, child in nx.bfs_edges(tree, root):
            network.add_edge(child, parent, capacity=1, weight=int(matrix[child, parent]))
        for v, degree in tree.degree:
            network.nodes[v]["demand"] = int(degree - limits[v])
            network.add_edge(v, "rest")
        network.nodes["rest"]["demand"] = int(limits.sum()) - 2 * (len(tree) - 1)
        return nx.min_cost_flow_cost(network)

    assert result.adoption_cost in [restricted_cost(root) for root in nx.center(tree)]


@given(cases(largest=7, lowest_limit=1, own_metric=True))
def test_flow_is_optimal_under_the_trees_own_metric(case):
    matrix, tree, limits = case
    assert solve(matrix, limits, method="flow", initial_tree=tree).weight == brute_force(
        matrix, limits
    )


def test_flow_adopts_the_cheapest_eligible_neighbour():
    star = Points([(0, 0), (1, 0), (0.9, 1.1), (-1.2, 0), (0, -1.3)])
    result = solve(star, {0: 3}, method="flow", initial_tree=nx.star_graph(4))
    assert result.adoptions.tolist() == [[1, 0, 2]]


@pytest.mark.parametrize("method", [*PAPER, "auto"])
@pytest.mark.parametrize("shape", [nx.path_graph, nx.star_graph])
def test_a_long_path_and_a_wide_star(shape, method):
    graph = shape(range(100_000))
    result = solve(
        graph, 3, method=method, metric="shortest_path", gap=0.9 if method == "auto" else None
    )
    assert result.weight == (99_999 if shape is nx.path_graph else 2 * 99_999 - 3)
    assert np.bincount(np.ravel(result.edges)).max() <= 3


@pytest.mark.parametrize("method", PAPER)
def test_missing_the_guarantee_warns(method):
    matrix = np.full((6, 6), 100)
    matrix[0] = matrix[:, 0] = 1
    with pytest.warns(NonMetricWarning) as caught:
        result = solve(matrix, 3, method=method)
    assert (result.weight, result.guarantee, caught[0].filename) == (203, None, __file__)


def test_limit_one_has_no_guarantee_and_needs_flow():
    graph = generators.path_with_leaf_limits(8)
    assert solve(graph, "max_degree", method="flow").guarantee is None
    for method in ("rounding", "dp"):
        with pytest.raises(ValueError, match=r'node 1 has limit 1.*"flow"'):
            solve(graph, "max_degree", method=method)


@pytest.mark.parametrize("method", PAPER)
@pytest.mark.parametrize(
    "option",
    [
        {"required": [(0, 1)]},
        {"forbidden": [(0, 1)]},
        {"maximize": True},
        {"time_limit": 1},
        {"gap": 0.1},
    ],
)
def test_options_that_the_paper_cannot_honour(method, option):
    with pytest.raises(ValueError, match=f'{next(iter(option))}=.*"auto"'):
        solve(distances(5), 3, method=method, **option)


@pytest.mark.parametrize("method", PAPER)
def test_an_incomplete_graph_needs_a_metric(method):
    with pytest.raises(ValueError, match="metric="):
        solve(nx.wheel_graph(6), 3, method=method)
