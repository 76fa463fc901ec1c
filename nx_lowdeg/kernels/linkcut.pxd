cimport cython

@cython.final
cdef class LinkCut:
    cdef int[:, ::1] child
    cdef int[::1] above, stack
    cdef unsigned char[::1] flipped
    cdef bint is_top(self, int x) nogil
    cdef void push(self, int x) nogil
    cdef void rotate(self, int x) nogil
    cdef void splay(self, int x) nogil
    cdef void access(self, int x) nogil
    cdef void evert(self, int x) nogil
    cdef int toward(self, int x, int y) nogil
    cdef void cut(self, int x, int y) nogil
    cdef void link(self, int x, int y) nogil
    cdef bint connects(self, int x, int y) nogil
