"""Python prefers a compiled module to the source beside it, even after that source is edited."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Collection
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location

from . import sources


class _FromSource:
    """An import finder that passes over the compiled form of some kernels."""

    def __init__(self, names: Collection[str]) -> None:
        self.paths = {name: path for name, path in sources.kernels().items() if name in names}

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        return spec_from_file_location(name, self.paths[name]) if name in self.paths else None


def prefer_edited_sources() -> None:
    """In a checkout, run all kernels from source if any differs from what was compiled.

    All, because a compiled kernel can only call the classes of other compiled ones.
    """
    if not (sources.PACKAGE.parent / "setup.py").exists():
        return
    try:
        built = import_module(sources.STAMP).DIGESTS
    except ImportError:
        return
    current = sources.digests()
    if edited := [name for name, digest in current.items() if built.get(name) != digest]:
        sys.meta_path.insert(0, _FromSource(current))
        warnings.warn(
            f"The compiled kernels are stale, since {', '.join(edited)} changed. All kernels run "
            "from source, about a hundred times slower, until you compile them again. In "
            f"{sources.PACKAGE.parent} run: pip install -e .",
            RuntimeWarning,
            stacklevel=2,
        )
