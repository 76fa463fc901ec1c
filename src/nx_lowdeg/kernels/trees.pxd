from .sets cimport DisjointSets
