from ..kernels.approximate cimport ApproximateForest
