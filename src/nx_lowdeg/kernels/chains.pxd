from .linkcut cimport LinkCut
