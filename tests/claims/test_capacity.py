"""Claims under capacities: against brute force, a flow model, and the same problem restated."""

import os
from contextlib import suppress

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import bmat, coo_array, diags, eye
from scipy.spatial.distance import pdist, squareform

from nx_lowdeg import InfeasibleError, NoTreeFoundError, Points, solve

from support import Table, pair_set, points

pytestmark = pytest.mark.filterwarnings("ignore::nx_lowdeg.AmbiguousInputWarning")  # of zeros
BLOCKS = int(os.environ.get("NX_LOWDEG_FUZZ", 1))


def random_problem(seed, n):
    """A matrix with inf for no edge, and the other arguments."""
    random = np.random.default_rng(seed)
    weights = [
        lambda: squareform(pdist(random.random((n, 2)))),
        lambda: random.integers(0, 30, (n, n)),
        lambda: random.normal(size=(n, n)),
        lambda: 10 ** random.uniform(-2, 2, (n, n)),
        lambda: 1000 + random.integers(0, 3, (n, n)),
    ][random.integers(5)]()
    is_edge = (random.random((n, n)) < random.choice([0.5, 1, 1])) | np.eye(n, k=1, dtype=bool)
    upper = np.triu(np.where(is_edge, weights, np.inf), 1)
    matrix, roots = upper + upper.T, list(range(random.choice([1, 1, 2, 3])))
    demand = [np.ones(n, int), random.integers(0, 4, n), random.integers(1, 90, n)][seed % 3]
    demand[roots] = 0
    terms = {"roots": roots, "demand": demand, "maximize": random.random() < 0.2}
    terms["capacity"] = int(max(demand.sum() * random.uniform(0.1, 0.5), demand.max()))
    terms["max_degree"] = [np.full(n, n), np.full(n, 2), random.integers(1, 4, n)][
        random.integers(3)
    ]
    terms["max_degree"][roots] = random.choice([3, 4, n, n])
    if len(roots) > 1 and random.random() < 0.5:
        terms["root_capacity"] = int(demand.sum() * random.uniform(1, 1.4) / len(roots)) + 1
    if random.random() < 0.3:
        terms["required"] = [(x, x + 1) for x in random.choice(range(roots[-1], n - 1), 2, False)]
    if random.random() < 0.3:
        terms["forbidden"] = [(0, n - 1), (n - 3, n - 1)]
    return matrix, terms


def flow_model(matrix, terms):
    """The optimum by SciPy's MILP solver, with one flow for the demand and one against cycles."""
    n, roots, demand = len(matrix), terms["roots"], terms["demand"]
    is_root, allowed = np.isin(np.arange(n), roots), np.isfinite(matrix) & ~np.eye(n, dtype=bool)
    for u, v in terms.get("forbidden", ()):
        allowed[u, v] = allowed[v, u] = False
    tail, head = np.nonzero(allowed & ~is_root)
    m, sign = len(tail), -1 if terms["maximize"] else 1
    into, out = (coo_array((np.ones(m), (end, np.arange(m))), shape=(n, m)) for end in (head, tail))
    needed = [np.isin(tail, pair) & np.isin(head, pair) for pair in terms.get("required", ())]
    supply = np.where(is_root, -terms.get("root_capacity", np.inf), demand)
    blocks = [
        ([into, None, None], ~is_root, ~is_root),
        ([into + out, None, None], 0, terms["max_degree"]),
        ([None, into - out, None], supply, demand),
        ([None, None, into - out], np.where(is_root, -n, 1), ~is_root),
        ([diags(1.0 * demand[tail] - terms["capacity"]), eye(m), None], -np.inf, 0),
        ([-n * eye(m), None, eye(m)], -np.inf, 0),
        ([coo_array(np.array([*needed, np.ones(m)])), None, None], 1, np.inf),
    ]
    sizes = [next(x for x in row if x is not None).shape[0] for row, _, _ in blocks]
    low, high = (
        np.concatenate([np.full(size, block[k], float) for size, block in zip(sizes, blocks)])
        for k in (1, 2)
    )
    found = milp(
        np.r_[sign * matrix[tail, head], np.zeros(2 * m)],
        constraints=LinearConstraint(bmat([row for row, _, _ in blocks]), low, high),
        integrality=np.r_[np.ones(m), np.zeros(2 * m)],
        options={"mip_rel_gap": 0},
    )
    assert found.status in (0, 2)
    return sign * found.fun if found.status == 0 else None


