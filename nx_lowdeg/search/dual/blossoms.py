"""Separation of blossom inequalities [1]: finding some that a fractional tree violates.

References
----------
.. [1] J. Edmonds, "Maximum matching and a polyhedron with 0,1-vertices", Journal of Research of the
   National Bureau of Standards 69B (1965), 125-130.
"""

from __future__ import annotations

import numpy as np

from ...model.edges import Edges, Floats, Ints
from ...proof.blossoms import Blossoms
from ._blossoms import violated

WEAKEST = 0.2  # the least violation worth a blossom's time, as a share of the most possible
SUPPORT = 1e-9  # an edge of less value is left out of any search for cuts


def find_blossoms(
    edges: Edges, values: Floats, residual: Ints, least: float, most_size: int
) -> Blossoms:
    """Some that the values exceed by the share `least` of a half, the most that they can."""
    at = np.flatnonzero(values > SUPPORT)
    at = at[np.argsort(np.abs(values[at] - 0.5), kind="stable")]
    u, v, x, n = edges.u[at], edges.v[at], values[at], len(residual)
    slack = residual - np.bincount(u, x, n) - np.bincount(v, x, n)
    lists = violated(u, v, x, slack, residual, 1 - least, most_size)
    first, member, first_tooth, tooth = (np.array(each, np.int32) for each in lists)
    return Blossoms(first, member, first_tooth, tooth.reshape(-1, 2))
