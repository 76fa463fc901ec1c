"""What the library's own adapters tell beyond the public protocol."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any, Literal

from ..model.edges import Index
from ..model.protocols import Adapter
from .frames import RowNames

Form = Literal["edges", "arcs", "entries", "rows"]


def is_own(kind: type) -> bool:
    """Say whether a class of adapters is the library's own, and not that of another package."""
    return kind.__module__.startswith("nx_lowdeg.")


class Native(Adapter):
    """Adapters only fetch. What the values mean is judged in `inputs`, once for all types."""

    form: Form = "edges"
    """What `read` gives: undirected edges, directed ones, a matrix's entries or a table's rows."""

    takes_sequences = False
    """Whether `weight` may be a sequence in edge order."""

    has_handles = False
    """Whether the library has objects that stand for nodes."""

    is_positional = False
    """Whether a tree must keep all nodes, although they have labels."""

    geometry_name: Hashable = "geometry"
    """The edge attribute that may hold the edges' lines."""

    def edge_attributes(self) -> Sequence[Hashable]:
        """After `read`, names that include those of all attributes that every edge has."""
        return ()

    def edge_values(self, name: Hashable, rows: Index) -> Sequence[Any] | None:
        """An attribute of the edges at these positions in what `read` gave, with None for gaps."""
        return None

    def node_attributes(self) -> Sequence[Hashable]:
        """Names that include those of all attributes that every node has."""
        return ()

    def declared_crs(self) -> Any:
        """The coordinate reference system that the graph names, as those of osmnx do."""
        return None

    def row_names(self) -> RowNames | None:
        """If the nodes are the rows of a table whose index only counts them."""
        return None

    def handle_position(self, handle: Any) -> int:
        """The node for which one of the library's own objects stands, or -1."""
        return -1

    def suggestion(self, key: Any) -> str | None:
        """What to say of a key that is no node, if this type knows better than a guess."""
        return None
