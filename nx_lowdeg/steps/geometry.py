"""Give the tree's new edges lines, if the input's own edges have them."""

from __future__ import annotations

import sys
from contextlib import suppress
from dataclasses import replace
from importlib.util import find_spec
from typing import Any

import numpy as np

from ..adapters.native import Native
from ..adapters.networkx import NetworkxAdapter
from ..adapters.shapes import LINES, is_shape
from ..export.lines import shapes_of
from ..export.links import Links
from ..export.places import find_places
from ..inputs.graph.source import Source
from ..model.layout import Solved
from ..model.numbers import is_missing
from .tree import Draft


def with_lines(draft: Draft, source: Source, solved: Solved) -> Draft | None:
    """Add the lines that an export of `solved` would draw. Return None if there are none to add."""
    native, rows = source.nodes.native, draft.rows
    if native is None or source.own is None or rows is None:
        return None
    is_new = rows < 0
    if not is_new.any() or not _is_on_a_map(native, source.own.rows, bool(solved._layout.routes)):
        return None
    links, places = Links(solved), None
    # A CRS that pyproj cannot read is no reason to refuse a tree. The exports report it.
    with suppress(ValueError, RuntimeError, ImportError):
        places = find_places(links, None, native.declared_crs())
    if places is None:
        return None
    if places.degrees == 1 and not places.has_date_line:
        # Draw as on a plane, so that longitudes from 0 to 360 are not wrapped at 180.
        places = replace(places, crs=None, on_globe=False)
    lines = [line if new else None for line, new in zip(shapes_of(links, places), is_new)]
    return draft._replace(values={**draft.values, native.geometry_name: lines})


def _is_on_a_map(native: Native, rows: Any, is_routed: bool) -> bool:
    """Say whether the edges' geometry attribute holds lines, and only lines.

    osmnx gives a straight edge no line, so for a route it is enough that the graph is like
    those of osmnx: a networkx multigraph with a CRS.
    """
    is_multigraph = isinstance(native, NetworkxAdapter) and native.graph.is_multigraph()
    may_lack_lines = is_routed and is_multigraph and native.declared_crs() is not None
    if "shapely" not in sys.modules and not (may_lack_lines and find_spec("shapely")):
        return False
    import shapely

    cells = native.edge_values(native.geometry_name, rows)
    filled = [] if cells is None else [cell for cell in cells if not is_missing(cell)]
    if not filled:
        return may_lack_lines
    return all(map(is_shape, filled)) and bool(np.isin(shapely.get_type_id(filled), LINES).all())
