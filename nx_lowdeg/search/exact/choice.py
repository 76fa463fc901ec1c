"""Which edge to branch on: by trial, until an edge's record can be trusted."""

from __future__ import annotations

import math

import numpy as np

from ...model.edges import Floats
from .cuts import WHOLE
from .program import Program

TRIALS = 8  # edges that are considered at a node; more make fewer but dearer nodes
TRUSTED = 2  # trials of one edge
MOST_GAIN = 1e6  # that a trial counts for, while there is no tree to beat
LEAST_GAIN = 1e-4  # of the gap, added to each side so that the other side still counts


class Chooser:
    def __init__(self, program: Program) -> None:
        self.program = program
        # By value fixed to and edge: the gains in bound per unit moved, and how many were seen.
        self.gains, self.samples = np.zeros((2, 2, len(program.costs)))

    def choose(self, values: Floats, bound: float, cutoff: float) -> int:
        """The free edge whose two branches promise most."""
        free = self.program.lower != self.program.upper
        edges = np.flatnonzero(free & (np.abs(values - 0.5) < 0.5 - WHOLE))
        if not len(edges):
            return int(np.argmax(free * (1 + values)))
        if not math.isfinite(bound):
            return int(edges[0])
        moves, seen = np.array([values[edges], 1 - values[edges]]), self.samples[:, edges]
        enough = min(cutoff - bound, MOST_GAIN)
        usual = self.gains.sum() / self.samples.sum() if self.samples.any() else enough
        rates = np.where(seen > 0, self.gains[:, edges] / np.maximum(seen, 1), usual)
        scores = np.prod(rates * moves + LEAST_GAIN * enough, axis=0)
        trials = np.argsort(-scores, kind="stable")[:TRIALS]
        for i in trials[seen[0, trials] < TRUSTED]:
            edge = int(edges[i])
            estimates = [self.program.solver.estimate(edge, x, bound + enough) for x in (0, 1)]
            gains = np.clip(np.array(estimates) - bound, 0, enough)
            self.gains[:, edge] += gains / moves[:, i]
            self.samples[:, edge] += 1
            scores[i] = np.prod(gains + LEAST_GAIN * enough)
            if gains.max() >= enough:
                return edge
        return int(edges[trials[np.argmax(scores[trials])]])
