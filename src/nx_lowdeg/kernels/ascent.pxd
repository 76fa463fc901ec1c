from .boruvka cimport Boruvka
