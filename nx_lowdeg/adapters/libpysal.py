"""libpysal's spatial weights, whose sparse form alone would lose the labels."""

from __future__ import annotations

from typing import Any

from .labelled import LabelledEntries


class WeightsAdapter(LabelledEntries):
    def __init__(self, weights: Any) -> None:
        entries = weights.sparse.tocoo()
        ids = weights.unique_ids.tolist() if hasattr(weights, "unique_ids") else weights.id_order
        labels = list(range(weights.n) if ids is None else ids)
        super().__init__(labels, (entries.row, entries.col, entries.data))

    @classmethod
    def accepts(cls, graph: Any) -> bool:
        """`Graph`, `W` or `WSP`."""
        return hasattr(graph, "sparse") and hasattr(graph, "n")


ADAPTERS = (WeightsAdapter,)
