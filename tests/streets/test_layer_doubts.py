"""Layers whose columns, junctions or points may not mean what the lines' ends say."""

import re

import geopandas
import igraph
import networkx as nx
import numpy as np
import pytest
from shapely import LineString, Point

import nx_lowdeg
from nx_lowdeg import AmbiguousInputWarning, solve, street_graph

BLOCK = [
    [(0, 0), (100, 0)], [(200, 0), (100, 0)], [(0, 80), (100, 80)], [(0, 0), (0, 80)],
    [(100, 0), (120, 40), (100, 80)],
]  # fmt: skip
NODES = {"a": (0, 0), "b": (100, 0), "c": (200, 0), "d": (0, 80), "e": (100, 80)}
ENDS = {"from_node": list("abdab"), "to_node": list("bcede")}


def layer(shapes=BLOCK, **columns):
    frame = geopandas.GeoDataFrame(geometry=list(map(LineString, shapes)), crs=32633)
    return frame.assign(**columns, weight=frame.length)


def follow(message, pattern, frame):
    return eval(re.search(pattern, str(message))[0], {"frame": frame, "nx_lowdeg": nx_lowdeg})


@pytest.mark.parametrize(
    "frame",
    [
        layer(from_street=list("ABA11"), to_street=list("BCB22")),
        layer(FROMADDR=[1, 101, 201, 301, 401], TOADDR=[99, 199, 299, 399, 499]),
        layer(FROMADDR=[1, 101, 1, 1, 1], TOADDR=[99, 199, 99, 99, 99]),
        layer(FROMADDR=0, TOADDR=0),
        layer(from_node=list("abdab"), to_node=list("bcedc")),
        layer(u=list("ABA11"), v=list("BCB22"), from_m=0, to_m=80).set_index(["u", "v"]),
    ],
)
def test_node_columns_that_disagree_with_the_lines(frame):
    with pytest.warns(AmbiguousInputWarning, match="are read as the nodes") as caught:
        released = solve(frame)
    assert (
        solve(frame, ends=follow(caught[0].message, r"(?<=ends=)\(.*?\)", frame)).edges
        == released.edges
    )
    assert solve(follow(caught[0].message, r"frame\..*\)", frame)).weight == pytest.approx(369.4427)


def test_house_numbers_of_streets_that_meet_inside_a_line():
    frame = layer([BLOCK[0], [(50, 0), (50, 100)]], FROMADDR=[1, 2], TOADDR=[99, 98])
    with pytest.warns(AmbiguousInputWarning, match="rows 0 and 1 meet, and share no node"):
        solve(frame)


@pytest.mark.parametrize(
    "frame",
    [
        layer(FROMLEFT=1, TOLEFT=9, FROMRIGHT=2, TORIGHT=8),
        layer(FROMADDR=[1, None, 3, 4, 5], TOADDR=9),
    ],
)
def test_address_columns_that_cannot_be_read_as_nodes(frame):
    with pytest.raises(ValueError, match="To join the lines") as caught:
        solve(frame)
    assert len(solve(follow(caught.value, r"frame\..*\)", frame)).edges) == 4


def test_node_columns_that_agree_need_no_warning():
    both_ways = {"u": list("abdab" + "bcede"), "v": list("bcede" + "abdab")}
    rough = [np.add(line, k % 3) for k, line in enumerate(BLOCK)]
    bridge = layer([*BLOCK, [(0, 80), (100, 0)]], u=list("abdabd"), v=list("bcedef"))
    for frame in (layer(**ENDS), layer(BLOCK * 2, **both_ways), layer(rough, **ENDS), bridge):
        assert nx.is_tree(solve(frame).to_networkx())


@pytest.mark.parametrize(
    "main", [[(0, 0), (100, 0), (900, 0)], [(0, 0), (900, 0)]], ids=["vertex", "segment"]
)
@pytest.mark.parametrize("crs", [32633, 4326])
def test_a_junction_inside_a_line_of_a_layer_in_one_piece(main, crs):
    frame = layer([main, [(100, 0), (100, 50)], [(100, 50), (900, 50), (900, 0)]]).geometry
    frame = frame.translate(300_000, 6_650_000).to_crs(crs)
    with pytest.warns(AmbiguousInputWarning, match="rows 0 and 1 meet") as caught:
        assert len(solve(frame).edges) == 3
    graph = follow(caught[0].message, r"nx_lowdeg\..*?\)", frame)
    assert (len(graph), graph.number_of_edges()) == (4, 4)
    solve(frame, metric="euclidean" if crs == 32633 else "haversine")  # which uses no line


