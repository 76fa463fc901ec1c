"""Values that may go to other nodes than were meant, and demands that may be miscounted."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from ...adapters.frames import gaps
from ...errors import warn_of_doubt
from ...model.edges import Index, Ints
from ...model.labels import shown
from ...model.numbers import first_true

# A dict of this many demands at most, all in this range, is taken for exceptions to the default of
# 1. Wider limits would warn less of such dicts, and hide more tables that lack their junctions.
_FEW, _NEAR_ONE = 10, (0.1, 10)


def warn_of_row_order(argument: str, keyed: Any, nodes: Any, lists: Sequence[Any]) -> None:
    """Warn if a column's values may be out of step with the rows of its table."""
    table, n = nodes.table or nodes.pos_table, len(nodes)
    if keyed.keys and keyed.kind != "table":
        others = [each.rows.index for each in lists if each.rows] + [table and table.native]
        warn_of_partitions(argument, keyed.keys[0].index, others, n)
    if keyed.keys or len(keyed.values) != n:
        return
    orders = {each.argument: each.nodes.tolist() for each in lists if each.is_ordered}
    orders.pop("roots", None)  # Where every node is a root, no value has any effect.
    if (pos := nodes.pos_table) is not None and keyed.heading in pos.headings:
        orders["pos"] = pos.index
    for other, order in orders.items():
        if len(order) == n and order != sorted(order):
            warn_of_doubt(
                f"{argument} has no keys, so it is read in node order, but {other} has the nodes "
                f"in another order. To go by {other}, pass a table of the values and a column "
                '"node". To go by node order, pass dict(zip(nodes, values)).'
            )


def warn_of_partitions(argument: str, index: Any, others: Sequence[Any], count: int) -> None:
    """Warn if a Dask column differs in rows from the `others`, or else in length from `count`."""
    if (own := getattr(index, "by_partition", None)) is None:
        return
    theirs = [each.by_partition for each in others if hasattr(each, "by_partition")]
    if not (any(x.is_unique or own.equals(x) for x in theirs) if theirs else len(own) == count):
        warn_of_doubt(
            f"{argument} is a Dask column that has been filtered or sorted. Each partition counts "
            "its rows from 0, so the values may go to the wrong rows. Take the column from "
            "frame.compute().reset_index(drop=True); or if its index holds nodes, call .compute()."
        )


def warn_of_index(argument: str, column: Hashable, other: str) -> None:
    warn_of_doubt(
        f"The index of {argument} is read as nodes, but it may only number the rows of the table "
        f"that {other} come from. If so, index it by its column of nodes, as in "
        f'frame.set_index("node")[{shown(column or argument)}]; if not, pass .to_dict().'
    )


def warn_of_repeats(
    argument: str, labels: Any, places: Ints, stated: Any, kept: Any, used: Any
) -> None:
    """Warn of a node that is given two values. Two equal demands may be two customers."""
    is_lost = kept != stated
    advice = "Drop the one that is not meant."
    if argument == "demand":
        is_repeated = np.bincount(places, minlength=len(labels))[places] > 1
        is_lost = (is_lost | (is_repeated & (stated != 0))) & np.isin(places, used)
        advice = (
            "If they are several customers, pass their sum, as in pandas with "
            'frame.groupby("node")["demand"].sum(); if not, list each node once.'
        )
    if (k := first_true(is_lost & ~gaps(stated))) is not None:
        node = shown(labels[places[k]])
        warn_of_doubt(
            f"{argument} gives node {node} two values, and only the last counts. {advice}"
        )


def warn_of_shared_terminals(labels: Any, terminals: Ints) -> None:
    """Warn of a terminal that is listed several times, in a call where all need the same."""
    if (count := np.bincount(terminals, minlength=1)).max() > 1:
        warn_of_doubt(
            f"terminals has {len(terminals):,} entries for {np.count_nonzero(count):,} nodes, and "
            f"a repeated node such as {shown(labels[count.argmax()])} counts only once. If each "
            "entry is a customer, pass the sums by node, as demand=collections.Counter(nodes) does "
            "for 1 each; if not, list each node once."
        )


def warn_of_defaults(given: Any, labels: Any, left_out: Index, stated: Any) -> None:
    """Warn of nodes that need 1 only because the demands `stated` for the others leave them out."""
    loads = stated[stated > 0]
    is_few = len(loads) <= min(_FEW, len(left_out)) and isinstance(given, Mapping)
    are_exceptions = is_few and (loads == loads.clip(*_NEAR_ONE)).all()
    are_zeros = not len(loads) and 0 in stated
    if not (are_exceptions or are_zeros):
        warn_of_doubt(
            f"demand has no value for {len(left_out):,} of the nodes, such as "
            f"{shown(labels[left_out[0]])}, so each of those needs the default of 1. Give them 0 "
            "if they need nothing, and 1 if that is meant: fill in any blank cells, and for the "
            "rest pass collections.defaultdict(lambda: 0, demand_by_node)."
        )


def check_node_order(argument: str, keys: Any, found: Any, is_series: bool) -> None:
    """Refuse or warn before values are read in node order because their keys are not nodes."""
    if is_series:
        raise ValueError(
            f"{argument} is a Series whose index is 0, 1, ..., and these are not the graph's "
            "nodes. Make the nodes its index, or pass .to_numpy() if it is in node order."
        )
    if keys.index is None and (found >= 0).any():
        warn_of_doubt(
            f"{argument} mentions {shown(keys.items[found.argmin()])}, which is not a node, so its "
            "values are read in node order. Mend its keys, or give the values as a list."
        )


def wrong_count(argument: str, values: Any, n: int) -> ValueError:
    what, advice = "has", 'For some of them, give a dict by node, or a table with a column "node".'
    if values.dtype == bool:
        what, advice = "is a mask of", "Or list the nodes themselves."
    return ValueError(
        f"{argument} {what} {values.size:,} values, but it must have one for each of the {n:,} "
        f"nodes. {advice}"
    )
