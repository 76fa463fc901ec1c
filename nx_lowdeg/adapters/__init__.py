"""One adapter for each graph library.

A module here is named after the top-level package that defines the graph's class, and lists its
classes in `ADAPTERS`. So an adapter, and its library, are imported only when such a graph arrives,
and a new input type is one new file. Other packages add theirs through `plugins`.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from ..model.protocols import Adapter
from . import plugins

_OWN_TYPES = "points"  # the module for `Points` and `Metric`


@cache
def _built_in(package: str) -> tuple[Any, ...]:
    name = f"{__name__}.{_OWN_TYPES if package == 'nx_lowdeg' else package}"
    if not package.isidentifier() or package[0] == "_" or find_spec(name) is None:
        return ()
    return getattr(import_module(name), "ADAPTERS", ())


def _candidates(kind: type) -> Iterator[Any]:
    for package in dict.fromkeys(c.__module__.partition(".")[0] for c in kind.__mro__):
        yield from _built_in(package)
        yield from plugins.adapters(package)


def find_adapter(graph: Any) -> Any:
    """The class that reads this object, if any. The most derived class decides first."""
    return next((adapter for adapter in _candidates(type(graph)) if adapter.accepts(graph)), None)


def adapter_for(graph: Any) -> Adapter:
    adapter = find_adapter(graph)
    if adapter is None:
        plugins.forget()  # it may have been installed since
        adapter = find_adapter(graph)
    if adapter is None:
        raise TypeError(
            f"Cannot read a {type(graph).__name__} as a graph. Give a networkx or igraph graph, a "
            "GraphBLAS or SciPy sparse matrix, a square NumPy array or DataFrame, or coordinates "
            "as nx_lowdeg.Points. Other types need an adapter in the entry-point group "
            f"{plugins.GROUP}."
        )
    return adapter(graph)
