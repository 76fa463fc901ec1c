"""A result as a table, as lines on a map, and as a graph for a file."""

import datetime
import json
import pickle
from dataclasses import replace
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from nx_lowdeg import Points, solve

from support import KINDS, ROOT, as_kind, distances, pair_set, points, run_python

geopandas = pytest.importorskip("geopandas")
shapely = pytest.importorskip("shapely")

LINKS = pd.DataFrame(
    {
        "From": list("cabad"),
        "To": list("dbcca"),
        "km": [3, 1, 2, 5, 9],
        "owner": pd.Categorical(list("pqrst")),
        "built": pd.to_datetime(["2001-01-01"] * 5, utc=True),
    }
)


def rows(table, *names):
    return sorted(zip(*(table[name].tolist() for name in ("source", "target", *names))))


def streets():
    """A star whose paths lead through its centre."""
    graph = nx.Graph()
    for node, point in {"h": (0, 0), "a": (1, 0), "b": (0, 2), "c": (-3, 0)}.items():
        graph.add_node(node, pos=point)
    graph.add_edges_from(("h", x, {"weight": i + 1, "lanes": 2}) for i, x in enumerate("abc"))
    return graph


@pytest.mark.parametrize("kind", KINDS)
def test_a_row_for_each_link(kind):
    matrix = np.round(10 * distances(9)).astype(int)
    result = pickle.loads(pickle.dumps(solve(as_kind(kind, matrix), 2, roots=[7, 2])))
    table = result.to_pandas()
    assert list(table) == ["source", "target", "weight"]
    assert [frozenset(p) for p in zip(table.source, table.target)] == list(
        map(frozenset, result.edges)
    )
    assert table.weight.tolist() == matrix[table.source, table.target].tolist()
    assert table.weight.dtype == np.int64
    assert [result.parents[child] for child in table.target] == table.source.tolist()


def test_an_edge_tables_columns_keep_their_types():
    table = solve(LINKS, 2, "km", roots="d").to_pandas()
    assert list(table) == ["source", "target", "weight", "km", "owner", "built"]
    assert rows(table, "weight", "owner") == [
        ("b", "a", 1, "q"),
        ("c", "b", 2, "r"),
        ("d", "c", 3, "p"),
    ]
    assert table.dtypes[3:].tolist() == LINKS.dtypes[2:].tolist()


def test_other_tables_and_lists():
    polars = pytest.importorskip("polars")
    for given in (polars.from_pandas(LINKS), LINKS.to_dict("records")):
        assert sorted(solve(given, 2, "km").to_pandas().owner) == list("pqr")
    assert solve(LINKS.rename(columns={"km": "WEIGHT"}), 2).to_pandas().shape == (3, 5)
    table = solve([("a", "b", 2.5), ("b", "c", 1), ("c", "d", 4), ("a", "c", 9)], 2).to_pandas()
    assert (list(table), table.weight.sum()) == (["source", "target", "weight"], 7.5)


@pytest.mark.parametrize("library", ["networkx", "igraph", "rustworkx"])
def test_a_graphs_edge_attributes_and_names_that_clash(library):
    graph = nx.MultiGraph()
    graph.add_edge(0, 1, km=9, weight=1, source="survey")
    graph.add_edge(0, 1, km="2", weight=70, source="map")
    graph.add_edge(1, 2, km=3, weight=80, lit=True)
    if library == "igraph":
        graph = pytest.importorskip("igraph").Graph.from_networkx(graph)
    elif library == "rustworkx":
        graph = pytest.importorskip("rustworkx").networkx_converter(graph)
    result = solve(graph, 2, "km")
    result.tree.clear()
    table = result.to_pandas()
    assert rows(table, "weight", "input_weight") == [(0, 1, 2, 70), (1, 2, 3, 80)]
    assert (table.input_source[0], table.lit[1], table.lit.isna()[0]) == ("map", True, True)


