"""An answer on the terminals, in the nodes that the caller's type of graph has."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from ..inputs.graph.source import Source
from ..model.edges import Index


class Shown:
    """The nodes of a result: the terminals alone, or all if nodes are positions in the input."""

    def __init__(self, source: Source) -> None:
        self.terminals, self.every = source.terminals, source.nodes.labels
        native = source.nodes.native
        is_positional = isinstance(self.every, range) or native is None or native.is_positional
        self.is_widened = self.terminals is not None and is_positional
        self.labels = self.every if self.is_widened else source.labels

    def nodes(self, nodes: Any) -> Any:
        return self.terminals[nodes] if self.is_widened and self.terminals is not None else nodes

    def values(self, by_terminal: Any, fill: float = 0) -> Any:
        if not self.is_widened or by_terminal is None:
            return by_terminal
        values = np.full(len(self.every), fill, by_terminal.dtype)
        values[self.terminals] = by_terminal
        return values

    def rows(self, by_node: Any) -> Any:
        is_whole = by_node is None or self.terminals is None or self.is_widened
        return by_node if is_whole else by_node[self.terminals]

    def tree(self, build: Callable[[], Any]) -> Callable[[], Any]:
        """From a function that builds it on all nodes."""
        if self.terminals is None or self.is_widened:
            return build
        return partial(without_others, build, self.every, self.terminals)


def without_others(build: Callable[[], Any], labels: Sequence[Hashable], terminals: Index) -> Any:
    """Pickles name this function."""
    tree = build()
    if isinstance(
        graph := getattr(tree, "graph_object", tree), nx.Graph
    ):  # as nx-parallel wraps it
        others = np.delete(np.arange(len(labels)), terminals).tolist()
        graph.remove_nodes_from(labels[x] for x in others)
    return tree
