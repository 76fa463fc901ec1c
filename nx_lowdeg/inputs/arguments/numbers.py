"""The arguments that give a number for each node, such as `max_degree`."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from ...adapters.frames import as_column
from ...model.edges import Floats, Ints
from ...model.labels import shown
from ...model.numbers import as_floats, first_true, is_missing, is_numeric_text
from ..containers import Keyed, as_keyed
from ..diagnostics.bynode import warn_of_repeats
from ..nodes import Keys, Nodes
from .placing import Scope, place

Convert = Callable[[Any, Callable[[int], str]], Any]


def read_limits(given: Any, nodes: Nodes, argument: str, scope: Scope) -> Ints:
    """Return each node's limit, with n for none."""
    most = max(len(nodes), 2)
    if type(given) is int and given >= 0:
        return np.full(len(nodes), min(given, most), np.int32)
    limits = read_numbers(given, nodes, argument, scope, _as_floats)
    if (x := first_true((limits < 0) | (limits > np.floor(limits)))) is not None:
        owner = f"The {argument} of node {shown(nodes.labels[x])}" if limits.ndim else argument
        raise ValueError(
            f"{owner} is {limits.flat[x]:g}. A limit must be a whole number, not negative or "
            "fractional; None means no limit."
        )
    return np.broadcast_to(np.fmin(limits, most).astype(np.int32), len(nodes)).copy()


def _as_floats(values: Any, describe: Callable[[int], str]) -> Floats:
    return as_floats(values, describe)[0]


def read_numbers(given: Any, nodes: Nodes, argument: str, scope: Scope, convert: Convert) -> Any:
    """Return numbers in node order, with NaN for a node that is left out; or one number for all.

    `convert` turns a column into numbers, and takes a function that names each cell's owner.
    """
    if isinstance(given, str) and (by_attribute := nodes.attribute(given)) is not None:
        given, scope = by_attribute, Scope((), scope.nodes)
    elif isinstance(given, str) and not is_numeric_text(given):
        if not len(nodes):
            return np.empty(0)
        raise ValueError(
            f"{argument}={given!r} is not a number, and no node has an attribute of that name, "
            "nor is it a column of a table of points other than their coordinates. Set the "
            "attribute, or give a number or a dict by node."
        )
    keyed = given if isinstance(given, Keyed) else as_keyed(given, argument)
    if keyed is None:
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
    places, values = place(keyed, nodes, argument, scope)

    def converted(column: Any, owners: Any) -> Any:
        return convert(column, lambda k: f"The {argument} of node {shown(nodes.labels[owners[k]])}")

    by_default = converted(as_column(list(defaults.values())), list(defaults))
    stated = converted(values, places)
    numbers = np.full(len(nodes), np.nan, np.result_type(by_default, stated))
    numbers[list(defaults)] = by_default
    numbers[places] = stated
    if keyed.keys:
        warn_of_repeats(argument, nodes.labels, places, stated, numbers[places], scope.nodes)
    return numbers


def _unzipped(keyed: Keyed) -> Keyed:
    """Split pairs of a node and its value, as in `G.nodes(data="ports")`, or rows of one value."""
    values = keyed.values
    if not keyed.keys and values.dtype == object and values.ndim == 1:
        widths = {len(item) if isinstance(item, tuple | list) else 0 for item in values}
        if widths in ({1}, {2}):
            keys = [Keys([item[0] for item in values])] if widths == {2} else []
            return Keyed(as_column([item[-1] for item in values]), keys, kind="mapping")
    return keyed
