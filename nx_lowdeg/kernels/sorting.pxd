cdef class Ranking:
    cdef int[::1] items
    cdef double[::1] key
    cdef void select(self, int low, int high, int k) nogil
