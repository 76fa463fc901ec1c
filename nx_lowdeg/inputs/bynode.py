"""The two kinds of argument that speak of nodes: a number for each, and a set of them."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ..adapters.frames import as_column, gaps
from ..errors import AmbiguousInputWarning, warn
from ..model.edges import Floats, Ints
from ..model.labels import shown
from ..model.numbers import as_floats, is_missing, is_numeric_text
from .keyed import Keyed, Keys, read_keyed
from .nodes import Nodes


def read_limits(given: Any, nodes: Nodes, argument: str = "max_degree") -> Ints:
    """Each node's limit, with n for none."""
    most = max(len(nodes), 2)
    if type(given) is int and given >= 0:
        return np.full(len(nodes), min(given, most), np.int32)
    limits = read_numbers(given, nodes, argument)
    for x in np.flatnonzero((limits < 0) | (limits > np.floor(limits)))[:1]:
        owner = f"The {argument} of node {shown(nodes.labels[x])}" if limits.ndim else argument
        raise ValueError(
            f"{owner} is {limits.flat[x]:g}. A limit must be a whole number, not negative or "
            "fractional; None means no limit."
        )
    return np.broadcast_to(np.fmin(limits, most).astype(np.int32), len(nodes)).copy()


def _as_floats(values: Any, describe: Callable[[int], str]) -> Floats:
    return as_floats(values, describe)[0]


def read_numbers(
    given: Any,
    nodes: Nodes,
    argument: str,
    convert: Callable[[Any, Callable[[int], str]], Any] = _as_floats,
) -> Any:
    """In node order, with NaN for a node that is left out; or one for all, without dimensions.

    `convert` turns a column into numbers, and takes a function that names each cell's owner.
    """
    if isinstance(given, str) and (by_attribute := nodes.attribute(given)) is not None:
        given = by_attribute
    elif isinstance(given, str) and not is_numeric_text(given):
        if not len(nodes):
            return np.empty(0)
        raise ValueError(
            f"{argument}={given!r} is not a number, and no node has an attribute of that name, "
            "nor is it a column of a table of points other than their coordinates. Set the "
            "attribute, or give a number or a dict by node."
        )
    if (keyed := read_keyed(given, argument, nodes.fits)) is None:
        number = convert(np.fromiter([given], object, 1), lambda _: argument).reshape(())
        if given is not None and is_missing(number.item()):
            raise ValueError(f"{argument} is NaN. Give a number, or leave it out.")
        return number
    if keyed.kind == "set":
        raise TypeError(f"{argument} cannot be a set, which has no order. Give a dict by node.")
    keyed, defaults = _unzipped(keyed), {}
    if keyed.default is not None:
        for x, label in enumerate(nodes.labels):
            with suppress(KeyError):
                defaults[x] = keyed.default(label)
    places, values = _placed(keyed, nodes, argument)

    def converted(column: Any, owners: Any) -> Any:
        return convert(column, lambda k: f"The {argument} of node {shown(nodes.labels[owners[k]])}")

    by_default = converted(as_column(list(defaults.values())), list(defaults))
    stated = converted(values, places)
    numbers = np.full(len(nodes), np.nan, np.result_type(by_default, stated))
    numbers[list(defaults)] = by_default
    numbers[places] = stated
    kept = numbers[places]
    is_overwritten = (kept != stated) & ~gaps(kept) & ~gaps(stated)
    if is_overwritten.any():
        k = is_overwritten.argmax()
        warn(
            f"{argument} gives node {shown(nodes.labels[places[k]])} two values, and the last is "
            "taken. Drop the one that is not meant.",
            AmbiguousInputWarning,
        )
    return numbers


def _unzipped(keyed: Keyed) -> Keyed:
    """Pairs of a node and its value, such as `G.nodes(data="ports")`, or rows of one value."""
    values = keyed.values
    if keyed.keys is None and values.dtype == object and values.ndim == 1:
        widths = {len(item) if isinstance(item, tuple | list) else 0 for item in values}
        if widths in ({1}, {2}):
            keys = Keys([item[0] for item in values]) if widths == {2} else None
            return Keyed(as_column([item[-1] for item in values]), keys, kind="mapping")
    return keyed


def read_node_set(given: Any, nodes: Nodes, argument: str) -> Ints:
    """Positions in rising order, from nodes or a mask. A value that is itself a node is one."""
    return np.unique(read_node_list(given, nodes, argument)).astype(np.int32)


