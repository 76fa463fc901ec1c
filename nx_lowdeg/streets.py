"""Build one graph from a layer of streets and a layer of sites."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from .adapters.frames import narrow_float
from .adapters.shapes import check_lines, direct_lines, line_parts, uses_z
from .errors import quietly
from .inputs.geo.lines import line_lengths
from .inputs.streets import arguments
from .inputs.streets.gaps import warn_of_pieces
from .inputs.streets.noding import Network, node_streets
from .inputs.streets.segments import Segments
from .kernels.sets import components
from .model.edges import Floats, Index, Ints

if TYPE_CHECKING:
    from geopandas import GeoDataFrame, GeoSeries


def street_graph(
    streets: GeoDataFrame | GeoSeries,
    sites: GeoDataFrame | GeoSeries | None = None,
    *,
    snap: float = 0,
) -> nx.MultiGraph:
    """Build a graph of the streets, with a service line from each site to its nearest street.

    Streets are joined where they share a vertex, and where one ends on another or within `snap`
    of it. Lines that only cross are taken for a bridge, and stay apart.

    Parameters
    ----------
    streets : GeoDataFrame or GeoSeries of lines
        The graph is in their coordinate reference system (CRS).
    sites : GeoDataFrame or GeoSeries of points or polygons, optional
        The places to serve and to serve them from, in any CRS. A polygon stands at its
        `representative_point`.
    snap : float, default 0
        The widest gap to close between a dead end and another street, or between any end and
        another piece of the network. It has the unit of the weights.

    Returns
    -------
    networkx.MultiGraph
        It has the attribute `crs`, and each node has `x` and `y`. A site is the node with its own
        index label, and has its columns as attributes. The other nodes are "junction 0",
        "junction 1" and so on. Each edge has these attributes:

        - `geometry`: its line.
        - `weight`: its length, in kilometres if the CRS is geographic, and otherwise in the
          CRS's own units.
        - `kind`: "street", "service", or "gap" for a line that `snap` added.
        - `street` and `row`: the index label and the position of its row in `streets`, or None
          for a service line.

    Warns
    -----
    AmbiguousInputWarning
        If pieces of the streets nearly meet or keep the sites apart, or if a site is far outside
        the streets.

    Examples
    --------
    >>> import geopandas, nx_lowdeg
    >>> from shapely import LineString, Point
    >>> streets = geopandas.GeoSeries([LineString([(0, 0), (100, 0)])], crs=32633)
    >>> sites = geopandas.GeoSeries({"cabinet": Point(10, 5), "home": Point(70, -20)}, crs=32633)
    >>> G = nx_lowdeg.street_graph(streets, sites)
    >>> nx_lowdeg.solve(G, metric="shortest_path", terminals=sites.index, roots="cabinet").weight
    85.0
    """
    streets, snap = arguments.as_layer(streets, "streets"), arguments.check_snap(snap)
    sites = arguments.as_layer(streets.geometry[:0] if sites is None else sites, "sites")
    crs = sites.crs if streets.crs is None else streets.crs
    shapes = np.asarray(streets.geometry.array)
    check_lines(shapes)
    lines, rows = line_parts(shapes)
    segments = Segments(lines, crs, uses_z(lines, crs))
    arguments.check_streets(segments, snap)
    labels = arguments.site_labels(sites)
    site_xyz = arguments.site_points(np.asarray(sites.geometry.array), sites.crs, crs, labels)

    network = node_streets(segments, site_xyz, snap)
    site_xy, count = site_xyz[:, : network.xy.shape[1]], len(network.xy)
    site_xy = np.where(np.isnan(site_xy), network.xy[network.taps], site_xy)  # A z may be missing.
    xy = np.concatenate([network.xy, site_xy])
    services = np.column_stack([count + np.arange(len(labels)), network.taps])
    added = np.concatenate([network.gap_edges, services])
    shapes = np.append(
        network.shapes, direct_lines(xy[added.ravel()], segments.places.has_date_line)
    )
    with quietly():  # `check_streets` has warned of a missing CRS.
        weights = line_lengths(shapes, segments.places)

    service_lengths = weights[len(weights) - len(services) :]
    arguments.warn_of_far_sites(segments, labels, service_lengths)
    line_piece, site_piece = _pieces(network, len(lines))
    warn_of_pieces(lines, segments, line_piece, labels, site_piece)

    junctions = _junction_labels(count, labels)
    nodes = [*junctions, *labels]
    graph = nx.MultiGraph(crs=crs)
    graph.add_nodes_from(zip(labels, _site_attributes(sites, site_xy)))
    graph.add_nodes_from(zip(junctions, ({"x": x, "y": y} for x, y in network.xy[:, :2].tolist())))
    ends = np.concatenate([network.edges, added]).tolist()
    origins = _origins(network, rows, streets.index.tolist())
    for (u, v), shape, weight, origin in zip(ends, shapes, weights.tolist(), origins):
        graph.add_edge(nodes[u], nodes[v], geometry=shape, weight=weight, **origin)
    return graph


def _pieces(network: Network, line_count: int) -> tuple[Ints, Ints]:
    """Number the connected pieces. Return each line's piece, or -1, and each site's."""
    u, v = np.concatenate([network.edges, network.gap_edges]).T.astype(np.int32, "C")
    piece, by_line = components(len(network.xy), u, v)[1], np.full(line_count, -1, np.int32)
    by_line[network.line] = piece[network.edges[:, 0]]
    return by_line, piece[network.taps]


def _junction_labels(count: int, sites: Sequence[Hashable]) -> list[str]:
    """Name the junctions, with a prefix that no site's label has."""
    prefix, texts = "junction ", [label for label in sites if isinstance(label, str)]
    while any(text.startswith(prefix) for text in texts):
        prefix = f"_{prefix}"
    return [f"{prefix}{k}" for k in range(count)]


def _site_attributes(sites: Any, xy: Floats) -> Iterator[dict[Hashable, Any]]:
    """Give each site its position and its columns. A name that is taken gets a prefix."""
    columns: dict[Hashable, Any] = {"x": xy[:, 0].tolist(), "y": xy[:, 1].tolist()}
    for name, cells in sites.drop(columns=sites.active_geometry_name).items():
        while name in columns:
            name = f"input_{name}"
        narrow = narrow_float(cells)  # Python's floats would hide an amount's precision.
        columns[name] = cells.to_numpy(narrow, na_value=np.nan) if narrow else cells.tolist()
    return (dict(zip(columns, values)) for values in zip(*columns.values()))


def _origins(network: Network, rows: Index, index: list[Hashable]) -> Iterator[dict[str, Any]]:
    """Say where each edge came from: the streets, then the closed gaps, then the service lines."""
    for kind, lines in (("street", network.line), ("gap", network.gap_line)):
        for row in rows[lines].tolist():
            yield {"kind": kind, "street": index[row], "row": row}
    for _ in network.taps:
        yield {"kind": "service", "street": None, "row": None}
