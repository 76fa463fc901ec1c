"""Untidy input gives the answer of the clean one, or an error that names cause and fix."""

from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

from nx_lowdeg import InfeasibleError, Points, solve

from support import METHODS, as_kind, distances

MATRIX = np.ceil(10 * distances(8)).astype(int)
FORMS = [
    np.int8,
    np.uint64,
    np.float16,
    np.longdouble,
    Decimal,
    Fraction,
    float,
    str,
    ' "{}"'.format,
]


def triangle(weight=1, **node):
    graph = nx.Graph(
        [("a", "b", {"weight": weight}), ("b", "c", {"weight": 2}), ("a", "c", {"weight": 3})]
    )
    graph.nodes["a"].update(node)
    return graph


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("form", FORMS)
def test_numbers_in_any_form(form, method):
    graph = as_kind("networkx", MATRIX)
    expected = solve(graph, 2, method=method)
    for *_, data in graph.edges(data=True):
        data["weight"] = form(data["weight"])
    nx.set_node_attributes(graph, form(2), "ports")
    for limits in (form(2), [form(2)] * 8, dict.fromkeys(graph, form(2)), "ports"):
        result = solve(graph, limits, method=method)
        assert (result.edges, result.weight) == (expected.edges, expected.weight)
        assert all(data == graph[u][v] for u, v, data in result.tree.edges(data=True))


def test_mixed_forms_and_booleans():
    assert solve(triangle("0.5"), 2).weight == 2.5
    assert solve(triangle(True), {"a": True}).weight == 3
    assert solve(triangle(np.bool_(False)), 2).weight == 2


@pytest.mark.parametrize("none", [None, np.inf, np.nan, pd.NA, 10**30])
def test_ways_to_say_no_limit(none):
    assert solve(nx.star_graph(5), {0: none, 1: 1}).weight == 5


def test_limits_by_node_in_other_containers():
    gb, graph = pytest.importorskip("graphblas"), as_kind("networkx", MATRIX)
    limits = {5: 1, 0: 1, 3: 2}
    nx.set_node_attributes(graph, limits, "ports")
    masked = np.ma.masked_equal([limits.get(x, 0) for x in graph], 0)
    for form in (graph.nodes(data="ports"), limits.items(), gb.Vector.from_dict(limits), masked):
        assert solve(graph, form).edges == solve(graph, limits).edges != solve(graph, None).edges


def test_a_result_as_the_start_tree():
    first = solve(MATRIX, 3)
    assert solve(MATRIX, 2, initial_tree=first, method="dp").initial_weight == first.weight


def test_huge_integers_warn_and_stay():
    with pytest.warns(UserWarning, match=r"2\*\*53"):
        tree = solve(triangle(10**30 + 1), 2, maximize=True).tree
    assert tree["a"]["b"]["weight"] == 10**30 + 1


def test_a_weight_missing_on_some_edges_counts_as_one():
    graph = triangle()
    del graph["a"]["c"]["weight"]
    with pytest.warns(UserWarning, match=r"1 of 3 edges, such as \('a', 'c'\)") as caught:
        assert nx.bounded_degree_spanning_tree(graph, 2).size("weight") == 2
    assert caught[0].filename == __file__


@pytest.mark.parametrize("nothing", [np.nan, None, pd.NA, "nan", Decimal("NaN")])
def test_missing_weights(nothing):
    with pytest.raises(ValueError, match=r"\('a', 'b'\).*ignore_nan=True"):
        solve(triangle(nothing), 2)
    assert solve(triangle(nothing), 2, ignore_nan=True).weight == 5


def test_an_infinite_weight_is_no_edge():
    assert solve(triangle(np.inf), 2).weight == 5


@pytest.mark.parametrize("huge", [1e9, 1e18, 1e99, np.finfo(float).max])
@pytest.mark.parametrize("scale", [1, 0.001])
def test_a_huge_weight_that_stands_for_no_edge(huge, scale):
    matrix = scale * distances(40)
    absent = np.add.outer(np.arange(40), np.arange(40)) % 3 == 1
    expected = solve(np.where(absent, np.inf, matrix), 2)
    result = solve(np.where(absent, huge, matrix), 2)
    assert result.is_optimal
    assert result.weight == pytest.approx(expected.weight)


def test_limit_zero():
    assert solve(nx.empty_graph(3), 0).edges == ()
    with pytest.raises(InfeasibleError, match="'b'") as caught:
        solve(triangle(), {"b": 0})
    assert caught.value.witness == ("b",)


