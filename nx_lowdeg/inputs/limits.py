"""The arguments that give each node a limit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from copy import copy
from typing import Any

import numpy as np

from ..adapters import as_frame
from ..adapters.frames import Frame
from ..model.edges import Ints
from ..model.labels import shown
from ..model.numbers import as_floats, is_numeric_text
from .files import check_separator, clean_labels, explained, holds_numbers, without_blanks
from .names import find_name, is_limit, is_unnamed, label_rank, listed
from .nodes import Nodes


def read_limits(given: Any, nodes: Nodes, argument: str = "max_degree") -> Ints:
    """Each node's limit, with n for none."""
    n = len(nodes)
    if type(given) is int and given >= 0:
        return np.full(n, min(given, max(n, 2)), np.int32)
    values, uniform = _limit_values(given, nodes, argument)

    def owner(x: int) -> str:
        return argument if uniform else f"The {argument} of node {shown(nodes.labels[x])}"

    limits, _ = as_floats(values, owner)
    if uniform and given is not None and np.isnan(limits[0]):
        raise ValueError(f"{argument} is NaN. Give a whole number, or None for no limit.")
    limits = np.where(np.isnan(limits), np.inf, limits)  # how pandas writes a gap
    for x in np.flatnonzero((limits < 0) | (limits != np.floor(limits)))[:1]:
        raise ValueError(
            f"{owner(x)} is {limits[x]:g}. A limit must be a whole number, not negative or "
            "fractional; None means no limit."
        )
    return np.broadcast_to(np.minimum(limits, max(n, 2)).astype(np.int32), n).copy()


def _limit_values(given: Any, nodes: Nodes, argument: str) -> tuple[Any, bool]:
    """The values in node order, or one for all; and which of the two it is."""
    if isinstance(given, str):
        if (by_attribute := nodes.attribute(given)) is not None:
            return by_attribute, False
        if len(nodes) and not is_numeric_text(given):
            raise ValueError(
                f"{argument}={given!r} is not a number, and no node has an attribute of that name, "
                "nor is it a column of a table of points other than their coordinates. Set the "
                "attribute, or give a number or a dict by node."
            )
        return ([given], True) if len(nodes) else ([], False)
    if isinstance(given, set | frozenset):
        raise TypeError(f"{argument} cannot be a set, which has no order. Give a dict by node.")
    if (frame := as_frame(given)) is not None:
        with explained(frame):
            given = _from_table(frame, nodes, argument)
    given = _unpacked(given, nodes)
    if hasattr(given, "items"):
        return _by_node(given, nodes, argument), False
    if isinstance(given, np.ndarray) and given.ndim == 0:
        return given.reshape(1), True
    if not isinstance(given, list | np.ndarray):
        return [given], True
    if isinstance(given, np.ndarray) and given.shape in ((len(nodes), 1), (1, len(nodes))):
        given = np.asarray(given).ravel() if isinstance(given, np.matrix) else given.ravel()
    if len(given) != len(nodes) or getattr(given, "ndim", 1) != 1:
        raise ValueError(
            f"{argument} must have one limit for each of the {len(nodes):,} nodes, but it has "
            f"{np.size(given):,}. To limit only some nodes, give a dict."
        )
    return given, False


def _by_node(given: Any, nodes: Nodes, argument: str) -> list[Any]:
    # A column may have gaps for rows that are no nodes, such as blank ones.
    items = list((given.dropna() if hasattr(given, "dropna") else given).items())
    values: list[Any] = [np.inf] * len(nodes)
    # A Counter's zeros are no choice of the caller's, as the default of a defaultdict is.
    if hasattr(given, "__missing__") and not isinstance(given, Counter):
        scratch = copy(given)  # which a look-up may add to
        for x, label in enumerate(nodes.labels):
            with suppress(KeyError):
                values[x] = scratch[label]
    for x, (_, limit) in zip(
        _positions(given, [node for node, _ in items], nodes, argument), items
    ):
        values[x] = limit
    return values


def _positions(given: Any, keys: list[Any], nodes: Nodes, argument: str) -> list[Any]:
    """A column of the points' own table is by row number, even if their labels are numbers too."""
    is_column = hasattr(given, "iloc") and given.index.name is None
    if (
        is_column
        and not isinstance(nodes.labels, range)
        and None not in (rows := nodes.by_alias(keys))
    ):
        return rows
    if is_column and keys and _counts_rows(keys) and not any(map(nodes.knows, keys)):
        raise ValueError(
            f"{argument} is a Series whose index is 0, 1, ..., and these are not the graph's "
            "nodes. Make the nodes its index, or pass .to_numpy() if it is in node order."
        )
    return nodes.positions(keys, argument).tolist()


def _from_table(frame: Frame, nodes: Nodes, argument: str) -> Any:
    """One column of limits, by the index or in node order; or that and a column of nodes."""
    check_separator(frame)
    if len(frame.names) > 1:
        frame = without_blanks(frame)
    names = frame.names
    if len(names) == 1:
        return _by_index(frame, 0, nodes)
    named = [j for j, name in enumerate(names) if is_limit(name)]
    limit = find_name(names, argument)
    if limit is None and len(named) == 1:
        limit = named[0]
    others = [j for j, name in enumerate(names) if j != limit]
    others = [j for j in others if not is_unnamed(names[j])] if len(others) > 2 else others
    keys = [j for j in others if label_rank(names[j]) is not None or not holds_numbers(frame, j)]
    keys.sort(key=lambda j: is_unnamed(names[j]))
    if limit is None and len(others) == 2 and keys:
        limit = others[1] if keys[0] == others[0] else others[0]
    if limit is not None and not (keys and frame.numbered):
        return _by_index(frame, limit, nodes)
    if limit is not None:
        candidates = [clean_labels(frame.column(j).tolist()) for j in keys if j != limit]
        labels = next((x for x in candidates if all(map(nodes.knows, x))), candidates[0])
        return dict(zip(labels, frame.column(limit)))
    raise ValueError(
        f"Cannot tell which of the columns {listed(names)} holds {argument}. Give that column, "
        'with the nodes as its index, as in frame.set_index("name")["ports"].'
    )


def _by_index(frame: Frame, j: int, nodes: Nodes) -> Any:
    """In node order if the index only counts the rows, and none of its numbers is a node."""
    index, values = frame.index(), frame.column(j)
    if index is None or (_counts_rows(index) and not any(map(nodes.knows, index))):
        return values
    return dict(zip(index, values))


def _counts_rows(index: Sequence[Any]) -> bool:
    return list(index) == list(range(len(index)))


def _unpacked(given: Any, nodes: Nodes) -> Any:
    """Any container other than a mapping or an array, as a dict by node or a list."""
    if hasattr(given, "items") or isinstance(given, np.ndarray):
        return given
    if hasattr(given, "to_series"):  # an xarray, which may have labels
        is_labelled = getattr(given, "indexes", None) and given.ndim == 1
        if is_labelled and all(map(nodes.knows, (series := given.to_series()).index)):
            return series
        return np.asarray(given)
    if hasattr(given, "to_dict"):  # a sparse vector, which iterates over its indices
        return given.to_dict()
    if not isinstance(given, Iterable):
        return given
    values = list(given)
    if values and all(isinstance(value, tuple | list) for value in values):
        widths = set(map(len, values))
        if widths == {2}:
            return dict(values)  # such as G.nodes(data="ports")
        if widths == {1}:
            return [value for (value,) in values]
    return values
