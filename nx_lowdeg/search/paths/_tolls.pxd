from ...kernels.rough cimport RoughForest
