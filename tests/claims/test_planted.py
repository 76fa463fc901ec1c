"""Problems that are built around their answer, so that it is known at any size."""

import networkx as nx
import numpy as np
import pytest

from nx_lowdeg import InfeasibleError

from problems import (
    Problem,
    negated,
    path_between,
    pick,
    seeds,
    size_between,
    symmetric,
    with_leaves,
)
from referee import call, judge, weights_of
from support import all_trees


def disguised(random, matrix, limits, tree):
    """A problem and its tree, with the nodes shuffled, at some offset, and maybe to maximize."""
    place = random.permutation(len(matrix))
    names, maximize = np.argsort(place), bool(random.random() < 0.5)
    matrix = matrix[np.ix_(names, names)] + pick(random, [0, -500, 500])
    matrix = symmetric(negated(matrix) if maximize else matrix)
    return Problem(matrix, limits[names], maximize), place[tree]


def random_tree(random, n, most):
    """Each node hangs on an earlier one with fewer than `most` edges."""
    ports, pairs = [0] * most, []
    for x in range(1, n):
        pairs.append((ports.pop(random.integers(len(ports))), x))
        ports += [x] * (most - 1)
    return np.array(pairs)


def by_duality(random):
    """A minimum spanning tree, less penalties on nodes at their limits, is optimal."""
    n, most = size_between(random, 60, 600), pick(random, [2, 3, 3, 12])
    tree = random_tree(random, n, most)
    degree = np.bincount(tree.ravel())
    limits = pick(random, [np.full(n, most), degree + (random.random(n) < 0.2)])
    costs = symmetric(random.integers(100, pick(random, [130, 1000]), (n, n))).astype(float)
    if random.random() < 0.4:
        costs[symmetric(random.random((n, n))) > 8 / n] = pick(random, [np.inf, 1e15])
    costs[tuple(tree.T)] = costs[tuple(tree.T[::-1])] = random.integers(80, 101, n - 1)
    penalties = random.integers(pick(random, [30, 300]), size=n) * (degree == limits)
    return disguised(random, costs - penalties - penalties[:, None], limits, tree)


def by_blocks(random):
    """Blocks of six nodes, each solved by brute force, and either apart or joined by bridges.

    Their bounds are not tight, so the proof has to branch.
    """
    count, is_joined = size_between(random, 10, 100), random.random() < 0.7
    n, (u, v, degrees), pairs = 6 * count, all_trees(6), []
    matrix, limits = np.full((n, n), np.inf), random.choice([2, 2, 2, 3], n)
    for first in range(0, n, 6):
        nodes = slice(first, first + 6)
        matrix[nodes, nodes] = block = symmetric(random.integers(1, 100, (6, 6)))
        fits = (degrees <= limits[nodes]).all(axis=1)
        best = np.where(fits, block[u, v].sum(axis=1), np.inf).argmin()
        pairs += list(zip(first + u[best], first + v[best]))
    for first in range(6, n, 6) if is_joined else ():
        x = random.integers(first)
        matrix[x, first] = matrix[first, x] = 50
        limits[[x, first]] += 1
        pairs.append((x, first))
    return disguised(random, matrix, limits, np.array(pairs))


@pytest.mark.parametrize("seed", seeds(10))
@pytest.mark.parametrize("plant", [by_duality, by_blocks])
def test_a_planted_optimum_is_proved_and_never_passed(plant, seed):
    problem, best = plant(np.random.default_rng([3, seed]))
    calls = [call(problem, method="exact"), call(problem, gap=0.01)]
    judge(calls, best)
    assert calls[0].outcome.is_optimal
    assert calls[0].outcome.weight == weights_of(problem, best).sum()


@pytest.mark.parametrize("seed", seeds(9))
def test_a_planted_path_is_never_denied(seed):
    """It hides among a random matching, so that the graph is cubic at most."""
    random = np.random.default_rng([5, seed])
    order = random.permutation(2 * size_between(random, 30, 300))
    path = np.column_stack([order[:-1], order[1:]])
    graph = nx.Graph([*path.tolist(), *random.permutation(order).reshape(-1, 2).tolist()])
    judge([call(path_between(graph, order[[0, -1]][: seed % 3], random))], path)


