"""Graphs too large for brute force, at magnitudes whose best tree is known from a tame twin."""

import os

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from nx_lowdeg import solve

BLOCKS = int(os.environ.get("NX_LOWDEG_FUZZ", 1))
TAME = 10**5  # outweighs all the small costs of a tree together


def draw_case(seed):
    """Levels and small costs, as matrices; which pairs are edges; and limits that a tree fits."""
    random = np.random.default_rng(seed)
    n = int(random.integers(26, 60))
    m = n * (n - 1) // 2
    small = [random.integers(1, 200, m), 1 + np.rint(140 * pdist(random.random((n, 2))))][seed % 2]
    group = random.integers(0, 4, (n, 1))
    level = [random.random(m) < 0.9, pdist(group) > 0, random.integers(-1, 2, m)][seed % 3]
    is_edge = squareform(random.random(m) < random.choice([0.2, 1]))
    is_edge |= nx.to_numpy_array(nx.cycle_graph(n), dtype=bool)
    limits = [2, 3, random.choice([2, 2, 3], n)][random.integers(3)]
    return squareform(level.astype(int)), squareform(small.astype(int)), is_edge, limits


@pytest.mark.parametrize("seed", range(24 * BLOCKS))
def test_the_size_of_a_large_cost_changes_nothing_that_is_proved(seed):
    level, small, is_edge, limits = draw_case(seed)
    random = np.random.default_rng(seed)
    options = {"maximize": random.random() < 0.25, "method": "exact"}

    def run(weights, **changes):
        return solve(np.where(is_edge, weights, np.inf), limits, **options | changes)

    def parts(result):
        return tuple(int(table[tuple(result.edges.T)].sum()) for table in (level, small))

    best = parts(run(level * TAME + small))
    big, unit = int(random.choice([10**9, 10**12, 10**15])), 2.0 ** random.choice([0, 0, -900, 900])
    weights, sign = (level * big + small) * unit, -1 if options["maximize"] else 1
    exact, default = run(weights), run(weights, method="auto")
    assert exact.is_optimal
    assert parts(exact) == best
    assert parts(default) == best or not default.is_optimal
    assert sign * default.best_bound <= sign * exact.weight


@pytest.mark.parametrize("seed", range(12 * BLOCKS))
def test_weights_of_every_magnitude_at_once(seed):
    """Where each weight outweighs all smaller ones, only their order matters."""
    _, small, is_edge, limits = draw_case(seed)
    rank, size = small % 7, len(small)
    tame = np.where(is_edge, float(size) ** rank, np.inf)
    wild = np.where(is_edge, 10.0 ** (rank * 100 - 300), np.inf)
    expected, result = solve(tame, limits, method="exact"), solve(wild, limits, method="exact")
    assert result.is_optimal
    assert max(rank[tuple(result.edges.T)]) == max(rank[tuple(expected.edges.T)])
    assert result.weight == pytest.approx(wild[tuple(expected.edges.T)].sum(), rel=1e-9, abs=0)