ERRORS = [
    (lambda: solve(triangle("1,5"), 2), r"\('a', 'b'\) is '1,5'.*decimal point"),
    (lambda: solve(triangle([1, 2]), 2), r"\('a', 'b'\) is \[1, 2\]"),
    (lambda: solve(triangle(1j), 2), r"\('a', 'b'\) is 1j"),
    (lambda: solve(triangle(10**400), 2), r"\('a', 'b'\)"),
    (lambda: solve(triangle(-np.inf), 2), r"\('a', 'b'\).*required="),
    (lambda: solve(nx.path_graph(3), 2, "length"), "No edge has the attribute 'length'"),
    (lambda: solve(triangle(), 2, "Wieght"), "Did you mean 'weight'"),
    (lambda: solve(triangle(), 2, [1, 2, 3]), "attribute's name"),
    (lambda: solve(triangle(), {"z": 2}), "node 'z', which is not in the graph"),
    (lambda: solve(nx.path_graph(3), {"1": 2}), "Did you mean 1"),
    (lambda: solve(MATRIX, {-1: 2}), "node -1"),
    (lambda: solve(triangle(), {"b": 2.5}), "node 'b' is 2.5.*whole number"),
    (lambda: solve(triangle(), -1), "max_degree is -1"),
    (lambda: solve(triangle(), np.nan), "NaN"),
    (lambda: solve(triangle(), [2, 2]), "each of the 3 nodes"),
    (lambda: solve(triangle(), "ports"), "no node has an attribute"),
    (lambda: solve(triangle(ports="many"), "ports"), "node 'a' is 'many'"),
    (lambda: solve(MATRIX + np.tri(8), 2), r"not symmetric: entry \(0, 1\)"),
    (lambda: solve(sp.csr_array([[0, 1], [2, 0]]), 2), r"entry \(0, 1\) is 1.0, but \(1, 0\) is 2"),
    (lambda: solve(np.zeros((5, 2)), 2), "Points"),
    (lambda: solve(pd.DataFrame(np.zeros((2, 2)), columns=["x", "y"]), 2), "Points"),
    (lambda: solve([(0, 1), (1, 2)], 2), "Cannot read a list"),
    (lambda: solve(MATRIX, 2, "length"), "no edge attributes"),
    (lambda: Points({"x": (0, 0), "y": (120, 40)}, "haversine"), "'y' has latitude 120.*order"),
    (lambda: Points([(0, 0), (1, np.nan)]), "Node 1 has missing"),
    (lambda: Points([(0, 0), (1,)]), "Node 1 has the coordinates"),
    (lambda: Points(np.arange(4)), "reshape"),
    (lambda: Points([(0, 0)], "minkowski", 0.5), "exponent"),
    (lambda: Points([(0, 0)], "euclid"), "Choose from euclidean"),
    (lambda: solve(triangle(), 2, metric="euclidean"), "no node has the attribute 'pos'"),
    (
        lambda: solve(triangle(pos=(0, 0)), 2, metric="euclidean"),
        "Node 'b' has the coordinates None",
    ),
    (lambda: solve(triangle(), 2, metric="roads"), "Unknown metric 'roads'"),
    (lambda: solve(Points([(0, 0)]), 2, metric="manhattan"), "Leave metric= out"),
    (lambda: solve(triangle(-1), 2, metric="shortest_path"), r"\('a', 'b'\) has the negative"),
    (lambda: solve(triangle(), 2, metric=lambda u, v: "far"), r"distance for \('a', 'b'\)"),
    (lambda: solve(triangle(), 2, initial_tree=triangle()), "closes a cycle"),
    (lambda: solve(triangle(), 2, initial_tree=[("a", "b")]), "none at node 'c'"),
    (lambda: solve(nx.path_graph(3), 2, initial_tree=[(0, 2), (0, 1)]), r"\(0, 2\), which is not"),
    (lambda: solve(triangle(), 2, required=("a", "b")), r"pairs such as \[\(u, v\)\]"),
    (lambda: solve(triangle(), 2, required=[("a", "b")], forbidden=[("b", "a")]), "both required"),
    (lambda: solve(MATRIX, 2, forbidden=MATRIX), "not a matrix"),
    (lambda: solve(triangle(), 2, method="best"), "Choose from auto"),
    (lambda: solve(triangle(), 2, time_limit=-1), "time_limit must be 0 or more"),
    (lambda: solve(triangle(), 2, gap="1%"), "gap must be a number"),
    (lambda: solve(triangle(), 2, seed="x"), "seed must be"),
    (lambda: solve(triangle(), 2, progress="yes"), "progress must be"),
    (lambda: solve(triangle(1e308), 2, metric=lambda u, v: 1e308), "too large"),
    (lambda: solve(triangle(1e308), 2, metric="shortest_path"), "too large to add"),
    (lambda: solve(Points([(-1e308, 0), (1e308, 0)]), 2), "too large to add up"),
]


@pytest.mark.parametrize(("call", "message"), ERRORS, ids=[message for _, message in ERRORS])
def test_clear_errors(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_directed_graphs_are_refused():
    with pytest.raises(nx.NetworkXNotImplemented, match="to_undirected"):
        solve(nx.DiGraph([(0, 1)]), 2)
