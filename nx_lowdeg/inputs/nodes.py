"""The index of nodes, whose method `match` turns the keys of every argument into nodes.

Nodes may have several namings: their labels, the names of igraph's vertices, or the row numbers,
names and ids of a table. All the keys of one argument are read by one naming, if any fits them.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import repeat
from typing import Any, Literal, NamedTuple

import numpy as np

from ..adapters.frames import RowNames
from ..adapters.native import Native
from ..model.caching import cached_property
from ..model.edges import Ints, Mask
from ..model.labels import as_hashable, find_name, shown
from ..model.numbers import first_true, is_missing, is_whole
from ..model.protocols import Adapter
from .diagnostics.keys import no_node, warn_of_two_namings

UNKNOWN, SHARED = -1, -2  # in place of a position: no node has that name, or several have


@dataclass(frozen=True)
class Keys:
    """Mentions of nodes, with what their container says about how they are meant."""

    items: Any
    heading: Hashable = None  # the name of the column or index that they stood in
    index: Any = None  # the pandas index that they are, if it may hold row numbers
    column: Hashable = None  # the name of the values beside that index
    are: Literal["labels", "vertex names", "positions"] | None = None  # if that is known

    @property
    def is_range(self) -> bool:
        return self.index is not None and self.items == list(range(len(self.items)))


class Naming:
    """A name for each node, in node order. `meaning` says what such a name is, for messages."""

    def __init__(self, names: Sequence[Any], meaning: str = "", heading: Hashable = None) -> None:
        self.names, self.meaning, self.heading = names, meaning, heading

    @cached_property
    def _places(self) -> dict[Hashable, int]:
        names = self.names.tolist() if isinstance(self.names, np.ndarray) else self.names
        with suppress(TypeError):
            if len(places := dict(zip(names, range(len(names))))) == len(names):
                return places
        places = {}
        for x, name in enumerate(names):
            if isinstance(name, Hashable) and not is_missing(name):
                places[name] = SHARED if name in places else x
        return places

    @cached_property
    def _trimmed(self) -> Naming:
        return Naming([x.strip() if isinstance(x, str) else None for x in self.names])

    def find(self, keys: Any) -> Ints:
        """Return each key's position, `UNKNOWN` or `SHARED`. Spaces around text do not matter."""
        if isinstance(self.names, range):
            return self._find_numbers(keys)
        keys = keys.tolist() if isinstance(keys, np.ndarray) else keys
        try:
            found = np.fromiter(map(self._places.get, keys, repeat(UNKNOWN)), np.int32, len(keys))
        except TypeError:  # A key cannot be hashed.
            return self.find(list(map(as_hashable, keys)))
        for k in np.flatnonzero(found == UNKNOWN).tolist():
            if isinstance(keys[k], str):
                found[k] = self._trimmed._places.get(keys[k].strip(), UNKNOWN)
        return found

    def _find_numbers(self, keys: Any) -> Ints:
        if not (type(keys) is np.ndarray and keys.dtype.kind in "iu"):
            keys = keys.tolist() if isinstance(keys, np.ndarray) else keys
            if set(map(type, keys)) != {int}:
                keys = [int(key) if is_whole(key) else UNKNOWN for key in keys]
            keys = np.array(keys)
        found = np.full(len(keys), UNKNOWN, np.int32)
        is_node = (keys >= 0) & (keys < len(self.names))
        found[is_node] = keys[is_node]
        return found


class Match(NamedTuple):
    """The nodes that some keys stand for. Errors and warnings wait until `checked` is called."""

    nodes: Nodes
    keys: Keys
    found: Ints  # by key: a position, `UNKNOWN` or `SHARED`
    fits: bool  # whether the keys fit the nodes under a single naming
    doubt: tuple[Any, Naming, Naming] | None = None  # a key, the naming taken, and one that differs
    by_row: bool = False  # whether the keys are the rows of the graph's table, or that of `pos`

    def checked(self, argument: str, kept: Mask | Literal[True] = True) -> Ints:
        """Return the positions for the `kept` keys, and refuse any of those that is no node."""
        if self.doubt is not None:
            warn_of_two_namings(argument, *self.doubt)
        if (k := first_true((self.found < 0) & kept)) is not None:
            is_shared, may_be_row = self.found[k] == SHARED, self.keys.index is not None
            raise no_node(argument, self.keys.items[k], self.nodes, is_shared, may_be_row)
        return self.found if kept is True else self.found[kept]


