"""A picture of a result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .errors import import_extra
from .export.labels import DISTANCE, label_sides
from .export.lines import lines_of, with_own
from .export.links import Links
from .export.places import find_places
from .export.positions import tree_positions
from .inputs.geo.places import WGS84, Places
from .kernels.sets import components
from .model.edges import Floats, Index, Mask, among, as_edges
from .model.globe import Lines
from .result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_KEPT, _NEW, _FULL, _NODE, _ROOT = "#56687a", "#d55e00", "#0072b2", "#9aa7b3", "#111111"
_BRANCHES = "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7b5ea7", "#8c6d31"
LOAD_GRADES = 8  # widths of line
LABELLED_NODES = 60  # up to so many nodes, or else roots, are named; more would overlap
DOTTED_NODES = 5000  # beyond so many, dots would hide the edges, and vectors make huge files
SEARCHED_NODES = 100_000  # larger graphs are not searched for coordinates in their attributes
FONT_SIZE, LABEL_MARGIN = 8, 0.08  # in points; and of the axes, kept free for labels at the rim
CURVE_STEP = 2.5  # degrees between the vertices of a great circle, which no eye can tell from less
REGION = 240  # a map of fewer degrees of longitude is centred on its nodes


def draw(result: Result, ax: Axes | None = None, *, pos: Any = None, crs: Any = None) -> Axes:
    """Draw the tree, picking out roots, edges that the start tree lacks and nodes at their limit.

    Nodes stand at their coordinates, and edges follow any lines of their own. Without either, the
    tree is laid out. On the globe, longitude runs across, edges follow great circles, and a region
    keeps its true shape. The start tree is `initial_tree`, or by default the minimum spanning tree.

    If the call had a demand or a capacity, each branch gets a colour instead, and a link is as wide
    as its load is large. Links that no root serves are grey and dashed.

    Parameters
    ----------
    result : Result
        From `solve`.
    ax : matplotlib.axes.Axes, optional
        By default the current axes.
    pos, crs : optional
        Coordinates, if the call had none, as for `Result.to_geopandas`.

    Returns
    -------
    matplotlib.axes.Axes
    """
    if not isinstance(result, Result):
        raise TypeError(
            f"draw takes the Result of nx_lowdeg.solve, not a {type(result).__name__}. "
            "For a plain graph use networkx.draw."
        )
    axes = import_extra("matplotlib.pyplot", "plot").gca() if ax is None else ax
    links, n = Links(result), len(result._layout.nodes)
    xy, lines, aspect = _geometry(links, pos, crs)
    if len(xy) != n:  # Places along roads count all the input's nodes.
        xy = xy[links.in_input(np.arange(n))]
    terminals = result._layout.terminals
    if terminals is not None and len(terminals) < n:
        xy, n = np.where(np.isin(np.arange(n), terminals)[:, None], xy, np.nan), len(terminals)
    size = float(np.clip(14 / max(n, 1) ** 0.5, 0.3, 1.6) * min(200 / max(n, 1) ** 0.5, 1) ** 0.6)
    (_draw_edges if result._layout.loads is None else _draw_branches)(axes, links, lines, size)
    _draw_nodes(axes, links, xy, size)
    _draw_labels(axes, links, xy, aspect)
    columns = 3 if result._layout.roots is None else 2
    legend = axes.legend(
        loc="upper center", bbox_to_anchor=(0.5, 0), ncols=columns, frameon=False, fontsize=9
    )
    for handle in filter(None, legend.legend_handles):
        handle.set(linewidth=2, markersize=6)
    axes.set_aspect(aspect, adjustable="datalim")
    axes.set_axis_off()
    return axes


def _geometry(links: Links, pos: Any, crs: Any) -> tuple[Floats, Lines, float]:
    """Where the nodes and edges are, and how much longer a unit is up than across."""
    layout, places = links.layout, None
    is_known = pos is not None or layout.coordinates is not None or layout.ends is not None
    if is_known or len(layout.nodes) <= SEARCHED_NODES:
        places = find_places(links, pos, crs, needs_crs=False)
    if places is None:
        xy = tree_positions(layout)
        return xy, Lines(xy[layout.pairs.ravel()], *_two_each(len(links))), 1.0
    if places.is_geocentric:
        places = places.in_degrees()
    places, own = replace(places, xy=places.xy[:, :2], lines=None), places.lines
    if places.degrees is None or not len(places.xy):
        lines = lines_of(links, places, CURVE_STEP)
        return places.xy, lines if own is None else with_own(lines, own), 1.0
    lon, lat = (places.xy * places.degrees).T
    centre = _central_meridian(lon[~np.isnan(lon)])
    xy = np.column_stack([(lon - centre + 180) % 360 - 180, lat])
    lines = lines_of(links, Places(xy, WGS84), CURVE_STEP)
    if own is not None:
        import shapely

        scale, turn = places.degrees, np.array([180 - centre, 90])
        lines = with_own(
            lines, shapely.transform(own, lambda p: (p * scale + turn) % 360 - (180, 90))
        )
    low, high = np.nanmin(xy, axis=0), np.nanmax(xy, axis=0)
    middle = np.radians((low[1] + high[1]) / 2) if high[0] - low[0] < REGION else 0.0
    shift = np.array([centre, 0])
    return xy + shift, replace(lines, xy=lines.xy + shift), 1 / max(float(np.cos(middle)), 0.05)


def _two_each(count: int) -> tuple[Index, Index]:
    return np.repeat(np.arange(count), 2), np.arange(count)


def _central_meridian(lon: Floats) -> float:
    """Opposite the widest stretch without nodes, unless they go most of the way round."""
    taken = np.flatnonzero(np.bincount(np.floor(lon + 180).astype(int) % 360)) - 180
    gaps = np.diff(taken, append=taken[0] + 360)
    if 360 - gaps.max() >= REGION or gaps.argmax() == len(gaps) - 1:
        return 0.0
    return float(taken[gaps.argmax()] + gaps.max() // 2 + 180)


def _draw_edges(ax: Any, links: Links, lines: Lines, size: float) -> None:
    layout, n = links.layout, len(links.layout.nodes)
    is_new = ~among(as_edges(layout.pairs), as_edges(layout.start_pairs))
    for chosen, color, width, label in (
        (~is_new, _KEPT, size, "edge of the start tree"),
        (is_new, _NEW, np.clip(0.9, 1.8 * size, 3 * size), "new edge"),
    ):
        ax.plot(
            *_polyline(lines, chosen).T,
            color=color,
            lw=width,
            label=f"{label} ({chosen.sum():,})",
            zorder=2 + (color == _NEW) * (n > 500),
            rasterized=n > DOTTED_NODES,
        )


def _draw_branches(ax: Any, links: Links, lines: Lines, size: float) -> None:
    """A branch is what hangs on one link of a root. Those of a root take the colours in turn."""
    layout, n = links.layout, len(links.layout.nodes)
    load, is_feeder = links.figures["load"], np.isin(links.source, np.asarray(layout.roots))
    inner = as_edges(layout.pairs[~is_feeder])
    branch, feeders = components(n, inner.u, inner.v)[1], np.flatnonzero(is_feeder)
    feeders, turn = feeders[np.argsort(links.source[feeders], kind="stable")], np.zeros(n, int)
    turn[branch[links.target[feeders]]] = np.arange(len(feeders)) % len(_BRANCHES)
    colour, most = turn[branch[links.target]], load.max(initial=0)
    is_served = np.isin(branch[links.target], branch[links.target[feeders]])
    grade = np.ceil(LOAD_GRADES * load / (most or 1)).astype(int)
    for k, width in np.unique(np.column_stack([colour, grade])[is_served], axis=0):
        ax.plot(
            *_polyline(lines, is_served & (colour == k) & (grade == width)).T,
            color=_BRANCHES[k],
            lw=size * (0.4 + 2.2 * width / LOAD_GRADES),
            solid_capstyle="round",
            rasterized=n > DOTTED_NODES,
        )
    label = f"branch ({len(feeders):,}), widest at a load of {most:g}"
    ax.plot([], [], color=_BRANCHES[0], label=label)
    if not is_served.all():
        ax.plot(
            *_polyline(lines, ~is_served).T,
            color=_NODE,
            lw=size,
            linestyle="dashed",
            label=f"link that no root serves ({np.count_nonzero(~is_served):,})",
            rasterized=n > DOTTED_NODES,
        )


def _polyline(lines: Lines, chosen: Mask) -> Floats:
    """One line broken by NaN, which draws far faster than an artist for each edge."""
    kept = np.flatnonzero(chosen[lines.link][lines.part])
    breaks = np.flatnonzero(np.diff(lines.part[kept])) + 1
    return np.insert(lines.xy[kept], breaks, np.nan, axis=0)


def _draw_nodes(ax: Any, links: Links, xy: Floats, size: float) -> None:
    layout, n = links.layout, len(xy)
    is_full = np.bincount(layout.pairs.ravel(), minlength=n) == layout.limits
    is_dotted = n <= DOTTED_NODES
    if is_dotted:
        ax.plot(*xy[~is_full].T, "o", color=_NODE, ms=3 * size, mew=0, zorder=2.4)
    ax.plot(
        *xy[is_full].T,
        "o",
        color=_FULL,
        ms=(4.2 if is_dotted else 2.2) * size,
        mew=0,
        label=f"node at its limit ({is_full.sum():,})",
        zorder=2.5 if is_dotted else 1.9,
        rasterized=not is_dotted,
    )
    if (roots := layout.roots) is not None:
        width = float(np.clip(50 / len(roots) ** 0.5, 2, 9))
        style = {"color": _ROOT, "mec": "white", "mew": width / 10, "ms": width, "zorder": 4}
        ax.plot(*xy[roots].T, "s", label=f"root ({len(roots):,})", **style)


def _draw_labels(ax: Any, links: Links, xy: Floats, aspect: float) -> None:
    from matplotlib.patheffects import withStroke

    layout = links.layout
    named: Any = range(len(xy)) if len(xy) <= LABELLED_NODES else layout.roots
    named = [] if named is None else [x for x in named if not np.isnan(xy[x, 0])]
    if not 0 < len(named) <= LABELLED_NODES:
        return
    labels: Sequence[Any] = layout.nodes
    if isinstance(labels, range) and len(xy) <= SEARCHED_NODES:
        labels = links.attributes.aliases or labels
    texts = [str(labels[x]) for x in named]
    sizes = FONT_SIZE * np.array([(0.58 * len(text), 1.1) for text in texts])
    # The figure may yet be resized, so this is only roughly where things will be.
    room = ax.get_window_extent().size * 72 / ax.figure.dpi
    page = xy * (1, aspect)
    page = (
        page
        / max(((np.nanmax(page, 0) - np.nanmin(page, 0)) / room).max(), 1e-300)
        / (1 + 2 * LABEL_MARGIN)
    )
    shares = np.linspace(0, 1, 12 if len(xy) <= DOTTED_NODES else 0)[:, None, None]
    marks = page[links.source] * shares + page[links.target] * (1 - shares)
    sides = label_sides(page[list(named)], sizes, marks.reshape(-1, 2))
    for x, text, (across, up) in zip(named, texts, sides.astype(int)):
        ax.annotate(
            text,
            xy[x],
            xytext=(DISTANCE * across, DISTANCE * up),
            textcoords="offset points",
            ha=("center", "left", "right")[across],
            va=("center", "bottom", "top")[up],
            fontsize=FONT_SIZE,
            parse_math=False,
            path_effects=[withStroke(linewidth=2, foreground="white")],
            zorder=5,
        )
    ax.margins(LABEL_MARGIN)
