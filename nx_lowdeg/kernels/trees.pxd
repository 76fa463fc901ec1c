cimport cython

from .sets cimport DisjointSets

@cython.final
cdef class RangeMaxima:
    cdef double[::1] value, from_start, to_end
    cdef double[:, ::1] table
    cdef double largest(self, int low, int high) nogil
