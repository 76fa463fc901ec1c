from .frontier cimport Frontier
