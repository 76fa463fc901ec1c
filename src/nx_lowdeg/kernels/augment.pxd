from .frontier cimport Frontier
from .linkcut cimport LinkCut
