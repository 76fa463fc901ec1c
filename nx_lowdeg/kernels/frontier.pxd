cimport cython

@cython.final
cdef class Frontier:
    cdef double[::1] key
    cdef int[::1] came_from, slot, heap, seen
    cdef int size, n_seen
    cdef void reset(self) nogil
    cdef bint offer(self, int x, double key, int came_from) nogil
    cdef void settle(self, int x, double key) nogil
    cdef int pop(self) nogil
