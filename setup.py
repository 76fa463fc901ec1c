"""Compiles the kernels. Everything else is declared in pyproject.toml."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# NX_LOWDEG_BOUNDSCHECK=1 builds kernels that raise IndexError instead of reading out of bounds.
checked = os.environ.get("NX_LOWDEG_BOUNDSCHECK") == "1"
build = Path("build", "checked" if checked else "fast")
flags = [] if os.name == "nt" else ["-O1" if checked else "-O3", "-g0", "-fno-math-errno"]

kernels = cythonize(
    [
        Extension(f"nx_lowdeg.kernels.{path.stem}", [path.as_posix()], extra_compile_args=flags)
        for path in sorted(Path("src/nx_lowdeg/kernels").glob("[!_]*.py"))
    ],
    build_dir=str(build / "c"),
    include_path=["src"],
    compiler_directives={
        "language_level": 3,
        "infer_types": True,
        "cdivision": True,
        "cpow": True,
        "wraparound": False,
        "auto_pickle": False,
        "boundscheck": checked,
        "initializedcheck": checked,
        "legacy_implicit_noexcept": not checked,
    },
)
for kernel in kernels:
    kernel.optional = True  # without a C compiler the same files run interpreted

setup(
    ext_modules=kernels,
    options={"build": {"build_base": str(build)}, "build_ext": {"parallel": os.cpu_count()}},
)
