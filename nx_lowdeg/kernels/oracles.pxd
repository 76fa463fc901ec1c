cdef class Oracle:
    cdef double distance(self, int u, int v) nogil

cdef class Space(Oracle):
    cdef const double[:, ::1] x
    cdef double p, radius
    cdef double norm(self, int i, int low, int high) nogil
