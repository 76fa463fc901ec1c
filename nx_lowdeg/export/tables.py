"""A row for each link, with or without its line."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ..adapters.attributes import Columns
from ..errors import import_extra
from ..model.arithmetic import EXACT_INTEGERS
from ..model.layout import Solved
from ..model.numbers import is_missing
from .lines import shapes_of
from .links import Links, free_name
from .places import find_places
from .trenches import Trenches
from .values import portable

_FILE_TYPES = {
    "bool", "boolean", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "float32",
    "float64",
}  # fmt: skip


def to_pandas(result: Solved, by: str) -> Any:
    pandas, links = import_extra("pandas", "tables"), _rows(result, by)
    return pandas.DataFrame(_columns(pandas, links, links.columns, set()))


def to_geopandas(result: Solved, pos: Any, crs: Any, by: str) -> Any:
    geopandas, links = import_extra("geopandas", "geo"), _rows(result, by)
    import pandas

    places = find_places(links, pos, crs)
    shapes = shapes_of(links, places)
    if not shapes.astype(bool).all():
        raise ValueError(
            "There are no coordinates to draw the links between. Pass them here, as in "
            'to_geopandas(pos={node: (longitude, latitude)}, crs=4326) or pos=("x", "y"); or '
            'give the nodes a "pos" attribute, or solve Points or a GeoDataFrame.'
        )
    columns, name = dict(links.columns), links.attributes.geometry
    if links.geometry_name is not None or all(map(is_missing, columns.get(name, ()))):
        columns.pop(name, None)
    table = pandas.DataFrame(_columns(pandas, links, columns, {"geometry", "fid", "geom"}))
    table.columns = table.columns.map(str)
    for name in table.columns:
        if not _fits_a_file(pandas, table[name]):
            table[name] = _as_column(pandas, portable(table[name]))
    crs = places.crs if places is not None else links.attributes.crs if crs is None else crs
    return geopandas.GeoDataFrame(table, geometry=geopandas.array.GeometryArray(shapes, crs))


def _rows(result: Solved, by: str) -> Links:
    if by not in ("link", "edge"):
        raise ValueError(
            f'by is {by!r:.40}. Pass "link" for a row for each link of the tree, or "edge" for a '
            "row for each edge of the input that the links run along."
        )
    return Links(result) if by == "link" else Trenches(result)


def _fits_a_file(pandas: Any, column: Any) -> bool:
    """Whether GeoPackage and GeoJSON have a type for it."""
    dtype = column.dtype
    if isinstance(dtype, pandas.CategoricalDtype):
        column = column.cat.categories
    with suppress(NotImplementedError):  # pandas cannot tell for some of Arrow's types.
        if pandas.api.types.infer_dtype(column) == "string":
            return True
    name = dtype.name.lower()
    return name in _FILE_TYPES or name.startswith("datetime64")


def _as_column(pandas: Any, cells: Any) -> Any:
    """Integers with gaps stay integers."""
    if np.ma.isMaskedArray(cells):
        cells = cells.tolist()
    if isinstance(cells, list) and set(map(type, cells)) == {int, type(None)}:
        is_large = any(abs(cell) >= EXACT_INTEGERS for cell in cells if cell is not None)
        return pandas.array(cells) if is_large else cells
    return cells


def _columns(pandas: Any, links: Links, own: Columns, reserved: set[str]) -> Columns:
    labels = _labels(pandas, links.layout.nodes)
    columns: Columns = {
        "source": labels.take(links.source),
        "target": labels.take(links.target),
        **links.figures,
    }
    taken = reserved | set(map(str, columns))
    return columns | {
        free_name(name, taken): _as_column(pandas, values) for name, values in own.items()
    }


def _labels(pandas: Any, nodes: Sequence[Hashable]) -> Any:
    if isinstance(nodes, range):
        return np.arange(len(nodes))
    labels = pandas.Series(np.fromiter(nodes, object, len(nodes)))
    return (labels.infer_objects() if len(set(map(type, nodes))) == 1 else labels).array
