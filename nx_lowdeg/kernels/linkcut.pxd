cimport cython

cdef enum:
    LEFT, RIGHT, ABOVE, FLIPPED

@cython.final
cdef class LinkCut:
    cdef int[:, ::1] node
    cdef int[::1] stack, degree, neighbors
    cdef inline void count_edge(self, int x, int y, int change) nogil
    cdef inline bint is_top(self, int x) nogil
    cdef inline void push(self, int x) nogil
    cdef inline void rotate(self, int x, bint under_top) nogil
    cdef void splay(self, int x) nogil
    cdef void access(self, int x) nogil
    cdef int toward(self, int x, int y) nogil
    cdef void cut(self, int x, int y) nogil
    cdef void link(self, int x, int y) nogil
