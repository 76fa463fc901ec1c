from .oracles cimport Oracle
