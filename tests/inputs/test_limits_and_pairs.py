"""The arguments that mention nodes and edge attributes."""

import json
from collections import Counter, defaultdict

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

from nx_lowdeg import AmbiguousInputWarning, solve

from support import pair_set

igraph, polars = pytest.importorskip("igraph"), pytest.importorskip("polars")

NAMES = list("abcd")
MATRIX = np.array([[0, 2, 9, 4], [2, 0, 3, 8], [9, 3, 0, 7], [4, 8, 7, 0]])
TABLE = pd.DataFrame(MATRIX, NAMES, NAMES)
GRAPH = nx.from_pandas_adjacency(TABLE)


def test_limits_in_every_form():
    xarray = pytest.importorskip("xarray")
    ports = [1, 1, 3, 3]
    default, column = defaultdict(lambda: 1, c=3, d=3), np.array(ports)[:, None]
    named = {"site": NAMES[::-1], "most": ports[::-1]}
    forms = [
        default,
        Counter(a=1, b=1),
        column,
        column.tolist(),
        column.view(np.matrix),
        pd.DataFrame(column, NAMES)[::-1],
        pd.DataFrame(column),
        polars.DataFrame(column),
        pd.DataFrame(named),
        pd.DataFrame({"other": [3, 2, 1, 0], "ports": ports}),
        polars.DataFrame({"x": [0.5] * 4, "name": NAMES, "Ports": ports}),
        xarray.DataArray(ports, {"node": NAMES})[::-1],
        [["a", 1], ["b ", 1]],
    ]
    for form in forms:
        assert solve(GRAPH, form).edges == solve(GRAPH, ports).edges
    assert len(default) == 2
    with pytest.raises(ValueError, match="to_numpy"):
        solve(GRAPH, pd.Series(ports))


@pytest.mark.parametrize(
    ("graph", "limits"),
    [
        (MATRIX, json.loads('{"1": 1}')),
        (nx.path_graph("012"), {1: 1}),
        (nx.path_graph(["07"]), {7: 1}),
    ],
)
def test_keys_that_miss_by_type(graph, limits):
    with pytest.raises(ValueError, match=r"differ only in type.*text"):
        solve(graph, limits)
    with pytest.raises(ValueError, match="differ only in type"):
        solve(graph, 2, forbidden=[[*limits, *limits]])


def test_pairs_in_every_form():
    light = (MATRIX < 3) & (MATRIX > 0)
    forms = [
        pd.DataFrame({"id": [3], "source": ["a"], "target": ["b"], "why": ["bog"]}),
        pd.DataFrame({"Unnamed: 0": [0], "one": ["a"], "other": ["b"]}),
        polars.DataFrame({"km": [2], "to": ["a"], "from": ["b"]}),
        [{"from": "a", "to": "b"}],
        light,
        np.triu(light).tolist(),
        light[np.triu_indices(4, 1)],
        (TABLE < 3).iloc[::-1],
        sp.csr_array(light),
        sp.coo_array(([True, False], ([0, 1], [1, 2])), (4, 4)),
        nx.DiGraph([("a", "b"), ("b", "a")]),
        igraph.Graph.TupleList([("b", "a")]),
    ]
    expected = solve(TABLE, 2, forbidden=[("a", "b")])
    for form in forms:
        assert solve(TABLE, 2, forbidden=form).edges == expected.edges
        assert ("a", "b") in solve(TABLE, 2, required=form, maximize=True).edges
    named = pd.DataFrame({"w": [1], "x": [1], "p": ["a"], "q": ["b"]})
    assert solve(GRAPH, 2, forbidden=named, ends=("p", "q")).edges == expected.edges


