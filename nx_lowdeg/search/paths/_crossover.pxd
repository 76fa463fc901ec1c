from ._costs cimport Costs, Cover, Dice
