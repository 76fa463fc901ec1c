"""The `pos` argument."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from .coordinates import read_coordinates
from .nodes import Nodes


def read_positions(pos: Any, nodes: Nodes, geographic: bool = False) -> dict[Hashable, Any]:
    """Each node's point, in node order, with None for a node that has none."""
    if isinstance(pos, str):
        points = _attribute(pos, nodes)
    elif isinstance(pos, tuple | list) and pos and all(isinstance(name, str) for name in pos):
        points = list(zip(*(_attribute(name, nodes) for name in pos)))
    elif hasattr(pos, "items"):
        by_node = dict(zip(*read_coordinates(pos, geographic))) if hasattr(pos, "columns") else pos
        aliases = nodes.adapter.aliases() or nodes.labels
        points = [by_node.get(x, by_node.get(alias)) for x, alias in zip(nodes.labels, aliases)]
    else:
        points = read_coordinates(pos, False)[1]
        if len(points) != len(nodes):
            raise ValueError(f"pos has {len(points):,} points for {len(nodes):,} nodes.")
    return dict(zip(nodes.labels, points))


def _attribute(name: str, nodes: Nodes) -> Any:
    values = nodes.adapter.node_values(name) if len(nodes) else []
    if values is None:
        raise ValueError(
            f"The coordinates are missing: no node has the attribute {name!r}. Say where they "
            'are with pos="name", pos=("lat", "lon") or a dict by node.'
        )
    return values
