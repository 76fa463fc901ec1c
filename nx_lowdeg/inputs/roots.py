"""The `roots` argument."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..model.edges import Ints
from .nodes import Nodes


def read_roots(given: Any, nodes: Nodes) -> Ints:
    """Their positions, in rising order. A value that is itself a node is one root."""
    if isinstance(given, np.ndarray) and not given.ndim:
        given = given.item()
    if nodes.knows(given) or isinstance(given, str | bytes) or not np.iterable(given):
        return np.array([nodes.position(given, "roots")], np.int32)
    if hasattr(given, "columns"):  # which would iterate over the names of those
        raise TypeError(
            "roots must be a node or a collection of nodes, not a table. Give its column of "
            "names, or its index."
        )
    roots = _marked(given, nodes)
    if roots is None:
        roots = nodes.positions(list(given), "roots")
    if not len(roots):
        raise ValueError("roots holds no node. Give at least one, or leave roots out.")
    return np.unique(roots).astype(np.int32)


def _marked(given: Any, nodes: Nodes) -> Ints | None:
    """The nodes that a mask marks, by its index if it has one that names them."""
    flags = list(given.values()) if isinstance(given, dict) else given
    if not hasattr(flags, "__len__") or not len(flags):
        return None
    if not all(isinstance(flag, bool | np.bool_) for flag in flags):
        return None
    if hasattr(given, "items") and all(nodes.knows(key) for key, _ in given.items()):
        return nodes.positions([key for key, flag in given.items() if flag], "roots")
    if len(flags) != len(nodes):
        raise ValueError(
            f"roots is a mask of {len(flags):,} values, but there are {len(nodes):,} nodes. Give "
            "one value for each, or list the roots themselves."
        )
    return np.flatnonzero(list(flags)).astype(np.int32)
