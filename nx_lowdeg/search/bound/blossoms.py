"""Edmonds's blossom inequalities, which cut off half-edges around odd cycles.

Take a set of nodes, the *handle*, and some edges that leave it, the *teeth*. An edge inside the
handle uses two of its ports. A tooth uses one, and can itself be used only once. So a tree has at
most (ports + teeth) / 2 of these edges, rounded down. That holds for any handle and any teeth.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...model.edges import Edges, Floats, Index, Ints, Mask
from ._blossoms import counted_edges, violated

SUPPORT = 1e-9  # an edge of less value is left out of any search for cuts


@dataclass(frozen=True)
class Blossoms:
    """Handle b is `member[first[b]:first[b + 1]]`, and its teeth are listed likewise."""

    first: Ints
    member: Ints
    first_tooth: Ints
    tooth: Ints  # rows of a member and its neighbour outside
    most: Ints  # of each one's edges that a tree can have

    @classmethod
    def none(cls) -> Blossoms:
        nothing = np.empty(0, np.int32)
        return cls(_starts(nothing), nothing, _starts(nothing), nothing.reshape(0, 2), nothing)

    @classmethod
    def violated_by(
        cls, edges: Edges, values: Floats, room: Ints, least: float, most_size: int
    ) -> Blossoms:
        """Some that the values exceed by the share `least` of a half, the most that they can."""
        at = np.flatnonzero(values > SUPPORT)
        at = at[np.argsort(np.abs(values[at] - 0.5), kind="stable")]
        u, v, x, n = edges.u[at], edges.v[at], values[at], len(room)
        slack = room - np.bincount(u, x, n) - np.bincount(v, x, n)
        lists = violated(u, v, x, slack, room, 1 - least, most_size)
        first, member, first_tooth, tooth, most = (np.array(each, np.int32) for each in lists)
        return cls(first, member, first_tooth, tooth.reshape(-1, 2), most)

    def __len__(self) -> int:
        return len(self.first) - 1

    def only(self, keep: Mask) -> Blossoms:
        sizes, teeth = np.diff(self.first), np.diff(self.first_tooth)
        member, tooth = self.member[keep.repeat(sizes)], self.tooth[keep.repeat(teeth)]
        return Blossoms(_starts(sizes[keep]), member, _starts(teeth[keep]), tooth, self.most[keep])

    def joined(self, other: Blossoms) -> Blossoms:
        return Blossoms(
            np.append(self.first, other.first[1:] + self.first[-1]),
            np.append(self.member, other.member),
            np.append(self.first_tooth, other.first_tooth[1:] + self.first_tooth[-1]),
            np.concatenate([self.tooth, other.tooth]),
            np.append(self.most, other.most),
        )

    def sums(self, by_node: Floats | Index) -> Floats:
        """Over each handle."""
        return _sums(by_node[self.member], self.first)

    def edges_among(self, edges: Edges, n: int) -> tuple[Ints, Ints]:
        """`start` and `edge`, such that b counts the edges at `edge[start[b]:start[b + 1]]`."""
        return counted_edges(n, edges.u, edges.v, self)

    def fingerprints(self, salt: Floats) -> Floats:
        """With a random whole number for each node, they are equal only for equal blossoms."""
        return self.sums(salt) - _sums(salt[self.tooth[:, 1]], self.first_tooth)


def _starts(lengths: Index) -> Ints:
    return np.append(0, np.cumsum(lengths)).astype(np.int32)


def _sums(values: Floats | Index, first: Ints) -> Floats:
    count = len(first) - 1
    return np.bincount(np.arange(count).repeat(np.diff(first)), values, count).astype(float)
