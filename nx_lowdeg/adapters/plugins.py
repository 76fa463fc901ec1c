"""Other packages' adapters. Whatever is broken in one package costs a warning at most."""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from functools import cache
from importlib import metadata
from typing import Any

from ..errors import warn

GROUP = "nx_lowdeg.adapters"


@cache
def _entry_points() -> list[Any]:
    folders = [os.fspath(p) for p in sys.path if isinstance(p, str | os.PathLike)]
    with suppress(Exception):
        import entrypoints  # which a frozen application may lack

        found = entrypoints.get_group_all(GROUP, folders)
        return [entry for entry in found if not entry.module_name.startswith("nx_lowdeg.")]
    # One package's faulty metadata ends that whole scan, so look at each package by itself.
    found = []
    for package in metadata.distributions(path=folders):
        with suppress(Exception):
            found += package.entry_points.select(group=GROUP)
    return [entry for entry in found if not entry.module.startswith("nx_lowdeg.")]


@cache
def adapters(package: str) -> tuple[Any, ...]:
    """The adapters that are registered for the classes of a top-level package."""
    loaded = []
    for entry in _entry_points():
        if entry.name == package:
            try:
                adapter = entry.load()
                if not callable(getattr(adapter, "accepts", None)):
                    raise TypeError("it is not a subclass of nx_lowdeg.Adapter")
                loaded.append(adapter)
            except Exception as error:
                warn(
                    f"The adapter {package!r} in the entry-point group {GROUP} could not be "
                    f"loaded ({error!r}), so it is passed over. Mend or uninstall its package.",
                    RuntimeWarning,
                )
    return tuple(loaded)


def forget() -> None:
    _entry_points.cache_clear()
    adapters.cache_clear()
