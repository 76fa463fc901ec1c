"""Living inside networkx."""

import inspect
import logging
import os
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, strategies as st

import nx_lowdeg
from nx_lowdeg.backend import interface

from support import as_kind, distances, run_python

FUNCTIONS = [nx.minimum_spanning_tree, nx.maximum_spanning_tree]


@pytest.mark.parametrize(
    "imports",
    ["networkx as nx, nx_lowdeg", "nx_lowdeg, networkx as nx", "nx_lowdeg.errors, networkx as nx"],
)
def test_fresh_interpreter(imports):
    code = f"""import {imports}
assert nx.bounded_degree_spanning_tree is nx_lowdeg.bounded_degree_spanning_tree
print(nx.bounded_degree_spanning_tree(nx.wheel_graph(9), 2).size())"""
    assert run_python(code, "-W", "error") == "8"


def test_importing_networkx_loads_nothing_heavy():
    code = """import sys, networkx
print(sorted(m for m in sys.modules if m.startswith("nx_lowdeg")))"""
    assert run_python(code) == str(
        [f"nx_lowdeg{m}" for m in ("", ".api", ".backend", ".backend.dispatch", ".backend.info")]
    )


def test_works_without_the_extras():
    code = """import sys
sys.modules.update(dict.fromkeys(["igraph", "graphblas", "matplotlib", "pandas"]))
import networkx as nx, nx_lowdeg
try:
    nx_lowdeg.draw(nx_lowdeg.solve(nx.wheel_graph(9), 2))
except ImportError as error:
    print(error)"""
    assert 'pip install ".[plot]"' in run_python(code)


@pytest.mark.parametrize("function", FUNCTIONS)
def test_signatures_extend_those_of_networkx(function):
    def leading(f):
        return [(p.name, p.default) for p in inspect.signature(f).parameters.values()][:4]

    assert leading(getattr(interface, function.__name__)) == leading(function)


@pytest.mark.parametrize("function", FUNCTIONS)
@given(
    st.sampled_from([nx.Graph, nx.MultiGraph]),
    st.lists(
        st.tuples(
            st.integers(0, 7),
            st.integers(0, 7),
            st.sampled_from([0, 1, 1.0, -2, np.inf, np.nan, Fraction(1, 3), 2**60, 2**60 + 1]),
        )
    ),
)
def test_without_limits_it_is_networkxs_tree(function, kind, edges):
    graph = kind()
    graph.add_weighted_edges_from(edges)
    assert nx.utils.graphs_equal(
        *(function(graph, ignore_nan=True, backend=name) for name in ("lowdeg", None))
    )


@pytest.mark.parametrize("function", FUNCTIONS)
def test_max_degree_and_edits_between_calls(function):
    graph, maximize = as_kind("networkx", distances(12)), function is nx.maximum_spanning_tree
    tree = function(graph, backend="lowdeg", max_degree=2)
    assert tree.size("weight") == pytest.approx(nx_lowdeg.solve(graph, 2, maximize=maximize).weight)
    u, v = next(iter(tree.edges))
    graph[u][v]["weight"] = -99 if maximize else 99
    assert not function(graph, backend="lowdeg", max_degree=2).has_edge(u, v)


def test_priority_and_fallback(caplog, monkeypatch):
    monkeypatch.setattr(nx.config.backend_priority, "generators", ["lowdeg"])
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["lowdeg"])
    with caplog.at_level(logging.DEBUG, "networkx"):
        assert nx.minimum_spanning_tree(nx.cycle_graph(4)).size() == 3
    assert "Using backend 'lowdeg'" in caplog.text
    assert nx.is_connected(nx.cycle_graph(4))
    with pytest.raises(ValueError, match="not a valid choice"):
        nx.minimum_spanning_tree(nx.cycle_graph(4), algorithm="other")
    with pytest.raises(NotImplementedError):
        nx.minimum_spanning_tree(nx.cycle_graph(4), algorithm="other", backend="lowdeg")


@pytest.mark.parametrize("function", FUNCTIONS)
def test_text_weights_are_left_to_networkx(function, monkeypatch):
    graph = nx.Graph([(0, 1, {"weight": "10"}), (1, 2, {"weight": "9"}), (0, 2, {"weight": "2"})])
    with pytest.raises(NotImplementedError):
        function(graph, backend="lowdeg")
    tree = function(graph, backend="lowdeg", max_degree=2)
    assert tree.has_edge(0, 1) == (function is nx.maximum_spanning_tree)
    monkeypatch.setattr(nx.config.backend_priority, "generators", ["lowdeg"])
    with pytest.raises(TypeError, match="real number"):
        function(graph)


@pytest.mark.parametrize("function", FUNCTIONS)
def test_an_igraph_graph_without_limits(function):
    tree = function(as_kind("igraph", distances(9)), backend="lowdeg")
    expected = function(as_kind("networkx", distances(9)))
    assert sorted(tree.get_edgelist()) == sorted(tuple(sorted(edge)) for edge in expected.edges)


@pytest.mark.parametrize(
    ("setting", "is_reached"),
    [("algos", False), ("generators", True)],
)
def test_which_priority_reaches_the_backend(setting, is_reached):
    code = """import networkx as nx
try:
    print(max(dict(nx.minimum_spanning_tree(nx.wheel_graph(6), max_degree=2).degree).values()))
except TypeError:
    print("networkx")"""
    env = os.environ | {f"NETWORKX_BACKEND_PRIORITY_{setting.upper()}": "lowdeg"}
    assert run_python(code, env=env) == ("2" if is_reached else "networkx")
