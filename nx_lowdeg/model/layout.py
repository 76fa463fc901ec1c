"""A solution on integer nodes, with all that it takes to show or export it."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from .edges import Floats, Index


@dataclass(frozen=True)
class Layout:
    """It is pickled with each result, so a new field needs a default."""

    nodes: Sequence[Hashable]
    pairs: Index
    start_pairs: Index
    limits: Index
    adoptions: Index | None
    coordinates: Floats | None
    geographic: bool  # whether `coordinates` are (latitude, longitude)
    roots: Index | None = None
    weights: Floats | None = None  # of `pairs`
    routes: Mapping[int, Sequence[int]] | None = None  # by pair, the nodes that a new link passes
    crs: str | None = None  # as WKT
    xy: Floats | None = None  # the points in that CRS, if they came as shapes
    ends: Sequence[Hashable] | None = None  # the names of an edge table's two columns of nodes
    attributes: Callable[[], Any] | None = None  # gives the input's `Attributes` for the exports
    has_attributes: bool = True  # without `attributes`: whether the tree may hold some
    has_other_weight: bool = False  # whether an attribute "weight" would not be the one weighed by
    loads: Any = None  # by node, if the call spoke of demands or capacities
    terminals: Index | None = None  # their positions in the input, whose nodes `routes` count
    roads: Solved | None = None  # the input's edges that the tree runs along, on all its nodes
    road_weights: Floats | None = None  # of those edges, in canonical order


Layout.__module__ = "nx_lowdeg.result"  # where pickles have always found it


class Solved:
    """The part of `Result` that the layers below it may know."""

    weight: float
    edges: Any
    edge_ids: Any
    _layout: Layout
    _build: Callable[[], Any]


@dataclass
class Roads(Solved):
    """Some edges of the input, which exports read as they would a tree. Pickles name it."""

    edge_ids: Any
    _layout: Layout
    _build: Callable[[], Any]


def route_steps(pairs: Index, routes: Mapping[int, Sequence[int]]) -> tuple[Index, Index]:
    """Return the two nodes of each step along the links, and its link. No route means one step."""
    direct = np.delete(np.arange(len(pairs)), list(routes))
    u = np.fromiter(chain.from_iterable(way[:-1] for way in routes.values()), np.int32)
    v = np.fromiter(chain.from_iterable(way[1:] for way in routes.values()), np.int32)
    link = np.repeat(np.fromiter(routes, np.intp), [len(way) - 1 for way in routes.values()])
    return np.concatenate([pairs[direct], np.column_stack([u, v])]), np.append(direct, link)
