"""Size limits, checked before memory is taken."""

from __future__ import annotations

import numpy as np

from .edges import Floats

EVERY_PAIR = "nodes for a metric that needs every pair"
_SPLIT = "Split the problem into regions."
LIMITS = {
    "nodes": (200_000_000, _SPLIT),
    "edges": (1_000_000_000, "Drop the heaviest edges at each node, or use Points."),
    "rows of a dense matrix": (50_000, "Use Points or a sparse matrix."),
    EVERY_PAIR: (
        20_000,
        "A Python function as the metric, and maximize with any metric, need a table of all pairs. "
        "Use Points, a subclass of nx_lowdeg.Metric, or a sparse graph of the plausible edges.",
    ),
}


def check_size(count: int, what: str) -> None:
    limit, advice = LIMITS[what]
    if count > limit:
        raise ValueError(f"The limit is {limit:,} {what}, and this input has {count:,}. {advice}")


def check_magnitude(weights: Floats, times: float) -> None:
    """Refuse weights whose sum, taken so many times, is beyond the range of floats."""
    with np.errstate(over="ignore"):
        if np.abs(weights).sum() * times == np.inf:
            raise ValueError(
                f"Weights such as {np.abs(weights).max():g} are too large to add up. Scale them "
                "down, and write inf where there is no edge."
            )