def assert_fits(result, matrix, terms):
    tree, roots = nx.empty_graph(len(matrix)), terms["roots"]
    tree.add_edges_from(np.asarray(result.edges).tolist())
    assert nx.is_forest(tree)
    assert result.weight == pytest.approx(sum(matrix[edge] for edge in tree.edges))
    assert all(degree <= terms["max_degree"][x] for x, degree in tree.degree)
    assert pair_set(terms.get("required", ())) <= pair_set(tree.edges)
    assert not pair_set(terms.get("forbidden", ())) & pair_set(tree.edges)
    for part in nx.connected_components(tree):
        (root,) = part & set(roots)
        hung = nx.bfs_tree(tree, root)
        for x in part:
            load = sum(terms["demand"][y] for y in nx.descendants(hung, x) | {x})
            assert result.loads[x] == load
            assert load <= (terms.get("root_capacity", np.inf) if x == root else terms["capacity"])


def assert_agrees(matrix, terms, method):
    best = flow_model(matrix, terms)
    if best is None:
        errors = (InfeasibleError, NoTreeFoundError) if method == "auto" else InfeasibleError
        with pytest.raises(errors):
            solve(matrix, method=method, **terms)
        return
    seen, sign = [], -1 if terms["maximize"] else 1
    result = solve(matrix, method=method, progress=seen.append, **terms)
    assert_fits(result, matrix, terms)
    assert result.weight == pytest.approx(best, rel=1e-6, abs=1e-5)
    assert result.is_optimal or method == "auto"
    assert all(sign * (step.best_bound - result.weight) <= 1e-9 * abs(best) for step in seen)


@pytest.mark.parametrize("block", range(3 * BLOCKS))
def test_small_problems_agree_with_a_flow_model(block):
    for seed in range(20 * block, 20 * (block + 1)):
        assert_agrees(*random_problem(seed, 5 + seed % 7), "exact" if seed % 2 else "auto")


@pytest.mark.parametrize("seed", range(4 * BLOCKS))
def test_problems_that_need_cuts_and_branching(seed):
    assert_agrees(*random_problem(1000 + seed, 15), "exact")


def test_a_failing_solver_proves_nothing_false(unreliable_highs):
    problems = [random_problem(seed, 10) for seed in range(2000, 2000 + 8 * BLOCKS)]
    optima = [flow_model(*problem) for problem in problems]
    unreliable_highs()
    for (matrix, terms), best in zip(problems, optima):
        if best is not None:
            assert solve(matrix, method="exact", **terms).weight == pytest.approx(best, abs=1e-5)


