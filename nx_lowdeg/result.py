"""What a call returns."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from .kernels.trees import subtree_sums
from .model.budget import relative_gap
from .model.caching import cached_property
from .model.edges import Floats, Index
from .model.layout import Layout, Solved
from .model.rooting import parents_towards

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from networkx import Graph
    from pandas import DataFrame


def _apart(weight: float, *others: float) -> list[str]:
    """With all the digits before the point, and enough to tell each from the weight."""

    def text(value: float, digits: int) -> str:
        if isinstance(value, int):
            return f"{value:,}"
        if 1e9 <= abs(value) < 1e16:
            digits = max(digits, min(len(str(int(abs(value)))) + 2, 17))
        return f"{value:,.{digits}g}"

    digits = 10
    while digits < 17 and any(
        x != weight and text(x, digits) == text(weight, digits) for x in others
    ):
        digits += 1
    return [text(value, digits) for value in (weight, *others)]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Solved):
    """A tree within the limits, with a proof of how good it is. Immutable, and pickles.

    Attributes
    ----------
    weight : int or float
        The tree's weight; an int if all weights are integers.
    best_bound : float
        No tree within the limits is lighter (or, when maximizing, heavier).
    penalties : numpy.ndarray
        The price on each node's limit, in node order. They certify a bound that anyone can
        recheck; rounding, cuts and branching may have raised `best_bound` beyond it.
    method : str
        The method that ran.
    edge_ids : numpy.ndarray, tuple or None
        For each of `edges`, its id in an igraph or rustworkx graph or its row in an edge table (-1
        if it is new), or its key in a networkx multigraph (None if it is new).
    initial_weight : int, float or None
        For the paper's methods, the weight of the start tree.
    guarantee : float or None
        For the paper's methods, the proved limit on `weight / initial_weight`. None if a node is
        limited to degree 1, or if the weights turned out not to be a metric.
    adoption_cost : int, float or None
        For the paper's methods, the sum of w(adopter, donor) over `adoptions`.
    """

    weight: float
    best_bound: float
    penalties: Floats
    method: str
    edge_ids: Any
    initial_weight: float | None
    guarantee: float | None
    adoption_cost: float | None
    _layout: Layout
    _build: Callable[[], Any]

    def __post_init__(self) -> None:
        for array in (self.penalties, self.edge_ids, self._layout.pairs, self._layout.adoptions):
            if isinstance(array, np.ndarray):
                array.flags.writeable = False

    @cached_property
    def tree(self) -> Any:
        """The tree in the input's own type, with its attributes. Built on first use."""
        return self._build()

    @cached_property
    def edges(self) -> Any:
        """The tree's node pairs: a tuple in labels, or an (m, 2) array where nodes are indices."""
        return self._labelled(self._layout.pairs)

    @cached_property
    def adoptions(self) -> Any:
        """For the paper's methods, the moves in order as (adopter, donor, moved node)."""
        moves = self._layout.adoptions
        return None if moves is None else self._labelled(moves)

    @cached_property
    def nodes(self) -> Sequence[Hashable]:
        """The labels in node order, which is that of `penalties`; a `range` for indices."""
        nodes = self._layout.nodes
        return nodes if isinstance(nodes, range) else tuple(nodes)

    @cached_property
    def parents(self) -> Index | Mapping[Any, Any] | None:
        """Each node's parent, on its way to a root; None if the call had no `roots`.

        Where nodes are indices it is an array with -1 at a root, and otherwise a read-only
        mapping with None there.
        """
        layout = self._layout
        if layout.roots is None:
            return None
        nodes, parent = layout.nodes, parents_towards(len(layout.nodes), layout.pairs, layout.roots)
        if isinstance(nodes, range):
            parent.flags.writeable = False
            return parent
        above = (None if x < 0 else nodes[x] for x in parent.tolist())
        return MappingProxyType(dict(zip(nodes, above)))

    @cached_property
    def loads(self) -> Any:
        """What each node's link to its parent carries, and at a root all that it serves.

        It has the form of `parents`. Without `demand`, each node needs 1.
        """
        layout = self._layout
        if layout.roots is None:
            return None
        if layout.loads is None:
            demand = np.ones(len(layout.nodes), int)
            u, v = np.array(layout.pairs.T, np.int32, order="C")
            loads = subtree_sums(u, v, layout.roots.astype(np.int32), demand)
        else:
            loads = layout.loads.copy()
        if isinstance(layout.nodes, range):
            loads.flags.writeable = False
            return loads
        return MappingProxyType(dict(zip(layout.nodes, loads.tolist())))

    @cached_property
    def unserved(self) -> Any:
        """The nodes that no root serves, under `allow_forest`; None if the call had no `roots`.

        It is a tuple of labels, or an array where nodes are indices. Like a root, such a node has
        no parent, and its load is 0.
        """
        layout = self._layout
        if layout.roots is None:
            return None
        n = len(layout.nodes)
        found = np.flatnonzero(parents_towards(n, layout.pairs, layout.roots) < 0)
        found = np.setdiff1d(found, layout.roots)
        if layout.terminals is not None and len(layout.terminals) < n:
            found = np.intersect1d(found, layout.terminals)
        if isinstance(layout.nodes, range):
            found.flags.writeable = False
            return found
        return tuple(layout.nodes[x] for x in found.tolist())

    @property
    def gap(self) -> float:
        """The distance from `weight` to `best_bound`, relative to the larger in size."""
        return relative_gap(self.weight, self.best_bound)

    @property
    def is_optimal(self) -> bool:
        """Whether it is proved that no tree within the limits is better."""
        return self.weight == self.best_bound

    def to_pandas(self, *, by: Literal["link", "edge"] = "link") -> DataFrame:
        """Make a table with `source`, `target`, `weight` and the input's own edge columns.

        A call with a demand or a capacity also gets the column `load`.

        Parameters
        ----------
        by : {"link", "edge"}, default "link"
            "link" gives a row for each link of the tree, in the order of `edges`. With `roots`,
            the source is the parent. "edge" gives a row for each edge of the input that a route
            uses under "shortest_path", with the number of `links` in it and their total `load`.
            Without routes, each link counts as an edge.
        """
        from .export.tables import to_pandas

        return to_pandas(self, by)

    def to_geopandas(
        self, pos: Any = None, crs: Any = None, *, by: Literal["link", "edge"] = "link"
    ) -> GeoDataFrame:
        """Make the table of `to_pandas`, with each row's line in the input's CRS.

        On the globe a line follows the great circle, and is split at the date line. Under
        "shortest_path" it follows its route.

        Parameters
        ----------
        pos : str, tuple of str, mapping, DataFrame or array, optional
            The coordinates, if the call had none. Unless named otherwise, x or longitude is first.
        crs : optional
            The coordinate reference system of the result, such as 4326. Coordinates that came with
            another are transformed, and any that came without one are taken to be in it.
        by : {"link", "edge"}, default "link"
            Whether a row is a link of the tree or an edge of the input, as for `to_pandas`.
        """
        from .export.tables import to_geopandas

        return to_geopandas(self, pos, crs, by)

    def to_networkx(self) -> Graph:
        """A new graph, whose attributes GraphML, GEXF, GML and node-link JSON can all write.

        Each edge has its `weight`. Values that a format cannot hold become text.
        """
        from .export.graph import to_networkx

        return to_networkx(self)

    def _labelled(self, rows: Index) -> Any:
        nodes = self._layout.nodes
        if isinstance(nodes, range):
            return rows
        return tuple(zip(*([nodes[i] for i in column] for column in rows.T.tolist())))

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self.__post_init__()

    def _summary(self) -> dict[str, str]:
        layout = self._layout
        weight, bound, start = _apart(self.weight, self.best_bound, self.initial_weight or 0)
        lost = () if layout.roots is None else self.unserved
        rows = {
            "method": self.method,
            "size": f"{len(layout.nodes):,} nodes, {len(layout.pairs):,} edges",
            **({} if layout.roots is None else {"roots": f"{len(layout.roots):,}"}),
            **({"unserved": f"{len(lost):,} nodes"} if len(lost) else {}),
            "weight": weight,
            "best bound": bound,
            "gap": "0 (optimal)" if self.is_optimal else f"{100 * self.gap:.3g}%",
        }
        if layout.adoptions is not None:
            rows["initial weight"] = start
            rows["adoptions"] = f"{len(layout.adoptions):,}"
            rows["guarantee"] = "none" if self.guarantee is None else f"{self.guarantee:.4g}"
        return rows

    def __repr__(self) -> str:
        return "Result\n" + "\n".join(
            f"  {key:<15} {text}" for key, text in self._summary().items()
        )

    def _repr_html_(self) -> str:
        rows = "".join(
            f'<tr><th style="text-align:left">{key}</th><td>{escape(text)}</td></tr>'
            for key, text in self._summary().items()
        )
        return f"<table>{rows}</table>"
