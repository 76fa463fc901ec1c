from ...kernels.boruvka cimport Boruvka
