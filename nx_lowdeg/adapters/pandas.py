"""Square DataFrames, whose rows and columns have the same labels."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd

from ..model.edges import Edges, Index
from .networkx import build_weighted
from .numpy import ArrayAdapter
from .shared import check_square, frame_labels


class DataFrameAdapter(ArrayAdapter):
    def __init__(self, frame: Any) -> None:
        check_square(frame.shape)
        labels, columns = frame_labels(frame.index), frame_labels(frame.columns)
        place: dict[Any, int] = {str(label): j for j, label in enumerate(columns)}
        place.update((label, j) for j, label in enumerate(columns))
        # read_csv turns the row labels 0, 1, ... into numbers and leaves the header as text.
        order = [place.get(label, place.get(str(label), -1)) for label in labels]
        if sorted(order) != list(range(len(order))):
            label = labels[order.index(-1)] if -1 in order else labels[0]
            raise ValueError(
                f"Row {label!r} has no column of its own. A DataFrame of weights needs the same "
                "labels on both axes; for coordinates, pass nx_lowdeg.Points(frame)."
            )
        array = frame.to_numpy()
        super().__init__(array if order == sorted(order) else array[:, order])
        self.nodes = labels

    @classmethod
    def accepts(cls, graph: Any) -> bool:
        return isinstance(graph, pd.DataFrame)

    def write(
        self, edges: Edges, rows: Index | None, values: Mapping[str, Sequence[Any]]
    ) -> Callable[[], Any]:
        weights = self.weights(edges, values)
        return partial(build_weighted, self.nodes, edges, weights, paths=values.get("path", ()))


ADAPTERS = (DataFrameAdapter,)
