"""Node pairs, as a list, a table, a boolean mask, another graph or an earlier result."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain
from numbers import Integral
from typing import Any

import numpy as np

from ...adapters import builtins, find_adapter
from ...adapters.builtins import ColumnDict, Rows
from ...adapters.layers import LineLayer
from ...adapters.numpy import ArrayAdapter
from ...adapters.rows import EdgeTable
from ...adapters.shapes import holds_points
from ...errors import warn_of_doubt
from ...metrics.paths import Terminals
from ...model.edges import Edges, Ints, canonical
from ...model.labels import listed, shown, shown_pair
from ...model.layout import Solved
from ...model.numbers import first_true
from ...model.protocols import Adapter, Tree
from ..containers import Keyed, as_keyed
from ..diagnostics.files import check_separator, explained
from ..geo.lines import read_layer
from ..graph.distancetable import read_distance_table
from ..graph.edgetable import by_edge, find_ends, read_ends
from ..graph.source import Source
from ..nodes import Keys, Nodes
from ..tables.names import is_counter
from ..tables.table import Table

Pairs = tuple[Ints, Ints]


def read_pairs(given: Any, source: Source, argument: str) -> Pairs:
    """Return the two ends of each pair, as positions among all the nodes of the input."""
    nodes = source.nodes
    if isinstance(given, Solved):
        if isinstance(given.edges, np.ndarray) and isinstance(nodes.labels, range):
            return _by_position(given.edges, len(nodes), nodes, argument)
        return _matched(Keys([*chain(*given.edges)], are="labels"), nodes, argument)
    if isinstance(given, Tree):
        pairs = np.column_stack([given.edges.u, given.edges.v])
        return _by_position(pairs, len(given), nodes, argument)
    kind = None if isinstance(given, Table) else find_adapter(given)
    if kind is ColumnDict or (isinstance(given, list) and given and isinstance(given[0], Mapping)):
        given = Table(ColumnDict(given) if kind is ColumnDict else Rows(given))
    if isinstance(given, Table):
        with explained(given):
            return _from_table(given, source, argument)
    if kind not in (None, ArrayAdapter, *builtins.ADAPTERS):
        return _from_graph(kind(given), nodes, argument)
    if (keyed := as_keyed(np.array(given) if _is_square(given) else given, argument)) is None:
        raise TypeError(f"{argument} must be node pairs such as [(u, v)], not {shown(given):.60}.")
    if keyed.kind == "mapping":
        return _from_list(keyed.keys[0].items, nodes, argument)
    if keyed.mask is not None:
        return _from_mask(keyed, source, argument)
    if keyed.values.ndim > 1:
        return _from_array(keyed.values, nodes, argument)
    return _from_list(keyed.values.tolist(), nodes, argument)


def _matched(ends: Keys, nodes: Nodes, argument: str) -> Pairs:
    """Match keys in which the two ends of each pair follow each other."""
    found = nodes.match(ends).checked(argument)
    return found[::2].copy(), found[1::2].copy()


def _by_position(pairs: Any, n: int, nodes: Nodes, argument: str) -> Pairs:
    match = nodes.match(Keys(pairs.ravel(), are="positions"))
    if n != len(nodes) or not match.fits:
        raise ValueError(f"{argument} must be on the graph's {len(nodes):,} nodes.")
    return match.found[::2].copy(), match.found[1::2].copy()


def _from_list(given: list[Any], nodes: Nodes, argument: str) -> Pairs:
    """Anything after a pair's second item, such as edge data, is ignored."""
    ends: list[Any] = []
    for pair in given:
        items = () if isinstance(pair, str) or not isinstance(pair, Iterable) else tuple(pair)
        if len(items) < 2:
            raise ValueError(
                f"{argument} must be node pairs such as [(u, v)], but it holds {shown(pair):.60}."
            )
        ends += items[:2]
    if len(given) == 2:
        _warn_of_columns(given, nodes, argument)
    return _matched(Keys(ends), nodes, argument)


def _warn_of_columns(given: list[Any], nodes: Nodes, argument: str) -> None:
    """Two rows of nothing but nodes, as `numpy.nonzero` gives them. Three may be (u, v, weight)."""
    first, second = map(list, given)
    longest = 2 if hasattr(given[0], "__array__") else 3
    if len(first) == len(second) > longest and nodes.match(Keys(first + second)).fits:
        warn_of_doubt(
            f"{argument} is read as two pairs, and the rest of each row is ignored. If the first "
            "row holds one end of each edge and the second the other, pass zip(*rows); if not, "
            "give only the two pairs."
        )


def _from_array(array: Any, nodes: Nodes, argument: str) -> Pairs:
    if array.ndim == 3 and array.shape[1] == 2:  # nodes that are tuples
        return _from_list([tuple(map(tuple, pair)) for pair in array.tolist()], nodes, argument)
    if array.shape[1:] not in ((2,), (3,)):
        raise ValueError(
            f"{argument} must be node pairs such as [(u, v)] or a boolean mask, not a matrix of "
            f"shape {array.shape}. For an adjacency matrix A, pass A != 0; for a column of each "
            "pair, the transpose, A.T."
        )
    if len(array) == 2:
        _warn_of_columns(list(array), nodes, argument)
    return _matched(Keys(array[:, :2].ravel()), nodes, argument)


def _is_square(given: Any) -> bool:
    """A square list of lists of booleans."""
    return isinstance(given, list | tuple) and all(
        isinstance(row, list)
        and len(row) == len(given)
        and all(isinstance(cell, bool | np.bool_) for cell in row)
        for row in given
    )


