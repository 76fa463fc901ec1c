cdef class Boruvka:
    cdef int[::1] u, v, a, b, live, best, label, tree
    cdef double[::1] cost, low
    cdef int n, n_groups, n_live, n_tree
    cdef void restart(self) nogil
    cdef bint precedes(self, int i, int j) nogil
    cdef void step(self) nogil
