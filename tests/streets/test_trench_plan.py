"""The exports by edge."""

import pickle
from collections import Counter
from itertools import pairwise

import geopandas
import igraph
import networkx as nx
import numpy as np
import pytest
from shapely import LineString

from nx_lowdeg import Points, solve


def town():
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(9, 9), label_attribute="pos")
    lengths = np.random.default_rng(0).uniform(1, 2, graph.number_of_edges())
    for (u, v), length in zip(graph.edges, lengths):
        graph[u][v].update(weight=length, name=f"{u}-{v}")
    return graph


FORMS = {
    "networkx": lambda graph: graph,
    "multigraph": lambda graph: nx.MultiGraph(
        [*((u, v, {"weight": 9, "name": "long"}) for u, v in graph.edges), *graph.edges(data=True)]
    ),
    "igraph": igraph.Graph.from_networkx,
    "table": nx.to_pandas_edgelist,
    "sparse": nx.to_scipy_sparse_array,
    "dense": lambda graph: nx.to_numpy_array(graph, nonedge=np.inf),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("terminals", [list(range(2, 81, 5)), None])
def test_each_edge_has_the_links_and_loads_of_networkx_routes(form, terminals):
    graph, demand = town(), np.arange(81) % 3 / 4
    result = solve(
        FORMS[form](graph),
        {2: 9} | dict.fromkeys(range(3, 81), 2),
        metric="shortest_path",
        terminals=terminals,
        roots=2,
        demand=dict(enumerate(demand)),
        capacity=1 if terminals else 30,
        gap=0.5,
    )
    count, load = Counter(), Counter()
    for link in result.to_pandas().itertuples():
        for step in map(frozenset, pairwise(nx.dijkstra_path(graph, link.source, link.target))):
            count[step] += 1
            load[step] += link.load
    plan = pickle.loads(pickle.dumps(result)).to_pandas(by="edge")
    assert list(plan.columns[:5]) == ["source", "target", "weight", "links", "load"]
    assert len(plan) == len(count)
    assert plan.links.max() > 1
    for row in plan.itertuples():
        edge, data = frozenset((row.source, row.target)), graph[row.source][row.target]
        assert (row.weight, row.links, row.load) == (data["weight"], count[edge], load[edge])
        assert form in ("sparse", "dense") or row.name == data["name"]
    assert plan.weight @ plan.links == pytest.approx(result.weight)


def test_lines_and_columns_of_a_layer(tmp_path):
    shapes = [
        [(0, 0), (50, 0)],
        [(80, 40), (50, 40), (50, 0)],
        [(50, 0), (90, 0)],
        [(90, 0), (99, 0)],
    ]
    streets = geopandas.GeoDataFrame(
        {"cost": [1, 2, 3, 4], "weight": 7.5, "links": list("abcd")},
        geometry=list(map(LineString, shapes)),
        crs=32633,
    )
    homes = [(80, 40), (90, 0)]
    result = solve(
        streets,
        {homes[1]: 1, homes[0]: 1},
        "cost",
        metric="shortest_path",
        terminals=homes,
        roots=(0, 0),
    )
    plan = result.to_geopandas(by="edge")
    assert list(plan.columns[2:]) == [
        "weight", "links", "cost", "input_weight", "input_links", "geometry",
    ]  # fmt: skip
    assert (plan.weight.dtype, plan.weight.tolist(), plan.links.tolist()) == (
        int,
        [1, 2, 3],
        [2, 1, 1],
    )
    assert plan.geometry.equals(streets.geometry[:3])
    assert result.to_geopandas(crs=4326, by="edge").geom_equals_exact(plan.to_crs(4326), 1e-9).all()
    plan.to_file(tmp_path / "plan.gpkg")


def test_edges_without_lines_are_drawn_between_their_nodes():
    result = solve(town(), metric="shortest_path", terminals=[0, 80])
    assert result.to_geopandas(by="edge").length.tolist() == [1] * 16


@pytest.mark.parametrize(
    "result",
    [
        lambda: solve(town(), 3),
        lambda: solve(
            town(), 2, "km", metric="euclidean", terminals=[0, 8, 40], roots=0, capacity=1
        ),
        lambda: solve(Points([(0, 0), (1, 0), (5, 5)])),
        lambda: solve(town(), metric="shortest_path", terminals=[4]),
    ],
)
def test_a_link_without_a_route_is_an_edge_of_its_own(result):
    result = result()
    plan = result.to_geopandas(by="edge")
    assert (plan.pop("links") == 1).all()
    assert plan.equals(result.to_geopandas())


def test_an_unknown_choice_of_rows():
    with pytest.raises(ValueError, match=r'Pass "link".*or "edge"'):
        solve(town(), 3).to_pandas(by="street")
