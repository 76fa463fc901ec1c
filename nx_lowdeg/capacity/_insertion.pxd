cimport cython

from ..kernels.oracles cimport Oracle
from ._branches cimport Branches

@cython.final
cdef class Inserter:
    cdef Branches forest
    cdef Oracle oracle, required
    cdef unsigned char[::1] has_required
    cdef int[::1] start, near, root_start, root, home
    cdef double[::1] near_cost, radius, root_cost, home_cost
    cdef double load_penalty, degree_penalty, best, cost, other_cost
    cdef int x, y, way, until_blink, blink, scanned
    cdef long long state, insertion
    cdef long long[::1] stamp
    cdef int draw(self, int n) nogil
    cdef bint is_required(self, int x) nogil
    cdef inline double strain(self, int x, long long amount) nogil
    cdef inline double crowding(self, int x) nogil
    cdef inline void consider(self, double score, int way, int x, int y, double cost, double other_cost) nogil
    cdef void try_links(self, int x, long long amount) nogil
    cdef void try_between(self, int x) nogil
    cdef void shorten(self, int count) nogil
    cdef void adopt_neighbors(self, int x) nogil
    cdef bint insert(self, int top) nogil
