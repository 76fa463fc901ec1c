"""Open any container that an argument may be, and give its values in order or by key."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ..adapters import adapter_for, as_frame, computed
from ..adapters.builtins import Rows
from ..adapters.frames import Frame, as_column, gaps
from ..adapters.numpy import ArrayRows
from ..errors import warn_of_doubt
from ..model.labels import find_name
from ..model.protocols import Adapter
from .diagnostics.files import check_separator, explained
from .diagnostics.layouts import unclear_values, warn_if_capacity, warn_if_transposed
from .nodes import Keys, Nodes
from .tables.names import is_unnamed, label_rank, names_argument
from .tables.table import Table, clean_labels

Kind = Literal["sequence", "set", "mapping", "series", "labelled array", "column", "table"]


def open_container(given: Any) -> Any:
    """Run a query, or drain a stream or an iterator. Any kind of table becomes a `Table`."""
    given = computed(given)
    if (frame := as_frame(given)) is not None:
        if isinstance(given, Iterator) and not len(frame):
            warn_of_doubt("A stream has no rows, perhaps since it was read before. Pass a table.")
        return Table(frame)
    return list(given) if isinstance(given, Iterator) else given


class Door:
    """Opens the containers of one call, each once, even if it is given for several arguments."""

    def __init__(self) -> None:
        self._opened: dict[int, Any] = {}

    def open(self, given: Any) -> Any:
        if given is None or isinstance(given, (str, int, float)):
            return given
        if id(given) not in self._opened:
            self._opened[id(given)] = open_container(given)
        return self._opened[id(given)]

    def open_graph(self, graph: Any, ends: Sequence[Hashable] | None) -> Adapter | Rows | Table:
        """Wrap the graph. A plain array is a table of edges if `ends` numbers two columns."""
        by_number = ends is not None and all(isinstance(end, int) for end in ends)
        if by_number and isinstance(graph, np.ndarray) and graph.ndim == 2:
            warn_if_transposed(graph)
            return Table(ArrayRows(graph))
        opened = adapter_for(graph)
        if not isinstance(opened, Frame):
            return opened
        if isinstance(opened, Rows) and not opened.keyed:
            self._opened[id(graph)] = opened.rows if isinstance(graph, Iterator) else graph
            return opened
        return self._opened.setdefault(id(graph), Table(opened))

    def open_nodes(self, given: Any, nodes: Nodes) -> Any:
        """A value that is itself a node is one node, even if it is a container too."""
        if isinstance(given, np.ndarray) and not given.ndim:
            given = given.item()
        return Keys([given]) if given is not None and given in nodes else self.open(given)


@dataclass(frozen=True)
class Keyed:
    """A container's values. Without keys, they are in order."""

    values: Any  # an array, as `Frame.column` gives it
    keys: Sequence[Keys] = ()  # the likeliest first, where a table offers several
    heading: Hashable = None  # the name of the values
    kind: Kind = "sequence"
    default: Callable[[Any], Any] | None = None  # gives the value for a key that is left out

    @property
    def is_column(self) -> bool:
        """Whether the values are one column of a table, with that table's index."""
        return bool(self.keys) and self.kind in ("series", "column")

    @property
    def mask(self) -> Any:
        """The values as booleans, with False for a gap; or None if they are anything else."""
        values = self.values
        if values.dtype == object and values.ndim == 1:
            is_filled = ~gaps(values)
            if is_filled.any() and all(isinstance(x, bool | np.bool_) for x in values[is_filled]):
                return np.where(is_filled, values, False).astype(bool)
        return np.ma.filled(values, False) if values.dtype == bool and values.size else None


def as_keyed(given: Any, argument: str) -> Keyed | None:
    """Take the values and keys out of an opened container. Return None for a single value."""
    if isinstance(given, Table):
        with explained(given):
            return _from_table(given, argument)
    if hasattr(given, "iloc"):
        return Keyed(as_column(given), [index_keys(given.index, given.name)], given.name, "series")
    if hasattr(given, "indexes") and given.indexes and given.ndim == 1:  # an xarray
        keys = index_keys(given.to_series().index)
        return Keyed(as_column(given.values), [keys], given.name, "labelled array")
    if hasattr(given, "output_type"):  # a GraphBLAS expression
        given = given.new()
    if hasattr(given, "to_coo") and given.ndim == 1:
        places, values = given.to_coo()
        return Keyed(values, [Keys(places.tolist())], kind="mapping")
    if hasattr(given, "toarray"):  # a sparse vector
        return Keyed(given.toarray())
    if hasattr(given, "items"):
        return _from_mapping(given)
    if isinstance(given, str | bytes) or not np.iterable(given):
        return None
    kind: Kind = "set" if isinstance(given, set | frozenset) else "sequence"
    if not hasattr(given, "__array__"):
        given = list(given)
    if isinstance(given, np.ndarray) and given.ndim > 1:
        return Keyed(given if np.ma.isMaskedArray(given) else np.asarray(given))
    return Keyed(as_column(given), heading=getattr(given, "name", None), kind=kind)


def index_keys(index: Any, column: Hashable = None) -> Keys:
    """Make keys of a pandas index, beside the values that are called `column`."""
    may_count_rows = index.name is None and index.dtype.kind in "iu"
    return Keys(index.tolist(), index.name, index if may_count_rows else None, column)


def _from_mapping(given: Any) -> Keyed:
    items = list(given.items())
    # Use the default of a defaultdict, but not the 0 that every Counter has.
    has_default = hasattr(given, "__missing__") and not isinstance(given, Counter)
    return Keyed(
        as_column([value for _, value in items]),
        [Keys([key for key, _ in items])],
        kind="mapping",
        default=copy(given).__getitem__ if has_default else None,  # A look-up may add to the dict.
    )


def _from_table(table: Table, argument: str) -> Keyed:
    """Read one column of values, perhaps beside a column of keys."""
    check_separator(table)
    table = table.tidy if len(table.names) > 1 else table
    j = _value_column(table, argument)
    choices = key_choices(table, j)
    if choices and label_rank(choices[0].heading) is not None:
        # Names that do not fit are a mistake to report, and no reason to go by row numbers.
        choices = [keys for keys in choices if keys.index is None]
    kind: Kind = "table" if len(table.names) > 1 else "column"
    return Keyed(table.frame.column(j), choices, table.names[j], kind)


def _value_column(table: Table, argument: str) -> int:
    names = table.names
    if (j := find_name(names, argument)) is not None:
        return j
    if len(named := [j for j, name in enumerate(names) if names_argument(name, argument)]) == 1:
        warn_if_capacity(names[named[0]], argument)
        return named[0]
    columns = [j for j, name in enumerate(names) if len(names) < 3 or not is_unnamed(name)]
    if len(columns) == 2:  # The values are the numbers, if only one column has any.
        keys = (j for j in table.label_columns if j in columns)
        key = min(keys, key=lambda j: table.about(j).is_numeric, default=None)
        columns = [j for j in columns if j != key]
    if len(columns) != 1:
        raise unclear_values(names, argument)
    return columns[0]


def key_choices(table: Table, values: int | None = None) -> list[Keys]:
    """List what may name the rows beside the column `values`. Row numbers come last."""
    frame, index = table.frame, table.frame.index()
    columns = [
        Keys(clean_labels(frame.column(j).tolist()), table.names[j])
        for j in table.label_columns
        if j != values
    ]
    if index is None:
        return columns
    if not frame.numbered:
        return [Keys(list(index), frame.index_name()), *columns]
    heading = table.names[values or 0] if table.names else None
    return [*columns, Keys(list(index), index=frame.native_index(), column=heading)]
