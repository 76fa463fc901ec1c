"""A result's links and nodes as plain columns, whatever the input was.

Attributes are read from a freshly built tree, through its adapter. So a call that exports nothing
pays nothing for them.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np

from ..adapters import adapter_for, find_adapter
from ..adapters.builtins import NamedRows, Rows
from ..adapters.frames import Frame
from ..adapters.native import Native, Records
from ..adapters.shapes import is_shape
from ..inputs.tables.names import find_name
from ..model.caching import cached_property
from ..model.edges import Edges, Index, Mask, keys
from ..model.layout import Solved
from ..model.numbers import as_floats
from ..model.rooting import parents_towards

Columns = dict[Hashable, Any]


class Links:
    """In the order of `Result.edges`. With roots, `source` is the parent."""

    def __init__(self, result: Solved) -> None:
        self.result, self.layout = result, result._layout
        self.source, self.target = self.layout.pairs.T
        if (roots := self.layout.roots) is not None:
            parent = parents_towards(len(self.layout.nodes), self.layout.pairs, roots)
            is_turned = parent[self.source] == self.target
            self.source, self.target = np.where(
                is_turned, self.layout.pairs.T[::-1], self.layout.pairs.T
            )

    def __len__(self) -> int:
        return len(self.source)

    def in_input(self, nodes: Index) -> Index:
        """As routes and places count them, which with roads is among all nodes of the input."""
        layout = self.layout
        if layout.roads is None or layout.terminals is None:
            return nodes
        is_all = len(layout.nodes) == len(layout.roads._layout.nodes)
        return nodes if is_all else layout.terminals[nodes]

    @cached_property
    def opened(self) -> Any:
        """The tree's adapter, or the tree as a `Frame`; None if it has no attributes."""
        if not self.layout.has_attributes:
            return None
        tree = self.result._build()
        opened = None if find_adapter(tree) is None else adapter_for(tree)
        if isinstance(opened, Rows) and len(opened) and self.layout.ends:
            return NamedRows(opened) if self.layout.ends[0] not in opened.names else opened
        return opened

    @cached_property
    def records(self) -> Records:
        return self.opened.records() if isinstance(self.opened, Native) else Records({}, [], [])

    @cached_property
    def _places(self) -> Index:
        """Each link's position among the tree's edges or rows."""
        if isinstance(self.opened, Frame):  # the chosen rows in their own order, then new ones
            ids = np.asarray(self.result.edge_ids)
            return np.argsort(np.argsort(np.where(ids < 0, np.inf, ids), kind="stable"))
        u, v = self.opened.pairs()
        known = keys(Edges(u, v, np.zeros(len(u))))
        order = np.argsort(known)
        wanted = keys(Edges(self.source, self.target, np.zeros(len(self))))
        return order[np.searchsorted(known[order], wanted)]

    @cached_property
    def _attributes(self) -> Columns:
        if isinstance(frame := self.opened, Frame):
            others = (
                j for j, name in enumerate(frame.names) if name not in (self.layout.ends or ())
            )
            found = {frame.names[j]: frame.cells(j, self._places) for j in others}
            return {} if list(found) == [2] else found  # the third of (u, v, weight)
        if not any(edges := self.records.edges):
            return {}
        return columns_of([edges[place] for place in self._places.tolist()])

    @cached_property
    def columns(self) -> Columns:
        """The input's own edge attributes, and each route from its source to its target."""
        weight: Hashable = "weight"
        if (
            isinstance(self.opened, Frame)
            and (j := find_name(self.opened.names, weight)) is not None
        ):
            weight = self.opened.names[j]  # a table's header may have any case
        columns = {
            name: values
            for name, values in self._attributes.items()
            if self.layout.has_other_weight or name != weight
        }
        if self.routes:
            labels = (self.layout if self.layout.roads is None else self.layout.roads._layout).nodes
            before = columns.get("path", [None] * len(self))
            columns["path"] = [
                [labels[x] for x in self.routes[e]] if e in self.routes else cell
                for e, cell in enumerate(before)
            ]
        return columns

    @cached_property
    def geometry_name(self) -> Hashable:
        """The attribute that holds the links' own shapes, as streets have them; or None."""
        name = getattr(self.opened, "geometry_name", "geometry")
        return name if any(map(is_shape, self._attributes.get(name, ()))) else None

    @cached_property
    def lines(self) -> Any:
        """Those shapes, with None for a link that has none; or None if none has."""
        if self.geometry_name is None:
            return None
        cells = self._attributes[self.geometry_name]
        lines = [cell if is_shape(cell) and not cell.is_empty else None for cell in cells]
        return np.fromiter(lines, object, len(lines)) if any(lines) else None

    @cached_property
    def has_line(self) -> Mask:
        return np.zeros(len(self), bool) if self.lines is None else self.lines.astype(bool)

    @cached_property
    def crs(self) -> Any:
        """That of a table of lines, or of a graph, as osmnx keeps it."""
        geometry = self.opened.geometry() if isinstance(self.opened, Frame) else None
        return self.records.graph.get("crs") if geometry is None else geometry[1]

    @cached_property
    def routes(self) -> Mapping[int, Sequence[int]]:
        routes = self.layout.routes or {}
        source = self.in_input(self.source)
        return {e: way if way[0] == source[e] else way[::-1] for e, way in routes.items()}

    @cached_property
    def weights(self) -> Any:
        weights = self._recovered() if self.layout.weights is None else self.layout.weights
        if isinstance(self.result.weight, int) and np.abs(weights).max(initial=0) < 2**63:
            return weights.astype(np.int64)
        return weights.copy()

    @property
    def figures(self) -> Columns:
        """The columns that the call itself has worked out."""
        loads = self.layout.loads
        return {"weight": self.weights} | ({} if loads is None else {"load": loads[self.target]})

    def _recovered(self) -> Any:
        """Format version 1 has them only in the tree, as the values that add up to its weight."""
        candidates = [*self._attributes.values(), np.ones(len(self))]
        if self.opened is not None and not self._attributes and len(self):
            u, v, values = self.opened.read("weight")
            if values is not None:
                by_pair = dict(zip(keys(Edges(u, v, np.zeros(len(u)))).tolist(), values))
                wanted = keys(Edges(self.source, self.target, np.zeros(len(self))))
                candidates.insert(0, [by_pair[key] for key in wanted.tolist()])
        for values in candidates:
            with suppress(ValueError, TypeError):
                weights = np.nan_to_num(as_floats(values, str)[0], nan=1)
                if math.isclose(weights.sum(), self.result.weight):
                    return weights
        raise ValueError(
            "This result was pickled without its links' weights, which came from a function. "
            "Solve again to export it."
        )


def as_edges(pairs: Index) -> Edges:
    return Edges(pairs[:, 0], pairs[:, 1], np.zeros(len(pairs)))


def columns_of(records: Sequence[Mapping[Hashable, Any]]) -> Columns:
    names = dict.fromkeys(chain.from_iterable(records))
    return {name: [record.get(name) for record in records] for name in names}


def free_name(name: Any, taken: set[str]) -> Any:
    """The name, or a like one that is not taken. Like many file formats, this ignores case."""
    while str(name).lower() in taken:
        name = f"input_{name}"
    taken.add(str(name).lower())
    return name