def opened_petersen(k):
    """The generalized Petersen graph GP(k, 2), with node 0 split in two."""
    graph = nx.cycle_graph(k)
    graph.add_edges_from(pair for x in range(k) for pair in [(x, k + x), (k + x, k + (x + 2) % k)])
    graph.add_edges_from((2 * k, x) for x in list(graph[0]))
    return graph, [0, 2 * k]


@pytest.mark.parametrize(
    ("k", "has_leaves"),
    [(17, False), (19, False), (59, False), (27, False), (11, True), (21, True)],
)
def test_paths_through_generalized_petersen_graphs(k, has_leaves):
    """GP(k, 2) has a Hamiltonian cycle unless k is 5 modulo 6 (Bannai, 1978)."""
    problem = path_between(*opened_petersen(k), np.random.default_rng([7, 1]))
    problem = with_leaves(problem) if has_leaves else problem
    outcome = call(problem, method="exact").outcome
    assert isinstance(outcome, InfeasibleError) if k % 6 == 5 else outcome.is_optimal


@pytest.mark.parametrize("given", [0, 1, 2])
def test_a_path_that_is_hard_to_find_is_found_whichever_ends_are_given(given):
    graph, ends = opened_petersen(45)
    tips = [len(graph), len(graph) + 1]
    graph.add_edges_from(zip(ends, tips))
    problem = path_between(graph, tips[:given], np.random.default_rng(given))
    assert call(problem, gap=1).tree is not None


@pytest.mark.parametrize("seed", seeds(2))
def test_an_optimum_that_needs_edges_of_high_reduced_cost(seed):
    """Each block lacks a path without one of its dear edges, and a clique has many cheaper ones."""
    random, (graph, ends) = np.random.default_rng([8, seed]), opened_petersen(11)
    parts = [Problem(symmetric(random.integers(1, 1000, (100, 100))), np.full(100, 3))]
    for _ in range(3):
        block = path_between(graph, ends, random)
        dear = np.where(
            random.random((23, 23)) < 0.1, random.integers(9000, 9100, (23, 23)), np.inf
        )
        parts.append(Problem(symmetric(np.minimum(block.matrix, dear)), block.limits))
    firsts = np.cumsum([0, *map(len, parts)])
    matrix, limits = np.full((firsts[-1],) * 2, np.inf), np.concatenate([x.limits for x in parts])
    trees = [[(x, first) for x, first in enumerate(firsts[1:-1])]]
    for pair in trees[0]:
        matrix[pair], limits[list(pair)] = 1, limits[list(pair)] + 1
    for part, low, high in zip(parts, firsts, firsts[1:]):
        matrix[low:high, low:high] = part.matrix
        trees.append(low + call(part, method="exact").tree)
    whole = call(Problem(symmetric(matrix), limits), method="exact")
    judge([whole], np.concatenate(trees))
    assert whole.outcome.is_optimal


def test_a_failing_solver_denies_no_path(unreliable_highs):
    problem = with_leaves(path_between(*opened_petersen(21), np.random.default_rng([7, 1])))
    unreliable_highs()
    assert not isinstance(call(problem, method="exact", time_limit=1.5).outcome, InfeasibleError)


@pytest.mark.parametrize("excess", [1e-8, 1e-7])
def test_a_start_that_is_nearly_optimal_is_not_called_optimal(excess):
    """Node 0 is one link too full. Either of two edges, of nearly one weight, relieves it."""
    n, random = 200, np.random.default_rng(9)
    matrix, limits = random.uniform(2, 3, (n, n)), np.where(np.arange(n), 3, 1)
    path = np.column_stack([np.arange(2, n - 1), np.arange(3, n)])
    matrix[tuple(path.T)] = random.uniform(0.5, 1, len(path))
    matrix[0, 1], matrix[0, 2] = 0.5, 1.5
    matrix[1, 50], matrix[1, 100] = 1.5 + 1e-8 * n, 1.5 + (1e-8 + excess) * n
    best, start = (np.vstack([path, (0, 1), (1, x)]) for x in (50, 100))
    problem = Problem(symmetric(matrix), limits)
    judge([call(problem, initial_tree=start, method=x) for x in ("auto", "exact")], best)
