"""Bounds and proofs at any magnitude, against brute force in exact fractions."""

import itertools
import math
import os
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from nx_lowdeg import InfeasibleError, Points, solve
from nx_lowdeg.model.arithmetic import is_lighter, rounded_down, rounded_sum
from nx_lowdeg.steps.units import common_unit

from support import PAPER, Table, all_trees, distances, pair_set

BLOCKS = int(os.environ.get("NX_LOWDEG_FUZZ", 1))
M, B = 10**12, 10**9


def draw_weights(random, m):
    """The weights as passed, and what they stand for."""
    small, level = random.integers(0, 10, m), random.integers(-1, 3, m)
    big, power = 10 ** int(random.integers(6, 16)), 10.0 ** int(random.integers(-290, 290))
    kind = random.integers(12)
    if kind == 0:  # cents beside large prices
        cents = (np.abs(level) * min(big, M) + random.integers(0, 100, m)).tolist()
        return [c / 100 for c in cents], [Fraction(c, 100) for c in cents]
    weights = [
        lambda: (level > 0) * big + small,
        lambda: level * big + small,
        lambda: random.integers(-(2**53) + 9, 2**53 - 9, 3)[random.integers(0, 3, m)] + small,
        lambda: np.where(level > 1, random.choice([1e16, 1e99, 1e300]), big + small),
        lambda: 1.7e15 + small * random.choice([0.25, 1, 100]),
        lambda: 10 ** random.uniform(-300, 300, m) * random.choice([-1, 1, 1], m),
        lambda: random.choice([1e-300, 1, 1e300], m) * (1 + small) * np.where(level < 0, -1, 1),
        lambda: power * (level + small * random.choice([2.0**-51, 1e-14, 1e-11])),
        lambda: power * random.normal(size=m),
        lambda: level * 1e15 + random.random(m),
        lambda: np.where(level > 1, 1e300, 1e-300 * random.random(m)),
    ][kind - 1]().tolist()
    return weights, list(map(Fraction, weights))


def exact_optimum(n, cost, limits, required=(), forbidden=()):
    """The least weight of a tree on the pairs in `cost`, or None."""
    scale = math.lcm(*(value.denominator for value in cost.values()))
    table, allowed = np.zeros((n, n), object), np.zeros((n, n), bool)
    for (a, b), value in cost.items():
        table[a, b] = table[b, a] = int(value * scale)
        allowed[a, b] = allowed[b, a] = (a, b) not in forbidden
    u, v, degrees = all_trees(n)
    fits = (degrees <= limits).all(axis=1) & allowed[u, v].all(axis=1)
    for a, b in required:
        fits &= (((u == a) & (v == b)) | ((u == b) & (v == a))).any(axis=1)
    return Fraction(table[u[fits], v[fits]].sum(axis=1).min(), scale) if fits.any() else None


def draw_input(random, n, form, maximize):
    """A graph, its `metric`, each usable pair's exact weight, and the roundings in one of them."""
    pairs = list(itertools.combinations(range(n), 2))
    if form == "points":
        xy = np.reshape(draw_weights(random, 2 * n)[0], (n, 2)).astype(float)
        if not 1e-50 < np.abs(xy[xy != 0]).min(initial=1) <= np.abs(xy).max() < 1e50:
            xy = random.integers(0, 3, (n, 2)) * 1e14 + random.integers(0, 9, (n, 2))
        lengths = map(Fraction, pdist(xy, "cityblock").tolist())
        return Points(xy, "manhattan"), None, dict(zip(pairs, lengths)), 0
    if form in ("multigraph", "roads"):
        path = [tuple(sorted(p)) for p in itertools.pairwise(random.permutation(n).tolist())]
        pairs = path + [pairs[i] for i in random.integers(len(pairs), size=random.integers(3 * n))]
    given, meant = draw_weights(random, len(pairs))
    if form == "roads":
        given, meant = list(map(abs, given)), list(map(abs, meant))
    cost, choose = {}, max if maximize and form != "roads" else min
    for pair, value in zip(pairs, meant):
        cost[pair] = choose(value, cost.get(pair, value))
    if form in ("multigraph", "roads"):
        graph = nx.empty_graph(n, nx.MultiGraph)
        graph.add_weighted_edges_from((*pair, w) for pair, w in zip(pairs, given))
        if form == "multigraph":
            return graph, None, cost, 0
        roads = nx.Graph([(*pair, {"weight": value}) for pair, value in cost.items()])
        far = dict(nx.all_pairs_dijkstra_path_length(roads))
        cost = {(a, b): far[a][b] for a, b in itertools.combinations(range(n), 2)}
        return graph, "shortest_path", cost, n
    matrix = squareform(given)
    if form == "function":
        return nx.empty_graph(n), lambda u, v: matrix[u, v], cost, 0
    if form == "metric" and np.abs(matrix).max() < 1e280:
        return Table(matrix), None, cost, 0
    return matrix, None, cost, 0


