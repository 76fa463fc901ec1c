"""The arguments for capacities, their refusals, and what a result says of loads."""

import io
import pickle
import re
from collections import defaultdict

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import Delaunay

import nx_lowdeg
from nx_lowdeg import AmbiguousInputWarning, InfeasibleError, Points, solve

from support import KINDS, as_kind, distances, pair_set, points

LINE = Points([(x, 0) for x in range(7)])


def feeders(result):
    return int((result.parents == 0).sum())


@pytest.mark.parametrize(
    ("demand", "capacity", "count"),
    [
        (0.1, 0.3, 2),
        (0.1, 0.2999999999, 3),
        (0.7, 3 * 0.7, 2),
        (1 / 11, 6 / 11, 1),
        (2 / 3, 2, 2),
        (np.float32(0.1), np.float32(0.3), 2),
        (np.full(7, 0.1, np.float32), 0.3, 2),
        (1e-200, 3e-200, 2),
        (1e200, 3e200, 2),
        (2**50 + 1, 3 * 2**50 + 2, 3),
        (0, 0, 1),
        (1, 2.5, 3),
        (1, np.inf, 1),
    ],
)
def test_loads_compare_without_rounding_error(demand, capacity, count):
    result = solve(LINE, roots=0, demand=demand, capacity=capacity)
    assert feeders(result) == count
    assert result.loads[1:].max() <= capacity * (1 + 1e-6 * isinstance(capacity, np.float32))


@pytest.mark.parametrize("kind", KINDS)
def test_every_type_gives_the_same_tree(kind):
    matrix, terms = distances(14, 1, 2), {"roots": [0, 1], "capacity": 3, "max_children": 3}
    result, expected = solve(as_kind(kind, matrix), **terms), solve(matrix, **terms)
    assert pair_set(result.edges) == pair_set(expected.edges)
    assert [result.loads[x] for x in range(14)] == expected.loads.tolist()


def farm():
    sites = pd.DataFrame(points(9), columns=["x", "y"]).assign(name=list("ABcdefghi"))
    return sites.assign(mw=[np.nan, 99, 1, 2, 3, 1, 2, 3, 0], capacity=[4, 9] + [np.nan] * 7)


def test_demands_and_root_capacities_in_every_form():
    sites = farm()
    graph, named = Points(sites[["name", "x", "y"]]), sites.set_index("name")
    expected = solve(graph, roots=["A", "B"], demand=list(sites.mw), root_capacity={"A": 4, "B": 9})
    assert expected.loads["A"] <= 4
    assert expected.loads["A"] + expected.loads["B"] == 12
    for roots, demand, root_capacity in [
        (["B", "A"], sites.mw, [9, 4]),
        (sites.capacity.notna(), named.mw, sites.capacity),
        ({"A", "B"}, defaultdict(lambda: 1, d=2, e=3, g=2, h=3, i=0), named.capacity.dropna()),
        (["A", "B"], sites[["name", "mw"]], sites[["name", "mw", "capacity"]]),
    ]:
        result = solve(graph, roots=roots, demand=demand, root_capacity=root_capacity)
        assert result.loads == expected.loads


@pytest.mark.parametrize(
    ("terms", "error", "message"),
    [
        ({"roots": None, "capacity": 3}, ValueError, "capacity needs roots"),
        ({"capacity": -1}, ValueError, "0 or more"),
        ({"capacity": np.nan}, ValueError, "0 or more"),
        ({"capacity": {1: 3}}, TypeError, "one number for all links"),
        ({"demand": {2: -1}}, ValueError, "demand of node 2 is -1"),
        ({"root_capacity": {3: 1}}, ValueError, "3, which is not a root"),
        ({"root_capacity": [1, 2]}, ValueError, "as many different roots"),
        ({"roots": {0, 1}, "root_capacity": [1, 2]}, ValueError, "dict by root"),
        ({"capacity": 3, "method": "flow"}, ValueError, "cannot honour capacity="),
    ],
)
def test_bad_arguments(terms, error, message):
    with pytest.raises(error, match=message):
        solve(LINE, **{"roots": 0} | terms)


def test_a_column_called_capacity_is_no_degree_limit_in_silence():
    sites = farm().assign(capacity=3)
    with pytest.warns(AmbiguousInputWarning, match="root_capacity="):
        solve(Points(sites[["name", "x", "y"]]), sites)
    solve(Points(sites[["name", "x", "y"]]), sites.rename(columns={"capacity": "max_degree"}))


@pytest.mark.parametrize(
    ("graph", "terms", "cause", "way"),
    [
        (LINE, {"demand": {4: 2.5}, "capacity": 2}, "node 4 needs 2.5", "capacity=2.5"),
        (LINE, {"max_children": 2, "capacity": 2}, "too few feeders", "capacity=3"),
        (LINE, {"roots": [0, 6], "root_capacity": 2}, "serve only 4", "root_capacity=3"),
        (LINE, {"required": [(1, 2), (2, 3)], "capacity": 2}, "join 1, 2, 3", "capacity=3"),
        (LINE, {"max_length": 1.5, "capacity": 4}, "exhaustive", "capacity=6"),
        (
            LINE,
            {"max_children": {0: 2}, "demand": [0, 5, 5, 5, 0, 0, 0], "capacity": 8},
            "",
            "capacity=10",
        ),
        (nx.path_graph(9), {"roots": 2, "capacity": 4}, "exhaustive", "capacity=6"),
    ],
)
def test_a_refusal_names_the_cause_and_a_capacity_that_works(graph, terms, cause, way):
    terms = {"roots": 0} | terms
    with pytest.raises(InfeasibleError, match=f"{cause}.* is {re.escape(way)}\\.$"):
        solve(graph, **terms)
    name, value = way.split("=")
    assert solve(graph, **terms | {name: float(value)}).is_optimal


