"""Reads a folder of benchmark instances with their reference values, listed in values.csv."""

import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.sparse import coo_array
from scipy.spatial.distance import squareform

import nx_lowdeg


@dataclass
class Row:
    path: Path
    nodes: int
    limit: str
    value: float | None
    status: str
    choco_seconds: float | None

    @property
    def family(self):
        return self.path.parent.name

    @property
    def name(self):
        return f"{self.family}/{self.path.stem}@{self.limit}"

    @property
    def is_sparse(self):
        return self.family in ("sndlib", "topozoo")

    @property
    def is_path(self):
        return not self.is_sparse and (self.limit == "2" or self.family == "andinst-path")

    def load(self):
        """The graph and its limits."""
        data = np.load(self.path)
        limits = data["limits"] if self.limit == "per-node" else int(self.limit)
        if "points" in data:
            return nx_lowdeg.Points(data["points"]), limits
        if "distances" in data:
            return squareform(data["distances"]), limits
        u, v = np.sort(data["edges"], axis=1).T
        return coo_array((data["weights"], (u, v)), shape=(self.nodes, self.nodes)), limits


def read_rows(folder):
    with open(Path(folder, "values.csv"), newline="") as file:
        return [
            Row(
                Path(folder, row["file"]),
                int(row["nodes"]),
                row["limit"],
                float(row["value"]) if row["value"] else None,
                row["status"],
                float(row["choco_seconds"].lstrip(">")) if row["choco_seconds"] else None,
            )
            for row in csv.DictReader(file)
        ]
