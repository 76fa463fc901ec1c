"""A row for each link, with or without its line."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ..errors import import_extra
from ..inputs.shapes import is_shape
from ..model.layout import Solved
from .lines import Lines, lines_of
from .links import Columns, Links, free_name
from .places import find_places, given_crs
from .values import portable


def to_pandas(result: Solved) -> Any:
    pandas, links = import_extra("pandas", "tables"), Links(result)
    return pandas.DataFrame(_columns(pandas, links, links.columns, set()))


def to_geopandas(result: Solved, pos: Any, crs: Any) -> Any:
    geopandas, links = import_extra("geopandas", "geo"), Links(result)
    import pandas

    columns = dict(links.columns)
    shapes = np.full(len(links), None)
    if any(map(is_shape, columns.get("geometry", ()))):  # as streets have
        shapes[:] = [cell if is_shape(cell) else None for cell in columns.pop("geometry")]
    is_bare, places = pandas.isna(shapes), find_places(links, pos, crs)
    if places is not None:
        shapes = np.where(is_bare, _shapes(lines_of(links, places), len(links)), shapes)
    elif is_bare.any():
        raise ValueError(
            "There are no coordinates to draw the links between. Pass them here, as in "
            'to_geopandas(pos={node: (longitude, latitude)}, crs=4326) or pos=("x", "y"); or give '
            'the nodes a "pos" attribute, or solve Points or a GeoDataFrame.'
        )
    table = pandas.DataFrame(_columns(pandas, links, columns, {"geometry", "fid", "geom"}))
    table.columns = table.columns.map(str)
    for name in table.columns[table.dtypes == "object"]:
        if pandas.api.types.infer_dtype(table[name]) != "string":
            table[name] = portable(table[name])
    crs = given_crs(links, crs) if places is None else places.crs
    return geopandas.GeoDataFrame(table, geometry=geopandas.array.GeometryArray(shapes, crs))


def _columns(pandas: Any, links: Links, own: Columns, reserved: set[str]) -> Columns:
    labels = _labels(pandas, links.layout.nodes)
    columns: Columns = {
        "source": labels.take(links.source),
        "target": labels.take(links.target),
        "weight": links.weights,
    }
    taken = reserved | set(map(str, columns))
    return columns | {free_name(name, taken): values for name, values in own.items()}


def _labels(pandas: Any, nodes: Sequence[Hashable]) -> Any:
    if isinstance(nodes, range):
        return np.arange(len(nodes))
    labels = pandas.Series(np.fromiter(nodes, object, len(nodes)))
    return (labels.infer_objects() if len(set(map(type, nodes))) == 1 else labels).array


def _shapes(lines: Lines, count: int) -> Any:
    import shapely

    if not count:
        return np.empty(0, object)
    parts = shapely.linestrings(lines.xy, indices=lines.part)
    if len(parts) == count:
        return parts
    shapes, is_split = np.empty(count, object), np.bincount(lines.link)[lines.link] > 1
    shapes[lines.link[~is_split]] = parts[~is_split]
    split, which = np.unique(lines.link[is_split], return_inverse=True)
    shapes[split] = shapely.multilinestrings(parts[is_split], indices=which)
    return shapes