def read_node_list(given: Any, nodes: Nodes, argument: str) -> Ints:
    """The same in the order that they were given."""
    if isinstance(given, np.ndarray) and not given.ndim:
        given = given.item()
    keyed = None if nodes.knows(given) else read_keyed(given, argument, nodes.fits)
    if keyed is None:
        return nodes.positions(Keys([given]), argument)
    mask, listed = keyed.mask, _listed(given, keyed, nodes)
    if mask is None and _may_be_mask(keyed, nodes):
        if not nodes.fits(listed):
            mask = keyed.values == 1
        else:
            warn(
                f"{argument} has a 0 or a 1 for each node, but is read as a list of nodes. For a "
                "mask, make the values True and False; for nodes, list each once.",
                AmbiguousInputWarning,
            )
    if mask is None and keyed.kind == "table":
        raise TypeError(
            f"{argument} must be a node or a collection of nodes, not a table of them. Give its "
            "column of names, or a mask of the rows."
        )
    if mask is None:
        found = nodes.positions(listed, argument)
    else:
        places, flags = _placed(replace(keyed, values=mask), nodes, argument)
        found = places[flags]
    if not len(found):
        raise ValueError(f"{argument} holds no node. Give at least one, or leave {argument} out.")
    return found


def _listed(given: Any, keyed: Keyed, nodes: Nodes) -> Keys:
    """What iterating over the container gives."""
    values = keyed.values
    if keyed.kind == "mapping" and keyed.keys is not None:
        return keyed.keys
    if values.ndim > 1:  # nodes that are tuples, or a single row or column
        rows = Keys(list(map(tuple, values.tolist())))
        return Keys(values.ravel()) if 1 in values.shape and not nodes.fits(rows) else rows
    if len(values) == 1 and isinstance(values[0], np.ndarray):  # as `numpy.nonzero` gives it
        return Keys(values[0])
    may_be_rows = hasattr(given, "is_") and given.name is None and values.dtype.kind in "iu"
    return (
        Keys(values.tolist(), keyed.heading, given) if may_be_rows else Keys(values, keyed.heading)
    )


def _may_be_mask(keyed: Keyed, nodes: Nodes) -> bool:
    values = keyed.values
    if values.dtype.kind not in "iuf" or values.size != len(nodes) or len(nodes) < 3:
        return False
    return set(np.unique(values).tolist()) == {0, 1}


def _placed(keyed: Keyed, nodes: Nodes, argument: str) -> tuple[Ints, Any]:
    """The nodes that have a value, and those values."""
    values, keys, n = keyed.values, keyed.keys, len(nodes)
    is_mask = values.dtype == bool
    values = values.ravel() if values.shape in ((n, 1), (1, n)) else values
    is_node = None if nodes.table is None else nodes.table.is_node
    if is_node is not None and len(values) == len(is_node):  # a column with the blank rows
        if keys is None:
            values = values[is_node]
        elif keys.index is not None:
            values, keys = values[is_node], replace(keys, items=keys.index[is_node].tolist())
    if keys is not None:
        found = nodes.locate(keys, argument, prefers_rows=keyed.kind == "series" and not is_mask)
        may_be_ordered = is_mask or keyed.kind == "labelled array" or keys.count_rows
        if (found >= 0).all() or len(values) != n or not may_be_ordered:
            kept = (
                np.arange(len(values)) if keyed.kind == "mapping" else np.flatnonzero(~gaps(values))
            )
            return nodes.checked(as_column(keys.items)[kept], found[kept], argument), values[kept]
        _check_order(keyed, keys, found, argument)
    if values.shape != (n,):
        what, advice = "has", "To leave some out, give a dict by node."
        if is_mask:
            what, advice = "is a mask of", "Or list the nodes themselves."
        raise ValueError(
            f"{argument} {what} {values.size:,} values, but it must have one for each of the "
            f"{n:,} nodes. {advice}"
        )
    return np.arange(n, dtype=np.int32), values


def _check_order(keyed: Keyed, keys: Keys, found: Ints, argument: str) -> None:
    """There is a value for each node, but the keys are not the nodes. So it is read in order."""
    if keyed.kind == "series" and keyed.values.dtype != bool:
        raise ValueError(
            f"{argument} is a Series whose index is 0, 1, ..., and these are not the graph's "
            "nodes. Make the nodes its index, or pass .to_numpy() if it is in node order."
        )
    if keys.index is None and (found >= 0).any():
        warn(
            f"{argument} mentions {shown(keys.items[found.argmin()])}, which is not a node, so its "
            "values are read in node order. Mend its keys, or give the values as a list.",
            AmbiguousInputWarning,
        )
