"""A result's links and nodes as plain columns, whatever the input was."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..adapters.attributes import Attributes, Columns
from ..adapters.shapes import is_shape
from ..model.caching import cached_property
from ..model.edges import Index, Mask
from ..model.labels import find_name
from ..model.layout import Solved
from ..model.rooting import parents_towards
from .readback import read_attributes, recover_weights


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
    def attributes(self) -> Attributes:
        """The input's own attributes, with those of the nodes cut down to the result's nodes."""
        layout = self.layout
        if layout.attributes is None:
            return read_attributes(self.result) if layout.has_attributes else Attributes()
        found: Attributes = layout.attributes()
        if layout.terminals is None or len(layout.terminals) < len(layout.nodes):
            return found
        kept = layout.terminals.tolist()
        nodes = {name: [cells[x] for x in kept] for name, cells in found.nodes.items()}
        return replace(found, nodes=nodes)

    @cached_property
    def columns(self) -> Columns:
        """The input's own edge attributes, and each route from its source to its target."""
        names = list(self.attributes.edges)
        weight: Hashable = "weight"
        if self.attributes.is_table and (j := find_name(names, weight)) is not None:
            weight = names[j]  # A table's header may have any case.
        columns = {
            name: values
            for name, values in self.attributes.edges.items()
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
        name = self.attributes.geometry
        return name if any(map(is_shape, self.attributes.edges.get(name, ()))) else None

    @cached_property
    def lines(self) -> Any:
        """Those shapes, with None for a link that has none; or None if none has."""
        if self.geometry_name is None:
            return None
        cells = self.attributes.edges[self.geometry_name]
        lines = [cell if is_shape(cell) and not cell.is_empty else None for cell in cells]
        return np.fromiter(lines, object, len(lines)) if any(lines) else None

    @cached_property
    def has_line(self) -> Mask:
        return np.zeros(len(self), bool) if self.lines is None else self.lines.astype(bool)

    @cached_property
    def routes(self) -> Mapping[int, Sequence[int]]:
        routes = self.layout.routes or {}
        source = self.in_input(self.source)
        return {e: way if way[0] == source[e] else way[::-1] for e, way in routes.items()}

    @cached_property
    def weights(self) -> Any:
        if (weights := self.layout.weights) is None:
            weights = recover_weights(self.result, self.attributes.edges)
        if isinstance(self.result.weight, int) and np.abs(weights).max(initial=0) < 2**63:
            return weights.astype(np.int64)
        return weights.copy()

    @property
    def figures(self) -> Columns:
        """The columns that the call itself has worked out."""
        loads = self.layout.loads
        return {"weight": self.weights} | ({} if loads is None else {"load": loads[self.target]})


def free_name(name: Any, taken: set[str]) -> Any:
    """The name, or a like one that is not taken. Like many file formats, this ignores case."""
    while str(name).lower() in taken:
        name = f"input_{name}"
    taken.add(str(name).lower())
    return name
