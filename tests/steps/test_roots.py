"""Roots, a cap on children and a longest link."""

import itertools
import os
import pickle
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import pdist, squareform

from nx_lowdeg import InfeasibleError, Points, solve
from nx_lowdeg.inputs.request import read
from nx_lowdeg.metrics.within import Within
from nx_lowdeg.model.options import Options
from nx_lowdeg.steps import numbering

from support import KINDS, PAPER, Table, as_kind, distances, pair_set, points, weighted_edges

BLOCKS = int(os.environ.get("NX_LOWDEG_FUZZ", 1))


def best_forest(matrix, limits, roots, length, required, forbidden, sign):
    """By trying every set of edges; None if there is none."""
    n = len(matrix)
    pairs = [p for p in itertools.combinations(range(n), 2) if np.isfinite(matrix[p])]
    size = n - (len(roots) or nx.number_connected_components(nx.from_numpy_array(matrix < np.inf)))
    free = [p for p in pairs if matrix[p] <= length and p not in forbidden and p not in required]
    weights = []
    for chosen in (
        itertools.combinations(free, size - len(required)) if size >= len(required) else ()
    ):
        edges, label, degree = [*required, *chosen], list(range(n)), [0] * n
        for x in roots:
            label[x] = roots[0]
        for u, v in edges:
            degree[u], degree[v], old = degree[u] + 1, degree[v] + 1, label[u]
            if old == label[v] or degree[u] > limits[u] or degree[v] > limits[v]:
                break
            label = [label[v] if x == old else x for x in label]
        else:
            weights.append(sign * sum(matrix[edge] for edge in edges))
    return sign * min(weights) if weights else None


