from ..kernels.frontier cimport Frontier
