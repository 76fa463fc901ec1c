"""What is particular to each library."""

import os
import subprocess
import sys
import textwrap

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse as sp

from nx_lowdeg import Points, solve

from support import as_kind, distances, pair_set, run_python, weighted_edges

MATRIX = np.round(10 * distances(12)).astype(int)
BEST = solve(MATRIX, 2)


def test_networkx_keeps_class_attributes_and_keys():
    class Network(nx.MultiGraph):
        pass

    graph = Network(name="net")
    graph.add_node((1, 2), colour="red")
    graph.add_node(frozenset())
    graph.add_edge("a", 3, "dear", weight=9)
    graph.add_edge("a", 3, "cheap", weight=2, owner="us")
    graph.add_edge(3, (1, 2), weight=1)
    graph.add_edge(3, 3, weight="never read")
    result = solve(nx.freeze(graph), 2)
    tree = result.tree
    assert (type(tree), tree.graph, list(tree)) == (Network, {"name": "net"}, list(graph))
    assert tree.nodes[1, 2] == {"colour": "red"}
    assert dict(tree["a"][3]) == {"cheap": {"weight": 2, "owner": "us"}}
    assert (result.weight, result.edge_ids) == (3, (0, "cheap"))
    tree["a"][3]["cheap"]["owner"] = "them"
    assert graph["a"][3]["cheap"]["owner"] == "us"
    assert solve(graph, 2, maximize=True).edge_ids == (0, "dear")


def test_networkx_views():
    graph = as_kind("networkx", np.round(10 * distances(15)))
    for view in (graph.subgraph(range(12)), nx.restricted_view(graph, [12, 13, 14], [])):
        assert solve(view, 2).weight == solve(view.copy(), 2).weight
    assert solve(nx.DiGraph(graph).to_undirected(as_view=True), 2).weight == solve(graph, 2).weight


def test_a_result_is_not_affected_by_later_edits():
    graph = as_kind("networkx", MATRIX)
    result = solve(graph, 2)
    nx.set_edge_attributes(graph, 1, "weight")
    assert solve(graph, 2).weight == 11
    graph.clear()
    assert result.tree.size("weight") == BEST.weight


def test_weight_function_hides_edges_with_none():
    graph = nx.complete_graph(4)
    result = solve(graph, 2, lambda u, v, data: None if abs(u - v) == 1 else u + v)
    assert (pair_set(result.edges), result.weight) == (pair_set([(2, 0), (0, 3), (3, 1)]), 9)


def test_igraph_attributes_ids_and_names():
    igraph = pytest.importorskip("igraph")
    graph = igraph.Graph([(0, 1), (1, 0), (1, 2), (2, 2), (2, 3), (0, 3)])
    graph["title"], graph.vs["name"] = "net", ["a", "b", "twin", "twin"]
    graph.es["weight"], graph.es["tag"] = [5, 2, 1, 0, 1, 9], list("uvwxyz")
    result = solve(graph, {"b": 2, 2: 2}, required=[("a", "b")])
    assert result.edge_ids.tolist() == [1, 2, 4]
    tree = result.tree
    assert (tree["title"], tree.vs["name"], tree.es["tag"]) == (
        "net",
        graph.vs["name"],
        list("vwy"),
    )
    assert solve(graph, 2, [9, 9, 1, 0, 1, 1]).weight == 3
    assert solve(graph, 2, lambda u, v, data: 2 * data["weight"]).weight == 8
    with pytest.raises(ValueError, match=r"'twin'.*several nodes"):
        solve(graph, {"twin": 2})
    with pytest.raises(ValueError, match="Did you mean 'tag'"):
        solve(graph, 2, "tags")
    with pytest.raises(nx.NetworkXNotImplemented):
        solve(igraph.Graph([(0, 1)], directed=True), 2)


@pytest.mark.parametrize("kind", ["igraph", "graphblas"])
def test_foreign_graphs_never_become_networkx_graphs(kind, monkeypatch):
    graph = as_kind(kind, MATRIX)
    monkeypatch.setattr(nx.Graph, "__init__", lambda *_, **__: pytest.fail("built a Graph"))
    tree = nx.bounded_degree_spanning_tree(graph, 2, backend="lowdeg")
    assert sum(weighted_edges(tree).values()) == BEST.weight


