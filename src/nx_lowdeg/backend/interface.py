"""The functions that networkx dispatches to."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import networkx as nx

from .. import api

__all__ = [
    "bounded_degree_spanning_tree",
    "can_run",
    "convert_from_nx",
    "convert_to_nx",
    "maximum_spanning_tree",
    "minimum_spanning_tree",
]


class LiveGraph:
    """The backend's graph. networkx caches it, so it must not hold a copy of any weights."""

    __networkx_backend__ = "lowdeg"

    def __init__(self, graph: Any) -> None:
        self.graph = graph

    def is_directed(self) -> bool:
        return self.graph.is_directed()

    def is_multigraph(self) -> bool:
        return self.graph.is_multigraph()


def convert_from_nx(graph: Any, *args: Any, **kwargs: Any) -> LiveGraph:
    return LiveGraph(graph)


def convert_to_nx(obj: Any, *, name: str | None = None) -> Any:
    return obj.graph if isinstance(obj, LiveGraph) else obj


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    if name == "bounded_degree_spanning_tree":
        return True
    algorithm = args[2] if len(args) > 2 else kwargs.get("algorithm", "kruskal")
    if algorithm not in ("kruskal", "prim", "boruvka", "borůvka"):
        return f"{algorithm!r} is not one of networkx's algorithms"
    return True


def refuse_backend(name: Any) -> Exception:
    """The error that networkx's dispatcher would raise."""
    if name not in nx.config.backends:
        return ImportError(f"{name!r} backend is not installed")
    return NotImplementedError(
        f"'bounded_degree_spanning_tree' is not implemented by {name!r} backend. Omit backend=."
    )


def bounded_degree_spanning_tree(G: Any, *args: Any, **kwargs: Any) -> Any:
    return api.bounded_degree_spanning_tree(convert_to_nx(G), *args, **kwargs)


def minimum_spanning_tree(
    G: Any,
    weight: Any = "weight",
    algorithm: str = "kruskal",
    ignore_nan: bool = False,
    *,
    max_degree: Any = None,
    **options: Any,
) -> Any:
    return _tree(convert_to_nx(G), weight, ignore_nan, False, max_degree, options)


def maximum_spanning_tree(
    G: Any,
    weight: Any = "weight",
    algorithm: str = "kruskal",
    ignore_nan: bool = False,
    *,
    max_degree: Any = None,
    **options: Any,
) -> Any:
    return _tree(convert_to_nx(G), weight, ignore_nan, True, max_degree, options)


def _tree(
    graph: Any, weight: Any, ignore_nan: bool, maximize: bool, max_degree: Any, options: Any
) -> Any:
    if max_degree is None and not options:
        from .plain import plain_spanning_tree

        return plain_spanning_tree(graph, weight, ignore_nan, maximize)
    return api.bounded_degree_spanning_tree(
        graph, max_degree, weight, ignore_nan=ignore_nan, maximize=maximize, **options
    )
