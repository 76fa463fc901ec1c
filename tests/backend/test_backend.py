"""Living inside networkx."""

import inspect
import logging
import pickle
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, strategies as st

import nx_lowdeg
from nx_lowdeg.backend import info, interface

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


def test_it_is_a_real_function():
    function = nx.bounded_degree_spanning_tree
    assert pickle.loads(pickle.dumps(function)) is function
    parameters = dict(inspect.signature(function).parameters)
    del parameters["backend"], parameters["backend_kwargs"]
    assert parameters == dict(inspect.signature(nx_lowdeg.solve).parameters)
    assert all(name in function.__doc__ for name in parameters)
    with pytest.raises(ImportError, match="'nowhere' backend is not installed"):
        function(nx.path_graph(3), 2, backend="nowhere")


def test_gives_way_to_a_function_of_networkx(monkeypatch):
    monkeypatch.setattr(nx, "bounded_degree_spanning_tree", len)
    info.get_info()
    assert nx.bounded_degree_spanning_tree is len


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
@pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs")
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
