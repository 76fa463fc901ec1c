"""The attributes that a result keeps for its exports, so that they need not build its tree."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

Columns = dict[Hashable, Any]


@dataclass(frozen=True)
class Attributes:
    """What the input holds for the tree's links, and for all its own nodes. None is a gap."""

    graph: Mapping[Any, Any] = field(default_factory=dict)
    nodes: Columns = field(default_factory=dict)  # in node order
    edges: Columns = field(default_factory=dict)  # in the order of `Result.edges`
    aliases: Sequence[Hashable] | None = None  # the vertex names
    crs: Any = None  # of a table of lines, or from a graph's attribute "crs"
    geometry: Hashable = "geometry"  # the name under which edges may have their shapes
    is_table: bool = False


@dataclass(frozen=True)
class Written:
    """What `Adapter.write` returns, with a second picklable function that gives the attributes.

    The two share their data, so a call that exports nothing pays nothing for the second.
    """

    build: Callable[[], Any]
    attributes: Callable[[], Attributes]

    def __call__(self) -> Any:
        return self.build()


def from_records(
    graph: Mapping[Any, Any],
    nodes: Sequence[Mapping[Any, Any]],
    edges: Sequence[Mapping[Any, Any]],
    aliases: Sequence[Hashable] | None = None,
) -> Attributes:
    """Collect the attributes from a dict for each node and edge. Pickles need this name."""
    return Attributes(graph, _columns(nodes), _columns(edges), aliases, graph.get("crs"))


def from_columns(
    graph: Mapping[Any, Any],
    nodes: Columns,
    edges: Columns,
    aliases: Sequence[Hashable] | None = None,
) -> Attributes:
    """Collect the attributes from a list of values for each name. Pickles need this name."""
    nodes, edges = (
        {name: cells for name, cells in columns.items() if any(x is not None for x in cells)}
        for columns in (nodes, edges)
    )
    return Attributes(graph, nodes, edges, aliases, graph.get("crs"))


def _columns(records: Sequence[Mapping[Hashable, Any]]) -> Columns:
    names = dict.fromkeys(chain.from_iterable(records))
    return {name: [record.get(name) for record in records] for name in names}