@pytest.mark.parametrize("graph", [nx.empty_graph(0), Points([(0, 0)], "haversine")])
def test_no_links(graph):
    result = solve(graph, 2)
    assert len(result.to_pandas()) == len(result.to_geopandas()) == result.to_networkx().size() == 0


@pytest.mark.parametrize("name", ["networkx", "igraph", "matrix", "points-flow"])
def test_results_of_format_version_1(name):
    result = pickle.loads((ROOT / f"tests/released/version1/result-{name}.pickle").read_bytes())
    assert result.parents is None
    assert result.to_pandas().weight.sum() == pytest.approx(result.weight)
    assert result.to_networkx().size("weight") == pytest.approx(result.weight)


def placed(kind):
    """The streets with their coordinates in x and y, as each kind of input with attributes."""
    graph = streets()
    for node, (x, y) in nx.get_node_attributes(graph, "pos").items():
        graph.nodes[node].clear()
        graph.nodes[node].update(x=x, y=y, name=node)
    if kind == "igraph":
        return pytest.importorskip("igraph").Graph.from_networkx(graph)
    if kind == "rustworkx":
        return pytest.importorskip("rustworkx").networkx_converter(graph, keep_attributes=True)
    if kind == "layer":
        ends = [(0, 0), (1, 0)], [(0, 0), (0, 2)], [(0, 0), (-3, 0)]
        return geopandas.GeoDataFrame({"lanes": [2] * 3}, geometry=shapely.linestrings(ends))
    return graph


@pytest.mark.parametrize("kind", ["networkx", "igraph", "rustworkx", "layer"])
def test_exports_need_no_tree_but_agree_with_one_that_is_read_back(kind):
    def exports(result):
        graph = result.to_networkx()
        return result.to_geopandas().to_json(), dict(graph.nodes(data=True)), graph.adj

    def changed(solved, **fields):
        return replace(solved, _layout=replace(solved._layout, **fields))

    result = solve(placed(kind), 2, metric="shortest_path")
    roads = result._layout.roads
    without_tree = changed(replace(result, _build=None), roads=replace(roads, _build=None))
    old = {"attributes": None, "has_attributes": True}  # as earlier releases pickled it
    as_released = changed(result, roads=changed(roads, **old), **old)
    assert exports(without_tree) == exports(as_released)
    assert without_tree.to_geopandas().length.sum() == result.weight == 7
    assert without_tree.to_pandas().lanes.sum() == 4


def test_categories_with_unsigned_indices_as_duckdb_gives_them():
    pa = pytest.importorskip("pyarrow")
    kind = pa.DictionaryArray.from_arrays(pa.array([1, 1], pa.uint8()), ["copper", "fibre"])
    result = solve(pa.table({"u": [1, 2], "v": [2, 3], "kind": kind}))
    assert result.tree["kind"].type == kind.type
    assert (result.to_pandas().kind.dtype, result.to_pandas().kind[0]) == ("category", "fibre")


def test_a_repeated_heading_keeps_both_columns():
    table = pd.DataFrame([["a", "b", "pole", "duct"]], columns=["u", "v", "kind", "kind"])
    assert solve(table).to_pandas().iloc[0].tolist() == ["a", "b", 1, "pole", "duct"]


def test_lines_follow_great_circles_and_split_at_the_date_line():
    pyproj = pytest.importorskip("pyproj")
    sphere = pyproj.Geod(a=6371.0088, f=0)
    places = points(25, 3) * [170, 360] - [85, 180]
    places[:5] = (10, 180), (12, -178.5), (-30, -180), (-31, 179), (88, 0)
    for limits in (2, {0: 24} | dict.fromkeys(range(1, 25), 1)):
        links = solve(Points(places, "haversine"), limits).to_geopandas()
        assert links.crs.to_epsg() == 4326
        assert "MultiLineString" in set(links.geom_type)
        for link in links.itertuples():
            parts = [shapely.get_coordinates(part) for part in shapely.get_parts(link.geometry)]
            assert all(np.abs(np.diff(part[:, 0])).max() <= 180 for part in parts)
            assert all(len(np.unique(part, axis=0)) > 1 for part in parts)
            assert all(sphere.line_lengths(*part.T).max() < 170 for part in parts)
            assert sum(sphere.line_length(*part.T) for part in parts) == pytest.approx(link.weight)
            assert parts[0][0, 1] == places[link.source, 0]
            assert parts[-1][-1, 1] == places[link.target, 0]