def draw_graph(random, n):
    """An input, its `metric` and its table."""
    form = random.choice(["table", "table", "points", "roads", "metric"])
    if form == "points":
        xy = random.integers(0, 5, (n, 2))
        return Points(xy, "manhattan"), None, squareform(pdist(xy, "cityblock"))
    matrix = squareform(random.integers(1, 9, n * (n - 1) // 2)) * random.choice([1, 0.25])
    if form == "metric":
        return Table(matrix), None, matrix
    matrix += squareform(np.where(random.random(n * (n - 1) // 2) < 0.3, np.inf, 0))
    if form == "roads":
        graph = as_kind("networkx", matrix)
        return graph, "shortest_path", nx.floyd_warshall_numpy(graph)
    matrix = matrix + random.choice([0, -20, 10**6])
    return as_kind(random.choice(KINDS), matrix), None, matrix


def follow(message, graph, options):
    """Every way out must give a tree."""
    changes = [{"max_length": float(x)} for x in re.findall(r"max_length=(\S+) works", message)]
    changes += [{"max_length": float(x)} for x in re.findall(r"=(\S+), and a tree fits", message)]
    changes += [{"max_degree": int(x)} for x in re.findall(r"max_degree=(\d+)", message)]
    for limit in re.findall(r"max_children=(\d+)", message):
        changes.append({"max_children": int(limit), "max_degree": None})
    changes += [{"metric": "shortest_path"}] * ("shortest_path" in message)
    changes += [{"max_length": None}] * ("leaving max_length out" in message)
    for change in changes:
        assert solve(graph, **options | change).is_optimal


def check_case(seed):
    random = np.random.default_rng(seed)
    n = int(random.integers(2, 7))
    graph, metric, matrix = draw_graph(random, n)
    pairs = [p for p in itertools.combinations(range(n), 2) if np.isfinite(matrix[p])]
    pairs = [pairs[i] for i in random.permutation(len(pairs))]
    roots = random.permutation(n)[: random.choice([0, 1, 2, 2, 3])].tolist()
    length = matrix[pairs[-1]] if pairs and random.random() < 0.5 else np.inf
    needed, banned = random.choice([0, 0, 0, 1, 2], 2)
    required = [pair for pair in pairs[:needed] if matrix[pair] <= length]
    forbidden, sign = pairs[needed : needed + banned], random.choice([1, 1, -1])
    limits = [np.full(n, 2), np.full(n, n), random.choice([1, 2, 2, 3], n)][random.integers(3)]
    options = {"max_degree": limits, "max_length": length, "metric": metric, "maximize": sign < 0}
    options |= {"required": required, "forbidden": forbidden, "roots": roots or None}
    options["method"] = random.choice(["auto", "exact"])
    if roots and random.random() < 0.7:
        options["max_children"] = children = random.choice([0, 1, 1, 1, 2], n)
        limits = np.minimum(limits, children + ~np.isin(np.arange(n), roots))
    if random.random() < 0.2:
        options["initial_tree"] = solve(graph, metric=metric, maximize=True)
    best = best_forest(matrix, limits, roots, length, required, forbidden, sign)
    if best is None:
        with pytest.raises(InfeasibleError) as caught:
            solve(graph, **options)
        assert set(caught.value.witness) <= set(range(n))
        return follow(str(caught.value), graph, options)
    result = solve(graph, **options)
    assert result.weight == result.best_bound == best
    edges = [tuple(sorted(edge)) for edge in np.reshape(result.edges, (-1, 2)).tolist()]
    assert sum(matrix[edge] for edge in edges) == best
    assert best_forest(matrix, limits, roots, length, edges, [], sign) == best
    assert all(matrix[edge] <= length and edge not in forbidden for edge in edges)
    assert set(required) <= set(edges)
    assert len(result.penalties) == n
    if roots:
        others = [x for x in range(n) if x not in roots]
        assert pair_set((x, result.parents[x]) for x in others) == pair_set(edges)
        assert all(result.parents[x] in (-1, None) for x in roots)


@pytest.mark.filterwarnings("ignore::nx_lowdeg.AmbiguousInputWarning")
@pytest.mark.parametrize("block", range(4 * BLOCKS))
def test_every_combination_agrees_with_brute_force(block):
    for seed in range(200 * block, 200 * (block + 1)):
        check_case(seed)


@pytest.mark.parametrize("is_renumbered", [False, True])
@pytest.mark.parametrize("children", [1, 2])
def test_points_agree_with_their_table_and_the_bound_rechecks(children, is_renumbered, monkeypatch):
    monkeypatch.setattr(numbering, "MIN_NODES", 2 if is_renumbered else 10**9)
    xy, roots = points(90, 4), [3, 50, 7, 81]
    matrix, limits = squareform(pdist(xy)), np.where(np.isin(np.arange(90), roots), 3, children)
    length = 1.1 * minimum_spanning_tree(matrix).max()
    options = {"roots": roots, "max_children": limits, "max_length": length, "method": "exact"}
    result = solve(Points(xy), **options)
    assert result.weight == pytest.approx(solve(matrix, **options).weight)
    assert (np.bincount(result.parents + 1, minlength=91)[1:] <= limits).all()
    price, tolled = result.penalties, nx.Graph()
    for u, v in np.argwhere(np.triu(matrix <= length, 1)).tolist():
        tolled.add_edge(u, v, weight=matrix[u, v] + price[u] + price[v])
    tolled.add_weighted_edges_from(("hub", x, 0) for x in roots)
    capacity = limits + ~np.isin(np.arange(90), roots)
    bound = nx.minimum_spanning_tree(tolled).size("weight") - price @ capacity
    assert 0.97 * result.weight < bound <= result.best_bound + 1e-9


@pytest.mark.parametrize("seed", range(12))
def test_the_tree_under_penalties_is_minimal_among_short_edges(seed):
    random, n = np.random.default_rng(seed), 200
    xy = points(n, seed) if seed % 2 else points(4, seed).repeat(50, 0) + points(n) / 9
    graph, metric, matrix = Points(xy), None, squareform(pdist(xy))
    if seed % 3 == 0:
        graph, metric = nx.barabasi_albert_graph(n, 1, seed), "shortest_path"
        matrix = nx.floyd_warshall_numpy(graph)
    length = minimum_spanning_tree(matrix).max() * random.choice([0.6, 1, 2.1])
    penalties = random.exponential(length, n) * (random.random(n) < 0.8)
    penalties[random.random(n) < 0.1 * (seed > 5)] = np.inf
    tree = Within(read(graph, Options(metric=metric)).source.metric, length).spanning_tree(
        penalties
    )
    costs = np.where(matrix <= length, matrix, np.inf) + penalties + penalties[:, None]
    tree = tree[np.isfinite(penalties[tree.u] + penalties[tree.v])]
    expected = minimum_spanning_tree(np.where(costs < np.inf, costs + 1, 0))
    assert len(tree) == expected.nnz
    assert costs[tree.u, tree.v].sum() + len(tree) == pytest.approx(expected.sum())


@pytest.mark.parametrize("kind", KINDS)
def test_the_forest_comes_back_in_its_own_type(kind):
    line = squareform(pdist([[0], [1], [3], [7], [8]]))
    tree = nx.bounded_degree_spanning_tree(as_kind(kind, line), roots=[0, 4], max_children=1)
    assert weighted_edges(tree) == {(0, 1): 1, (1, 2): 2, (3, 4): 1}


def test_parents_are_read_only_and_survive_pickling():
    grid = nx.grid_2d_graph(2, 2)
    first = solve(grid, roots=(0, 0), max_children=1, forbidden=[((0, 0), (1, 0))])
    assert first.parents[0, 1] == (0, 0)
    result = pickle.loads(pickle.dumps(first))
    assert result.parents == {(0, 0): None, (0, 1): (0, 0), (1, 1): (0, 1), (1, 0): (1, 1)}
    with pytest.raises(TypeError):
        result.parents[0, 0] = 1
    parents = solve(Points([(0, 0), (1, 0), (2, 0)]), roots=2).parents
    assert (parents.tolist(), parents.flags.writeable) == ([1, 2, -1], False)
    assert solve(grid, 2).parents is None


def test_roots_in_every_form():
    graph, flags = as_kind("networkx", distances(6)), [False, True, False, False, True, False]
    forms = [(4, 1), {1, 4}, iter([1, 4, 1]), np.array([4, 1]), range(1, 6, 3), pd.Series([1, 4])]
    forms += [flags, np.array(flags), pd.Series(flags)[::-1], {4: True, 0: False, 1: True}]
    for roots in forms:
        parents = solve(graph, roots=roots).parents
        assert [x for x in graph if parents[x] is None] == [1, 4]


def test_igraph_roots_by_name_and_as_vertices():
    graph = pytest.importorskip("igraph").Graph.TupleList(["ab", "bc", "cd"])
    for roots in (["a", "d"], [0, 3], graph.vs.select(_degree=1)):
        assert np.flatnonzero(solve(graph, roots=roots).parents < 0).tolist() == [0, 3]


@pytest.mark.parametrize("method", PAPER)
def test_the_papers_methods_take_one_root(method):
    matrix, limits = distances(40), [2] + [3] * 39
    result = solve(matrix, roots=0, max_children=2, method=method)
    assert pair_set(result.edges) == pair_set(solve(matrix, limits, method=method).edges)
    assert result.parents[0] == -1
    for options in ({"roots": [0, 1]}, {"max_length": 9}):
        with pytest.raises(ValueError, match="cannot honour"):
            solve(matrix, 3, method=method, **options)


def test_a_heavy_tree_takes_the_heaviest_parallel_edge_that_is_short_enough():
    graph = nx.MultiGraph([(0, 1, {"weight": weight}) for weight in (4, 9, 7, 2)])
    assert solve(graph, maximize=True, max_length=8).weight == 7
    with pytest.raises(InfeasibleError, match="max_length=2,"):
        solve(graph, maximize=True, max_length=1)


LINE = Points({name: (x, 0) for name, x in zip("abcde", [0, 1, 3, 7, 8])})
STAR = Points({"c": (0, 0), "n": (0, 1), "e": (1, 0), "s": (0, -1)}, "manhattan")


@pytest.mark.parametrize(
    ("graph", "options", "message", "witness"),
    [
        (LINE, {"roots": "a", "max_length": 3}, "no root can reach 'd', 'e'.*max_length=4,", "de"),
        (LINE, {"roots": ["a", "e"], "max_length": 1}, "reach 'c'.*max_length=2, and a tree", "c"),
        (LINE, {"max_length": 2.5}, "the rest cannot reach 'd', 'e'.*max_length=4,", "de"),
        (STAR, {"max_degree": 2, "max_length": 0.5}, "=1, but .* more: max_length=2 works", "nes"),
        (STAR, {"max_degree": 2, "max_length": 1}, "max_degree=3.*max_length=2 works", "c"),
        (LINE, {"roots": ["a", "e"], "max_children": 0}, "no port at the roots 'a', 'e'", "ae"),
        (
            LINE,
            {"roots": ["a", "e"], "max_children": {"a": 1, "b": 0, "c": 0, "d": 0, "e": 1}},
            "3 nodes need a parent, but the roots 'a', 'e' can take only 2.*max_children=1",
            "ae",
        ),
        (
            LINE,
            {"roots": ["a", "c"], "required": [("a", "b"), ("b", "c"), ("d", "e")]},
            r"edges \('a', 'b'\), \('b', 'c'\) join the roots 'a' and 'c'",
            "ac",
        ),
        (nx.Graph(["ab", "cd"]), {"roots": "a"}, "no root can reach 'c', 'd'.*a root: 'c'", "cd"),
        (
            nx.Graph(["ra", "rb", "rc", "sd"]),
            {"roots": ["r", "s"], "max_children": 2},
            "without node 'r' 3 pieces .* no root, so it needs 3 edges, but its limit is 2",
            "r",
        ),
    ],
)
def test_refusals(graph, options, message, witness):
    with pytest.raises(InfeasibleError, match=message) as caught:
        solve(graph, **options)
    assert caught.value.witness == tuple(witness)
    follow(str(caught.value), graph, options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"roots": "z"}, "roots mentions node 'z'"),
        ({"roots": ["a", 7]}, "roots mentions node 7"),
        ({"roots": []}, "roots holds no node"),
        ({"roots": [True, False]}, "mask of 2 values"),
        ({"max_children": 2}, "max_children needs roots"),
        ({"roots": "a", "max_children": -1}, "max_children is -1"),
        ({"max_length": np.nan}, "max_length is NaN"),
        ({"max_length": "far"}, "max_length must be a number"),
        ({"max_length": 5, "required": [("a", "e")]}, r"\('a', 'e'\).*max_length=8"),
    ],
)
def test_clear_errors(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        solve(LINE, **options)
