"""Joining only some nodes, and forests where nodes are cut apart."""

import os
import pickle

import networkx as nx
import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

import nx_lowdeg
from nx_lowdeg import InfeasibleError, Points, draw, solve

from support import KINDS, METHODS, Table, as_kind, distances, pair_set, points

pytestmark = pytest.mark.filterwarnings("ignore::nx_lowdeg.AmbiguousInputWarning")  # of zeros
BLOCKS = int(os.environ.get("NX_LOWDEG_FUZZ", 1))


def town(n, seed=0, whole=False):
    """A sparse matrix with inf for no edge, which may be in pieces, and its shortest paths."""
    matrix = distances(n, seed, 2)
    matrix = np.round(20 * matrix) + 1 if whole else matrix
    near = matrix <= np.sort(matrix, axis=1)[:, [3 + seed % 2]]
    matrix = np.where(near | near.T, matrix, np.inf)
    np.fill_diagonal(matrix, 0)
    return matrix, shortest_path(matrix)


def random_terms(random, k, closure):
    terms = {"max_degree": [2, 3, random.choice([1, 2, 3, 5], k)][random.integers(3)]}
    terms["allow_forest"] = True
    if random.random() < 0.6:
        near = np.argsort(closure, axis=1)[:, 1:4]
        terms["forbidden"] = [(x, y) for x in range(k) for y in near[x] if random.random() < 0.4]
    if random.random() < 0.3:
        terms["max_length"] = 1.001 * np.quantile(closure[np.isfinite(closure)], 0.3)
    if random.random() < 0.4:
        terms["roots"] = list(range(random.integers(1, 4)))
    return terms


@pytest.mark.parametrize("block", range(3 * BLOCKS))
def test_paths_between_terminals_agree_with_their_table(block):
    for seed in range(10 * block, 10 * (block + 1)):
        random, (matrix, closure) = np.random.default_rng(seed), town(260, seed, seed % 3 == 0)
        k = [25, 110, 130, 260][seed % 4]
        terms, graph = random_terms(random, k, closure[:k, :k]), as_kind("scipy", matrix)
        own = terms | {"metric": "shortest_path", "terminals": range(k) if k < 260 else None}
        own["max_degree"] = np.append(np.broadcast_to(terms["max_degree"], k), [0] * (260 - k))
        try:
            expected = solve(closure[:k, :k], method="exact", time_limit=2, **terms)
        except (InfeasibleError, nx_lowdeg.NoTreeFoundError):
            continue
        result = solve(graph, method="exact", time_limit=2, **own)
        assert result.best_bound <= expected.weight * (1 + 1e-9), seed
        assert expected.best_bound <= result.weight * (1 + 1e-9), seed
        assert result.weight == pytest.approx(closure[tuple(result.edges.T)].sum())
        assert len(result.edges) == len(expected.edges)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", KINDS)
def test_every_type_and_method(kind, method):
    (matrix, closure), some = town(30, 1), [2, 3, 5, 7, 11, 13, 17, 19, 23]
    expected = solve(closure[np.ix_(some, some)], 2, method=method, roots=0, demand=2)
    terms = {"metric": "shortest_path", "terminals": some[1:], "roots": 2, "demand": 2}
    result = pickle.loads(pickle.dumps(solve(as_kind(kind, matrix), 2, method=method, **terms)))
    assert result.weight == pytest.approx(expected.weight)
    assert list(result.nodes) == (list(range(30)) if isinstance(result.nodes, range) else some)
    assert len(result.penalties) == len(result.parents) == len(result.loads) == len(result.nodes)
    assert [result.loads[x] for x in some] == expected.loads.tolist()
    assert not len(result.unserved)
    assert list(result.to_networkx()) == list(result.nodes)
    if isinstance(result.tree, nx.Graph):
        assert list(result.tree) == some
    table = result.to_geopandas(pos=points(30))
    for row in table.itertuples():
        assert (result.parents[row.target], result.loads[row.target]) == (row.source, row.load)
        assert row.geometry.coords[0] == tuple(points(30)[row.source])
    nx_lowdeg.draw(result, pos=points(30)).clear()


def test_other_metrics():
    xy, some = points(40), np.arange(0, 40, 3)
    graph, expected = nx.empty_graph(40), solve(Points(xy[some]), 2)
    table = np.linalg.norm(xy[:, None] - xy, axis=2)
    for result in (
        solve(Points(xy), 2, terminals=some),
        solve(Table(table), 2, terminals=some),
        solve(graph, 2, metric="euclidean", pos=xy, terminals=np.arange(40) % 3 == 0),
        solve(graph, 2, metric=lambda u, v: table[u, v] + 0 / (u % 3 == 0), terminals=some),
    ):
        assert pair_set(result.edges) == pair_set(some[expected.edges])
        assert len(result.to_geopandas(pos=dict(enumerate(xy)))) == len(some) - 1


def test_links_in_one_street_are_both_paid_for():
    result = solve(nx.star_graph("hxyz"), metric="shortest_path", terminals="x")
    assert (result.nodes, result.weight) == (("x",), 0)
    assert solve(nx.star_graph("hxyz"), metric="shortest_path", terminals=list("xyz")).weight == 4


def test_refusals():
    graph = nx.path_graph(5)
    with pytest.raises(ValueError, match='metric="shortest_path"'):
        solve(graph, terminals=[0, 4])
    with pytest.raises(ValueError, match=r"\(0, 1\), but the tree joins only terminals"):
        solve(graph, metric="shortest_path", terminals=[0, 4], required=[(0, 1)])
    assert solve(graph, metric="shortest_path", terminals=[0, 4], forbidden=[(0, 1)]).weight == 4


@pytest.mark.parametrize(
    "terms", [{}, {"roots": 0}, {"roots": [0, 3]}, {"roots": 0, "capacity": 2}], ids=str
)
def test_a_village_out_of_reach_gets_its_own_tree(terms):
    xy = np.vstack([points(6), 10 + points(7, 1), [(30, 30)]])
    with pytest.raises(InfeasibleError, match="allow_forest=True"):
        solve(Points(xy), 3, max_length=2, **terms)
    result = solve(Points(xy), 3, max_length=2, allow_forest=True, **terms)
    apart = solve(Points(xy[:6]), 3, **terms).weight + solve(Points(xy[6:13]), 3).weight
    assert result.is_optimal
    assert result.weight == pytest.approx(apart)
    if terms:
        assert result.unserved.tolist() == list(range(6, 14))
        assert not result.loads[6:].any()
        assert (result.parents[6:] == -1).all()
        assert "8 nodes" in repr(result)


def test_forbidden_edges_that_cut_a_graph_apart():
    graph = nx.path_graph("abcd")
    with pytest.raises(InfeasibleError, match="allow_forest=True"):
        solve(graph, forbidden=[("b", "c")])
    result = solve(graph, roots="a", forbidden=[("b", "c")], allow_forest=True)
    assert (result.edges, result.unserved) == ((("a", "b"), ("c", "d")), ("c", "d"))


def test_links_that_no_root_serves_are_drawn_apart_from_the_branches():
    from matplotlib.figure import Figure

    places = Points({"S": (0, 0), "a": (1, 0), "p": (8, 0), "q": (9, 0)})
    result = solve(places, roots="S", capacity=5, max_length=2, allow_forest=True)
    lines = [x for x in draw(result, Figure().gca()).lines if x.get_linestyle() != "None"]
    (served,), (unserved,) = ([x for x in lines if at in x.get_xdata()] for at in (0, 8))
    assert served.get_color() != unserved.get_color()
    assert unserved.get_label() == "link that no root serves (1)"
