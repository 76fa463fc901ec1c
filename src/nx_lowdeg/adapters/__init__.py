"""One adapter for each graph library, all found through the entry-point group below.

An entry point is named after the top-level package that defines the graph's class. So an adapter,
and its library, are imported only when such a graph arrives.
"""

from __future__ import annotations

from functools import cache
from typing import Any

import entrypoints

from ..protocols import Adapter

GROUP = "nx_lowdeg.adapters"


@cache
def _entry_points() -> list[Any]:
    return entrypoints.get_group_all(GROUP)


def find_adapter(graph: Any) -> Any:
    """The class that reads this object, if any. The most derived class decides first."""
    for package in dict.fromkeys(c.__module__.partition(".")[0] for c in type(graph).__mro__):
        for entry in _entry_points():
            if entry.name == package and (adapter := entry.load()).accepts(graph):
                return adapter
    return None


def adapter_for(graph: Any) -> Adapter:
    adapter = find_adapter(graph)
    if adapter is None:
        _entry_points.cache_clear()  # it may have been installed since
        adapter = find_adapter(graph)
    if adapter is None:
        raise TypeError(
            f"Cannot read a {type(graph).__name__} as a graph. Give a networkx or igraph graph, a "
            "GraphBLAS or SciPy sparse matrix, a square NumPy array or DataFrame, or coordinates "
            f"as nx_lowdeg.Points. Other types need an adapter in the entry-point group {GROUP}."
        )
    return adapter(graph)