def test_a_bridge_or_a_street_listed_twice_is_no_missed_junction():
    twice = [*BLOCK, BLOCK[4][::-1], [(0, 0), (100, 80)], [(0, 80), (100, 0)]]
    assert len(solve(layer(twice)).edges) == 4


def test_the_warning_for_a_layer_in_pieces_advises_a_snap_that_works():
    frame = layer([*BLOCK, [(40, -0.3), (40, -90)], [(200.2, 0), (300, 0)]])
    with pytest.warns(AmbiguousInputWarning, match="3 pieces") as caught:
        solve(frame)
    assert nx.is_connected(follow(caught[0].message, r"nx_lowdeg\..*?\)", frame))


def like_osmnx():
    graph = nx.MultiDiGraph(crs="EPSG:32633")
    graph.add_nodes_from((name, {"x": x, "y": y}) for name, (x, y) in NODES.items())
    for row in layer(**ENDS).itertuples():
        bent = {"geometry": row.geometry} if len(row.geometry.coords) > 2 else {}
        graph.add_edge(row.from_node, row.to_node, weight=row.weight, **bent)
    return graph


@pytest.mark.parametrize("name", ["geometry", "shape"])
@pytest.mark.parametrize("metric", ["shortest_path", "euclidean"])
def test_new_rows_of_a_layer_with_node_columns_have_lines(metric, name):
    frame = layer(**ENDS) if name == "geometry" else layer(**ENDS).rename_geometry(name)
    pos = {"pos": NODES} if metric == "euclidean" else {}
    result = solve(frame, metric=metric, terminals=list("ace"), roots="e", **pos)
    assert result.tree.length.tolist() == pytest.approx(result.tree.weight.tolist())
    for row, line in zip(result.tree.itertuples(), result.tree.geometry):
        assert (line.coords[0], line.coords[-1]) == (NODES[row.from_node], NODES[row.to_node])
    assert result.to_geopandas().columns.difference(["path"]).tolist() == [
        "geometry", "source", "target", "weight",
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("ends", "length"), [("ce", 189.44), ("cd", 280)], ids=["bent", "straight"]
)
def test_new_edges_of_a_graph_from_osmnx_have_lines(ends, length):
    graph, nodes = like_osmnx(), [list(NODES).index(x) for x in ends]
    call = {"metric": "shortest_path", "symmetrize": "min"}
    ((*_, line),) = solve(graph, terminals=list(ends), **call).tree.edges(data="geometry")
    assert line.length == pytest.approx(length, abs=0.01)
    tree = solve(igraph.Graph.from_networkx(graph), terminals=nodes, **call).tree
    assert tree.es["geometry"] == [line]
    other = pytest.importorskip("rustworkx").networkx_converter(graph, keep_attributes=True)
    other.attrs = graph.graph
    assert solve(other, terminals=nodes, **call).tree.edges()[0]["geometry"] == line


@pytest.mark.parametrize(
    ("own", "edge"), [({}, {}), ({"crs": "ours"}, {}), ({"crs": 32633}, {"geometry": "LINESTRING"})]
)
def test_a_graph_that_is_not_on_a_map_gets_no_lines(own, edge):
    graph = nx.MultiGraph([("a", "b", edge), ("b", "c", edge)], **own)
    graph.add_nodes_from((x, {"x": k, "y": 0}) for k, x in enumerate("abc"))
    tree = solve(graph, metric="shortest_path", terminals=["a", "c"]).tree
    assert set(tree["a"]["c"][0]) == {"weight", "path"}


def test_a_simple_graph_with_a_crs_and_no_lines_stays_free_of_shapes():
    graph = nx.Graph(like_osmnx())
    del graph["b"]["e"]["geometry"]
    tree = solve(graph, metric="shortest_path", terminals=["a", "c"]).tree
    assert "geometry" not in tree["a"]["c"]


