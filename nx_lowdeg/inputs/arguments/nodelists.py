"""The arguments that list nodes, or mark them with a mask: `roots` and `terminals`."""

from __future__ import annotations

from collections.abc import Set
from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import warn_of_doubt
from ...model.labels import shown
from ...model.points import PointSet
from ..containers import Keyed, as_keyed, index_keys
from ..nodes import Keys, Match, Nodes
from ..tables.names import names_argument
from ..tables.table import Table
from .located import locate
from .placing import NodeList, Scope, place


def read_node_list(
    given: Any, nodes: Nodes, points: PointSet | None, argument: str
) -> NodeList | None:
    """Read what `Door.open_nodes` gave. `points` are where the nodes are, if the call says."""
    if given is None:
        return None
    is_layer = isinstance(given, Table) and given.geometry is not None
    if not is_layer or _holds_nodes(given, nodes, argument):
        return _read_nodes(given, nodes, argument)
    rows = index_keys(given.frame.native_index())
    return NodeList(argument, locate(given, nodes, points, argument), rows=rows)


def _holds_nodes(layer: Table, nodes: Nodes, argument: str) -> bool:
    """Say whether a layer has a mask of nodes, or shapes that are themselves keys of nodes."""
    if not len(layer):
        return True
    try:
        keyed = as_keyed(layer, argument)
    except (TypeError, ValueError):  # No one column holds its values.
        return False
    assert keyed is not None
    if keyed.mask is not None or _has_zeros_and_ones(keyed.values, len(nodes)):
        if len(layer.names) > 1 and not names_argument(keyed.heading, argument):
            column = shown(keyed.heading)
            warn_of_doubt(
                f"The column {column} of {argument} is read as a mask of the nodes. If that is "
                f"meant, rename it to {argument!r}. For the places of all the rows, pass "
                "frame.geometry."
            )
        return True
    return keyed.kind == "column" and nodes.match(Keys(keyed.values)).fits


def _read_nodes(given: Any, nodes: Nodes, argument: str) -> NodeList:
    if isinstance(given, Keys) or (keyed := as_keyed(given, argument)) is None:
        keys = given if isinstance(given, Keys) else Keys([given])
        return NodeList(argument, nodes.match(keys).checked(argument))
    if (mask := keyed.mask) is None:
        listed = _match_items(given, keyed, nodes)
        mask = _zeros_and_ones(keyed, listed, argument)
    if mask is not None:
        places, flags = place(replace(keyed, values=mask), nodes, argument, Scope())
        found = places[flags]
    elif keyed.kind == "table":
        raise TypeError(
            f"{argument} must be a node or a collection of nodes, not a table of them. Give its "
            "column of names, or a mask of the rows."
        )
    else:
        found = listed.checked(argument)
    if not len(found):
        raise ValueError(f"{argument} holds no node. Give at least one, or leave {argument} out.")
    rows = keyed.keys[0] if mask is None and keyed.is_column else None
    return NodeList(argument, found, not isinstance(given, Set), rows)


def _match_items(given: Any, keyed: Keyed, nodes: Nodes) -> Match:
    """Match what iterating over the container gives."""
    values = keyed.values
    if keyed.kind == "mapping":
        return nodes.match(*keyed.keys)
    if values.ndim > 1:  # Each row is a node that is a tuple, unless there is one row or column.
        rows = nodes.match(Keys(list(map(tuple, values.tolist()))))
        return nodes.match(Keys(values.ravel())) if 1 in values.shape and not rows.fits else rows
    if len(values) == 1 and isinstance(values[0], np.ndarray):  # as `numpy.nonzero` gives it
        return nodes.match(Keys(values[0]))
    if hasattr(given, "is_") and given.name is None and values.dtype.kind in "iu":  # a pandas index
        return nodes.match(Keys(values.tolist(), index=given))
    return nodes.match(Keys(values, keyed.heading))


def _has_zeros_and_ones(values: Any, n: int) -> bool:
    has_size = values.dtype.kind in "iuf" and values.size == n >= 3
    return has_size and set(np.unique(values).tolist()) == {0, 1}


def _zeros_and_ones(keyed: Keyed, listed: Match, argument: str) -> Any:
    """Return a 0 or a 1 for each node as a mask, unless 0 and 1 are nodes themselves."""
    if not _has_zeros_and_ones(keyed.values, len(listed.nodes)):
        return None
    if not listed.fits:
        return keyed.values == 1
    warn_of_doubt(
        f"{argument} has a 0 or a 1 for each node, but is read as a list of nodes. For a "
        "mask, make the values True and False; for nodes, list each once."
    )
    return None