def check_case(seed):
    random = np.random.default_rng(seed)
    n = int(random.integers(3, 8))
    form = random.choice(["matrix"] * 3 + ["multigraph", "roads", "function", "metric", "points"])
    method = random.choice(["auto", "exact"] * 3 + (PAPER if form != "multigraph" else []))
    limits = np.full(n, random.choice([2, 2, 2, 3, n]))
    maximize = method not in PAPER and random.random() < 0.3
    graph, metric, cost, roundings = draw_input(random, n, form, maximize)
    options, pairs = {}, [list(cost)[i] for i in random.permutation(len(cost))]
    if method not in PAPER:
        limits = limits if random.random() < 0.6 else random.choice([1, 2, 2, 3], n)
        needed, banned = random.choice([0, 0, 0, 1, 2], 2)
        options = {"required": pairs[:needed], "forbidden": pairs[needed : needed + banned]}
    sign = -1 if maximize else 1
    cost = {pair: sign * value for pair, value in cost.items()}
    best = exact_optimum(n, cost, limits, **options)
    is_cut_short = method not in PAPER and random.random() < 0.15
    if is_cut_short:
        options["gap"] = 10.0 ** -random.integers(0, 16)
    seen = []
    options |= {"metric": metric, "maximize": maximize, "progress": seen.append}
    if best is None:
        with pytest.raises(InfeasibleError):
            solve(graph, limits, method=method, **options)
        return
    result = solve(graph, limits, method=method, **options)
    used = [cost[min(pair), max(pair)] for pair in np.asarray(result.edges).tolist()]
    found, size = sum(used), sum(map(abs, used))
    is_whole = all(value.denominator == 1 and abs(value) < 2**53 for value in cost.values())
    is_cents = any((100 * v).denominator == 1 and v.denominator % 5 == 0 for v in cost.values())
    # One rounding reports a weight. Cents and the lengths of paths have their own as well.
    blur = Fraction(math.ulp(best)) + (roundings + 2 * is_cents) * size / 2**52
    assert abs(sign * Fraction(result.weight) - found) <= blur + Fraction(math.ulp(found))
    assert sign * Fraction(result.best_bound) <= best + blur
    if isinstance(result.weight, int):
        assert sign * result.best_bound <= best
    assert all(sign * step.best_bound <= best + blur + 8 * size / 2**52 for step in seen)
    if result.is_optimal:
        assert found - best <= (0 if is_whole else blur)
    elif method not in PAPER and not is_cut_short:
        assert form == "roads"  # the only input whose weights may be known inexactly
        assert size >= 2**53
        assert result.gap < 1e-12


@pytest.mark.filterwarnings("ignore::nx_lowdeg.NonMetricWarning")
@pytest.mark.filterwarnings("ignore::nx_lowdeg.AmbiguousInputWarning")
@pytest.mark.parametrize("block", range(8 * BLOCKS))
def test_agrees_with_exact_brute_force(block):
    for seed in range(125 * block, 125 * (block + 1)):
        check_case(seed)


@pytest.mark.parametrize(
    "seed",
    [5523, 13378, 13755, 300145],
    ids=["a huge road", "a huge road in units", "a flow that cycles", "a lone port"],
)
def test_rare_cases(seed):
    check_case(seed)


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize(
    ("big", "small", "optimum"),
    [
        (
            [0, M, M, M, M, M, M, M, 0, M, 0, M, M, M, 0, M, 0, M, 0, 0, M],
            [6, 5, 8, 3, 3, 9, 5, 9, 1, 3, 2, 7, 5, 9, 7, 8, 6, 1, 7, 4, 4],
            M + 27,
        ),
        ([1e16, B, B, B, B, B], [0, 6, 5, 6, 1, 4], 3 * B + 11),
        (np.array([1, -1, 1, 0, 1, 0]) * 10**15, [7, 7, 7, 8, 2, 8], 17),
    ],
    ids=["big-M costs", "a huge entry that is never used", "large weights that cancel"],
)
def test_small_differences_beside_large_weights(big, small, optimum, method):
    result = solve(squareform(np.add(big, small)), 2, method=method)
    assert result.weight == result.best_bound == optimum


