cimport cython

from ..kernels.oracles cimport Oracle, Space

@cython.final
cdef class KDTree:
    cdef readonly int n, n_leaves
    cdef readonly object order
    cdef Space space
    cdef bint planar
    cdef double[:, ::1] x
    cdef double[::1] plane
    cdef int[::1] index, first, stop, axis
    cdef void split(self, int cell, bint descend) nogil
    cdef void select(self, int low, int high, int k, int axis) nogil
    cdef void run(self, Query query, int i, int leaf) nogil
    cdef void visit(self, Query query, int i, int cell) nogil
    cdef void scan(self, Query query, int i, int low, int high) nogil
    cdef void sweep(self, Query query, int i, int low, int high) nogil
    cdef void gather(self, Query query, int i, int cell) nogil
    cdef bint six_nearest(self, Query query, int i, int leaf) nogil
    cdef double reach(self, int i, int cell) nogil
    cdef int leaf_of(self, int i) nogil

@cython.final
cdef class Query:
    cdef double[::1] cost, penalty, least, own_score, square, least_squares
    cdef float[:, ::1] scores
    cdef readonly long long work
    cdef int[::1] found, group, cell_group, seen
    cdef Oracle bans
    cdef int k, own, turn, count
    cdef bint penalised, is_screened, has_bans
    cdef double base, scale
    cdef void begin(self, double base, double limit, int own, int turn) nogil