def test_graphblas_forms():
    gb = pytest.importorskip("graphblas")
    upper = gb.select.triu(as_kind("graphblas", MATRIX.astype(np.int16))).new()
    for form in (upper, upper.T, upper.ewise_add(upper.T)):
        tree = nx.bounded_degree_spanning_tree(form, 2)
        assert tree.dtype == gb.dtypes.INT16
        assert tree.isequal(tree.T)
        assert sum(weighted_edges(tree).values()) == BEST.weight
    for value in (True, 2.5):
        iso = gb.Matrix.from_coo([0, 0, 0, 1], [1, 2, 3, 2], value, nrows=4, ncols=4)
        result = solve(iso, 2)
        assert (result.weight, result.tree.dtype, result.tree.nvals) == (3 * value, iso.dtype, 6)
    with pytest.raises(ValueError, match="The limit is"):
        solve(gb.Matrix(float, 2**50, 2**50), 2)


@pytest.mark.parametrize(
    "form", ["csr_array", "csc_matrix", "coo_matrix", "lil_array", "dok_array"]
)
def test_scipy_formats(form):
    for matrix in (MATRIX, np.tril(MATRIX)):
        tree = nx.bounded_degree_spanning_tree(getattr(sp, form)(matrix), 2)
        assert (tree.sum(), tree.dtype, (tree != tree.T).nnz) == (2 * BEST.weight, MATRIX.dtype, 0)


def test_scipy_wide_indices_and_repeated_entries():
    row, column = np.array([[0, 0, 1, 1, 1, 2], [1, 1, 0, 0, 2, 1]], np.int64)
    matrix = sp.coo_array(([4.0, 3.0, 3.0, 4.0, 0.0, 0.0], (row, column)))
    assert weighted_edges(solve(matrix, 2).tree) == {(0, 1): 3, (1, 2): 0}
    assert matrix.nnz == 6


def test_scipys_own_tree_as_initial_tree():
    start = sp.csgraph.minimum_spanning_tree(MATRIX)
    assert solve(MATRIX, 2, method="dp", initial_tree=start).initial_weight == start.sum()


def test_array_forms():
    frozen = MATRIX.astype(float)
    frozen.flags.writeable = False
    diagonal = frozen + np.diag([np.nan, np.inf, 7] * 4)
    noisy = frozen * (1 + 1e-15 * np.tri(12))
    strided = frozen.repeat(2, 0).repeat(2, 1)[::2, ::2]
    dtypes = [np.uint8, np.float16, np.float32, np.longdouble, ">f8", object, str]
    for array in (frozen, frozen.T, diagonal, noisy, strided, *map(MATRIX.astype, dtypes)):
        result = solve(array, 2)
        assert pair_set(result.edges) == pair_set(BEST.edges)
        assert result.tree.sum(dtype=float) == 2 * BEST.weight
    masked = np.ma.masked_equal(MATRIX, MATRIX[tuple(BEST.edges[0])])
    assert solve(masked, 2).weight == solve(masked.astype(float).filled(np.inf), 2).weight


def test_dataframe_and_series_are_matched_by_label(tmp_path):
    names = list("abcdefghijkl")
    frame = pd.DataFrame(MATRIX, names, names)
    limits = pd.Series([1, 3] * 6, names)
    result = solve(frame[names[::-1]], limits[::-1])
    assert result.weight == solve(MATRIX, [1, 3] * 6).weight
    assert all(result.tree.degree[name] <= limits[name] for name in names)
    assert solve(frame.astype("Int64"), 2).weight == BEST.weight
    pd.DataFrame(MATRIX).to_csv(tmp_path / "m.csv")
    assert solve(pd.read_csv(tmp_path / "m.csv", index_col=0), 2).weight == BEST.weight


