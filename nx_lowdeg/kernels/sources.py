"""Which files are kernels, and whether they have changed since they were compiled.

`setup.py` runs this file by itself, so it imports nothing from the package.
"""

from __future__ import annotations

import zlib
from pathlib import Path

STAMP = "nx_lowdeg.kernels._stamp"  # built with the kernels; holds their `digests`
PACKAGE = Path(__file__).absolute().parent.parent


def kernels() -> dict[str, Path]:
    """The modules that import Cython, by name."""
    return {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
        for path in sorted(PACKAGE.rglob("*.py"))
        if (path.parent.name == "kernels" or path.name[0] == "_")
        and "import cython" in path.read_text("utf-8").splitlines()
    }


def digests() -> dict[str, int]:
    """A checksum of each kernel's source and declarations."""
    return {
        name: zlib.crc32(
            b"".join(
                file.read_bytes() for file in (path, path.with_suffix(".pxd")) if file.exists()
            )
        )
        for name, path in kernels().items()
    }
