"""The worst-case performance guarantee."""

from __future__ import annotations

from ..model.edges import Ints
from ..model.protocols import Tree


def guarantee(tree: Tree, limits: Ints) -> float | None:
    """2 - min (d(v) - 2) / (deg(v) - 2) over degrees above 2, and never below 1.

    None if a node is limited to degree 1, for then no constant factor holds.
    """
    degree = tree.degrees
    if ((limits < 2) & (degree > 0)).any():
        return None
    over = degree > limits
    return 2 - float(((limits[over] - 2) / (degree[over] - 2)).min(initial=1.0))
