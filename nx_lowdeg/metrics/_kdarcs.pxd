from ._kdtree cimport KDTree
from ..kernels.trees cimport RangeMaxima
