"""Every metric against a plain table of its distances."""

import networkx as nx
import numpy as np
import pytest
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import pdist, squareform

from nx_lowdeg import Edges, Metric, Points, solve
from nx_lowdeg.inputs.request import read
from nx_lowdeg.metrics import geometric
from nx_lowdeg.model.edges import canonical
from nx_lowdeg.model.options import Options

from support import METHODS, Table, assert_valid, distances, pair_set, points

N = 150


def haversine(places):
    lat, lon = np.radians(places).T
    h = np.sin((lat[:, None] - lat) / 2) ** 2
    h += np.outer(np.cos(lat), np.cos(lat)) * np.sin((lon[:, None] - lon) / 2) ** 2
    return 2 * 6371.0088 * np.arcsin(np.sqrt(np.minimum(h, 1)))


def example(name, seed):
    """A graph, the `metric` argument for it, and its table."""
    random = np.random.default_rng(seed)
    if isinstance(name, tuple):
        p, dimensions = name
        xy = points(N, seed, dimensions) if seed % 2 else random.integers(0, 6, (N, dimensions))
        return Points(xy, "minkowski", p), None, squareform(pdist(xy, "minkowski", p=p))
    if name == "haversine":
        places = points(N, seed) * [180, 360] - [90, 180]
        places[:6] = (90, 0), (90, 77), (-90, 5), (10, 180), (10, -180), (10, 179.99)
        return Points(places, "haversine"), None, haversine(places)
    if name in ("roads", "sparse"):
        graph = nx.barabasi_albert_graph(N, 2, seed)
        nx.set_edge_attributes(graph, {e: int(random.integers(9)) for e in graph.edges}, "weight")
        if name == "sparse":
            return graph, None, nx.to_numpy_array(graph, nonedge=np.inf)
        return graph, "shortest_path", nx.floyd_warshall_numpy(graph)
    matrix = distances(N, seed)
    if name == "function":
        return nx.empty_graph(N), lambda u, v: matrix[u, v], matrix
    return (matrix if name == "matrix" else Table(matrix)), None, matrix


NAMES = [(2, 1), (2, 2), (1, 2), (np.inf, 3), (3.5, 2), (2, 13)]
NAMES += ["haversine", "roads", "matrix", "function", "custom"]


@pytest.mark.parametrize("forbid", [False, True])
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", [*NAMES, "sparse"], ids=str)
def test_protocol(name, seed, forbid):
    graph, argument, table = example(name, seed)
    metric, random = (
        read(graph, Options(metric=argument)).source.metric,
        np.random.default_rng(seed),
    )
    if forbid:
        banned = canonical(metric.spanning_tree()[::7])[0]
        metric, table = metric.without(banned), table.copy()
        table[banned.u, banned.v] = table[banned.v, banned.u] = np.inf
    penalties = random.exponential(np.median(table[table < np.inf]) / 5, N)
    penalties *= random.random(N) < [0.1, 1, 0.5, 0.5][seed]
    if seed >= 2:
        penalties[random.random(N) < 0.3] = np.inf
    costs = table + penalties + penalties[:, None]

    tree = metric.spanning_tree(penalties)
    tree = tree[costs[tree.u, tree.v] < np.inf]
    expected = minimum_spanning_tree(np.where(costs < np.inf, costs + 1, 0))
    assert len(tree) == expected.nnz
    assert costs[tree.u, tree.v].sum() + len(tree) == pytest.approx(expected.sum())
    assert tree.weight == pytest.approx(table[tree.u, tree.v], abs=1e-6)

    for k in (3, 60):
        near = metric.neighbors(np.arange(0, N, 3, dtype=np.int32), k, penalties)
        assert near.weight == pytest.approx(table[near.u, near.v], abs=1e-6)
        for u in range(0, N, 3):
            found = (near.weight + penalties[near.v])[near.u == u].tolist()
            best = np.delete(table[u] + penalties, u).min()
            assert min(found, default=np.inf) == pytest.approx(best, abs=1e-6)
    u, v = np.triu_indices(N, 1)
    assert metric.between(u, v).weight == pytest.approx(table[u, v], abs=1e-6)
    assert sum(map(len, metric.edges())) == np.isfinite(table[np.triu_indices(N, 1)]).sum()


