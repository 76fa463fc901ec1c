"""The bound from potentials against its definition, for any potentials and under every metric."""

import itertools
import os
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.spatial import Delaunay

from nx_lowdeg import Points, solve
from nx_lowdeg.model.budget import Budget, Effort, OutOfWork
from nx_lowdeg.model.edges import NO_EDGES, Edges
from nx_lowdeg.proof.ledger import Ledger
from nx_lowdeg.proof.potentials import PotentialBound, Potentials
from nx_lowdeg.steps import searching

from support import Table, distances, points

pytestmark = pytest.mark.filterwarnings("ignore::nx_lowdeg.AmbiguousInputWarning")  # of zeros
BLOCKS = int(os.environ.get("NX_LOWDEG_FUZZ", 1))
N, CAPACITY = 90, 9


def roads(n, seed):
    """A Delaunay graph, with one node that has a road to a third of the others."""
    xy = points(n, seed)
    pairs = Delaunay(xy).simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    pairs = np.vstack([pairs, [(4, x) for x in range(5, n, 3)]])
    u, v = np.unique(np.sort(pairs), axis=0).T
    return coo_array((np.hypot(*(xy[u] - xy[v]).T), (u, v)), (n, n))


INPUTS = {
    "points": lambda seed: {"G": Points(points(N, seed))},
    "clusters": lambda seed: {"G": Points(points(3, seed).repeat(30, 0) + points(N) / 100)},
    "repeated points": lambda seed: {"G": Points(points(3, seed).repeat(30, 0))},
    "manhattan": lambda seed: {"G": Points(points(N, seed, 3), metric="manhattan")},
    "sphere": lambda seed: {"G": Points(80 * points(N, seed), metric="haversine")},
    "max_length": lambda seed: {"G": Points(points(N, seed)), "max_length": 0.4},
    "maximize": lambda seed: {"G": Points(points(N, seed)), "maximize": True},
    "negative": lambda seed: {"G": distances(N, seed) - 3},
    "own metric": lambda seed: {"G": Table(distances(N, seed))},
    "sparse": lambda seed: {"G": roads(N, seed)},
    "roads": lambda seed: {"G": roads(N, seed), "metric": "shortest_path"},
    "terminals": lambda seed: {
        "G": roads(4 * N, seed),
        "metric": "shortest_path",
        "terminals": range(N),
    },
}


class Posed(Exception):
    """Carries the task out of a call."""


@pytest.fixture
def ledger_of(monkeypatch):
    """A function from the arguments of `solve` to a ledger that knows no bound."""

    def stop(task):
        raise Posed(task)

    def ledger_of(**terms):
        with pytest.raises(Posed) as caught:
            solve(**terms)
        ledger = Ledger(*caught.value.args[0][:2])
        ledger._bound = -np.inf
        return ledger

    monkeypatch.setattr(searching, "search_with_capacities", stop)
    return ledger_of


def random_potentials(ledger, random, breakpoints):
    n, size = len(ledger.problem) - ledger.problem.has_hub, np.ptp(ledger.tree.weight)
    slopes = np.sort(random.normal(0, size / breakpoints[-1], (n, len(breakpoints) - 1)))
    slopes[ledger.problem.roots] = np.sort(np.abs(slopes[ledger.problem.roots]))
    children = size * random.random(n) * (random.random(n) < 0.3)
    return Potentials(
        np.array(breakpoints, np.longlong), slopes, random.normal(0, size, n), children
    )


def priced(ledger, potentials, guess=NO_EDGES):
    bound = PotentialBound(ledger)
    bound.price(potentials, guess, Effort(Budget()))
    bound.prove()
    return ledger.bound


def by_definition(problem, potentials, number=float):
    """Try every pair of nodes at every whole load, and take networkx's spanning tree."""
    breakpoints, *multipliers = potentials
    slopes, parent, children = (np.vectorize(number, [number])(x) for x in multipliers)
    n, roots, demand = len(parent), set(problem.roots.tolist()), problem.loads.demand.tolist()
    by_load = slopes.repeat(np.diff(breakpoints), axis=1).tolist()
    value = [[0, *itertools.accumulate(row)] for row in by_load]
    most = [min(int(problem.limits[x]) - (x not in roots or len(roots) > 1), n) for x in range(n)]
    required, graph = set(zip(problem.required.u, problem.required.v)), nx.MultiGraph()
    pairs = problem.metric.between(*np.nonzero(~np.eye(n, dtype=bool)))
    for i, j, weight in zip(pairs.u.tolist(), pairs.v.tolist(), pairs.weight.tolist()):
        loads = range(demand[i], breakpoints[-1] - demand[j] + 1)
        if weight < np.inf and loads and most[j] > 0 and i not in roots:
            cost = min(value[j][q] - value[i][q - demand[i]] for q in loads)
            cost += number(weight) + parent[i] + children[j]
            rank = cost - 10**9 if (min(i, j), max(i, j)) in required else cost
            graph.add_edge(i, "root" if j in roots else j, cost=cost, weight=rank)
    total = sum(
        edge["cost"] for *_, edge in nx.minimum_spanning_edges(graph, keys=False, ignore_nan=True)
    )
    total -= sum(children[x] * most[x] + (0 if x in roots else parent[x]) for x in range(n))
    return total - sum(slopes[x, -1] * int(problem.loads.capacity[x]) for x in roots)


