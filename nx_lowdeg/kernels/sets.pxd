cimport cython

@cython.final
cdef class DisjointSets:
    cdef int[::1] parent
    cdef int find(self, int x) nogil
    cdef bint join(self, int x, int y) nogil
