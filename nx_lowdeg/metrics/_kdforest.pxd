from ._kdtree cimport KDTree, Query
from ..kernels.sets cimport DisjointSets
