"""Give each value of a container to its node: by key, or else in node order."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...adapters.frames import gaps
from ...model.edges import Ints
from ..containers import Keyed
from ..diagnostics.keys import check_node_order, warn_of_partitions, wrong_count
from ..nodes import Nodes


def place(keyed: Keyed, nodes: Nodes, argument: str) -> tuple[Ints, Any]:
    """Return the nodes that have a value, and those values."""
    if keyed.keys and keyed.kind != "table":
        table = nodes.table or nodes.pos_table
        warn_of_partitions(argument, keyed.keys[0].index, table and table.native, len(nodes))
    keyed, n = _on_filled_rows(keyed, nodes), len(nodes)
    values, is_mask = keyed.values, keyed.values.dtype == bool
    if keyed.keys:
        is_series = keyed.kind == "series" and not is_mask
        match = nodes.match(*keyed.keys, prefers_rows=is_series)
        may_be_ordered = is_mask or keyed.kind == "labelled array" or match.keys.count_rows
        if (match.found >= 0).all() or len(values) != n or not may_be_ordered:
            kept = slice(None) if keyed.kind == "mapping" else ~gaps(values)
            return match.checked(argument, kept), values[kept]
        check_node_order(argument, match.keys, match.found, is_series)
    if values.shape != (n,):
        raise wrong_count(argument, values, n)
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
