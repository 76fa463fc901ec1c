"""The first step of a call: everything that the caller passed, checked and on integer nodes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..model.edges import Edges, Ints
from ..model.options import Options
from .constraints import read_constraints, read_initial_tree
from .limits import read_limits
from .source import Source, read_source


@dataclass(frozen=True)
class Request:
    """Edges carry their distances in `source.metric`. A node without a limit has the limit n."""

    source: Source
    limits: Ints
    required: Edges
    forbidden: Edges
    initial_tree: Edges | None


def read(graph: Any, options: Options) -> Request:
    source, given = read_source(graph, options), options.initial_tree
    return Request(
        source,
        read_limits(options.max_degree, source.nodes),
        *read_constraints(source, options.required, options.forbidden),
        None if given is None else read_initial_tree(source, given),
    )
