# mypy: disable-error-code="valid-type, untyped-decorator"
"""Sleator and Tarjan's link-cut trees: a changing forest that knows the way between two nodes.

Each rooted tree is cut into paths, and each path is a splay tree, ordered from the root down.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import bint, int as i32

# The columns of a node's row. In the top node of a splay tree, ABOVE is the parent of its path.
if not cython.compiled:  # Compiled, they are the constants in linkcut.pxd.
    LEFT, RIGHT, ABOVE, FLIPPED = range(4)


class LinkCut:
    def __init__(self, parent: Any) -> None:
        node = np.full((len(parent), 4), -1, np.int32)
        node[:, ABOVE], node[:, FLIPPED] = parent, 0
        self.node, self.stack = node, np.empty(len(parent), np.int32)
        self.degree, self.neighbors = np.zeros((2, len(parent)), np.int32)
        for x in range(self.node.shape[0]):
            if self.node[x, ABOVE] >= 0:
                self.count_edge(x, self.node[x, ABOVE], 1)

    def count_edge(self, x: i32, y: i32, change: i32) -> cython.void:
        """Update `degree`, and `neighbors`: the exclusive or of each node's neighbours."""
        self.degree[x] += change
        self.degree[y] += change
        self.neighbors[x] ^= y
        self.neighbors[y] ^= x

    def toward(self, x: i32, y: i32) -> i32:
        """Return the neighbour of x on the way to y, which is in the same tree. -1 if x is y."""
        if x == y:
            return -1
        if self.degree[x] == 1:
            return self.neighbors[x]
        if self.degree[y] == 1:  # Skip the leaf: one that is never accessed is cut in one step.
            if self.neighbors[y] == x:
                return y
            y = self.neighbors[y]
        self.access(y)
        self.splay(x)
        # The way leads down if x lies on the path from the root to y, and otherwise up.
        side: i32 = RIGHT if self.node[x, ABOVE] < 0 else LEFT
        step: i32 = self.node[x, side]
        if step < 0:
            return self.node[x, ABOVE]
        self.push(step)
        while self.node[step, 1 - side] >= 0:
            step = self.node[step, 1 - side]
            self.push(step)
        self.splay(step)
        return step

    def cut(self, x: i32, y: i32) -> cython.void:
        """Remove the edge between x and y."""
        self.count_edge(x, y, -1)
        if self.degree[x] < self.degree[y]:
            x, y = y, x
        self.splay(y)
        if self.node[y, LEFT] < 0 and self.node[y, ABOVE] == x:  # y's path hangs on x
            self.node[y, ABOVE] = -1
            return
        self.access(x)
        self.splay(y)
        if self.node[y, ABOVE] == x:
            self.node[y, ABOVE] = -1
        else:
            self.node[y, RIGHT], self.node[x, ABOVE] = -1, -1

    def link(self, x: i32, y: i32) -> cython.void:
        """Join two trees by an edge between x and y."""
        if self.degree[x] > self.degree[y]:  # x's tree is turned over, which is free for one node
            x, y = y, x
        self.count_edge(x, y, 1)
        self.access(x)
        self.node[x, FLIPPED] ^= 1
        self.node[x, ABOVE] = y

    def is_top(self, x: i32) -> bint:
        p = self.node[x, ABOVE]
        return p < 0 or (self.node[p, LEFT] != x and self.node[p, RIGHT] != x)

    def push(self, x: i32) -> cython.void:
        if self.node[x, FLIPPED]:
            left: i32 = self.node[x, LEFT]
            right: i32 = self.node[x, RIGHT]
            self.node[x, LEFT], self.node[x, RIGHT], self.node[x, FLIPPED] = right, left, 0
            if left >= 0:
                self.node[left, FLIPPED] ^= 1
            if right >= 0:
                self.node[right, FLIPPED] ^= 1

    def rotate(self, x: i32, under_top: bint) -> cython.void:
        """Lift x above its parent. `under_top` says that the parent is its splay tree's top."""
        p = self.node[x, ABOVE]
        g = self.node[p, ABOVE]
        side: i32 = RIGHT if self.node[p, RIGHT] == x else LEFT
        if not under_top:
            self.node[g, RIGHT if self.node[g, RIGHT] == p else LEFT] = x
        inner: i32 = self.node[x, 1 - side]
        self.node[p, side], self.node[x, 1 - side] = inner, p
        if inner >= 0:
            self.node[inner, ABOVE] = p
        self.node[x, ABOVE], self.node[p, ABOVE] = g, x

    def splay(self, x: i32) -> cython.void:
        height = 0
        top: i32 = x
        while not self.is_top(top):
            self.stack[height] = top = self.node[top, ABOVE]
            height += 1
        for i in range(height - 1, -1, -1):
            self.push(self.stack[i])
        self.push(x)
        while height >= 2:
            p = self.node[x, ABOVE]
            g = self.node[p, ABOVE]
            if (self.node[p, LEFT] == x) == (self.node[g, LEFT] == p):
                self.rotate(p, height == 2)
            else:
                self.rotate(x, False)
            self.rotate(x, height == 2)
            height -= 2
        if height:
            self.rotate(x, True)

    def access(self, x: i32) -> cython.void:
        """Make the way from the root to x one path, with x at the top of its splay tree."""
        self.splay(x)
        self.node[x, RIGHT] = -1
        while self.node[x, ABOVE] >= 0:
            p = self.node[x, ABOVE]
            self.splay(p)
            self.node[p, RIGHT] = x
            self.rotate(x, True)
