from .kdtree cimport KDTree, Query
from .sets cimport DisjointSets