@pytest.mark.parametrize("seed", range(2 * BLOCKS))
def test_no_restatement_refutes_another(seed):
    """Permuted and scaled, negated with demands in tenths, and under a metric of the caller's."""
    n, random = 30 - 3 * (seed % 3), np.random.default_rng(seed)
    xy, demand = points(n, seed), np.append([0, 0], random.integers(1, 2 + 4 * (seed % 3), n - 2))
    matrix, order = squareform(pdist(xy)), random.permutation(n)
    terms = {"roots": [0, 1], "demand": demand, "capacity": int(demand.sum() // 7), "gap": 0.02}
    terms["max_degree"] = np.append([5, 5], np.full(n - 2, 2 + seed % 2))
    moved = {name: terms[name][order] for name in ("demand", "max_degree")}
    moved["roots"] = np.flatnonzero(order < 2)
    tenths = {"demand": demand / 10, "capacity": terms["capacity"] / 10, "maximize": True}
    runs = [
        (1, solve(Table(matrix), seed=1, **terms)),
        (1e40, solve(Points(1e40 * xy[order]), **terms | moved)),
        (-1, solve(-matrix, **terms | tenths)),
    ]
    assert_fits(runs[0][1], matrix, terms)
    weights, bounds = np.transpose([(r.weight / unit, r.best_bound / unit) for unit, r in runs])
    assert bounds.max() <= weights.min() * (1 + 1e-9)
    assert weights.max() < 1.05 * bounds.max()


@pytest.mark.parametrize("seed", range(2 * BLOCKS))
def test_a_planted_optimum_among_many_nodes(seed):
    """Each node has a cheapest link that no other can use, and those links fill every branch."""
    random, n, size = np.random.default_rng(seed), 121, 6
    matrix = np.triu(random.integers(10, 30, (n, n)), 1)
    nodes = np.arange(1, n)
    is_gate = nodes % size == 1
    matrix[0] = 100 + matrix[0]
    matrix[np.where(is_gate, 0, nodes - 1), nodes] = np.where(is_gate, 100, 5)
    matrix[0, 0], best = 0, 20 * 100 + 100 * 5
    result = solve(matrix + matrix.T, roots=0, capacity=size)
    assert result.best_bound == result.weight == best


@pytest.mark.parametrize(
    ("demand", "terms", "whole_demand", "whole_terms"),
    [
        ([0.3333334] * 14 + [0.3333335], {"capacity": 1}, [1] * 15, {"capacity": 2}),
        ([0.3333334] * 14 + [1], {"capacity": 1}, [1] * 14 + [2], {"capacity": 2}),
        ([0.3333333] * 14 + [0.3333334], {"capacity": 1}, [1] * 15, {"capacity": 3}),
        (
            [0, *(1 / 3 + np.arange(1, 9) * 1e-9)],
            {"root_capacity": 2},
            [0] + [1] * 8,
            {"root_capacity": 5},
        ),
    ],
)
@pytest.mark.parametrize("seed", range(2 * BLOCKS))
def test_demands_of_many_digits_are_proved(demand, terms, whole_demand, whole_terms, seed):
    """The same branches fit as with the small whole amounts."""
    sites, roots = Points(points(len(demand) + 1, seed)), [0, 1] if "root_capacity" in terms else 0
    many, few = (
        solve(sites, roots=roots, demand=[0, *amounts], method="exact", time_limit=30, **limits)
        for amounts, limits in ((demand, terms), (whole_demand, whole_terms))
    )
    assert many.is_optimal
    assert many.weight == pytest.approx(few.weight)


@pytest.mark.parametrize("seed", range(3 * BLOCKS))
@pytest.mark.parametrize("limit", ["feeders", "root_capacity"])
def test_roots_that_must_be_nearly_full(limit, seed):
    n, random = 10, np.random.default_rng([11, seed])
    demand = np.append([0, 0], random.permutation([1, 1, 2, 3, 5, 8, 8, 9]))
    terms = {"roots": [0, 1], "demand": demand, "capacity": 12, "maximize": False}
    terms["max_degree"] = np.full(n, n)
    if limit == "feeders":
        terms["max_degree"][:2] = 2
    else:
        terms["root_capacity"] = 19
    assert_agrees(squareform(pdist(points(n, seed))), terms, "exact")


@pytest.mark.parametrize("seed", range(3 * BLOCKS))
def test_roots_that_each_serve_one_large_demand(seed):
    """Many small demands could fill a root, but the large one with a few of them carries more."""
    n = 30
    demand, sites = np.repeat([0, 1, 40], [3, 24, 3]), Points(points(n, seed))
    seen, terms = [], {"roots": [0, 1, 2], "demand": demand, "root_capacity": 49, "gap": 0.1}
    runs = [solve(sites, seed=x, progress=seen.append, **terms) for x in range(2)]
    assert max(step.best_bound for step in seen) <= min(x.weight for x in runs) * (1 + 1e-9)


def copies(matrix, terms, count):
    """Repeat a problem, with no edge between the copies. Each copy has its own roots."""
    n = len(matrix)
    repeated, starts = np.full((count * n, count * n), np.inf), range(0, count * n, n)
    for start in starts:
        repeated[start : start + n, start : start + n] = matrix
    terms = terms | {name: np.tile(terms[name], count) for name in ("demand", "max_degree")}
    for name in {"roots", "required", "forbidden"} & set(terms):
        terms[name] = np.concatenate([np.add(terms[name], start) for start in starts]).tolist()
    return repeated, terms


def share_of_gap_closed(graph, terms, best):
    """Say how far the bound gets, from that without capacities to the optimum."""
    sign, seen = -1 if terms["maximize"] else 1, []
    plain = solve(graph, **terms | {"capacity": None, "root_capacity": None}).best_bound
    with suppress(NoTreeFoundError):
        solve(graph, progress=seen.append, **terms)
    bound = sign * max(sign * step.best_bound for step in seen)
    assert sign * bound <= sign * best + 1e-7 * abs(best)
    return (bound - plain) / (best - plain) if bound != plain else 0


# In these four the potentials all but reach the optimum, so that a small excess would show.
TIGHT = [3067, 3429, 3459, 3549]


@pytest.mark.parametrize("seed", [*TIGHT, *range(8 * (BLOCKS - 1))])
def test_potentials_on_many_copies_of_a_proved_optimum(seed):
    """With 360 nodes there is no linear program."""
    matrix, terms = random_problem(seed, 12)
    if (best := flow_model(matrix, terms)) is not None:
        assert (
            share_of_gap_closed(*copies(matrix, terms, 30), 30 * best) > 0.95 or seed not in TIGHT
        )


@pytest.mark.parametrize("seed", range(BLOCKS))
@pytest.mark.parametrize("metric", ["points", "shortest_path"])
def test_potentials_where_the_nearest_roots_are_full(metric, seed):
    """Copies of a proved optimum, which needs links that are no node's nearest."""
    xy = np.vstack([[(0, 0), (-2, 0)], points(7, seed)])
    terms = {"roots": [0, 1], "demand": np.repeat([0, 1], [2, 7]), "capacity": 3}
    terms |= {"max_degree": np.repeat([1, 9], [1, 8]), "maximize": False}
    matrix = squareform(pdist(xy))
    graph, repeated = copies(matrix, terms, 40)
    if metric == "points":
        graph = Points(np.vstack([xy + 1000 * copy for copy in range(40)]))
    else:
        repeated["metric"] = metric
    assert share_of_gap_closed(graph, repeated, 40 * flow_model(matrix, terms)) > 0.5
