"""A compiled kernel never hides an edit to its source."""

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