@pytest.mark.parametrize(
    "pair",
    [[(0, 10), (0, -170)], [(80, 0), (80, 180)], [(5, 180), (5, -180)], [(-90, 0), (-70, 160)]],
)
def test_awkward_pairs_on_the_globe(pair):
    sphere = pytest.importorskip("pyproj").Geod(a=6371.0088, f=0)
    links = solve(Points(pair, "haversine"), 2).to_geopandas()
    assert sphere.geometry_length(links.geometry[0]) == pytest.approx(links.weight[0], abs=1e-6)
    assert pair[0][0] != -90 or np.ptp(links.total_bounds[::2]) < 1e-6  # not along the map's rim


@pytest.mark.parametrize("crs", [4326, 4258, 3067, 4807])
def test_lines_are_in_the_inputs_crs(crs):
    towns = geopandas.GeoSeries.from_xy([24.9, 22.3, 23.8], [60.2, 60.5, 61.5], crs=4326).to_crs(
        crs
    )
    links = solve(towns, 2).to_geopandas()
    assert links.crs == towns.crs
    for end, vertex in (("source", 0), ("target", -1)):
        found = shapely.get_coordinates(shapely.get_point(links.geometry.array, vertex))
        assert found == pytest.approx(towns[links[end]].get_coordinates().to_numpy())


def test_a_link_follows_its_route():
    links = solve(streets(), 2, metric="shortest_path", roots="b").to_geopandas()
    (new,) = links[links.path.notna()].itertuples()
    place = nx.get_node_attributes(streets(), "pos")
    assert json.loads(new.path) == [new.source, "h", new.target]
    assert list(new.geometry.coords) == [place[new.source], (0, 0), place[new.target]]
    assert links.length.tolist() == links.weight.tolist()


def test_streets_keep_their_own_shape_and_crs():
    graph, bend = nx.MultiDiGraph(crs="epsg:3857"), shapely.LineString([(0, 0), (1, 5), (2, 0)])
    graph.add_nodes_from((x, {"x": 2.0 * x, "y": 0.0}) for x in range(3))
    graph.add_edges_from([(0, 1, {"length": 10, "geometry": bend}), (2, 1, {"length": 2})])
    links = solve(graph, 2, "length", symmetrize="min").to_geopandas()
    assert links.crs.to_epsg() == 3857
    assert links.geometry.tolist() == [bend, shapely.LineString([(2, 0), (4, 0)])]
    again = solve(links, 2).to_geopandas()
    assert (again.crs, again.geometry.tolist()) == (links.crs, links.geometry.tolist())


def test_without_coordinates_the_error_says_how_to_give_them():
    result = solve(LINKS, 2, "km")
    with pytest.raises(ValueError, match=r"to_geopandas\(pos=.*crs=4326"):
        result.to_geopandas()
    links = result.to_geopandas(pos={x: (10 * i, 60) for i, x in enumerate("abcd")}, crs=4326)
    assert links.total_bounds == pytest.approx([0, 60, 30, 60.1], abs=0.01)