@pytest.mark.parametrize("name", NAMES, ids=str)
def test_every_metric_gives_the_optimum_of_its_table(name):
    graph, metric, table = example(name, 1)
    limits = np.arange(N) % 3 + 2
    limits[::10] = 1
    star = np.argsort(table[1])[:4].tolist()
    for options in ({}, {"required": [(1, 70)], "forbidden": [(1, x) for x in star]}):
        result = solve(graph, limits, metric=metric, **options)
        assert_valid(result, table, limits)
        assert result.is_optimal
        assert result.weight == pytest.approx(solve(table, limits, **options).weight)
    heavy = solve(graph, None, metric=metric, maximize=True).weight
    assert heavy == pytest.approx(-minimum_spanning_tree(-table - 1).sum() - (N - 1))


@pytest.mark.parametrize("method", METHODS)
def test_new_edges_carry_their_path(method):
    roads = nx.star_graph("habcde")
    roads.add_edge("x", "y", weight=2, lanes=4)
    nx.set_edge_attributes(roads, {("h", x): i + 1 for i, x in enumerate("abcde")}, "weight")
    roads.add_edge("a", "e", weight=50, lanes=1)
    tree = nx.bounded_degree_spanning_tree(roads, 2, method=method, metric="shortest_path")
    assert tree["x"]["y"] == {"weight": 2, "lanes": 4}
    assert nx.number_connected_components(tree) == 2
    for u, v, data in tree.edges(data=True):
        assert type(data["weight"]) is int
        assert data["weight"] == nx.path_weight(roads, data.get("path", [u, v]), "weight")
        assert data["weight"] == nx.shortest_path_length(roads, u, v, "weight")
        assert "path" not in data or (data["path"][0], data["path"][-1], len(data)) == (u, v, 2)


@pytest.mark.parametrize("scale", [1e-300, 1e-12, 1e12, 1e300])
def test_points_at_any_scale(scale):
    plain, scaled = (solve(Points(points(200) * s), 2, method="flow") for s in (1, scale))
    assert scaled.weight / scale == pytest.approx(plain.weight)
    assert pair_set(scaled.edges) == pair_set(plain.edges)


def test_the_date_line_and_the_poles():
    places = [(0, 179.5), (0, -179.5), (90, 10), (90, -120)]
    tree = solve(Points(places, "haversine"), 3).tree
    assert tree[0][1]["weight"] == pytest.approx(111.195, abs=1e-3)
    assert tree[2][3]["weight"] == 0


@pytest.mark.parametrize(
    ("method", "answer", "message"),
    [
        ("distances", lambda self, u, v: np.full(len(u), np.nan), r"gave nan for \(0, 1\)"),
        ("distances", lambda self, u, v: np.ones(2), "for each edge"),
        ("spanning_tree", lambda self, penalties: Edges([0], [99], [1]), "nodes from 0 to 39"),
        ("spanning_tree", lambda self, penalties: Edges([0], [1], [1]), "spans"),
        ("neighbors", lambda self, *_: Edges([0], [-5], [1]), "nodes from 0 to 39"),
        ("neighbors", lambda self, *_: Edges([], [], []), "neighbors"),
    ],
)
def test_a_faulty_custom_metric_is_named(method, answer, message):
    faulty = type("Faulty", (Table,), {method: answer})(distances(40))
    with pytest.raises((ValueError, TypeError), match=f"Faulty.*{message}"):
        solve(faulty, 2, method="flow")