def test_an_export_draws_a_direct_link_at_the_positions_that_it_is_given():
    call = {"metric": "euclidean", "pos": NODES, "terminals": ["c", "d"]}
    result = solve(layer(**ENDS), **call)
    assert result.to_geopandas(pos={"c": (1e3, 0), "d": (1e3, 7)}).length.tolist() == [7]


def homes(*places, **columns):
    return geopandas.GeoDataFrame(geometry=list(map(Point, places)), crs=32633).assign(**columns)


@pytest.mark.parametrize("crs", [32633, 3857])
@pytest.mark.parametrize(
    "columns", [{}, {"kw": [5, 7]}, {"id": [1, 0], "kw": 1, "name": list("ab")}]
)
@pytest.mark.parametrize(
    "graph", [layer, lambda: layer(**ENDS), like_osmnx, lambda: street_graph(layer())]
)
def test_a_layer_of_points_names_the_nodes_at_its_places(graph, columns, crs):
    given = homes(NODES["c"], NODES["d"], **columns).to_crs(crs)
    result = solve(
        graph(),
        metric="shortest_path",
        symmetrize="min",
        terminals=given,
        roots=homes(NODES["b"], **{name: [0] for name in columns}),
        demand=given.area + np.array([5, 7]),
    )
    assert result.weight == 280
    assert result.to_pandas().set_index("weight").load.to_dict() == {100: 5, 180: 7}


def test_labels_choose_among_nodes_in_one_place():
    sites = homes((10, 5), (10, 5), (150, 3), kw=[1, 2, 3])
    graph = street_graph(layer(), sites)
    result = solve(graph, metric="shortest_path", terminals=sites[1:], roots=sites[:1])
    assert (set(result.nodes), result.parents[0]) == ({0, 1, 2}, None)
    relabelled = solve(graph, metric="shortest_path", terminals=sites[1:].set_axis([1, 7]))
    assert relabelled.nodes[0] == 1
    with pytest.raises(ValueError, match=r"at both the nodes . and .*frame\.index"):
        solve(graph, roots=sites[:1].set_axis([9]))


def test_some_rows_of_a_layer_of_points_are_its_roots():
    sites = homes(*NODES.values(), kind=list("hhphh"))
    assert solve(sites, roots=sites[sites.kind == "p"]).parents[2] is None


def test_a_layer_of_points_with_one_boolean_column_may_be_a_mask():
    graph, given = (
        layer(u=[0, 1, 3, 0, 1], v=[1, 2, 4, 3, 4]),
        homes(NODES["c"], NODES["d"], paid=True),
    )
    with pytest.warns(AmbiguousInputWarning, match=r"'paid'.*mask.*frame\.geometry"):
        assert solve(graph, metric="shortest_path", terminals=given).nodes == (0, 1)
    assert solve(graph, metric="shortest_path", terminals=given.geometry).nodes == (2, 3)
    renamed = given.rename(columns={"paid": "terminals"})
    assert solve(graph, metric="shortest_path", terminals=renamed).nodes == (0, 1)


def test_one_layer_as_both_terminals_and_demand_goes_by_row():
    graph, given = (
        layer(u=[0, 1, 3, 0, 1], v=[1, 2, 4, 3, 4]),
        homes(NODES["c"], NODES["d"], kw=[5, 7]),
    )
    result = solve(graph, metric="shortest_path", terminals=given, roots=1, demand=given)
    assert dict(result.loads) == {1: 12, 2: 5, 3: 7}


def test_points_that_are_no_nodes():
    with pytest.raises(TypeError, match=r"MultiPoint.*explode"):
        solve(layer(), roots=homes((0, 0), (100, 0)).dissolve())
    with pytest.raises(ValueError, match=r"Row 1 of roots is at no node.*0.5 away.*street_graph"):
        solve(layer(), roots=homes((0, 0), (100, 0.5), kw=1))
    with pytest.raises(TypeError, match=r"no coordinates.*frame\.index"):
        solve(nx.path_graph(3), roots=homes((0, 0), kw=1))
    with pytest.raises(TypeError, match="Row 0 of roots is a LineString"):
        solve(layer(), roots=layer())
