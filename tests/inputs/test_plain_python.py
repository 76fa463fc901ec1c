"""Dicts, named tuples, Series and Arrow tables as the graph, and advice for what is refused."""

import csv
import io
import pickle
from collections import namedtuple

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from nx_lowdeg import Points, solve

from support import pair_set

COLUMNS = {"source": list("aabc"), "target": list("bccd"), "km": [1, 5, 2, 3]}
LINKS = pd.DataFrame(COLUMNS)
GRAPH = nx.from_pandas_edgelist(LINKS.rename(columns={"km": "weight"}), edge_attr=True)
BEST = pair_set(["ab", "bc", "cd"])
Link = namedtuple("Link", "km target source")
Plain = namedtuple("Plain", "source target km")


@pytest.mark.parametrize(
    "lookup",
    [
        nx.get_edge_attributes(GRAPH, "weight"),
        LINKS.set_index(["source", "target"]).km,
        dict(nx.all_pairs_dijkstra_path_length(GRAPH)),
        nx.floyd_warshall(GRAPH),
        {"a": {"b": 1, "c": 5}, "b": {"c": 2}, "c": {"d": 3}},
        pd.DataFrame(nx.floyd_warshall(GRAPH)).stack(),
    ],
)
def test_weights_looked_up_by_pair(lookup):
    result = pickle.loads(pickle.dumps(solve(lookup, 2)))
    assert (result.weight, pair_set(result.edges)) == (6, BEST)
    assert result.tree.size("weight") == result.to_pandas().weight.sum() == 6


def test_a_lookup_has_two_directions():
    with pytest.raises(ValueError, match="symmetrize"):
        solve({("a", "b"): 1, ("b", "a"): 9}, 2)
    assert solve({("a", "b"): 1, ("b", "a"): 9}, 2, symmetrize="max").weight == 9


def test_a_dict_by_pair_still_lists_pairs():
    assert solve(GRAPH, 2, required={("a", "c"): False}).weight == 9
    assert solve(GRAPH, 2, forbidden=nx.Graph([("b", "c")]).edges).weight == 9


def test_a_dict_of_columns():
    tree = {"source": list("abc"), "target": list("bcd"), "km": [1, 2, 3]}
    assert solve(COLUMNS, 2, "km").tree == tree
    assert solve({name: LINKS[name].to_numpy() for name in LINKS}, 2, "km").tree == tree


def test_named_tuples_are_read_by_their_fields():
    links = [Link(km, v, u) for u, v, km in zip(*COLUMNS.values())]
    assert solve(links, 2, "km").tree == [links[0], links[2], links[3]]
    assert solve(LINKS.itertuples(), 2, "km").to_pandas().weight.tolist() == [1, 2, 3]
    plain = [Plain(*row) for row in zip(*COLUMNS.values())]
    assert solve(plain, 2).weight == solve(plain, 2, "km").weight == 6
    for metric in (None, "shortest_path"):
        table = solve(links, 2, "km", metric=metric).to_pandas()
        assert list(table.columns) == ["source", "target", "weight", "km"]


def test_arrow_tables():
    pyarrow = pytest.importorskip("pyarrow")
    table = pyarrow.table(COLUMNS)
    assert solve(table, 2, "km").tree.equals(table.take([0, 2, 3]))
    coded = table.set_column(0, "source", table["source"].dictionary_encode())
    assert solve(coded, 2, "km").to_pandas().km.tolist() == [1, 2, 3]
    routed = solve(table, {"c": 1, "b": 2, "d": 1}, "km", metric="shortest_path").tree
    assert sum(routed["km"].to_pylist()) == 9
    assert any(routed["path"].to_pylist())
    sites = pyarrow.table({"x": [0, 5, 1], "y": [0, 0, 0]})
    assert solve(Points(sites), 2).weight == 5
    assert solve(GRAPH, 2, forbidden=table.slice(2, 1)).weight == 9


def test_points_from_an_iterator():
    assert solve(Points(zip([0, 5, 1], [0, 0, 0])), 2).weight == 5


@pytest.mark.parametrize(
    ("given", "advice"),
    [
        (GRAPH.edges(data=True), "pass the graph itself"),
        (GRAPH.edges, "pass the graph itself"),
        (nx.to_dict_of_dicts(GRAPH), r"networkx\.Graph"),
        (LINKS.to_dict(), r"pandas\.DataFrame"),
        ({"a": (0, 0), "b": (1, 1)}, r"nx_lowdeg\.Points"),
        ({("a", "b", 1)}, "sorted"),
        ("links.csv", "read_csv"),
        (list(csv.reader(io.StringIO("from,to\na,b\nb,c"))), "DictReader"),
        (list(csv.reader(io.StringIO(",a,b\na,0,1\nb,1,0"))), "read_csv"),
        (LINKS.set_axis(["p", "q", "km"], axis=1).set_index(["p", "q"]), r"ends=\('p', 'q'\)"),
        (LINKS.assign(weight=np.ones(4, "m8[s]")), "duration"),
    ],
)
def test_what_is_refused_gets_its_own_advice(given, advice):
    with pytest.raises((TypeError, ValueError), match=advice):
        solve(given, 2)
