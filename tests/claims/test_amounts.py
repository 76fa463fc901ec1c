"""Loads are judged as exact fractions judge them, whatever the size and type of the amounts."""

from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from nx_lowdeg import InfeasibleError, solve

from problems import seeds


def fits(demands, capacity, argument):
    """Say whether one link, or one root, can serve all the demands. A path leaves no choice."""
    graph = nx.path_graph(len(demands) + 1)
    try:
        solve(graph, {0: 1}, roots=0, demand=dict(enumerate(demands, 1)), **{argument: capacity})
    except InfeasibleError as error:
        assert "exhaustive" not in str(error)
        return False
    return True


@pytest.fixture(params=["capacity", "root_capacity"])
def argument(request):
    return request.param


@pytest.mark.parametrize("exponent", [-300, -100, -20, -7, -1, 0, 3, 15, 16, 17, 23, 100, 300])
def test_floats_count_to_15_digits(exponent, argument):
    for seed in seeds(4):
        random = np.random.default_rng([seed, exponent + 300])
        count, scale = int(random.integers(1, 12)), Fraction(10) ** exponent
        denominator = int(random.choice([1, 3, 7, 1000, 4096]))
        exact = [scale * int(x) / denominator for x in random.integers(1, 10**4, count)]
        demands = list(map(float, exact))
        assert fits(demands, float(sum(exact)), argument)
        assert not fits(demands, float(sum(exact) * (1 - Fraction(1, 10**14))), argument)


@pytest.mark.parametrize(
    "demands",
    [
        [2**53 + 1, 2],
        [2**58, 2**58 + 1],
        [np.int64(2**55 + 1)] * 3,
        [10**300 + 1] * 3,
        [Fraction(1, 3), Fraction(1, 7), 2],
        [Fraction(3, 10**300), Fraction(4, 10**300)],
        [Decimal("0.10000000000000001"), Decimal("0.2")],
    ],
)
def test_exact_types_count_to_the_last_digit(demands, argument):
    total = sum(Fraction(int(x) if isinstance(x, np.integer) else x) for x in demands)
    assert fits(demands, total, argument)
    assert not fits(demands, total * (1 - Fraction(1, 10**400)), argument)


@pytest.mark.parametrize("kind", [np.float16, np.float32, float])
def test_a_float_stands_for_the_decimal_that_it_prints_as(kind, argument):
    for x in [283 / 4096, 8221 / 1024, float(np.float32(0.7)), 1 / 3, 1234.567]:
        printed = Fraction(str(kind(x)))
        assert fits([kind(x)], kind(x), argument)
        assert fits([kind(x)] * 2, float(2 * printed), argument)
        assert not fits([kind(x)] * 2, float(2 * printed) * (1 - 1e-12), argument)


def test_a_huge_rounded_demand_fits_a_whole_capacity(argument):
    assert fits([1e23 / 3] * 3, 1e23, argument)
    assert fits([1e23 / 3] * 3, 10**23, argument)


def test_amounts_that_cannot_be_counted_are_refused():
    with pytest.raises(ValueError, match="Divide the demands"):
        fits([1e308, 1e308], 1e308, "capacity")
    terms = {"roots": [0, 3], "demand": {1: 1e-30, 2: 1}, "root_capacity": [0, 2]}
    with pytest.raises(ValueError, match="node 1, 1e-30, is too small"):
        solve(nx.path_graph(4), **terms)
    assert solve(nx.path_graph(4), **terms | {"demand": {1: 1 / 3, 2: 1}}).loads[0] == 0


def test_a_tiny_root_is_checked_although_another_is_smaller():
    terms = {"roots": [0, 2, 4], "demand": {1: 1.02e-17, 3: 4 / 3}, "root_capacity": [1e-17, 2, 0]}
    with pytest.raises(ValueError, match=r"node 1, 1\.02e-17, is too small"):
        solve(nx.Graph({0: [1], 2: [3], 4: []}), **terms)