def test_coordinates_in_every_form():
    places = {
        "Oslo": (59.91, 10.75),
        "Rome": (41.9, 12.5),
        "Bonn": (50.74, 7.1),
        "Graz": (47, 15.4),
    }
    frame = pd.DataFrame.from_dict(places, orient="index", columns=["lat", "lon"])
    expected = solve(Points(places, "haversine"), 2)
    assert expected.tree.nodes["Rome"] == {"pos": (41.9, 12.5)}
    graph = nx.Graph()
    for name, (lat, lon) in places.items():
        graph.add_node(name, pos=(lat, lon), lat=str(lat), lon=lon, dot=f'"{lat},{lon}!"')
    results = [solve(Points(f, "haversine"), 2) for f in (frame, frame[["lon", "lat"]])]
    forms = (
        "pos",
        "dot",
        ("lat", "lon"),
        places,
        frame[::-1],
        frame[["lon", "lat"]],
        frame.to_numpy(),
    )
    results += [solve(graph, 2, metric="haversine", pos=pos) for pos in forms]
    for result in results:
        assert (result.edges, result.weight) == (expected.edges, expected.weight)
        assert result.tree.size("weight") == pytest.approx(expected.weight)


@pytest.mark.parametrize("form", ["graphml", "gml", "pajek", "weighted_edgelist", "gexf"])
def test_files_read_by_networkx(form, tmp_path):
    graph = nx.relabel_nodes(as_kind("networkx", MATRIX), str)
    getattr(nx, f"write_{form}")(graph, tmp_path / "graph")
    assert solve(getattr(nx, f"read_{form}")(tmp_path / "graph"), 2).weight == BEST.weight


@pytest.mark.parametrize("form", ["graphml", "gml", "pajek", "ncol"])
def test_files_read_by_igraph(form, tmp_path):
    graph = as_kind("igraph", MATRIX)
    graph.vs["name"] = list("abcdefghijkl")
    graph.write(str(tmp_path / "graph"), form)
    options = {"directed": False} if form == "ncol" else {}
    assert solve(graph.Read(str(tmp_path / "graph"), form, **options), 2).weight == BEST.weight


def test_matrix_market_files(tmp_path):
    gb = pytest.importorskip("graphblas")
    scipy.io.mmwrite(tmp_path / "m.mtx", sp.coo_array(MATRIX), symmetry="symmetric")
    for matrix in (scipy.io.mmread(tmp_path / "m.mtx"), gb.io.mmread(tmp_path / "m.mtx")):
        assert solve(matrix, 2).weight == BEST.weight


PLUGIN = """
from functools import partial
import numpy as np
import nx_lowdeg

class Wires(list):
    pass

class WiresAdapter(nx_lowdeg.Adapter):
    def __init__(self, wires):
        self.wires, self.nodes = wires, sorted({end for wire in wires for end in wire[:2]})

    @classmethod
    def accepts(cls, graph):
        return isinstance(graph, Wires)

    def read(self, weight):
        a, b, lengths = zip(*self.wires)
        return [*map(self.nodes.index, a)], [*map(self.nodes.index, b)], lengths

    def write(self, edges, rows, values):
        return partial(Wires, [self.wires[row] for row in rows])

class Ring(nx_lowdeg.Metric):
    def __len__(self):
        return 12

    def distances(self, u, v):
        return np.minimum((u - v) % 12, (v - u) % 12)
"""


def test_a_separate_package_adds_an_adapter_and_a_metric(tmp_path):
    source, target = tmp_path / "source", tmp_path / "target"
    source.mkdir()
    (source / "wires.py").write_text(PLUGIN)
    (source / "pyproject.toml").write_text(
        '[project]\nname = "wires"\nversion = "1"\n'
        '[project.entry-points."nx_lowdeg.adapters"]\nwires = "wires:WiresAdapter"\n'
    )
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-build-isolation", "--no-index"]
    subprocess.run([*pip, "--target", target, source], check=True)
    code = """
        import networkx as nx, wires
        hub = wires.Wires([("h", "a", 1), ("h", "b", 1), ("h", "c", 2), ("b", "c", 3)])
        tree = nx.bounded_degree_spanning_tree(hub, 2)
        ring = nx.bounded_degree_spanning_tree(wires.Ring(), {0: 1, 6: 1})
        print(type(tree).__name__, sorted(tree), ring.size("weight"))
    """
    output = run_python(textwrap.dedent(code), env=os.environ | {"PYTHONPATH": str(target)})
    assert output == "Wires [('b', 'c', 3), ('h', 'a', 1), ('h', 'b', 1)] 12.0"
