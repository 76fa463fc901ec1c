"""Large inputs are renumbered, which the caller must not be able to tell."""

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from nx_lowdeg import InfeasibleError, Points, min_degree_spanning_tree, solve
from nx_lowdeg.steps import numbering

from support import PAPER, as_kind, assert_valid, certified_bound, pair_set, points

XY = points(120)
TABLE = squareform(pdist(XY))
LIMITS = np.arange(120) % 3 + 2


@pytest.fixture(autouse=True)
def always_renumber(monkeypatch):
    monkeypatch.setattr(numbering, "MIN_NODES", 2)


def test_constraints_and_limits_follow_their_nodes():
    plain = solve(TABLE, LIMITS)
    options = {"required": [(0, 77), (5, 3)], "forbidden": plain.edges[20:40]}
    result = solve(Points(XY), LIMITS, initial_tree=plain, **options)
    assert_valid(result, TABLE, LIMITS)
    assert pair_set(result.edges) == pair_set(solve(TABLE, LIMITS, **options).edges)


def test_penalties_follow_their_nodes():
    result = solve(Points(XY), LIMITS)
    bound = certified_bound(as_kind("networkx", TABLE), LIMITS, result.penalties)
    assert bound == pytest.approx(result.best_bound, rel=1e-3)


@pytest.mark.parametrize("method", PAPER)
def test_adoptions_replay(method):
    tree = nx.star_graph(119)
    result = solve(Points(XY), LIMITS, method=method, initial_tree=tree)
    for adopter, donor, moved in result.adoptions.tolist():
        tree.remove_edge(donor, moved)
        tree.add_edge(adopter, moved)
    assert pair_set(tree.edges) == pair_set(result.edges)
    assert_valid(result, TABLE, LIMITS)


def test_refusals_name_the_callers_nodes():
    with pytest.raises(InfeasibleError, match="reach 'n41'") as caught:
        solve(Points({f"n{x}": point for x, point in enumerate(XY)}), {"n41": 0})
    assert caught.value.witness == ("n41",)


def test_min_degree_keeps_the_weights():
    edges = min_degree_spanning_tree(Points(XY)).edges(data="weight")
    assert [w for _, _, w in edges] == pytest.approx([TABLE[u, v] for u, v, _ in edges])
