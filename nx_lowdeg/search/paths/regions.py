"""Cutting a large problem into overlapping regions, which are searched one after another."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...model.edges import Ints, Mask
from ._costs import region

RINGS = 4  # Fewer make a region quicker to search, and leave more faults along its border.


def regions(near: Ints, size: int, random: np.random.Generator) -> Iterator[Mask]:
    """Masks of about `size` new nodes each, with `RINGS` of neighbours from the table."""
    count = -(-len(near) // size)
    is_done = np.zeros(len(near), np.uint8)
    first = int(random.integers(len(near)))
    while not is_done.all():
        yield region(near, is_done, first, -(-len(near) // count), RINGS)
        first = int(is_done.argmin())
