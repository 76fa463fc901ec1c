from ..kernels.sorting cimport Ranking
