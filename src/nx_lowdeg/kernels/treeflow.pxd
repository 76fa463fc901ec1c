from .sorting cimport Ranking
