"""The graph class of nx-parallel, which wraps a networkx graph."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from nx_parallel.interface import ParallelGraph

from ..model.edges import Edges, Index
from .attributes import Written
from .networkx import NetworkxAdapter


class ParallelAdapter(NetworkxAdapter):
    def __init__(self, wrapper: Any) -> None:
        super().__init__(wrapper.graph_object)
        self.kind = type(wrapper)

    @classmethod
    def accepts(cls, graph: Any) -> bool:
        return isinstance(graph, ParallelGraph)

    def write(
        self, edges: Edges, rows: Index | None, values: Mapping[str, Sequence[Any]]
    ) -> Written:
        written = super().write(edges, rows, values)
        return replace(written, build=partial(build, self.kind, written.build))


def build(kind: Any, build_graph: Callable[[], Any]) -> Any:
    return kind(build_graph())


ADAPTERS = (ParallelAdapter,)
