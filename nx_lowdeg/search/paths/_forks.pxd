from ._costs cimport Dice
