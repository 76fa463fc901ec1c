"""What was public in a release keeps working, and what it pickled keeps loading.

`version1/` was written by commit 0707daa, `version2/` by e2cd1cd and `version3/` by baf859f. They
never change.
"""

import inspect
import json
import pickle
import pickletools
from importlib.metadata import entry_points
from operator import attrgetter
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import nx_lowdeg

from support import weighted_edges

HERE = Path(__file__).parent
APIS = [json.loads((HERE / f"version{x}/api.json").read_text()) for x in (1, 2, 3)]
LEFT_TO_INPUT = {("Points", "metric"): "None"}  # which is "euclidean" for all that had no CRS


def load(name, version=1):
    return pickle.loads((HERE / f"version{version}/{name}.pickle").read_bytes())


@pytest.mark.parametrize("api", APIS)
def test_names_and_entry_points(api):
    assert set(api["names"]) <= set(nx_lowdeg.__all__)
    for name, members in api.get("members", {}).items():
        kind = getattr(nx_lowdeg, name)
        assert set(members) <= {*dir(kind), *kind.__annotations__}
    adapters = entry_points(group="nx_lowdeg.adapters")
    assert all(nx_lowdeg.Adapter in adapters[name].load().__mro__ for name in api["adapters"])
    assert nx_lowdeg.Adapter.__abstractmethods__ == {"accepts", "read", "write"}
    assert nx_lowdeg.Metric.__abstractmethods__ == {"__len__", "distances"}


@pytest.mark.parametrize(
    ("name", "released"), [x for api in APIS for x in api["signatures"].items()]
)
def test_every_released_call_still_binds(name, released):
    now = list(inspect.signature(attrgetter(name)(nx_lowdeg)).parameters.values())
    by_name = {parameter.name: parameter for parameter in now}
    for position, text in enumerate(released):
        (kind, key), default = text.partition("=")[0].split(), text.partition("=")[2]
        parameter = by_name.pop(key)
        assert parameter.kind.name == kind
        assert kind in ("KEYWORD_ONLY", "VAR_KEYWORD") or now[position] is parameter
        assert not default or repr(parameter.default) in (default, LEFT_TO_INPUT.get((name, key)))
    assert all(p.default is not p.empty or p.kind == p.VAR_KEYWORD for p in by_name.values())


def test_points_are_euclidean_by_default():
    assert nx_lowdeg.Points([(60, 25), (61, 24)]).metric == "euclidean"


def test_pickled_points():
    points = load("points")
    assert (list(points.nodes), points.metric, points.p) == (list("abc"), "haversine", None)
    fresh = nx_lowdeg.Points(dict(zip("abc", points.coordinates)), "haversine")
    assert nx_lowdeg.solve(points, 2).weight == nx_lowdeg.solve(fresh, 2).weight


@pytest.mark.parametrize(
    ("name", "weight", "n"),
    [("networkx", 74, 34), ("igraph", 33, 34), ("matrix", 9, 4), ("points-flow", 2.60737, 12)],
)
def test_pickled_results(name, weight, n):
    first = load(f"result-{name}")
    for result in (first, pickle.loads(pickle.dumps(first))):
        assert result.weight == pytest.approx(weight, abs=1e-5)
        assert (len(result.edges), len(result.penalties)) == (n - 1, n)
        assert result.is_optimal == (result.gap == 0) == (name != "points-flow")
        assert (result.adoptions is None) == (result.guarantee is None) == (result.method == "auto")
        assert f"{n} nodes" in repr(result)
        if name == "igraph":
            assert result.tree.ecount() == len(result.edge_ids) == 33
        else:
            assert sum(weighted_edges(result.tree).values()) == pytest.approx(result.weight)


def test_points_of_version_2():
    pytest.importorskip("geopandas")
    points = load("points-table", 2)
    for roots in (["a", "d"], [0, 3]):  # by name, and by row number
        links = nx_lowdeg.solve(points, roots=roots).to_geopandas()
        assert (links.crs.to_epsg(), links.length.tolist()) == (32633, [3, 4])


@pytest.mark.parametrize(
    ("name", "weight", "links"),
    [
        ("geodataframe", 7, 2),
        ("pandas", 6, 3),
        ("polars", 6, 3),
        ("pyarrow", 6, 3),
        ("rustworkx", 6, 3),
        ("graphblas", 74, 33),
        ("networkx-routes", 77, 33),
    ],
)
def test_results_of_version_2(name, weight, links):
    pytest.importorskip(
        {"geodataframe": "geopandas", "networkx-routes": "networkx"}.get(name, name)
    )
    if name == "pandas":  # which older versions of the two could not read back themselves
        pytest.importorskip("pandas", "3.0"), pytest.importorskip("pyarrow")
    first = load(f"result-{name.removeprefix('py')}", 2)
    for result in (first, pickle.loads(pickle.dumps(first))):
        table, n = result.to_pandas(), len(result.nodes)
        assert (result.weight, table.weight.sum(), len(table)) == (weight, weight, links)
        assert result.tree is not None
        assert result.to_networkx().size("weight") == weight
        assert (result.parents is not None) == (name in ("geodataframe", "pandas"))
        assert "km" not in table or table.kind.tolist() == list("prs")
        if name == "geodataframe":
            lines = result.to_geopandas()
            assert (lines.crs.to_epsg(), lines.length.sum()) == (32633, 7)
        else:
            assert len(result.to_geopandas(pos=np.eye(n, 2), crs=3857)) == links


@pytest.mark.parametrize(
    ("name", "weight", "loads", "unserved"),
    [
        ("capacity", 7, [1, 1, 2, 2, 3], ()),
        ("streets", 200, None, ()),
        ("unserved", 5, None, ("b", "c")),
        ("igraph-terminals", 7, None, None),
    ],
)
def test_results_of_version_3(name, weight, loads, unserved):
    if name == "streets":  # whose table pandas wrote with text in Arrow's format
        pytest.importorskip("pandas", "3.0"), pytest.importorskip("pyarrow")
        pytest.importorskip("geopandas")
    first = load(f"result-{name}", 3)
    for result in (first, pickle.loads(pickle.dumps(first))):
        table = result.to_pandas()
        assert result.weight == table.weight.sum() == result.to_networkx().size("weight") == weight
        assert result.tree is not None
        assert loads is None or sorted(table.load) == loads
        assert unserved is None or tuple(result.unserved) == unserved
        if name == "streets":
            assert result.to_geopandas().length.tolist() == table.weight.tolist() == [90, 110]
            plan = result.to_geopandas(by="edge")
            assert sorted(zip(plan.weight, plan.links)) == [(40, 2), (50, 1), (70, 1)]
        if name == "igraph-terminals":
            assert (result.tree.vcount(), result.tree.ecount()) == (10, 3)


@pytest.mark.parametrize("graph", [nx.path_graph(3), np.ones((3, 3)), nx_lowdeg.Points([(0, 0)])])
def test_new_pickles_name_only_modules_that_must_stay_anyway(graph):
    data = pickle.dumps([graph, nx_lowdeg.solve(graph, 2)])
    names = {text for _, text, _ in pickletools.genops(data) if str(text).startswith("nx_lowdeg.")}
    assert {name.split(".")[1] for name in names} <= {"result", "points", "adapters"}