def test_a_mask_over_the_rows():
    links = nx.to_pandas_edgelist(GRAPH)
    expected = solve(GRAPH, 2, forbidden=[("a", "b")])
    for mask in (links.weight < 3, (links.weight < 3)[::-1], list(links.weight < 3)):
        assert solve(links, 2, forbidden=mask).weight == expected.weight
    first = solve(links, 2)
    assert solve(links, 2, initial_tree=first.tree, method="dp").initial_weight == first.weight
    with pytest.raises(ValueError, match="mask of 2 values for 6 edges"):
        solve(links, 2, forbidden=[True, False])
    with pytest.warns(AmbiguousInputWarning, match="parallel"):
        solve(pd.concat([links, links[:1]]), 2, forbidden=np.arange(7) == 6)


def test_igraph_names():
    graph = igraph.Graph.TupleList([(2, 0, 1), (2, 1, 1), (0, 1, 5)], weights=True)
    for options in ({"max_degree": {2: 1}}, {"max_degree": 2, "required": [(0, 1)]}):
        with pytest.warns(AmbiguousInputWarning, match="name"):
            assert solve(graph, **options).weight == 2
    assert solve(graph, {graph.vs.find(name=2): 1}).weight == 6
    assert solve(graph, 2, initial_tree=solve(graph, 2)).weight == 2
    assert solve(graph, 2, initial_tree=solve(graph, 2).tree).weight == 2
    assert solve(graph, 2, required=igraph.Graph.TupleList([(1, 0)])).weight == 6
    graph.vs["name"] = [1, 2, 3]  # 3 is no id, so all keys are names
    assert solve(graph, {1: 1, 2: 2, 3: 2}).weight == 6
    with pytest.raises(ValueError, match="node 9"):
        solve(graph, 2, required=igraph.Graph.TupleList([(1, 9)]))


@pytest.mark.parametrize("convert", [nx.Graph, igraph.Graph.from_networkx])
def test_weights_under_another_name(convert):
    graph = nx.path_graph(3)
    for name, value in {"id": 7, "open": True, "kind": "road"}.items():
        nx.set_edge_attributes(graph, value, name)
    graph[0][1]["toll"] = 4
    assert solve(convert(graph), 2).weight == 2
    nx.set_edge_attributes(graph, "2.5", "length")
    with pytest.warns(AmbiguousInputWarning, match="weight='length'.*weight=None"):
        assert solve(convert(graph), 2).weight == 2
    assert solve(convert(graph), 2, None).weight == 2


@pytest.mark.parametrize("convert", [nx.Graph, igraph.Graph.from_networkx, nx.to_pandas_edgelist])
def test_a_distance_that_overwrites(convert):
    graph = nx.Graph([(0, 1, {"weight": 3000})])
    options = {"metric": "euclidean", "pos": {0: (0, 0), 1: (3, 0)}}
    with pytest.warns(AmbiguousInputWarning, match="'weight' is overwritten.*3000"):
        solve(convert(graph), 2, **options)
    assert solve(convert(graph), 2, "distance", **options).weight == 3
    graph[0][1]["weight"] = 3.001
    assert solve(convert(graph), 2, **options).weight == 3


@pytest.mark.parametrize("label", [np.int64, np.str_, lambda x: (np.int64(x), np.str_("a"))])
def test_labels_print_as_written(label):
    a, b, c = map(label, range(3))
    graph = nx.Graph([(a, b, {"weight": 1}), (b, c, {"weight": 1})])
    calls = [
        {"max_degree": {label(5): 1}},
        {"max_degree": {a: 1.5}},
        {"max_degree": 2, "required": [(a, c)]},
        {"max_degree": 2, "initial_tree": [(a, b)]},
        {"max_degree": 2, "metric": "euclidean", "pos": {a: (0, 0)}},
        {"max_degree": 2, "weight": lambda *_: np.str_("far")},
    ]
    for options in calls:
        with pytest.raises(ValueError, match=r"\d") as caught:
            solve(graph, **options)
        assert "np." not in str(caught.value)
    assert pair_set(solve(graph, 2).edges) == pair_set(graph.edges)
