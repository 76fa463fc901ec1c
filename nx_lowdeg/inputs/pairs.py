"""Node pairs, as a list, a table, a boolean mask, another graph or an earlier result."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

import numpy as np

from ..adapters import as_frame, builtins, find_adapter
from ..adapters.builtins import Rows
from ..adapters.frames import Frame
from ..adapters.numpy import ArrayAdapter
from ..errors import AmbiguousInputWarning, warn
from ..model.edges import Edges, Ints, canonical
from ..model.labels import shown
from ..model.layout import Solved
from ..model.protocols import Adapter, Tree
from .distancetable import read_distance_table
from .edgetable import EdgeTable, Ends, find_ends, read_ends
from .files import check_separator, explained, sample
from .names import is_counter, listed
from .nodes import Nodes

Pairs = tuple[Ints, Ints]


def read_pairs(given: Any, nodes: Nodes, ends: Ends | None, argument: str) -> Pairs:
    if isinstance(given, Solved):
        given = given.edges
        if isinstance(given, np.ndarray) and isinstance(nodes.labels, range):
            return _checked_indices(given[:, 0], given[:, 1], nodes, argument)
    if isinstance(given, list) and given and isinstance(given[0], Mapping):
        return _from_table(Rows(given), nodes, ends, argument)
    if isinstance(given, list | tuple | set):
        if _is_mask(given):
            return _from_mask(np.array(given), nodes, argument)
        return _from_list(given, nodes, argument)
    if isinstance(given, Tree):
        if len(given) != len(nodes):
            raise _other_nodes(nodes, argument)
        return _checked_indices(given.edges.u, given.edges.v, nodes, argument)
    if (frame := as_frame(given)) is not None:
        with explained(frame):
            return _from_table(frame, nodes, ends, argument)
    if isinstance(given, np.ndarray):
        return _from_array(given, nodes, argument)
    if (kind := find_adapter(given)) not in (None, *builtins.ADAPTERS):
        return _from_graph(kind(given), nodes, argument)
    if str(getattr(given, "dtype", "")).lower().startswith("bool"):  # a Series
        return _from_mask(given, nodes, argument)
    return _from_list(given, nodes, argument)


def _other_nodes(nodes: Nodes, argument: str) -> ValueError:
    return ValueError(f"{argument} must be on the graph's {len(nodes):,} nodes.")


def _checked_indices(u: Any, v: Any, nodes: Nodes, argument: str) -> Pairs:
    if len(u) and not 0 <= min(u.min(), v.min()) <= max(u.max(), v.max()) < len(nodes):
        raise _other_nodes(nodes, argument)
    return u.astype(np.int32), v.astype(np.int32)


def _split(ends: Ints) -> Pairs:
    return ends[::2].copy(), ends[1::2].copy()


def _from_list(given: Any, nodes: Nodes, argument: str) -> Pairs:
    """Anything after a pair's second item, such as edge data, is ignored."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(f"{argument} must be node pairs such as [(u, v)], not {shown(given):.60}.")
    ends: list[Any] = []
    for pair in given:
        items = () if isinstance(pair, str) or not isinstance(pair, Iterable) else tuple(pair)
        if len(items) < 2:
            raise ValueError(
                f"{argument} must be node pairs such as [(u, v)], but it holds {shown(pair):.60}."
            )
        ends += items[:2]
    return _split(nodes.positions(ends, argument))


def _from_array(array: Any, nodes: Nodes, argument: str) -> Pairs:
    if array.dtype == bool:
        return _from_mask(array, nodes, argument)
    if array.shape[1:] > (3,):
        raise ValueError(
            f"{argument} must be node pairs such as [(u, v)] or a boolean mask, not a matrix of "
            "numbers. For an adjacency matrix A, pass A != 0."
        )
    if array.shape[1:] in ((2,), (3,)):
        return _split(nodes.positions(np.asarray(array)[:, :2].ravel(), argument))
    return _from_list(array.tolist(), nodes, argument)


def _is_mask(given: Any) -> bool:
    """A list of booleans, or a square list of lists of them."""
    if isinstance(given, set) or not given:
        return False
    is_square = all(isinstance(row, list) and len(row) == len(given) for row in given)
    cells = (cell for row in given for cell in row) if is_square else given
    return all(isinstance(cell, bool | np.bool_) for cell in cells)


def _from_mask(mask: Any, nodes: Nodes, argument: str) -> Pairs:
    """A matrix in node order; or a vector, over the graph's own edges or in condensed form."""
    adapter, n = nodes.adapter, len(nodes)
    if isinstance(adapter, EdgeTable):
        mask = adapter.aligned(mask, argument)
    if hasattr(mask, "filled"):
        mask = mask.filled(False)
    mask = np.asarray(mask)
    if mask.dtype != bool:  # with gaps
        mask = np.array([cell is True for cell in mask.tolist()], bool)
    if mask.ndim == 1 and isinstance(adapter, ArrayAdapter):
        if len(mask) == n * (n - 1) // 2:
            mask = ArrayAdapter(mask).array
    elif mask.ndim == 1 and getattr(adapter, "form", "entries") != "entries":
        return _masked_edges(mask, nodes, argument)
    if mask.shape != (n, n):
        raise ValueError(
            f"{argument} is a mask of shape {mask.shape}, but the graph has {n:,} nodes. Give it a "
            "row and a column for each node, or give node pairs."
        )
    u, v = np.nonzero(np.triu(mask | mask.T, 1))
    return u.astype(np.int32), v.astype(np.int32)


