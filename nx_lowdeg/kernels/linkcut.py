# mypy: disable-error-code="valid-type, untyped-decorator"
"""Sleator and Tarjan's link-cut trees: a changing forest that knows the way between two nodes."""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython import bint, int as i32


class LinkCut:
    def __init__(self, parent: Any) -> None:
        n = len(parent)
        self.above = parent.copy()
        self.child = np.full((n, 2), -1, np.int32)
        self.flipped = np.zeros(n, np.uint8)
        self.stack = np.empty(n, np.int32)

    def toward(self, x: i32, y: i32) -> i32:
        """The neighbour of x on the way to y, another node of its tree."""
        self.evert(y)
        self.access(x)
        step: i32 = self.child[x, 0]
        if step < 0:
            return -1
        self.push(step)
        while self.child[step, 1] >= 0:
            step = self.child[step, 1]
            self.push(step)
        self.splay(step)
        return step

    def connects(self, x: i32, y: i32) -> bint:
        """Whether two different nodes are in one tree."""
        self.evert(x)
        self.access(y)
        return self.above[x] >= 0

    def cut(self, x: i32, y: i32) -> cython.void:
        self.evert(x)
        self.access(y)
        self.child[y, 0], self.above[x] = -1, -1

    def link(self, x: i32, y: i32) -> cython.void:
        self.evert(x)
        self.above[x] = y

    def is_top(self, x: i32) -> bint:
        p = self.above[x]
        return p < 0 or (self.child[p, 0] != x and self.child[p, 1] != x)

    def push(self, x: i32) -> cython.void:
        if self.flipped[x]:
            left: i32 = self.child[x, 0]
            right: i32 = self.child[x, 1]
            self.child[x, 0], self.child[x, 1], self.flipped[x] = right, left, 0
            if left >= 0:
                self.flipped[left] ^= 1
            if right >= 0:
                self.flipped[right] ^= 1

    def rotate(self, x: i32) -> cython.void:
        p = self.above[x]
        g = self.above[p]
        side = 1 if self.child[p, 1] == x else 0
        if not self.is_top(p):
            self.child[g, 1 if self.child[g, 1] == p else 0] = x
        inner: i32 = self.child[x, 1 - side]
        self.child[p, side], self.child[x, 1 - side] = inner, p
        if inner >= 0:
            self.above[inner] = p
        self.above[x], self.above[p] = g, x

    def splay(self, x: i32) -> cython.void:
        height = 0
        self.stack[0] = x
        while not self.is_top(self.stack[height]):
            self.stack[height + 1] = self.above[self.stack[height]]
            height += 1
        for i in range(height, -1, -1):
            self.push(self.stack[i])
        while height >= 2:
            p = self.above[x]
            straight: bint = (self.child[p, 0] == x) == (self.child[self.above[p], 0] == p)
            self.rotate(p if straight else x)
            self.rotate(x)
            height -= 2
        if height:
            self.rotate(x)

    def access(self, x: i32) -> cython.void:
        self.splay(x)
        self.child[x, 1] = -1
        while self.above[x] >= 0:
            p = self.above[x]
            self.splay(p)
            self.child[p, 1] = x
            self.rotate(x)

    def evert(self, x: i32) -> cython.void:
        self.access(x)
        self.flipped[x] ^= 1
