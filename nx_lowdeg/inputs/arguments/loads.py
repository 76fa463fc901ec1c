"""The arguments `demand`, `capacity` and `root_capacity`."""

from __future__ import annotations

import sys
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...adapters.frames import gaps
from ...model.amounts import SLACK, as_amounts, as_fraction, in_units
from ...model.labels import shown
from ...model.loads import Loads
from ...model.numbers import first_true
from ..containers import Keyed, as_keyed
from ..diagnostics.bynode import warn_of_defaults, warn_of_shared_terminals
from ..nodes import Keys, Nodes
from .numbers import read_numbers
from .placing import NodeList, Scope

FEW_UNITS = 2**30  # A capacity of fewer units is too coarse for demands that were rounded down.


def read_loads(
    given: Any, capacity: Any, root_capacity: Any, nodes: Nodes, roots: NodeList, scope: Scope
) -> Loads:
    """Count the `given` demands and the capacities in whole units, on the nodes of the scope."""
    kept = np.arange(len(nodes)) if scope.nodes is None else scope.nodes
    demand, by_default = _demands(given, nodes, scope.lists, kept[~np.isin(kept, roots.nodes)])
    _check(demand, (demand < 0) | (demand == np.inf), "demand", nodes)
    units, unit, is_exact = in_units(demand)
    loads = Loads(units, units, unit, is_exact, by_default)  # The capacities follow.
    if loads.total * unit > sys.float_info.max:
        raise ValueError(
            "The demands add up to more than 1.8e308, the largest float. Divide the demands and "
            "the capacities by the same large number."
        )
    most = np.full(len(nodes), loads.units_within(capacity), np.int64)
    most[roots.nodes] = loads.total
    if root_capacity is not None:
        supply = _root_capacities(root_capacity, nodes, roots)
        _check(supply, supply.astype(float) < 0, "root_capacity", nodes)
        most[roots.nodes] = [loads.units_within(each) for each in supply[roots.nodes].tolist()]
        if not is_exact and len(small := roots.nodes[most[roots.nodes] < FEW_UNITS]):
            _check_resolution(demand, loads, small[most[small].argmax()], most, nodes)
    return replace(loads, demand=units[kept], capacity=most[kept])


def _demands(given: Any, nodes: Nodes, lists: Any, served: Any) -> tuple[Any, int]:
    """Return each node's demand, with 0 unless it is served; and how many have the default."""
    numbers = read_numbers(given, nodes, "demand", Scope(lists, served), as_amounts)
    demand = np.full(len(nodes), 0.0, numbers.dtype)
    demand[served] = np.broadcast_to(numbers, len(nodes))[served]
    left_out = np.flatnonzero(gaps(demand))
    if numbers.ndim and len(left_out):
        warn_of_defaults(given, nodes.labels, left_out, numbers.astype(float))
    if not numbers.ndim and numbers != 0 and lists:
        warn_of_shared_terminals(nodes.labels, lists[0].nodes[np.isin(lists[0].nodes, served)])
    demand[left_out] = 1.0
    return demand, len(left_out)


def _check(values: NDArray[Any], is_bad: np.ndarray, argument: str, nodes: Nodes) -> None:
    if (x := first_true(is_bad)) is not None:
        raise ValueError(
            f"The {argument} of node {shown(nodes.labels[x])} is {float(values[x]):g}. It must be "
            "a finite number, 0 or more."
        )


def _check_resolution(
    demand: NDArray[Any], loads: Loads, root: int, capacity: NDArray[np.int64], nodes: Nodes
) -> None:
    """Refuse a root so small that the rounding of the demands could overload it unnoticed."""
    could_fit = np.flatnonzero((loads.demand <= capacity[root]) & (demand > 0))
    for x in could_fit[np.unique(demand[could_fit], return_index=True)[1]].tolist():
        counted = int(loads.demand[x]) * loads.unit
        if as_fraction(demand[x]) > counted * (1 + SLACK):
            raise ValueError(
                f"The demand of node {shown(nodes.labels[x])}, {float(demand[x]):g}, is too small "
                "beside the total demand to be compared with the root_capacity of "
                f"{shown(nodes.labels[root])}. Round the demands to fewer decimals."
            )


def _root_capacities(given: Any, nodes: Nodes, listed: NodeList) -> NDArray[Any]:
    """Return root capacities by node, with NaN for none. A plain list follows the roots."""
    roots, keyed = np.unique(listed.nodes), as_keyed(given, "root_capacity")
    given = keyed or given
    if keyed is not None and not keyed.keys and keyed.values.size != len(nodes):
        values = np.ravel(keyed.values)
        if keyed.kind != "set" and not any(isinstance(x, tuple | list) for x in values):
            if not listed.is_ordered or not len(values) == len(listed.nodes) == len(roots):
                raise ValueError(
                    f"root_capacity lists {len(values):,} values, which needs a list of as many "
                    "different roots, in the same order. Or give a dict by root."
                )
            given = Keyed(values, [Keys(listed.nodes, are="positions")], kind="mapping")
    found = read_numbers(given, nodes, "root_capacity", Scope([listed], roots), as_amounts)
    found = np.broadcast_to(found, len(nodes))
    by_node = np.full(len(nodes), np.nan, found.dtype)
    by_node[roots] = found[roots]
    if gaps(by_node).all() and not gaps(found).all():
        name = shown(nodes.labels[int(gaps(found).argmin())])
        raise ValueError(
            f"root_capacity has a value for {name}, which is not a root, and none for any root. "
            "Give a number, or a dict by root."
        )
    return by_node
