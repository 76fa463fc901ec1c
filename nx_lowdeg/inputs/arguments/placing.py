"""Give each value of a container to its node: by key, beside a list of nodes, or in node order."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...adapters.frames import gaps
from ...model.edges import Ints, Mask
from ..containers import Keyed
from ..diagnostics import bynode
from ..nodes import Keys, Match, Nodes


class NodeList(NamedTuple):
    """The nodes of `roots` or `terminals`."""

    argument: str
    nodes: Ints  # in the order that they were given, with any repeats
    is_ordered: bool = True  # False for a set
    rows: Keys | None = None  # the index, if they came as a pandas column


class Scope(NamedTuple):
    """Where an argument's values apply."""

    lists: Sequence[NodeList] = ()  # those that the values may stand beside, in one table
    nodes: Ints | None = None  # where a value has an effect; None for all nodes


def place(keyed: Keyed, nodes: Nodes, argument: str, scope: Scope) -> tuple[Ints, Any]:
    """Return the nodes that have a value, and those values."""
    bynode.warn_of_row_order(argument, keyed, nodes, scope.lists)
    keyed, n = _on_filled_rows(keyed, nodes), len(nodes)
    values, is_mask = keyed.values, keyed.values.dtype == bool
    if keyed.keys:
        is_series = keyed.kind == "series" and not is_mask
        match = nodes.match(*keyed.keys, prefers_rows=is_series)
        kept = np.ones(len(values), bool) if keyed.kind == "mapping" else ~gaps(values)
        has_rows = keyed.is_column or any(_share_index(x.rows, match.keys) for x in scope.lists)
        beside = _beside(match, kept, argument, scope) if has_rows else None
        if beside is not None:
            return beside[kept], values[kept]
        may_be_ordered = is_mask or keyed.kind == "labelled array" or match.keys.is_range
        if (match.found >= 0).all() or len(values) != n or not may_be_ordered:
            return match.checked(argument, kept), values[kept]
        bynode.check_node_order(argument, match.keys, match.found, is_series)
    if values.shape != (n,):
        raise bynode.wrong_count(argument, values, n)
    return np.arange(n, dtype=np.int32), values


def _on_filled_rows(keyed: Keyed, nodes: Nodes) -> Keyed:
    """Flatten the values, and drop those of rows that are blank in the graph's own table."""
    values, keys, n = keyed.values, keyed.keys, len(nodes)
    values = values.ravel() if values.shape in ((n, 1), (1, n)) else values
    is_node = None if nodes.table is None else nodes.table.is_node
    has_blank_rows = is_node is not None and len(values) == len(is_node)
    if has_blank_rows and all(each.index is not None for each in keys):
        values = values[is_node]
        keys = [replace(each, items=each.index[is_node].tolist()) for each in keys]
    return replace(keyed, values=values, keys=keys)


def _beside(match: Match, kept: Mask, argument: str, scope: Scope) -> Ints | None:
    """Return each row's node, for a pandas column from the table of `terminals` or `roots`.

    Return None to read the index as nodes. That is done wherever it can be meant, with a warning
    if the rows may say otherwise.
    """
    keys, found = match.keys, match.found
    are_nodes = (found[kept] >= 0).all()
    has_effect = scope.nodes is None or np.isin(found[kept], scope.nodes).all()

    def can_be_nodes(listed: NodeList) -> bool:
        return bool(are_nodes and (has_effect or np.isin(listed.nodes, found).all()))

    lists = [each for each in scope.lists if _share_index(each.rows, keys)] or scope.lists
    tables = [(each, rows) for each in lists if (rows := _nodes_by_row(each, keys)) is not None]
    if len(tables) == 1 and not can_be_nodes(tables[0][0]):
        return tables[0][1]
    rivals = [each for each, beside in tables if (beside != found)[kept].any()]
    if not tables and are_nodes and keys.index is not None and not match.by_row:
        # The list may have been filtered, or have lost its index.
        for each in lists:
            is_alike = keys.is_range or (keys.column is not None and len(found) == len(each.nodes))
            if is_alike and len(each.nodes) > 1 and not can_be_nodes(each):
                rivals.append(each)
    if rivals and not any(np.array_equal(found, each.nodes) for each in lists):
        bynode.warn_of_index(argument, keys.column, " or ".join(x.argument for x in rivals))
    return None


def _share_index(rows: Keys | None, keys: Keys) -> bool:
    """Say whether two columns have the very same index, as those of one table do."""
    return rows is not None and keys.index is not None and keys.index.is_(rows.index)


def _nodes_by_row(listed: NodeList, index: Keys) -> Ints | None:
    """Return the listed node for each entry of the index, if both have the same rows."""
    if (rows := listed.rows) is None or rows.heading != index.heading:
        return None
    if _share_index(rows, index) and rows.items == index.items:
        return listed.nodes
    row = dict(zip(rows.items, range(len(rows.items))))
    is_same = len(row) == len(rows.items) == len(index.items) and row.keys() == set(index.items)
    return listed.nodes[[row[key] for key in index.items]] if is_same else None
