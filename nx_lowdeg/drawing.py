"""A picture of a result."""

from __future__ import annotations

from typing import Any

import networkx as nx
import numpy as np

from .errors import import_extra
from .model.edges import Edges, Floats, Index, among, degrees
from .model.forest import Forest
from .result import Layout, Result

_KEPT, _NEW, _FULL, _NODE = "#56687a", "#d55e00", "#0072b2", "#9aa7b3"


def draw(result: Result, ax: Any = None) -> Any:
    """Draw the tree, picking out edges that the start tree lacks and nodes at their limit.

    Nodes stand at their first two coordinates, with longitude across for "haversine", or else in
    a tree layout. The start tree is `initial_tree`, or by default the minimum spanning tree.

    Parameters
    ----------
    result : Result
        From `solve`.
    ax : matplotlib.axes.Axes, optional
        By default the current axes.

    Returns
    -------
    matplotlib.axes.Axes
    """
    if not isinstance(result, Result):
        raise TypeError(
            f"draw takes the Result of nx_lowdeg.solve, not a {type(result).__name__}. "
            "For a plain graph use networkx.draw."
        )
    if ax is None:
        ax = import_extra("matplotlib.pyplot", "plot").gca()
    layout = result._layout
    n, edges = len(layout.nodes), _edges(layout.pairs)
    xy = _positions(layout, edges)
    size = float(np.clip(14 / max(n, 1) ** 0.5, 0.3, 1.6))  # lines and dots thin out as n grows
    is_new = ~among(edges, _edges(layout.start_pairs))
    is_full = degrees(edges, n) == layout.limits
    common = {"rasterized": n > 5000}

    for chosen, color, width, label in (
        (~is_new, _KEPT, size, "edge of the start tree"),
        (is_new, _NEW, max(1.8 * size, 0.9), "new edge"),
    ):
        path = _segments(xy, edges[chosen], layout.geographic)
        ax.plot(
            *path.T,
            color=color,
            lw=width,
            label=f"{label} ({chosen.sum():,})",
            zorder=2 + (color == _NEW) * (n > 500),
            **common,
        )
    if n <= 5000:
        ax.plot(*xy[~is_full].T, "o", color=_NODE, ms=3 * size, mew=0, zorder=2.4)
    label = f"node at its limit ({is_full.sum():,})"
    ax.plot(
        *xy[is_full].T, "o", color=_FULL, ms=4.2 * size, mew=0, label=label, zorder=2.5, **common
    )
    if n <= 50:
        for node, point in zip(layout.nodes, xy):
            ax.annotate(
                str(node),
                point,
                xytext=(4, 4),
                textcoords="offset points",
                fontsize=8,
                parse_math=False,
            )

    legend = ax.legend(
        loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False, fontsize=9
    )
    for handle in legend.legend_handles:
        handle.set(linewidth=2, markersize=6)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    return ax


def _edges(pairs: Index) -> Edges:
    return Edges(pairs[:, 0], pairs[:, 1], np.zeros(len(pairs)))


def _segments(xy: Floats, edges: Edges, geographic: bool) -> Floats:
    """One polyline broken by NaN, which draws far faster than an artist for each edge."""
    a, b = xy[edges.u], xy[edges.v]
    if geographic:  # an edge over the date line leaves the map on one side and returns on the other
        wraps = np.abs(a[:, 0] - b[:, 0]) > 180
        turn = np.sign(a[wraps, :1] - b[wraps, :1]) * [360, 0]
        a, b = (
            np.concatenate([a[~wraps], a[wraps], a[wraps] - turn]),
            np.concatenate([b[~wraps], b[wraps] + turn, b[wraps]]),
        )
    return np.stack([a, b, np.full_like(a, np.nan)], axis=1).reshape(-1, 2)


def _positions(layout: Layout, edges: Edges) -> Floats:
    given, n = layout.coordinates, len(layout.nodes)
    if given is not None and layout.geographic:
        return np.column_stack([(given[:, 1] + 180) % 360 - 180, given[:, 0]])
    if given is not None:
        return np.column_stack([given[:, :2], np.zeros(n)])[:, :2]
    xy = _radial(Forest(n, edges))
    if 2 < n <= 300 and len(edges) == n - 1:
        placed = nx.kamada_kawai_layout(nx.Graph(layout.pairs.tolist()), pos=dict(enumerate(xy)))
        xy = np.array([placed[x] for x in range(n)])
    return xy


def _radial(tree: Forest) -> Floats:
    """Depth as the radius, with each subtree in a wedge as wide as its share of the leaves."""
    n = len(tree)
    order, parent = (column.tolist() for column in tree.rooted[:2])
    width = [0] * (n + 1)  # the last entry is the parent of all roots
    for x in order:
        width[x] = width[x] or 1
        width[parent[x]] += width[x]
    depth, cursor, middle = [0] * (n + 1), [0.0] * (n + 1), [0.0] * n
    depth[-1] = -1 if parent.count(-1) == 1 else 0
    for x in reversed(order):
        depth[x], cursor[x] = depth[parent[x]] + 1, cursor[parent[x]]
        middle[x] = cursor[x] + width[x] / 2
        cursor[parent[x]] += width[x]
    angle = 2 * np.pi * np.array(middle) / max(width[-1], 1)
    return np.array(depth[:n])[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
