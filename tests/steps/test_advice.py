"""Each way out that a refusal offers works for that very call."""

import re

import networkx as nx
import numpy as np
import pytest

from nx_lowdeg import InfeasibleError, NoTreeFoundError, Points, solve

from support import distances, points


def follow(graph, limits, **options):
    """The refusal's message, after every way out in it has given a tree."""
    with pytest.raises((InfeasibleError, NoTreeFoundError)) as caught:
        solve(graph, limits, **options)
    message = str(caught.value)
    for limit in re.findall(r"max_degree=(\d+)", message):
        assert len(solve(graph, int(limit), **options).edges)
    if "shortest_path" in message:
        assert "metric" not in options
        assert len(solve(graph, limits, **options, metric="shortest_path").edges)
    return message


def star(weight=1):
    return nx.Graph([(0, leaf, {"weight": weight}) for leaf in (1, 2, 3, 4)])


@pytest.mark.parametrize(
    ("graph", "limits", "options"),
    [
        (star(-1), 2, {}),
        (star(1e307), 2, {}),
        (star(), 1, {}),
        (star(), {0: 0}, {}),
        (star(), 2, {"forbidden": [(1, 2), (1, 3), (2, 3), (1, 4), (2, 4), (3, 4)]}),
        (star(), 2, {"metric": "shortest_path", "forbidden": nx.complement(star())}),
        (Points(points(5)), 2, {"forbidden": nx.complement(star())}),
        (distances(5), 2, {"forbidden": nx.complement(star())}),
    ],
)
def test_new_links_are_not_offered_where_they_cannot_help(graph, limits, options):
    message = follow(graph, limits, **options)
    assert "shortest_path" not in message
    assert "max_degree=" in message


@pytest.mark.parametrize("options", [{}, {"maximize": True}, {"required": [(0, 1)]}])
@pytest.mark.parametrize("limits", [2, {0: 1}])
def test_new_links_are_offered_where_they_help(limits, options):
    assert "shortest_path" in follow(star(), limits, **options)


@pytest.mark.parametrize("seed", range(60))
def test_advice_works_on_random_refusals(seed):
    random = np.random.default_rng(seed)
    graph = nx.dual_barabasi_albert_graph(int(random.integers(8, 40)), 1, 2, 0.7, seed)
    graph.add_edges_from([(0, "a"), (0, "b"), (0, "c")] + [("x", "y")] * (seed % 2))
    weights = {edge: int(random.integers(-(seed % 3 == 0), 9)) for edge in graph.edges}
    nx.set_edge_attributes(graph, weights, "weight")
    limits = dict(zip(graph, random.choice([1, 2, 3], len(graph)))) | {0: 2}
    options = [{}, {"required": [(0, "a")]}, {"maximize": True}, {"time_limit": 0}][seed % 4]
    assert "max_degree=" in follow(graph, limits, **options)


def test_exact_is_not_offered_to_those_who_used_it():
    graph, weight = nx.wheel_graph(30), lambda u, v, data: u > 0
    assert 'method="exact"' in follow(graph, 2, weight=weight, time_limit=0)
    assert 'method="exact"' not in follow(graph, 2, weight=weight, time_limit=0, method="exact")


def test_the_papers_methods_offer_new_links_only_if_there_are_shortest_paths():
    with pytest.raises(ValueError, match="shortest_path"):
        solve(star(), 2, method="dp")
    with pytest.raises(ValueError, match="Give a metric="):
        solve(star(-1), 2, method="dp")


@pytest.mark.parametrize("label", [np.int64(3), np.str_("hub"), np.float32(0.1), (np.int8(1), 2)])
def test_labels_print_as_they_were_written(label):
    message = follow(nx.Graph([(label, leaf) for leaf in "abc"]), 2)
    assert re.search(r"without node (3|'hub'|0\.1|\(1, 2\)) the", message)
