"""Build a result's tree and read it again, where the result holds no attributes of its own.

That is so for the pickles of format versions 1 to 3, and for trees that another package writes.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..adapters import adapter_for, find_adapter
from ..adapters.attributes import Attributes, Columns, Written
from ..adapters.frames import Frame
from ..adapters.native import Native, is_own
from ..adapters.rows import from_rows
from ..model.edges import Edges, Index, as_edges, keys
from ..model.layout import Solved
from ..model.numbers import floats_or_nothing


def read_attributes(result: Solved) -> Attributes:
    tree = result._build()
    opened = None if find_adapter(tree) is None else adapter_for(tree)
    if isinstance(opened, Frame):
        return from_rows(tree, np.asarray(result.edge_ids), result._layout.ends or ())
    if not isinstance(opened, Native) or opened.form != "edges":
        return Attributes(aliases=None if opened is None else opened.aliases())
    links = as_edges(result._layout.pairs)
    own: Any = next(filter(is_own, type(opened).__mro__))  # A subclass may write in its own way.
    written = own.write(opened, links, _rows(*opened.pairs(), links), {})
    return written.attributes() if isinstance(written, Written) else Attributes()


def recover_weights(result: Solved, columns: Columns) -> Any:
    """Find the links' weights in format version 1, as the values that add up to its weight."""
    links = as_edges(result._layout.pairs)
    candidates = [*columns.values(), np.ones(len(links))]
    tree = result._build() if len(links) and not columns else None
    if tree is not None and find_adapter(tree) is not None:
        u, v, values = find_adapter(tree)(tree).read("weight")
        if values is not None:
            candidates.insert(0, np.asarray(values)[_rows(u, v, links)])
    for values in candidates:
        weights = np.nan_to_num(floats_or_nothing(values), nan=1)
        if len(weights) == len(links) and math.isclose(weights.sum(), result.weight):
            return weights
    raise ValueError(
        "This result was pickled without its links' weights, which came from a function. "
        "Solve again to export it."
    )


def _rows(u: Any, v: Any, links: Edges) -> Index:
    """Find each link among the edges with these ends."""
    known = keys(Edges(u, v, np.zeros(len(u))))
    order = np.argsort(known)
    return order[np.searchsorted(known[order], keys(links))]