def _masked_edges(mask: Any, nodes: Nodes, argument: str) -> Pairs:
    adapter = nodes.adapter
    try:
        u, v = adapter.pairs()
    except TypeError:
        u = v = np.empty(0, np.int32)
    count = len(adapter.frame) if isinstance(adapter, EdgeTable) else len(u)
    if len(mask) != count:
        raise ValueError(
            f"{argument} is a mask of {len(mask):,} values for {count:,} edges. Give one for each "
            "edge, or give node pairs."
        )
    mask = adapter.by_edge(mask) if isinstance(adapter, EdgeTable) else mask
    keys = u.astype(np.int64) * len(nodes) + v
    for e in np.flatnonzero(mask & np.isin(keys, keys[~mask]))[:1]:
        warn(
            f"{argument} marks only some of the parallel edges {nodes.describe(u[e], v[e])}, but "
            "it applies to the pair of nodes. Mark them all, or drop from the graph those that the "
            "tree must not use.",
            AmbiguousInputWarning,
        )
    return _once(u[mask], v[mask])


def _once(u: Any, v: Any) -> Pairs:
    """Without loops and second directions."""
    edges = canonical(Edges(u, v, np.zeros(len(u))))[0]
    return edges.u, edges.v


def _from_table(frame: Frame, nodes: Nodes, ends: Ends | None, argument: str) -> Pairs:
    names = frame.names
    check_separator(frame)
    last = sample(frame, len(names) - 1) if names else []
    is_boolean = bool(last) and all(isinstance(cell, bool | np.bool_) for cell in last)
    if is_boolean and (mask := read_distance_table(frame)) is not None:
        return _from_graph(mask, nodes, argument)
    found = (find_ends(frame, ends) if ends else None) or find_ends(frame, None)
    if found is None:
        if not len(frame):
            return _split(np.empty(0, np.int32))
        if len(names) not in (2, 3):
            raise ValueError(
                f"Cannot tell which columns of {argument} hold the pairs: it has {listed(names)}. "
                "Select the two, or name them with ends=. For an adjacency matrix A, pass A != 0."
            )
        first = int(len(names) == 3 and is_counter(names[0]) and not is_counter(names[1]))
        found = frame, first, first + 1
    labels, u, v, _ = read_ends(*found)
    position = nodes.positions(labels, argument)
    return position[u], position[v]


def _from_graph(other: Adapter, nodes: Nodes, argument: str) -> Pairs:
    form = getattr(other, "form", "edges")
    u, v = _true_entries(other) if form == "entries" else map(np.asarray, other.pairs())
    if form != "edges":
        u, v = _once(u, v)
    used, places = np.unique(np.concatenate([u, v]).astype(int), return_inverse=True)
    position = _translated(other, used.tolist(), nodes, argument, form == "entries")[places]
    return position[: len(u)], position[len(u) :]


def _true_entries(matrix: Adapter) -> Any:
    """A stored zero is an edge, as in a tree that the library wrote, but a stored False is none."""
    raw: Any = matrix.read("weight")
    if not isinstance(raw, tuple):
        return np.nonzero(raw)
    u, v, values = raw
    return (u[values], v[values]) if values.dtype == bool else (u, v)


def _translated(
    other: Adapter, used: list[int], nodes: Nodes, argument: str, is_matrix: bool
) -> Ints:
    """Where some nodes of another graph are in this one: by name if both have names, else by id."""
    ours, theirs = nodes.adapter.aliases(), other.aliases()
    names = None if theirs is None else [theirs[x] for x in used]
    if names is not None and ours is not None and list(ours) != list(theirs or ()):
        found = nodes.by_alias(names)
        if None not in found:
            return np.array(found, np.int32)
        if any(x is not None for x in nodes.by_alias(theirs or ())):
            raise ValueError(
                f"{argument} mentions node {shown(names[found.index(None)])}, which is not the "
                "name of one node of the graph. Remove it, or give pairs of vertex ids."
            )
    if not isinstance(other.nodes, range):
        return nodes.positions([other.nodes[x] for x in used], argument)
    if not isinstance(nodes.labels, range):
        if names is not None and (ours is None or list(ours) != list(theirs or ())):
            return nodes.positions(names, argument)
        numbered = all(isinstance(label, Integral) for label in nodes.labels)
        if (
            not is_matrix
            or len(other.nodes) != len(nodes)
            or (numbered and all(map(nodes.knows, used)))
        ):
            position = nodes.positions(used, argument)
            if is_matrix and len(other.nodes) == len(nodes) and position.tolist() != used:
                _warn_of_order(argument)
            return position
    elif ours is None and names and all(isinstance(x, Integral) for x in names) and names != used:
        warn(
            f"{argument} is a graph whose names differ from its vertex ids, and it is read by the "
            "ids. Give node pairs to leave no doubt.",
            AmbiguousInputWarning,
        )
    if used and used[-1] >= len(nodes):
        nodes.position(used[-1], argument)
    return np.array(used, np.int32)


def _warn_of_order(argument: str) -> None:
    warn(
        f"The rows of {argument} are read as the nodes labelled 0, 1, ..., which is not the "
        "graph's node order. Give node pairs to leave no doubt.",
        AmbiguousInputWarning,
    )