def _from_mask(keyed: Keyed, source: Source, argument: str) -> Pairs:
    """A matrix in node order; or a vector, over the graph's own edges or in condensed form."""
    adapter, n = source.adapter, len(source.nodes)
    mask = by_edge(keyed, adapter, argument).mask
    if mask.ndim == 1 and isinstance(adapter, ArrayAdapter):
        if len(mask) == n * (n - 1) // 2:
            mask = ArrayAdapter(mask).array
    elif mask.ndim == 1 and getattr(adapter, "form", "entries") != "entries":
        return _masked_edges(mask, adapter, argument)
    if mask.shape != (n, n):
        raise ValueError(
            f"{argument} is a mask of shape {mask.shape}, but the graph has {n:,} nodes. Give it a "
            "row and a column for each node, or give node pairs."
        )
    u, v = np.nonzero(np.triu(mask | mask.T, 1))
    return u.astype(np.int32), v.astype(np.int32)


def _masked_edges(mask: Any, adapter: Adapter, argument: str) -> Pairs:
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
    mask = adapter.unblanked(mask) if isinstance(adapter, EdgeTable) else mask
    keys = u.astype(np.int64) * len(adapter.nodes) + v
    if (e := first_true(mask & np.isin(keys, keys[~mask]))) is not None:
        pair = shown_pair(adapter.nodes, u[e], v[e])
        warn_of_doubt(
            f"{argument} marks only some of the parallel edges {pair}, but "
            "it applies to the pair of nodes. Mark them all, or drop from the graph those that the "
            "tree must not use."
        )
    return _once(u[mask], v[mask])


def _once(u: Any, v: Any) -> Pairs:
    """Without loops and second directions."""
    edges = canonical(Edges(u, v, np.zeros(len(u))))[0]
    return edges.u, edges.v


def _from_table(table: Table, source: Source, argument: str) -> Pairs:
    nodes, names = source.nodes, table.names
    check_separator(table)
    last = table.about(len(names) - 1).sample if names else []
    is_boolean = bool(last) and all(isinstance(cell, bool | np.bool_) for cell in last)
    if is_boolean and (mask := read_distance_table(table)) is not None:
        return _from_graph(mask, nodes, argument)
    if len(names) == 1 and (keyed := as_keyed(table, argument)) and keyed.mask is not None:
        return _from_mask(keyed, source, argument)
    found = (find_ends(table, source.ends) if source.ends else None) or find_ends(table, None)
    if (
        isinstance(source.adapter, LineLayer)
        and table.geometry
        and not holds_points(table.geometry[0])
    ):
        names_nodes = found and all(cell in nodes for cell in found[0].about(found[1]).sample)
        if not names_nodes:
            if argument == "forbidden" and isinstance(source.metric, Terminals):
                warn_of_doubt(
                    "A forbidden line only bars a link between its two ends, and routes may still "
                    "run along it. To close it, drop its row from the graph; if not, give pairs."
                )
            return _from_graph(read_layer(table, *table.geometry), nodes, argument)
    if found is None:
        if not len(table):
            return _matched(Keys([]), nodes, argument)
        if len(names) not in (2, 3):
            raise ValueError(
                f"Cannot tell which columns of {argument} hold the pairs: it has {listed(names)}. "
                "Select the two, or name them with ends=. For an adjacency matrix A, pass A != 0."
            )
        has_counter = len(names) == 3 and is_counter(names[0]) and not is_counter(names[1])
        found = (table, 1, 2) if has_counter else (table, 0, 1)
    labels, u, v, _ = read_ends(*found)
    position = nodes.match(Keys(labels)).checked(argument)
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
    """Find some nodes of another graph in this one: by name if both have names, else by id."""
    if (keys := _name_keys(other, used, nodes, argument)) is not None:
        return nodes.match(keys).checked(argument)
    same_size = len(other.nodes) == len(nodes)
    if is_matrix and same_size and isinstance(other.nodes, range):
        if isinstance(nodes.labels, range) or set(nodes.labels) != set(other.nodes):
            return nodes.match(Keys(used, are="positions")).checked(argument)
        if any(nodes.labels[x] != x for x in used):
            warn_of_doubt(
                f"The rows of {argument} are read as the nodes labelled 0, 1, ..., which is not "
                "the graph's node order. Give node pairs to leave no doubt."
            )
    both_count = isinstance(other.nodes, range) and isinstance(nodes.labels, range)
    is_own_tree = nodes.table is not None and list(other.nodes) == list(nodes.labels)
    keys = Keys(list(other.nodes), are="labels" if both_count or is_own_tree else None)
    if same_size and (match := nodes.match(keys)).fits:
        return match.checked(argument)[used]
    return nodes.match(replace(keys, items=[keys.items[x] for x in used])).checked(argument)


def _name_keys(other: Adapter, used: list[int], nodes: Nodes, argument: str) -> Keys | None:
    """Return the other graph's vertex names, unless they say nothing about this one's nodes."""
    ours, theirs = nodes.aliases(), other.aliases()
    if theirs is None or list(theirs) == list(ours or ()):
        return None
    wanted = [theirs[x] for x in used]
    if (nodes.match(Keys(list(theirs), are="vertex names")).found >= 0).any():
        return Keys(wanted, are="vertex names")
    if not isinstance(nodes.labels, range):
        return Keys(wanted)
    if ours is None and all(isinstance(x, Integral) for x in wanted) and wanted != used:
        warn_of_doubt(
            f"{argument} is a graph whose names differ from its vertex ids, and it is read by the "
            "ids. Give node pairs to leave no doubt."
        )
    return None
