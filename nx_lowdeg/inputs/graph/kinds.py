"""Tell what a table or a list holds, and so which adapter reads it."""

from __future__ import annotations

from ...adapters.builtins import Rows
from ...adapters.points import PointsAdapter
from ...adapters.rows import EdgeTable
from ...adapters.shapes import holds_lines, holds_points
from ...model.labels import find_name
from ...model.options import Options
from ...model.points import is_point_metric
from ...model.protocols import Adapter
from ...model.sizes import check_size
from ..diagnostics.files import explained, warn_if_shifted
from ..diagnostics.layouts import missing_ends, unclear_table
from ..geo.lines import read_layer
from ..geo.points import table_points
from ..streets.columns import warn_of_node_columns
from ..streets.gaps import warn_of_layer
from ..tables.table import Table
from .distancetable import read_distance_table
from .edgetable import find_ends, read_edge_table
from .lists import read_list


def read_graph(opened: Adapter | Rows | Table, options: Options) -> Adapter:
    """Return the adapter for what `Door.open_graph` gave."""
    if isinstance(opened, Rows):
        opened = read_list(opened, options)
    elif isinstance(opened, Table):
        with explained(opened):
            opened = _read_table(opened, options)
    if options.ends is not None and not isinstance(opened, EdgeTable) and not _has_pairs(options):
        raise ValueError(
            "ends names the columns of an edge table, and there is none. Leave it out."
        )
    check_size(len(opened.nodes), "nodes")
    return opened


def _has_pairs(options: Options) -> bool:
    """Say whether another argument may be the table that `ends` is for."""
    return any(x is not None for x in (options.required, options.forbidden, options.initial_tree))


def _read_table(table: Table, options: Options) -> Adapter:
    ends, geometry, is_guessed = options.ends, table.geometry, False
    found = None if ends is None else find_ends(table, ends)
    if ends is not None and found is None and not _has_pairs(options):
        raise missing_ends(table, ends)
    if found is None and geometry is None and (distances := read_distance_table(table)):
        return distances
    if found is None and (geometry is None or not holds_points(geometry[0])):
        found, is_guessed = find_ends(table, None), True
    if found is not None:
        flat, *columns = found
        weight = options.weight
        weighs_last = isinstance(weight, str) and find_name(table.names[-1:], weight) == 0
        warn_if_shifted(flat, weighs_last or len(flat.names) - 1 in columns)
        edges = read_edge_table(*found)
        if is_guessed and geometry is not None:
            warn_of_node_columns(table, edges)
        return edges
    if geometry is None:
        raise unclear_table(table)
    if holds_lines(geometry[0]):
        layer = read_layer(table, *geometry)
        warn_of_layer(layer, options.metric is None or options.on_roads)
        return layer
    metric = options.metric if is_point_metric(options.metric) else None
    return PointsAdapter(table_points(table, metric))