def test_degree_limits_that_fail_whatever_the_capacity():
    with pytest.raises(InfeasibleError, match=r"even with no capacity.*max_degree=4"):
        solve(nx.star_graph(4), 3, roots=0, capacity=3)


@pytest.mark.parametrize("limit", [2, 3])
def test_a_tree_that_fits_anyway_is_the_answer(limit):
    graph, terms = Points(points(600)), {"roots": range(30), "max_degree": limit}
    plain = solve(graph, **terms)
    result = solve(graph, capacity=plain.loads[30:].max(), **terms)
    assert pair_set(result.edges) == pair_set(plain.edges)
    assert result.best_bound == plain.best_bound


def test_exports_and_pictures_have_the_loads():
    sites = farm()
    result = solve(Points(sites[["name", "x", "y"]]), roots="A", demand=sites.mw / 99, capacity=1)
    result = pickle.loads(pickle.dumps(result))
    for table in (result.to_pandas(), result.to_geopandas()):
        assert dict(zip(table.target, table.load)) == {x: result.loads[x] for x in "Bcdefghi"}
    graph = result.to_networkx()
    nx.write_graphml(graph, io.BytesIO())
    assert graph["B"][result.parents["B"]]["load"] == result.loads["B"]
    axes = pytest.importorskip("matplotlib.figure").Figure().gca()  # which pyplot does not keep
    assert "load of 1" in nx_lowdeg.draw(result, axes).get_legend().get_texts()[0].get_text()
    assert "load" not in solve(LINE, roots=0).to_pandas()
    assert solve(LINE, roots=0).loads.tolist() == [6, 6, 5, 4, 3, 2, 1]
    assert solve(LINE).loads is None


def test_threads_change_nothing_and_a_warm_start_is_kept(monkeypatch):
    graph, terms, results = Points(points(30)), {"roots": 0, "capacity": 7}, []
    for threads in ("1", "2"):
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        results.append(solve(graph, **terms))
    assert pair_set(results[0].edges) == pair_set(results[1].edges)
    assert results[0].best_bound == results[1].best_bound
    assert solve(graph, initial_tree=results[0], time_limit=0, **terms).weight == results[0].weight


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_stopping_at_any_moment(method, counting_clock):
    graph, terms = Points(points(22, 3)), {"roots": 0, "capacity": 5}
    best = solve(graph, method="exact", **terms).weight
    for looks in (0, 5, 20, 50, 130):
        counting_clock()
        result = solve(graph, method=method, time_limit=looks, **terms)
        assert result.best_bound <= best + 1e-9 <= result.weight + 2e-9


@pytest.mark.parametrize("metric", ["points", "edges", "shortest_path"])
def test_large_problems_reach_the_radial_bound(metric):
    xy, roots = points(3200), [0, 1, 2]
    u, v = np.unique(
        np.sort(Delaunay(xy).simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)), axis=0
    ).T
    roads = coo_array((np.hypot(*(xy[u] - xy[v]).T), (u, v)), (3200, 3200))
    far = dijkstra(roads, False, roots, min_only=True)
    graph, terms = roads, {"capacity": 900} if metric == "edges" else {"capacity": 6}
    if metric == "points":
        graph, far = Points(xy), np.linalg.norm(xy[:, None] - xy[roots], axis=2).min(axis=1)
    elif metric == "shortest_path":
        terms["metric"] = metric
    result = solve(graph, roots=roots, gap=0.25, **terms)
    assert result.loads[3:].max() <= terms["capacity"]
    assert result.best_bound >= (1 - 1e-9) * far.sum() / terms["capacity"]
    assert result.best_bound >= (1 - 1e-9) * solve(graph, roots=roots).weight
    assert result.gap <= 0.25


def in_single_precision(form, values):
    values = np.float32(values)
    if form.startswith(("arrow", "polars")):
        library = pytest.importorskip("polars" if form == "polars" else "pyarrow")
        make = {"arrow": "array", "arrow chunks": "chunked_array", "polars": "Series"}[form]
        return getattr(library, make)([values] if form == "arrow chunks" else values)
    return {
        "list": list(values),
        "mixed list": [0, *values[1:]],
        "dict": dict(enumerate(values)),
        "masked": np.ma.array(values, mask=np.arange(len(values)) == 0),
        "series": pd.Series(values),
        "nullable": pd.Series(values, dtype="Float32"),
        "nullable array": pd.array(values, dtype="Float32"),
        "categories": pd.Series(values).astype("category"),
        "index": pd.Index(values),
        "table": pd.DataFrame({"mw": values}),
    }[form]


@pytest.mark.parametrize(
    "form",
    [
        "list",
        "mixed list",
        "dict",
        "masked",
        "series",
        "nullable",
        "nullable array",
        "categories",
        "index",
        "table",
        "arrow",
        "arrow chunks",
        "polars",
    ],
)
def test_single_precision_is_recognised_in_every_container(form):
    tenths = in_single_precision(form, [0.1] * 7)
    assert solve(LINE, roots=0, demand=tenths, capacity=0.6).loads[1] == 0.6
    supply = in_single_precision(form, [0.7] * 7)  # which as a double is below 0.7
    assert (
        solve(
            LINE, roots=6, demand={0: 0.2} | dict.fromkeys(range(1, 6), 0.1), root_capacity=supply
        ).loads[6]
        == 0.7
    )


def test_fractional_demands_do_not_overflow_the_linear_program():
    """Its columns are numbered by arc and load, which NumPy 1 would do in 32 bits."""
    demand = np.random.default_rng(0).random(60)
    result = solve(Points(points(60)), roots=0, demand=demand, capacity=3, gap=0.15)
    assert result.gap <= 0.15
