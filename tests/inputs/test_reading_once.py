"""Streams, queries and iterators as arguments: each is read once, and keeps to its rows."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from nx_lowdeg import AmbiguousInputWarning, Points, solve

from support import pair_set

pl, pa = pytest.importorskip("polars"), pytest.importorskip("pyarrow")

ARGUMENTS = {
    "G": {"u": [0, 1, 2, 3, 4, 0], "v": [1, 2, 3, 4, 5, 5]},
    "weight": {"km": [1, 2, 3, 4, 5, 6]},
    "pos": {"node": [5, 4, 3, 2, 1, 0], "x": [9, 7, 5, 3, 2, 0], "y": [0, 1, 0, 1, 0, 1]},
    "roots": {"node": [5, 0]},
    "terminals": {"node": [1, 2, 4]},
    "max_degree": {"node": [1], "ports": [1]},
    "max_children": {"node": [4], "ports": [1]},
    "demand": {"node": [1, 2, 4], "kw": [3, 4, 5]},
    "root_capacity": {"kw": [9, 3]},
    "required": {"u": [0], "v": [1]},
    "forbidden": {"u": [2], "v": [5]},
    "initial_tree": {"u": [0, 1, 4], "v": [1, 2, 5]},
}


def counted_query(columns, runs):
    def count(batch):
        runs.append(columns)
        return batch

    return pl.LazyFrame(columns).map_batches(count)


@pytest.mark.parametrize("metric", ["shortest_path", "euclidean"])
@pytest.mark.parametrize("form", ["stream", "query"])
def test_every_argument_is_opened_once(form, metric):
    runs = []
    expected = solve(**{name: pa.table(x) for name, x in ARGUMENTS.items()}, metric=metric)
    given = {
        name: counted_query(x, runs) if form == "query" else pa.table(x).to_reader()
        for name, x in ARGUMENTS.items()
    }
    result = solve(**given, metric=metric)
    assert pair_set(result.edges) == pair_set(expected.edges) == pair_set([(0, 1), (2, 4), (4, 5)])
    assert (result.loads[0], result.loads[5]) == (3, 9)
    if form == "query":
        unused = ["weight"] if metric == "euclidean" else []
        assert [runs.count(x) for x in ARGUMENTS.values()] == [x not in unused for x in ARGUMENTS]


def test_iterators():
    options = {"roots": iter([4, 0]), "terminals": iter([1, 3]), "root_capacity": iter([0, 2])}
    result = solve(nx.path_graph(5), metric="shortest_path", **options)
    assert (result.loads[0], result.loads[4]) == (2, 0)


def test_one_stream_for_two_arguments():
    sites = pa.table({"node": list("abc"), "x": [0, 3, 3], "y": [0, 0, 4], "ports": [2, 1, 1]})
    stream = sites.to_reader()
    assert solve(nx.empty_graph("cba"), stream, metric="euclidean", pos=stream).weight == 8


def test_one_iterator_as_the_graph_and_its_tree():
    edges = iter([("a", "b", 1), ("b", "c", 1)])
    assert solve(edges, initial_tree=edges).weight == 2


def test_a_stream_that_was_read_before():
    stream = pa.table({"name": list("ab"), "x": [0, 3], "y": [0, 0], "ports": [1, 1]}).to_reader()
    points = Points(stream)
    with pytest.warns(AmbiguousInputWarning, match="read before"):
        solve(points, stream)


def test_a_dask_table_is_computed_once():
    links, runs = pd.DataFrame(ARGUMENTS["G"]), []
    table = pytest.importorskip("dask.dataframe").from_pandas(links, 1)
    assert solve(table.map_partitions(lambda x: runs.append(1) or x, meta=links[:0])).weight == 5
    assert len(runs) == 1


def test_pairs_of_nodes_and_points_are_refused_with_advice():
    with pytest.raises(ValueError, match=r"dict\(pairs\)"):
        solve(nx.path_graph("ab"), metric="euclidean", pos=zip("ab", [(0, 0), (3, 4)]))


def test_a_node_that_resembles_a_container_is_not_opened():
    node = pytest.importorskip("dask").delayed(pytest.fail)("The node was computed.")
    assert solve(nx.path_graph([node, "a"]), roots=node).parents["a"] is node


def test_a_mask_in_a_table_of_one_column():
    links = pd.DataFrame({"u": list("aabc"), "v": list("bccd"), "weight": [1, 5, 2, 3]})
    query = pytest.importorskip("duckdb").from_df(links)
    assert solve(query, 2, forbidden=query.select("weight = 2")).weight == 9
    assert solve(links, 2, forbidden=links[["weight"]][::-1] == 2).weight == 9
    lazy = pl.from_pandas(links).lazy()
    assert solve(lazy, 2, forbidden=lazy.select(pl.col("weight") == 2)).weight == 9


@pytest.mark.parametrize("metric", ["euclidean", "shortest_path", lambda u, v: abs(u - v)])
def test_columns_of_pos_go_by_its_rows_under_every_metric(metric):
    sites = pd.DataFrame({"id": [2, 0, 1], "x": [2, 0, 1], "y": 0, "is_root": [True, False, False]})
    assert solve(nx.path_graph(3), metric=metric, pos=sites, roots=sites.is_root).parents[2] is None


@pytest.fixture
def files(tmp_path):
    """Two partitions, each of which counts its rows from 0."""
    (tmp_path / "1.csv").write_text("x,y,ports,u,v\n9,0,4,0,1\n-1,0,5,1,2\n1,0,6,2,3\n")
    (tmp_path / "2.csv").write_text("x,y,ports,u,v\n0,1,7,3,4\n0,0,1,4,5\n0,-1,8,5,0\n")
    return pytest.importorskip("dask.dataframe").read_csv(str(tmp_path / "*.csv"))


def test_whole_columns_of_a_dask_table(files):
    assert solve(Points(files[["x", "y"]]), files.ports).tree.degree[4] == 1
    star, homes = (
        nx.star_graph([0, *range(10, 20)]),
        {"terminals": files.v + 10, "demand": files.ports},
    )
    assert solve(star, roots=0, metric="shortest_path", **homes).loads[0] == 31
    some = files[files.ports != 5]
    assert solve(Points(some[["x", "y"]]), some.ports).tree.degree[3] == 1
    assert solve(files, None, files.ports, forbidden=files.ports == 1).weight == 30
    assert solve(nx.star_graph([4, 0, 1, 2, 3, 5]), files.ports + 4).weight == 5


def test_a_filtered_or_sorted_dask_column_warns_and_the_advice_works(files):
    points = Points(files[["x", "y"]])
    for column in (files.ports[files.ports < 4], files[files.ports < 4][["ports"]]):
        with pytest.warns(AmbiguousInputWarning, match="Dask.*reset_index"):
            solve(points, column)
    with pytest.warns(AmbiguousInputWarning, match="Dask"):
        solve(files, None, files.sort_values("ports").ports)
    ports = files.compute().reset_index(drop=True).ports
    assert solve(points, ports[ports < 4]).tree.degree[4] == 1


def test_a_filtered_column_of_joined_tables_is_not_silently_read_by_id():
    sites = pd.DataFrame({"id": [1, 0, 3, 2], "kind": "a", "x": np.arange(4), "y": 0}, [0, 1, 0, 1])
    sites["ports"] = [2, 2, 2, 1]
    with pytest.warns(AmbiguousInputWarning, match=r"set_index\('id'\)"):
        solve(Points(sites), sites.ports[sites.ports < 2])
