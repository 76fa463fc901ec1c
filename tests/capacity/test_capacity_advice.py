"""What a refusal under capacities advises is true, and its trials end."""

import re
import time

import networkx as nx
import numpy as np
import pytest

from nx_lowdeg import InfeasibleError, NoTreeFoundError, Points, solve

from support import points

FARM = Points([(x, y) for x in range(4) for y in range(4)])


def refusal(*arguments, **terms):
    with pytest.raises((InfeasibleError, NoTreeFoundError)) as caught:
        solve(*arguments, **terms)
    return str(caught.value)


@pytest.mark.parametrize(("roots", "capacity", "enough"), [([0], 4, 4), ([0, 15], 2, 4)])
@pytest.mark.parametrize("name", ["max_degree", "max_children"])
def test_too_few_feeders_names_the_limit_to_raise(name, roots, capacity, enough):
    terms = {"roots": roots, "capacity": capacity}
    message = refusal(FARM, **terms, **{name: 3})
    assert re.search(f"raise the {name} of (the root 0|each root) to {enough}", message)
    assert "capacity=" in message
    limits = np.where(np.isin(np.arange(16), roots), enough, 3)
    assert solve(FARM, **terms, **{name: limits}, gap=1).loads[1:15].max() <= capacity


def test_more_feeders_are_not_advised_where_they_cannot_help():
    assert "max_degree" not in refusal(nx.path_graph(9), 2, roots=0, capacity=4)
    assert "max_degree" not in refusal(FARM, 3, roots=0, demand={5: 9}, capacity=8)


@pytest.mark.parametrize("time_limit", [None, 0])
def test_exact_is_not_advised_where_it_refuses_to_run(time_limit):
    """Two feeders would do, but one of them leads to a dead end."""
    graph = nx.path_graph(2100)
    message = refusal(graph, roots=1, capacity=1500, time_limit=time_limit)
    assert "may exist" in message
    assert "exact" not in message
    assert "auto" in refusal(graph, roots=0, capacity=1500, method="exact")


def test_the_limits_are_not_blamed_when_only_time_ran_out():
    graph = nx.random_geometric_graph(300, 0.11, seed=1)
    weights = dict(zip(graph.edges, np.random.default_rng(0).random(graph.size())))
    nx.set_edge_attributes(graph, weights, "weight")
    assert "limits are in the way" not in refusal(graph, 2, roots=0, capacity=20, time_limit=0)
    graph.add_edge(0, "far", weight=9)
    assert "Raise them" not in refusal(graph, 2, max_length=5, time_limit=0)


@pytest.mark.parametrize("allow_forest", [False, True])
def test_advice_works_beside_a_warm_start(allow_forest):
    sites = Points([(0, 0), (1, 0), (2, 0), (9, 0)])
    terms = {"roots": 0, "max_length": 1, "allow_forest": True}
    terms |= {"initial_tree": solve(sites, **terms), "allow_forest": allow_forest}
    message = refusal(sites, [2, 1, 2, 2], **terms)
    assert ("leave out initial_tree" in message) != allow_forest
    if not allow_forest:
        terms["initial_tree"] = None
    length = re.search(r"max_length=([\d.]+)( works|, and a tree fits)", message)[1]
    assert solve(sites, [2, 1, 2, 2], **terms | {"max_length": float(length)}).weight > 2


@pytest.mark.filterwarnings("ignore:demand has no value")
def test_advice_stays_true_when_its_allowance_runs_out(monkeypatch):
    """Each look at the processor's clock takes an hour, so no trial can start."""
    hours = iter(range(0, 10**9, 3600))
    monkeypatch.setattr(time, "process_time", lambda: next(hours))
    message = refusal(Points(points(500)), roots=0, demand={7: 30}, capacity=20)
    assert message.endswith("of a link. With these limits, the capacity must be at least 30.")
    assert "raise the max_degree of the root 0" in refusal(FARM, 3, roots=0, capacity=4)
    assert next(hours) < 100 * 3600
