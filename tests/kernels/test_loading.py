"""Kernels run from source where they must: after an edit, and without a compiler."""

import shutil

import pytest

from nx_lowdeg import kernels
from nx_lowdeg.kernels.sources import PACKAGE

from support import run_python

CODE = """import warnings
with warnings.catch_warnings(record=True) as told:
    warnings.simplefilter("always")
    import nx_lowdeg, numpy as np
    from nx_lowdeg.kernels import is_compiled, sets
result = nx_lowdeg.solve(nx_lowdeg.Points(np.random.default_rng(0).random((40, 2))), 2, gap=0.1)
stale = [str(warning.message) for warning in told if "stale" in str(warning.message)]
print(is_compiled(), hasattr(sets, "EDITED"), len(result.edges), *stale)"""


@pytest.mark.skipif(not kernels.is_compiled(), reason="there is nothing that could be stale")
def test_an_edited_kernel_runs_from_source_with_a_warning(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "nx_lowdeg")
    (tmp_path / "setup.py").touch()
    assert run_python(CODE, cwd=tmp_path) == "True False 39"
    with open(tmp_path / "nx_lowdeg/kernels/sets.py", "a") as file:
        file.write("EDITED = True\n")
    output = run_python(CODE, cwd=tmp_path)
    assert output.startswith("False True 39 The compiled kernels are stale")
    assert "nx_lowdeg.kernels.sets changed" in output


CALLS = """import numpy as np, networkx as nx
from nx_lowdeg import Points, kernels, solve
random = np.random.default_rng(0)
xy, ties = random.random((60, 2)), np.triu(random.integers(1, 9, (30, 30)), 1)
sparse = nx.disjoint_union(nx.triangular_lattice_graph(4, 6), nx.wheel_graph(9))
nx.set_edge_attributes(sparse, {edge: random.random() for edge in sparse.edges}, "weight")
print(kernels.is_compiled())
for graph, limits, options in [
    (Points(random.normal(size=(120, 12))), 3, {}),
    (Points(random.normal(size=(200, 6))), 6, {"method": "dp"}),
    (Points(xy), [1, 2, 3, 4] * 15, {}),
    (Points(xy[:24]), 2, {"method": "exact"}),
    (Points(xy), 2, {"method": "flow"}),
    (Points(xy[:30]), None, {"roots": [0, 1], "max_children": 1, "max_length": 0.6, "gap": 0.05}),
    (ties + ties.T, 3, {"maximize": True}),
    (sparse, 3, {"metric": "shortest_path"}),
    (sparse, 2, {"gap": 0.05}),
]:
    print(np.asarray(solve(graph, limits, **options).edges).tolist())
from nx_lowdeg.capacity import driver, lanes, potentials
driver.PARAMETERS = lanes.PARAMETERS = lanes.CapacityParameters(
    work=1000, work_per_node=1000, bounded_nodes=0, pooled_nodes=0, pricing_share=10
)
potentials.PARAMETERS = potentials.AscentParameters(plans=(potentials.Plan(1, 10, 5),))
print(solve(Points(xy[:24]), roots=0, capacity=5).best_bound)"""


@pytest.mark.skipif(not kernels.is_compiled(), reason="the whole suite runs interpreted")
def test_without_a_compiler_the_trees_are_the_same(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "nx_lowdeg", ignore=shutil.ignore_patterns("*.so", "*.pyd"))
    compiled, interpreted = (
        run_python(CALLS, cwd=folder).split("\n") for folder in (None, tmp_path)
    )
    assert (compiled[0], interpreted[0]) == ("True", "False")
    assert compiled[1:] == interpreted[1:]
