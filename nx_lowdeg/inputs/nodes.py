"""Node labels, and the arguments that mention them: limits and pairs."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from difflib import get_close_matches
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from ..model.edges import Ints
from ..model.numbers import as_floats, is_numeric_text
from ..model.protocols import Adapter

_SHARED = -1


class Nodes:
    """Finds a node's position from its label, or from an alias such as an igraph name."""

    def __init__(self, adapter: Adapter) -> None:
        self.adapter, self.labels = adapter, adapter.nodes

    def __len__(self) -> int:
        return len(self.labels)

    @cached_property
    def _by_name(self) -> dict[Hashable, int]:
        if not isinstance(self.labels, range):
            return {label: x for x, label in enumerate(self.labels)}
        found: dict[Hashable, int] = {}
        for x, alias in enumerate(self.adapter.aliases() or ()):
            found[alias] = _SHARED if alias in found else x
        return found

    def position(self, node: Any, argument: str) -> int:
        numbered = isinstance(self.labels, range) and isinstance(node, Real)
        if numbered and 0 <= node < len(self) and node == int(node):
            return int(node)
        x = self._by_name.get(node) if isinstance(node, Hashable) else None
        node = node.item() if isinstance(node, np.generic) else node
        if x == _SHARED:
            raise ValueError(
                f"{argument} mentions {node!r}, but several nodes have that name. Use vertex ids."
            )
        if x is None:
            texts = {str(label): label for label in list(self._by_name)[:10_000]}
            near = get_close_matches(str(node), list(texts), 1, 0.8)
            advice = f"Did you mean {texts[near[0]]!r}?" if near else "Remove it, or add the node."
            raise ValueError(
                f"{argument} mentions node {node!r}, which is not in the graph. {advice}"
            )
        return x

    def pairs(self, given: Any, argument: str) -> tuple[Ints, Ints]:
        """The ends of node pairs. Anything after the second item, such as edge data, is ignored."""
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise TypeError(f"{argument} must be node pairs such as [(u, v)], not {given!r:.60}.")
        if isinstance(given, np.ndarray) and (given.dtype == bool or given.shape[1:] > (3,)):
            raise ValueError(
                f"{argument} must be node pairs such as [(u, v)], not a matrix. For an adjacency "
                "matrix A, pass numpy.argwhere(numpy.triu(A))."
            )
        ends = []
        for pair in given.tolist() if isinstance(given, np.ndarray) else given:
            items = () if isinstance(pair, str) or not isinstance(pair, Iterable) else tuple(pair)
            if len(items) < 2:
                raise ValueError(
                    f"{argument} must be node pairs such as [(u, v)], but it holds {pair!r:.60}."
                )
            ends.append((self.position(items[0], argument), self.position(items[1], argument)))
        u, v = np.array(ends, np.int32).reshape(-1, 2).T
        return u.copy(), v.copy()

    def describe(self, u: Any, v: Any) -> str:
        return f"({self.labels[u]!r}, {self.labels[v]!r})"


def read_limits(max_degree: Any, nodes: Nodes, argument: str = "max_degree") -> Ints:
    """Each node's limit, with n for none."""
    n = len(nodes)
    values, uniform = _limit_values(max_degree, nodes, argument)

    def owner(x: int) -> str:
        return argument if uniform else f"The {argument} of node {nodes.labels[x]!r}"

    limits, _ = as_floats(values, owner)
    if uniform and max_degree is not None and np.isnan(limits[0]):
        raise ValueError(f"{argument} is NaN. Give a whole number, or None for no limit.")
    limits = np.where(np.isnan(limits), np.inf, limits)  # how pandas writes a gap
    for x in np.flatnonzero((limits < 0) | (limits != np.floor(limits)))[:1]:
        raise ValueError(
            f"{owner(x)} is {limits[x]:g}. A limit must be a whole number, not negative or "
            "fractional; None means no limit."
        )
    return np.broadcast_to(np.minimum(limits, max(n, 2)).astype(np.int32), n).copy()


def _limit_values(max_degree: Any, nodes: Nodes, argument: str) -> tuple[Any, bool]:
    if isinstance(max_degree, str):
        if (by_attribute := nodes.adapter.node_values(max_degree)) is not None:
            return by_attribute, False
        if len(nodes) and not is_numeric_text(max_degree):
            raise ValueError(
                f"{argument}={max_degree!r} is not a number, and no node has an attribute of that "
                "name. Set the attribute, or give a number or a dict by node."
            )
        return ([max_degree], True) if len(nodes) else ([], False)
    if isinstance(max_degree, set | frozenset):
        raise TypeError(f"{argument} cannot be a set, which has no order. Give a dict by node.")
    max_degree = _unpacked(max_degree)
    if hasattr(max_degree, "items"):
        by_position: list[Any] = [np.inf] * len(nodes)
        for node, limit in max_degree.items():
            by_position[nodes.position(node, argument)] = limit
        return by_position, False
    if isinstance(max_degree, np.ndarray) and max_degree.ndim == 0:
        return max_degree.reshape(1), True
    if not isinstance(max_degree, list | np.ndarray):
        return [max_degree], True
    if len(max_degree) != len(nodes) or getattr(max_degree, "ndim", 1) != 1:
        raise ValueError(
            f"{argument} must have one limit for each of the {len(nodes):,} nodes, but it has "
            f"{np.size(max_degree):,}. To limit only some nodes, give a dict."
        )
    return max_degree, False


def _unpacked(given: Any) -> Any:
    """Any container other than a mapping or an array, as a dict by node or a list."""
    if hasattr(given, "items") or isinstance(given, np.ndarray):
        return given
    if hasattr(given, "to_dict"):  # a sparse vector, which iterates over its indices
        return given.to_dict()
    if not isinstance(given, Iterable):
        return given
    values = list(given)
    if values and all(isinstance(value, tuple) and len(value) == 2 for value in values):
        return dict(values)  # such as G.nodes(data="ports")
    return values
