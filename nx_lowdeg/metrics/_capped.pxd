from ..kernels.oracles cimport Oracle