@pytest.mark.parametrize("unit", [1, 0.01, 2.0**-40, 1 / 3])
@pytest.mark.parametrize("big", [10**9, 10**11, 10**13, 10**15])
@pytest.mark.parametrize("limit", [2, 3])
def test_big_m_costs_on_a_larger_graph(limit, big, unit):
    """Once M outweighs all the small costs together, its size does not change the best tree."""
    random = np.random.default_rng(limit)
    rank = random.integers(0, 4, 40)
    level = squareform(np.add.outer(rank, rank) // 3 + 1, checks=False) + (random.random(780) < 0.5)
    small = random.integers(0, 50, 780)
    count, rest = divmod(
        solve(squareform(level * 10**4 + small), limit, method="exact").weight, 10**4
    )
    weights = squareform(level * big + small)
    result = solve(weights if unit == 1 else weights * unit, limit, method="exact")
    assert result.is_optimal
    excess = sum(weights[tuple(result.edges.T)].tolist()) - (count * big + rest)
    assert excess == 0 or (big == 10**15 and unit in (0.01, 1 / 3) and excess < 40)


def test_cents_beside_a_large_price():
    prices = squareform(np.array([1, 1, 1, 0, 0, 1]) * 10**11 + [8, 17, 23, 86, 57, 42]) / 100
    result = solve(prices, 2, method="exact")
    assert (round(result.weight, 2), result.is_optimal) == (1_000_000_001.60, True)


@pytest.mark.parametrize("method", ["auto", *PAPER])
def test_timestamps_are_not_ties(method):
    times = np.full((30, 30), 1.7e15 + 100)
    times[0, :] = times[:, 0] = 1.7e15
    result = solve(times, None, method=method)
    assert result.weight == result.best_bound == 29 * 1.7e15


def test_a_heavy_tree_of_shortest_paths_uses_the_short_parallel_edge():
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from([(0, 1, 1), (0, 1, 100), (1, 2, 1)])
    assert solve(graph, 2, metric="shortest_path", maximize=True).weight == 3


@pytest.mark.parametrize("scale", [1e-300, 1e-12, 0.1, 7, 1e12, 1e300])
def test_scale_does_not_change_what_is_proved_on_roads(scale):
    graph, random = nx.barabasi_albert_graph(60, 1, 1), np.random.default_rng(0)
    for *_, data in graph.edges(data=True):
        data["weight"] = int(random.integers(1, 9))
        data["scaled"] = data["weight"] * scale
    plain, scaled = (solve(graph, 3, name, metric="shortest_path") for name in ("weight", "scaled"))
    assert plain.is_optimal == scaled.is_optimal
    assert pair_set(plain.edges) == pair_set(scaled.edges)
    assert scaled.best_bound / scale == pytest.approx(plain.best_bound, rel=1e-12)


@pytest.mark.parametrize("offset", [10**6, -(10**12), 8 * 10**15])
def test_a_shift_does_not_change_what_is_proved(offset):
    matrix = np.round(200 * distances(60, 3)).astype(int)
    plain, shifted = solve(matrix, 2), solve(matrix + offset, 2)
    assert (plain.is_optimal, shifted.is_optimal) == (True, True)
    assert shifted.weight == plain.weight + 59 * offset
    early = solve(matrix + offset, 2, gap=0.01)  # which is relative to the caller's weights
    assert early.best_bound <= shifted.weight < early.weight


def test_weights_too_far_apart_for_floats_leave_the_gap_open():
    result = solve(squareform([1e308, 5e-324, 1e-323, 1.5e-323, 2e-323, 2.5e-323]), 2)
    assert result.best_bound <= 3e-323 <= result.weight
    assert not result.is_optimal


def test_the_summary_tells_weight_and_bound_apart():
    matrix = squareform([1, 1, 1, 3, 3, 3]) + 10**12 // 3
    lines = repr(solve(matrix, 2, method="dp")).splitlines()
    assert [line.split()[-1] for line in lines[3:5]] == ["1,000,000,000,004", "1,000,000,000,002"]
    lines = repr(solve(matrix * 1e-20, 2, method="dp")).splitlines()
    assert lines[3].split()[-1] != lines[4].split()[-1]


@pytest.mark.parametrize("orders", [0, 3, 30, 290])
def test_long_sums_are_rounded_only_once(orders):
    random = np.random.default_rng(orders)
    for size in (10, 1023, 1024, 5000):
        values = random.normal(size=size) * 10.0 ** random.integers(-orders, orders + 1, size)
        for terms in (values, np.abs(values), np.r_[values, 1e-9, -values], np.full(size, 0.1)):
            assert rounded_sum(terms) == math.fsum(terms)


def test_exact_comparison_and_rounding():
    assert is_lighter(np.array([1e17, 1]), np.array([2, 1e17]))
    assert rounded_down(Fraction(1, 10)) == math.nextafter(0.1, 0)


@pytest.mark.parametrize(
    ("weights", "unit"),
    [
        ([6, -9, 0], 3),
        ([0.25, 0.1], 0.05),
        ([7e-12, 3e-12], 1e-12),
        ([0.07, 0.03, 1e99], 0.01),
        ([1e9 + 0.07, 2e9 + 0.31, 1e9 + 0.5], 0.01),
        ([1, 2**0.5, np.pi], None),
    ],
)
def test_common_unit(weights, unit):
    assert common_unit(np.array(weights, float)) == (unit and pytest.approx(unit, 1e-14, 0))
