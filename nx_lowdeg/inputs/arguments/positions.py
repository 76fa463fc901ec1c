"""Build the index of nodes from the graph and `pos`, and read the nodes' points."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ...adapters.frames import Columns, RowNames
from ...adapters.layers import LineLayer
from ...errors import quietly
from ...model.edges import Index
from ...model.labels import shown
from ...model.numbers import first_true
from ...model.options import is_default_pos
from ...model.points import FOR_A_MAP, PointSet, is_point_metric
from ...model.protocols import Adapter
from ..containers import as_keyed, key_choices
from ..diagnostics.coordinates import missing_attribute, warn_if_flat
from ..diagnostics.files import explained
from ..diagnostics.keys import suggestion
from ..geo.places import Places
from ..geo.points import check_metric, coordinate_table, placed_points, plain_points, table_points
from ..geo.sites import naming_columns
from ..nodes import UNKNOWN, Keys, Match, Nodes
from ..tables.names import globe_columns
from ..tables.table import Table


def read_nodes(adapter: Adapter, own: Any, pos: Any, metric: Any) -> tuple[Nodes, PointSet | None]:
    """Return the index of nodes, and their points if they have any. The graph may `own` points.

    Points that the metric does not measure only serve for drawing, so they raise no error.
    """
    nodes, points, rows = Nodes.of(adapter), None, None
    if isinstance(own, PointSet):
        return nodes, own
    if is_point_metric(metric):
        check_metric(metric, None)
        points, rows = read_positions(pos, nodes, metric)
        if metric != "haversine" and points.crs is None and not isinstance(pos, np.ndarray):
            crs = None if nodes.native is None else nodes.native.declared_crs()
            warn_if_flat(Places(points.coordinates, crs), metric)
    elif not is_default_pos(pos) or _may_have_positions(nodes):
        with suppress(ValueError, TypeError), quietly():
            points, rows = read_positions(pos, nodes, FOR_A_MAP)
    return nodes if rows is None else replace(nodes, pos_table=rows), points


def read_positions(pos: Any, nodes: Nodes, metric: str) -> tuple[PointSet, RowNames | None]:
    """Return the points in node order and, if `pos` is a table with keys, each node's row in it."""
    if is_default_pos(pos) and type(nodes.native) is LineLayer:
        return placed_points(nodes.labels, nodes.native.places, metric), None
    if is_default_pos(pos) and len(nodes) and nodes.attribute(pos) is None:
        pos = _usual_attributes(nodes, metric) or pos
    if isinstance(pos, str):
        return _from_values(_attribute(pos, nodes), nodes, metric), None
    if isinstance(pos, tuple | list) and pos and all(isinstance(name, str) for name in pos):
        axes = Columns({name: _attribute(name, nodes) for name in pos}, nodes.labels, False)
        return table_points(Table(axes), metric, chosen=True), None
    is_keyed = hasattr(pos, "get") and not hasattr(pos, "data_vars")  # no xarray Dataset
    keyed = as_keyed(pos, "pos") if is_keyed else None
    match = nodes.match(*keyed.keys, covering=True) if keyed is not None and keyed.keys else None
    is_by_node = match is not None and (not len(nodes) or (match.found != UNKNOWN).any())
    if not is_by_node and (table := coordinate_table(pos, metric)) is not None:
        with explained(table):
            return _from_table(table, nodes, metric)
    if keyed is None or match is None:
        return _in_node_order(plain_points(pos, metric), nodes), None
    return _from_values(keyed.values[_rows(match)].tolist(), nodes, metric), None


def _from_values(points: Sequence[Any], nodes: Nodes, metric: str) -> PointSet:
    first = next(iter(points), None)
    is_named = isinstance(first, dict) or hasattr(first, "_asdict")
    if is_named and (table := coordinate_table(list(points), metric)) is not None:
        return _in_node_order(table_points(table, metric), nodes)
    return plain_points(points, metric, nodes.labels)


def _from_table(given: Table, nodes: Nodes, metric: str) -> tuple[PointSet, RowNames | None]:
    """Read the rows by the first of the index, names and ids that has each node once."""
    table = given if given.geometry is not None else given.tidy
    choices = key_choices(table)
    match = nodes.match(*choices, covering=True) if choices else None
    if match is None or not match.fits:
        if (keys := _intended_keys(table, choices, nodes)) is None:
            return _in_node_order(table_points(table, metric), nodes), None
        match = nodes.match(keys, covering=True)
    skipped = [j for j, name in enumerate(table.names) if name == match.keys.heading]
    points = table_points(table, metric, skipped=skipped, labels=match.keys.items)
    rows, index, row_names = _rows(match), table.frame.index(), None
    if table.frame.numbered:
        by_node = rows.tolist() if index is None else [index[row] for row in rows.tolist()]
        row_names = RowNames(nodes.labels, by_node, {}, table.names, given.frame.native_index())
    return _in_node_order(points, nodes, rows), row_names


def _intended_keys(table: Table, choices: list[Keys], nodes: Nodes) -> Keys | None:
    """Pick the keys that were meant although none fit, or None if the rows are in node order."""
    has_index = table.frame.index() is not None and table.frame.labels_points
    if not has_index and isinstance(nodes.labels, range):
        return None
    headings = [table.names[j] for j in naming_columns(table, ())]
    for keys in choices:
        if keys.heading in headings and len(set(keys.items)) == len(keys.items):
            return keys
    if not has_index:
        return None
    return choices[-1] if table.frame.numbered else choices[0]


def _rows(match: Match) -> Index:
    """Return each node's place among the keys, which may mention other nodes too."""
    nodes, items, known = match.nodes, match.keys.items, np.flatnonzero(match.found >= 0)
    found, rows = match.checked("pos", match.found >= 0), np.full(len(nodes), -1)
    rows[found] = known
    if (x := first_true(rows < 0)) is not None:
        stranger = first_true(match.found == UNKNOWN)
        advice = None if stranger is None else suggestion(items[stranger], nodes)
        raise ValueError(
            f"Node {shown(nodes.labels[x])} has no entry in pos. "
            + (advice or "Give it one, under its label; or give an array in node order.")
        )
    if (k := first_true(rows[found] != known)) is not None:
        raise ValueError(f"Node {shown(items[known[k]])} has two entries in pos. Drop one.")
    return rows


def _in_node_order(points: PointSet, nodes: Nodes, rows: Index | None = None) -> PointSet:
    if rows is None and len(points) != len(nodes):
        raise ValueError(f"pos has {len(points):,} points for {len(nodes):,} nodes.")
    return points.part(slice(None) if rows is None else rows, nodes.labels)


def _usual_attributes(nodes: Nodes, metric: str) -> Any:
    names = nodes.attributes
    if len(globe := globe_columns(names)) == 1 and metric in ("haversine", FOR_A_MAP):
        return [names[j] for j in globe[0]]
    return "geometry" if "geometry" in names else None


def _attribute(name: str, nodes: Nodes) -> Any:
    values = nodes.attribute(name) if len(nodes) else []
    if values is None:
        raise missing_attribute(name, nodes.attributes)
    return values


def _may_have_positions(nodes: Nodes) -> bool:
    """Return False where it is quick to see that the graph holds no coordinates."""
    if nodes.native is None or type(nodes.native) is LineLayer or "pos" in nodes.attributes:
        return True
    return bool(nodes.attributes and _usual_attributes(nodes, FOR_A_MAP))