@pytest.mark.parametrize("suffix", ["gpkg", "geojson"])
def test_round_trip_through_a_file(suffix, tmp_path):
    graph = streets()
    nx.set_node_attributes(graph, {"h": 179.5, "a": -179, "b": 170, "c": -160}, "lon")
    nx.set_node_attributes(graph, {"h": 0, "a": 1, "b": 2, "c": 3}, "lat")
    graph["h"]["c"].update(Lanes=[1, 2], fid="x")
    links = solve(graph, 2, metric="shortest_path", pos=("lon", "lat")).to_geopandas()
    links.to_file(tmp_path / f"links.{suffix}")
    back = geopandas.read_file(tmp_path / f"links.{suffix}")
    assert (back.crs.to_epsg(), list(back)) == (4326, list(links))
    assert rows(back, "weight") == rows(links, "weight")
    # GeoPackage gives a layer one type, so single lines may come back as collections of one.
    assert back.get_coordinates().to_numpy() == pytest.approx(links.get_coordinates().to_numpy())
    assert back.count_geometries().tolist() == links.count_geometries().tolist()


def untidy():
    labels = [np.int64(7), "7", (1, "a"), frozenset([2]), datetime.date(2020, 1, 1), "bell\a"]
    graph = nx.MultiGraph(nx.path_graph(labels))
    graph.graph.update({"stats": {"n": 6}, "node_default": {}, "mode": 3, "name": "net"})
    values = [None, np.float32(1.5), 2, Decimal(3), np.inf, pd.NA]
    for i, (node, value) in enumerate(zip(labels, values)):
        graph.nodes[node].update({"höhe (m)": value, 5: np.arange(i), "start": "x", "id": i})
    for i, (*_, data) in enumerate(graph.edges(data=True)):
        data.update(weight=str(i), type=[i], key=2**70, seen=np.bool_(i % 2), mixed=values[i % 4])
    return graph


@pytest.mark.parametrize(
    "call",
    [
        lambda: solve(untidy(), 2, roots="7"),
        lambda: solve(streets(), 2, metric="shortest_path"),
        lambda: solve(Points({"Oslo": (59.9, 10.8), "Rome": (41.9, 12.5)}, "haversine"), 2),
        lambda: solve(Points(points(9, 0, 5)), 2),
        lambda: solve(LINKS, 2, "km"),
        lambda: solve(nx.grid_2d_graph(3, 3), 2),
        *(lambda kind=kind: solve(as_kind(kind, distances(6)), 2) for kind in KINDS),
    ],
)
def test_every_format_writes_the_graph_and_reads_it_back(call, tmp_path):
    result = call()
    graph = result.to_networkx()
    assert (len(graph), graph.size()) == (len(result.nodes), len(result.edges))
    json.dumps(nx.node_link_data(graph, edges="edges"), allow_nan=False)
    for form in ("graphml", "gexf", "gml"):
        getattr(nx, f"write_{form}")(graph, tmp_path / form)
        back = getattr(nx, f"read_{form}")(tmp_path / form)
        assert len(back) == len(graph)
        assert back.size("weight") == pytest.approx(result.weight)


def test_the_graph_keeps_what_it_can():
    result = solve(Points({"Oslo": (59.9, 10.8), "Rome": (41.9, 12.5)}, "haversine"), roots="Rome")
    assert result.to_networkx().nodes["Oslo"] == {"lat": 59.9, "lon": 10.8, "is_root": False}
    assert result.tree.nodes["Oslo"] == {"pos": (59.9, 10.8)}
    result = solve(streets(), 2, metric="shortest_path", required=[("h", "a")])
    graph = result.to_networkx()
    assert pair_set(graph.edges) == pair_set(result.edges)
    assert (graph["h"]["a"], graph.nodes["c"]["x"]) == ({"weight": 1, "lanes": 2}, -3)


def test_a_missing_package_gets_the_pip_line():
    code = """import sys
sys.modules.update(pandas=None, geopandas=None)
import nx_lowdeg
result = nx_lowdeg.solve(nx_lowdeg.Points([(0, 0), (1, 1)]), 2)
for export in (result.to_pandas, result.to_geopandas):
    try:
        export()
    except ImportError as error:
        print(str(error).split("run: ")[1].split(" (")[0])
print(result.to_networkx().size())"""
    assert run_python(code).splitlines() == ['pip install ".[tables]"', 'pip install ".[geo]"', "1"]
