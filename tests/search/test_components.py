"""Disconnected graphs, against their components solved one by one."""

import itertools
import sys
import threading

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import squareform

from nx_lowdeg import InfeasibleError, solve
from nx_lowdeg.model.budget import Budget
from nx_lowdeg.search import driver, tuning

from support import assert_valid, distances, pair_set, points


def side_by_side(blocks, isolated=0):
    """The blocks as components of one matrix, whose nodes are shuffled."""
    n = sum(map(len, blocks)) + isolated
    matrix, place, first = np.full((n, n), np.inf), np.random.default_rng(n).permutation(n), 0
    for block in blocks:
        nodes, first = place[first : first + len(block)], first + len(block)
        matrix[np.ix_(nodes, nodes)] = block
    np.fill_diagonal(matrix, 0)
    return matrix


@pytest.fixture(params=["in one batch", "one by one", "in bundles"])
def route(request, monkeypatch):
    if request.param != "in one batch":
        monkeypatch.setattr(tuning, "COMPONENT_EDGES", 0)
    if request.param == "in bundles":
        monkeypatch.setattr(tuning, "MOST_COMPONENTS", 3)


@pytest.mark.parametrize("limit", [2, 3])
def test_each_component_is_proved(limit, route):
    blocks = [distances(n, n) * 10.0 ** (n % 3) for n in (2, 5, 9, 14, 20, 22, 27)]
    matrix, seen = side_by_side(blocks, isolated=9), []
    result = solve(matrix, limit, method="exact", progress=seen.append)
    assert_valid(result, matrix, limit)
    assert result.is_optimal
    assert result.weight == pytest.approx(sum(solve(block, limit).weight for block in blocks))
    assert all(step.best_bound <= result.weight * (1 + 1e-12) for step in seen)
    assert pair_set(solve(matrix, limit, method="exact").edges) == pair_set(result.edges)


def test_isolated_nodes_cost_no_proof():
    block = squareform(np.random.default_rng(3).random(60 * 59 // 2))
    padded = solve(side_by_side([block], isolated=500), 2)
    assert padded.is_optimal
    assert padded.weight == pytest.approx(solve(block, 2).weight)


@pytest.mark.parametrize("options", [{}, {"max_length": 1.2}, {"forbidden": [(0, 1), (20, 30)]}])
def test_separate_road_networks(options, route):
    towns = [nx.barabasi_albert_graph(n, 2, n) for n in (12, 40)]
    towns[1] = nx.relabel_nodes(towns[1], lambda x: x + 12)
    for town in towns:
        nx.set_edge_attributes(town, dict(zip(town.edges, points(99)[:, 0])), "weight")

    def best(graph):
        terms = dict(options)
        if "forbidden" in terms:
            terms["forbidden"] = [pair for pair in terms["forbidden"] if pair[0] in graph]
        return solve(graph, 3, metric="shortest_path", method="exact", **terms)

    result = best(nx.union(*towns))
    assert result.is_optimal
    assert result.weight == pytest.approx(sum(best(town).weight for town in towns))


def test_the_component_without_a_tree_is_blamed(route):
    graph = nx.union(nx.wheel_graph(12), nx.star_graph(["hub", *"abcd"]))
    with pytest.raises(InfeasibleError, match="'hub'") as caught:
        solve(graph, 3)
    assert caught.value.witness == ("hub",)


def test_stopping_among_components_gives_an_honest_bound(monkeypatch):
    """The clock is replaced by a count of the looks at it."""
    monkeypatch.setattr(tuning, "COMPONENT_EDGES", 0)
    monkeypatch.setattr(tuning, "SMALL_EDGES", 0)
    matrix = side_by_side([distances(n, n, 20) for n in (30, 35, 40)])
    best = solve(matrix, 3, method="exact").weight
    paths = solve(matrix, 2, gap=0.2).edges
    for looks in (0, 20, 60, 150):
        ticks = itertools.count()
        monkeypatch.setattr(Budget, "elapsed", property(lambda _, ticks=ticks: next(ticks)))
        result = solve(matrix, 3, time_limit=looks, initial_tree=paths)
        assert_valid(result, matrix, 3)
        assert result.best_bound <= best + 1e-9 <= result.weight + 2e-9


def test_an_interrupt_stops_the_other_threads(monkeypatch):
    def heuristics(state, *_):
        if threading.current_thread() is threading.main_thread():
            raise KeyboardInterrupt
        assert state.budget.halt.wait(30)

    monkeypatch.setattr(tuning, "COMPONENT_EDGES", 0)
    monkeypatch.setattr(tuning, "SMALL_EDGES", 0)
    monkeypatch.setattr(driver, "_heuristics", heuristics)
    before = len(sys._current_frames())
    with pytest.raises(KeyboardInterrupt):
        solve(side_by_side([distances(30, seed, 20) for seed in range(4)]), 3)
    assert len(sys._current_frames()) <= before
