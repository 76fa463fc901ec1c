"""The library beside other packages in one process."""

import sys

import pytest

from support import fake_package, run_python

START = """
import networkx as nx, numpy as np, nx_lowdeg, sys
def ours(_=None):
    points = nx_lowdeg.Points(np.random.default_rng(0).random((80, 2)))
    result = nx_lowdeg.solve(points, 2, method="exact")
    assert result.is_optimal and "nx_lowdeg.search.exact.highs" in sys.modules
    return round(result.weight, 3)
def theirs():
    import highspy
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("threads", 3)
    model.addVariable(0, 1, 1)
    assert model.run() == highspy.HighsStatus.kOk
"""


@pytest.mark.parametrize("calls", ["ours(); theirs()", "theirs(); ours(); theirs()"])
def test_the_callers_own_highs_model_runs(calls):
    assert run_python(f"{START}{calls}; print(len(sys._current_frames()))") == "1"


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
@pytest.mark.parametrize("before", ["ours()", "theirs()"])
def test_a_forked_child_solves(before):
    code = f"""{START}{before}
import multiprocessing
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(*pool.map_async(ours, [0]).get(60))"""
    assert run_python(code) == "6.812"


def test_joblib_and_dask():
    pytest.importorskip("joblib")
    pytest.importorskip("dask")
    code = f"""{START}ours()
import dask, joblib
print(*joblib.Parallel(2)(joblib.delayed(ours)() for _ in "ab"))
print(*dask.compute(*(dask.delayed(ours)(i) for i in "ab"), scheduler="threads"))"""
    assert run_python(code).split() == ["6.812"] * 4


@pytest.mark.parametrize("calls", ["ours(); other()", "other(); ours()"])
def test_or_tools_in_either_order(calls):
    pytest.importorskip("ortools")
    code = f"""{START}
def other():
    from ortools.linear_solver import pywraplp
    assert pywraplp.Solver.CreateSolver("GLOP").Solve() == 0
{calls}; print("both")"""
    assert run_python(code) == "both"


WIRES = """
import nx_lowdeg
class Wires:
    pass
class WiresAdapter(nx_lowdeg.Adapter):
    def __init__(self, wires):
        self.nodes = "ab"
    accepts = classmethod(lambda cls, graph: isinstance(graph, Wires))
    read = lambda self, weight: ([0], [1], [7])
    write = lambda self, edges, rows, values: Wires
"""
SOLVE = """
import networkx as nx, nx_lowdeg, pathlib, sys, warnings, wires
sys.path += [pathlib.Path("."), None]
class Mine(nx.Graph):
    pass
with warnings.catch_warnings(record=True) as told:
    warnings.simplefilter("always")
    print(nx_lowdeg.solve(Mine([(0, 1)]), 2).weight, nx_lowdeg.solve(wires.Wires(), 2).weight)
print(*(warning.message for warning in told))
"""


def test_odd_paths_and_another_packages_broken_metadata(tmp_path):
    fake_package(tmp_path, "other", "", "[console_scripts]\ntwice = a:b\ntwice = a:c\n")
    fake_package(tmp_path, "wires", WIRES, "[nx_lowdeg.adapters]\nwires = wires:WiresAdapter")
    assert run_python(SOLVE, cwd=tmp_path) == "1 7"


def test_a_broken_plugin_gives_a_warning_and_no_more(tmp_path):
    entries = "[nx_lowdeg.adapters]\n__main__ = broken:Adapter"
    fake_package(tmp_path, "broken", "raise OSError('no disk')", entries)
    fake_package(tmp_path, "wires", WIRES, "[nx_lowdeg.adapters]\nwires = wires:WiresAdapter")
    weights, warning = run_python(SOLVE, cwd=tmp_path).splitlines()
    assert weights == "1 7"
    assert "could not be loaded (OSError('no disk'))" in warning


def test_works_without_any_metadata_as_in_a_frozen_application():
    code = """import importlib.metadata as m, sys
m.entry_points = lambda **_: []
sys.modules["entrypoints"] = None
import networkx as nx, nx_lowdeg
assert not hasattr(nx, "bounded_degree_spanning_tree")
class Mine(nx.Graph):
    pass
print(nx_lowdeg.bounded_degree_spanning_tree(Mine([(0, 1)]), 2, backend="lowdeg").size())"""
    assert run_python(code) == "1"
