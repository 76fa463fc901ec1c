"""The gap that the potentials prove where there is no linear program, and how calls stop on it."""

import threading

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.spatial import Delaunay
from scipy.spatial.distance import pdist, squareform

from nx_lowdeg import Points, solve
from nx_lowdeg.capacity import driver
from nx_lowdeg.capacity.potentials import TURNS

from support import Table, pair_set, points

N = 450
XY, RANDOM = points(N), np.random.default_rng(0)
U, V = np.unique(np.sort(Delaunay(XY).simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)), axis=0).T
ROADS = coo_array((np.hypot(*(XY[U] - XY[V]).T), (U, V)), (N, N))
CALLS = {
    "unit demands": ({}, 0.07),
    "strings": ({"max_children": [N] + [1] * (N - 1)}, 0.1),
    "fractions and zeros": ({"demand": np.maximum(RANDOM.normal(0.5, 1, N), 0)}, 0.12),
    "a huge capacity": ({"demand": RANDOM.integers(1, 10**14, N), "capacity": 10**15}, 0.12),
    "few feeders": ({"roots": [0, 1], "max_degree": {0: 4}}, 0.1),
    "clusters": ({"G": Points(points(10).repeat(45, 0) + XY / 50)}, 0.12),
    "a remote node": ({"G": Points(np.vstack([XY, (20, 20)]))}, 0.05),
    "a sparse graph": ({"G": ROADS, "roots": range(6), "capacity": 90}, 0.1),
    "roads": ({"G": ROADS, "metric": "shortest_path"}, 0.08),
    "negative weights": ({"G": squareform(pdist(XY)) - 0.15}, 0.06),
}


@pytest.mark.filterwarnings("ignore::nx_lowdeg.AmbiguousInputWarning")  # of zeros
@pytest.mark.parametrize("kind", CALLS)
def test_the_default_proves_a_narrow_gap(kind):
    terms, gap = CALLS[kind]
    result = solve(**{"G": Points(XY), "roots": 0, "capacity": 15} | terms, gap=gap)
    assert result.gap <= gap


def test_a_gap_stops_the_long_run_and_threads_change_nothing(monkeypatch):
    turns, take_turn, results = [], driver._take_turn, []
    monkeypatch.setattr(driver, "_take_turn", lambda *x: turns.append(take_turn(*x)))
    for threads in ("1", "2"):
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        results.append(solve(Points(points(3000)), roots=[0, 1], capacity=20, gap=0.13))
    assert len(turns) < 2 * TURNS
    assert results[0].gap <= 0.13
    assert results[0].best_bound == results[1].best_bound
    assert pair_set(results[0].edges) == pair_set(results[1].edges)


def test_exact_goes_on_raising_the_bound_of_a_large_problem():
    terms = {"G": Points(points(2100)), "roots": range(5), "capacity": 60}
    default = solve(**terms).best_bound

    def stop_above_the_default(progress):
        if progress.best_bound > default:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        solve(**terms, method="exact", time_limit=300, progress=stop_above_the_default)


def test_a_callers_metric_is_asked_only_on_the_callers_thread():
    threads = set()

    class Watched(Table):
        def distances(self, u, v):
            threads.add(threading.get_ident())
            return super().distances(u, v)

    assert solve(Watched(squareform(pdist(XY))), roots=0, capacity=15, gap=0.1).gap <= 0.1
    assert threads == {threading.get_ident()}
