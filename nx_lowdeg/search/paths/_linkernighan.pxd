from ._costs cimport Costs, Dice