def clouds(name, dimensions, n=400):
    random = np.random.default_rng(dimensions)
    x = random.normal(size=(n, dimensions))
    return {
        "gaussian": x,
        "ties": random.integers(0, 2 if dimensions > 2 else 25, (n, dimensions)).astype(float),
        "far tight clusters": 1e3 * x[np.arange(n) % 5] + 1e-6 * x,
        "an outlier": np.vstack([1e-20 * x[1:], 1e20 * x[:1]]),
    }[name]


CLOUDS = ["gaussian", "ties", "far tight clusters", "an outlier"]


@pytest.mark.parametrize("dimensions", [7, 60])
@pytest.mark.parametrize("name", CLOUDS)
def test_a_screen_changes_no_answer(name, dimensions, monkeypatch):
    x, answers = clouds(name, dimensions), []
    random = np.random.default_rng(0)
    penalties = random.exponential(np.median(pdist(x)) / 9, len(x)) * (random.random(len(x)) < 0.6)
    penalties[::17] = np.inf
    for speedup in (0, np.inf):
        monkeypatch.setattr(geometric, "SCREEN_SPEEDUP", speedup)
        metric = read(Points(x), Options()).source.metric
        nearest = metric.neighbors(np.arange(len(x), dtype=np.int32), 5, penalties)
        found = metric.spanning_tree(), metric.spanning_tree(penalties), nearest
        answers.append([(edges.u.tolist(), edges.v.tolist()) for edges in found])
        assert ("screen" in vars(metric)) == bool(speedup)
    assert answers[0] == answers[1]


@pytest.mark.parametrize("name", CLOUDS)
def test_lists_in_the_plane_are_exact(name):
    metric = read(Points(clouds(name, 2)), Options()).source.metric
    table = squareform(pdist(metric.x[metric.order]))
    found, length = metric.lists
    assert (length == np.sort(table, axis=1)[:, 1:7]).all()
    assert (length == np.take_along_axis(table, found, axis=1)).all()


@pytest.mark.parametrize("dimensions", [2, 12])
@pytest.mark.parametrize("share", [0.02, 0.6, 0.9])
@pytest.mark.parametrize("max_length", [None, 0.9])
def test_points_with_many_forbidden_pairs(dimensions, share, max_length):
    """Enough to leave some points fewer neighbours than their lists have places."""
    xy = points(250, 1, dimensions)
    table = squareform(pdist(xy))
    mask = np.triu(np.random.default_rng(0).random(table.shape) < share, 1)
    mask[:2] = True
    mask[0, np.argsort(table[0])[7]] = mask[1, np.argsort(table[1])[7:10]] = False
    mask |= mask.T
    length = None if max_length is None else np.quantile(table, max_length)
    table[mask | (table > (length or np.inf))] = np.inf
    result = solve(Points(xy), 3, forbidden=mask, max_length=length, method="exact")
    assert_valid(result, table, 3)
    assert result.weight == pytest.approx(solve(table, 3, method="exact").weight)


def test_points_keep_their_tree_under_bans(monkeypatch):
    def every_pair(*_):
        raise AssertionError

    monkeypatch.setattr(Metric, "edges", every_pair)
    monkeypatch.setattr(Metric, "neighbors", every_pair)
    xy = points(4000)
    banned = solve(Points(xy), 3).edges[::5]
    result = solve(Points(xy), 3, forbidden=banned, max_length=0.1)
    assert result.gap < 1e-4
    assert pair_set(result.edges).isdisjoint(pair_set(banned))


def test_a_callers_metric_breaks_ties_by_node_order():
    places = np.random.default_rng(0).integers(0, 5, (300, 2))

    class Blocks(Metric):
        def __len__(self):
            return len(places)

        def distances(self, u, v):
            return np.abs(places[u] - places[v]).sum(axis=1)

    for x in range(0, 300, 7):
        found = Blocks().neighbors(np.int32([x]), 20, np.zeros(300))
        order = np.argsort(np.abs(places - places[x]).sum(axis=1), kind="stable")
        assert found.v.tolist() == order[order != x][:20].tolist()
