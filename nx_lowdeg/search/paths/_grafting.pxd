from ...kernels.sets cimport DisjointSets
from ._costs cimport Dice