def random_terms(kind, random, seed):
    terms = INPUTS[kind](seed) | {"roots": range(1 + seed % 3), "capacity": CAPACITY}
    terms["demand"] = dict(enumerate(random.integers(0, 4, N).tolist()))
    terms["max_degree"] = dict(enumerate(random.choice([1, 2, 3, N], N).tolist())) | {0: N}
    if seed % 3:
        terms["root_capacity"] = 80
    return terms


@pytest.mark.parametrize("seed", range(2 * BLOCKS))
@pytest.mark.parametrize("kind", INPUTS)
def test_the_bound_is_that_of_the_definition(ledger_of, kind, seed):
    random = np.random.default_rng(seed)
    terms = random_terms(kind, random, seed)
    if seed % 2 and kind not in ("sparse", "max_length"):
        terms["required"] = [(0, 50), (20, 70)]
        if kind not in ("roads", "terminals"):
            terms["forbidden"] = [(x, y) for x in range(0, 20, 2) for y in range(51, N, 2)]
    ledger = ledger_of(**terms)
    potentials = random_potentials(ledger, random, range(CAPACITY + 1))
    expected = ledger.problem.precision.raised(by_definition(ledger.problem, potentials))
    assert priced(ledger, potentials) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("seed", range(BLOCKS))
@pytest.mark.parametrize("kind", ["points", "negative", "roads", "terminals"])
def test_few_breakpoints_and_forbidden_paths_only_lower_the_bound(ledger_of, kind, seed):
    random = np.random.default_rng(seed)
    forbidden = [(x, y) for x in range(0, 20, 2) for y in range(51, N, 2)]
    ledger = ledger_of(**random_terms(kind, random, seed), forbidden=forbidden)
    potentials = random_potentials(ledger, random, [0, 4, 7, CAPACITY])
    assert -np.inf < priced(ledger, potentials) <= by_definition(ledger.problem, potentials)


@pytest.mark.parametrize("seed", range(BLOCKS))
def test_no_load_between_breakpoints_is_cheaper_than_the_tables_say(ledger_of, seed):
    random = np.random.default_rng(seed)
    ledger = ledger_of(G=Points(points(N)), roots=0, capacity=20, demand=random.integers(0, 13, N))
    potentials = random_potentials(ledger, random, [0, 5, 11, 20])
    breakpoints, slopes, parent, children = potentials
    value = np.pad(slopes.repeat(np.diff(breakpoints), axis=1).cumsum(axis=1), ((0, 0), (1, 0)))
    bound = PotentialBound(ledger)
    (tails, heads), demand = bound.tables(potentials), bound.demand
    for i, j in itertools.permutations(np.flatnonzero(~bound.is_root)[:40], 2):
        loads = np.arange(demand[i], 21 - demand[j])
        costs = parent[i] - value[i, loads - demand[i]] + children[j] + value[j, loads]
        assert (tails[i] + heads[j]).min() <= costs.min(initial=np.inf) + 1e-12


@pytest.mark.parametrize("seed", range(8 * BLOCKS))
def test_huge_multipliers_never_round_the_bound_up(ledger_of, seed):
    """Multipliers on the parents cancel in exact arithmetic, but swamp the weights in floats."""
    ledger = ledger_of(G=Points(points(12, seed)), roots=0, capacity=4)
    potentials = random_potentials(ledger, np.random.default_rng(seed), range(5))
    potentials.parent_multipliers[:] += 1e12
    exact = by_definition(ledger.problem, potentials, Fraction)
    assert exact - 10 < priced(ledger, potentials) <= exact


def test_a_guess_with_false_edges_cannot_raise_the_bound(ledger_of):
    first, second = (ledger_of(G=Points(points(N)), roots=0, capacity=CAPACITY) for _ in range(2))
    potentials = random_potentials(first, np.random.default_rng(0), range(CAPACITY + 1))
    too_long = Edges(range(N - 1), range(1, N), np.full(N - 1, 50.0))
    assert priced(first, potentials, too_long) == pytest.approx(priced(second, potentials))


@pytest.mark.parametrize(
    ("field", "place", "value"),
    [
        ("slopes", (5, 1), 99.0),
        ("slopes", 0, -1.0),
        ("child_penalties", 3, -1e-9),
        ("breakpoints", 0, 1),
        ("breakpoints", 2, 2),
        ("breakpoints", 3, CAPACITY - 1),
    ],
)
def test_invalid_potentials_are_discarded(ledger_of, field, place, value):
    ledger = ledger_of(G=Points(points(N)), roots=0, capacity=CAPACITY)
    potentials = random_potentials(ledger, np.random.default_rng(0), [0, 2, 5, CAPACITY])
    getattr(potentials, field)[place] = value
    with pytest.warns(RuntimeWarning, match="discarded potentials"):
        assert priced(ledger, potentials) == -np.inf


@pytest.mark.parametrize("value", [np.nan, np.inf, 1e307])
def test_potentials_that_have_run_away_prove_nothing(ledger_of, value):
    ledger = ledger_of(G=Points(points(N)), roots=0, capacity=CAPACITY)
    potentials = random_potentials(ledger, np.random.default_rng(0), [0, 2, 5, CAPACITY])
    potentials.slopes[7, -1] = value
    assert priced(ledger, potentials) == -np.inf


def test_pricing_that_is_cut_short_proves_nothing(ledger_of):
    ledger = ledger_of(G=Points(points(N)), roots=0, capacity=CAPACITY)
    potentials = random_potentials(ledger, np.random.default_rng(0), [0, 2, 5, CAPACITY])
    bound = PotentialBound(ledger)
    with pytest.raises(OutOfWork):
        bound.price(potentials, ledger.tree, Effort(Budget(), 10))
    bound.prove()
    assert ledger.bound == -np.inf
