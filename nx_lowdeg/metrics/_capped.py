# mypy: disable-error-code="valid-type, untyped-decorator"
"""An oracle without its long edges."""

from __future__ import annotations

import cython
import numpy as np
from cython import double, int as i32

from ..kernels.oracles import Oracle

INF = cython.declare(double, np.inf)


@cython.cclass
class Capped(Oracle):
    inner: Oracle
    length: double

    def __init__(self, inner: Oracle, length: double) -> None:
        self.inner, self.length = inner, length

    @cython.cfunc
    @cython.nogil
    def distance(self, u: i32, v: i32) -> double:
        distance = self.inner.distance(u, v)
        return distance if distance <= self.length else INF
