"""The trench plan: each edge of the input that a route uses, with the links that lie in it."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..adapters.attributes import Columns
from ..model.edges import Floats, Index, as_edges, keys
from ..model.layout import Roads, Solved, route_steps
from ..model.numbers import floats_or_nothing
from .links import Links


class Trenches(Links):
    """The rows of the export by edge. A link that has no route is an edge of its own."""

    def __init__(self, result: Solved) -> None:
        links, layout = Links(result), result._layout
        self._links = links
        self._link_of_step: Index = np.arange(len(links))
        self._edge_of_step = self._link_of_step
        if not layout.routes:
            super().__init__(result)
            return
        steps, self._link_of_step = route_steps(links.in_input(layout.pairs), layout.routes)
        _, first, self._edge_of_step = np.unique(
            keys(as_edges(steps)), return_index=True, return_inverse=True
        )
        super().__init__(layout.roads or _bare_roads(links, np.sort(steps[first], axis=1)))

    @property
    def figures(self) -> Columns:
        by_link = self._links.figures
        figures: Columns = {"weight": by_link["weight"]}
        if self._links.layout.routes:
            weights = self._links.layout.road_weights
            weights = self._recovered(by_link["weight"]) if weights is None else weights
            figures["weight"] = weights.astype(by_link["weight"].dtype)
        figures["links"] = np.bincount(self._edge_of_step, minlength=len(self))
        if "load" in by_link:
            figures["load"] = np.zeros(len(self), by_link["load"].dtype)
            np.add.at(figures["load"], self._edge_of_step, by_link["load"][self._link_of_step])
        return figures

    def _recovered(self, by_link: Any) -> Floats:
        """Find the edges' weights in an old pickle, which lacks them.

        Try each column, ones and the lines' lengths, and keep those that sum to the links' weights.
        """
        candidates = [*map(floats_or_nothing, self.attributes.edges.values()), np.ones(len(self))]
        if self.lines is not None:
            import shapely

            candidates.append(shapely.length(self.lines))
        for weights in candidates:
            if len(weights) == len(self):
                sums = np.bincount(self._link_of_step, weights[self._edge_of_step])
                if np.allclose(sums, by_link, rtol=1e-12, atol=0):
                    return weights
        raise ValueError(
            "This result was pickled without the weights of the edges along its routes. Solve "
            "again to export it by edge."
        )


def _bare_roads(links: Links, pairs: Index) -> Roads:
    """Stand in for edges whose attributes were not kept, as with another package's adapter."""
    attributes = partial(replace, links.attributes, edges={})
    layout = replace(links.layout, pairs=pairs, roots=None, routes=None, attributes=attributes)
    return Roads(None, layout, links.result._build)
