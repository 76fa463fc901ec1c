"""What a method returns, on the problem's nodes and in its weights."""

from __future__ import annotations

from dataclasses import dataclass

from .edges import Edges, Floats, Ints


@dataclass(frozen=True)
class Adoptions:
    """How one of the paper's methods got from its start tree to the solution."""

    moves: Ints  # rows of (adopter, donor, moved node)
    cost: float
    guarantee: float | None


@dataclass(frozen=True)
class Solution:
    tree: Edges
    bound: float | None  # None if the tree is optimal
    penalties: Floats
    adoptions: Adoptions | None = None