@dataclass(frozen=True)
class Nodes:
    """All that names a graph's nodes. It is built once, from the graph and `pos`."""

    labels: Sequence[Hashable]
    aliases: Callable[[], Sequence[Hashable] | None] = lambda: None  # gives the vertex names
    attributes: Sequence[Hashable] = ()  # the names of the node attributes, where they are known
    values: Callable[[Any], Sequence[Any] | None] = lambda name: None  # gives one attribute
    native: Native | None = None  # the adapter, if it is one of the library's own
    table: RowNames | None = None  # the graph's own table, if its rows are the nodes
    pos_table: RowNames | None = None  # the table of `pos`, if its rows were matched by their keys

    @classmethod
    def of(cls, adapter: Adapter) -> Nodes:
        if not isinstance(adapter, Native):
            return cls(adapter.nodes, adapter.aliases, (), adapter.node_values)
        names, table = adapter.node_attributes(), adapter.row_names()
        return cls(adapter.nodes, adapter.aliases, names, adapter.node_values, adapter, table)

    def __len__(self) -> int:
        return len(self.labels)

    @cached_property
    def namings(self) -> list[Naming]:
        """The labels come first. In doubt, an earlier naming is taken."""
        if (table := self.table) is None:
            labels, aliases = Naming(self.labels, "vertex id"), self.aliases()
            return [labels] if aliases is None else [labels, Naming(aliases, "vertex name")]
        rows = Naming(table.index, "row number")
        columns = [
            Naming(names, f"value in the column {shown(heading)}", heading)
            for heading, names in table.columns.items()
        ]
        namings = [*columns, rows] if isinstance(table.index, range) else [rows, *columns]
        return sorted(namings, key=lambda naming: naming.names is not table.labels)

    def match(self, *choices: Keys, covering: bool = False, prefers_rows: bool = False) -> Match:
        """Match the first of the choices that fits the nodes, or else the very first.

        Keys fit if all are nodes or, with `covering`, if each node has exactly one key.
        `prefers_rows` says that in doubt a pandas index holds row numbers, and not labels.
        """
        matches = []
        for keys in choices:
            matches.append(self._match(keys, covering, prefers_rows))
            if matches[-1].fits:
                return matches[-1]
        return matches[0]

    def _match(self, keys: Keys, covering: bool, prefers_rows: bool) -> Match:
        """Take the first of these that fits: a table's own rows, the naming that the keys declare,
        or any naming. If none fits, each key takes the first naming that knows it."""

        def fits(found: Ints) -> bool:
            if covering:
                return bool((np.bincount(found[found >= 0], minlength=len(self)) == 1).all())
            return bool((found >= 0).all())

        if (by_row := self._by_row(keys)) is not None and fits(by_row):
            return Match(self, keys, by_row, True, by_row=True)
        readings = self._readings(keys)
        fitting = [(naming, found) for naming, found in readings if fits(found)]
        for naming, found in fitting:
            if self._is_meant(naming, keys):
                return Match(self, keys, found, True)
        readings = fitting or readings
        index = None if self.table is None or keys.index is None else self.table.index
        if prefers_rows and isinstance(index, list):
            readings.sort(key=lambda reading: reading[0].names is not index)
        (taken, found), *others = readings
        # Plain keys that fit the column of labels mean those labels, whatever else they fit.
        is_plain = taken is self.namings[0] and taken.heading is not None and keys.index is None
        doubt = None
        if by_row is not None and by_row.min(initial=0) == SHARED and taken.heading is not None:
            doubt = keys.items[by_row.argmin()], taken, Naming((), "row number")  # These repeat.
        for other, theirs in others:
            k = first_true((found >= 0) & (theirs >= 0) & (found != theirs))
            if k is not None and doubt is None and not is_plain:
                doubt = keys.items[k], taken, other
            found = np.where(found == UNKNOWN, theirs, found)
        return Match(self, keys, found, bool(fitting), doubt)

    def _by_row(self, keys: Keys) -> Ints | None:
        """Match the index of a column that comes from the graph's table or from that of `pos`."""
        table = self.table or self.pos_table
        if table is None or keys.index is None or (table.native is None and self.table is None):
            return None
        is_copy = table.native is None or not keys.index.is_(table.native)  # as after a filter
        if is_copy and keys.column not in table.headings:
            return None
        if is_copy and keys.items == list(self.labels) and keys.items != table.index:
            return None
        if keys.items == table.index:  # The numbers may repeat, as they do after `concat`.
            return np.arange(len(self), dtype=np.int32)
        return Naming(table.index).find(keys.items)

    def _readings(self, keys: Keys) -> list[tuple[Naming, Ints]]:
        """Look the keys up under each naming that they may have."""
        if keys.are in ("positions", "vertex names"):
            naming = Naming(range(len(self)) if keys.are == "positions" else self.aliases() or ())
            return [(naming, naming.find(keys.items))]
        readings = [(naming, naming.find(keys.items)) for naming in self.namings]
        if self.native is not None and self.native.has_handles:
            by_label = readings[0][1]
            for k in np.flatnonzero(by_label == UNKNOWN).tolist():
                by_label[k] = self.native.handle_position(keys.items[k])
        return readings

    def _is_meant(self, naming: Naming, keys: Keys) -> bool:
        if keys.are == "labels":
            return naming is self.namings[0]
        if naming.heading is None:
            return False
        is_whole_column = keys.index is not None and keys.items == list(naming.names)
        return is_whole_column or naming.heading == keys.heading

    def __contains__(self, key: Any) -> bool:
        return bool(self.match(Keys([key])).found[0] != UNKNOWN)

    def attribute(self, name: str) -> Sequence[Any] | None:
        """Return an attribute in node order. Case and stray spaces in its name do not matter."""
        values = self.values(name)
        if values is None and (j := find_name(self.attributes, name)) is not None:
            return self.values(self.attributes[j])
        return values
