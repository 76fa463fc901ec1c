cimport cython

@cython.final
cdef class Frontier:
    cdef double[::1] key, heap_key
    cdef int[::1] came_from, slot, heap, seen
    cdef int size, n_seen
    cdef void reset(self) nogil
    cdef bint offer(self, int x, double key, int came_from) nogil
    cdef inline void put(self, int i, int x, double key) nogil
    cdef void settle(self, int x, double key) nogil
    cdef int pop(self) nogil
