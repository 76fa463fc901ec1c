from .linkcut cimport LinkCut
from .sets cimport DisjointSets
