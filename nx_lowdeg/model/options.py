"""The arguments of one call, other than the graph."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Set
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from .amounts import Amount, as_amount

ADOPTION_METHODS = ("flow", "rounding", "dp")
METHODS = ("auto", "exact", *ADOPTION_METHODS)
SYMMETRIZE = ("min", "max", "mean")


@dataclass(frozen=True, kw_only=True)
class Options:
    """A field for each argument of `solve`, checked as far as that is possible without the graph.

    A new option is a field here and an argument in the two signatures of `api`.
    """

    max_degree: Any = None
    weight: Any = "weight"
    method: str = "auto"
    metric: Any = None
    pos: Any = "pos"
    roots: Any = None
    terminals: Any = None
    max_children: Any = None
    max_length: float | None = None
    capacity: Amount | None = None
    demand: Any = None
    root_capacity: Any = None
    initial_tree: Any = None
    required: Any = None
    forbidden: Any = None
    allow_forest: bool = False
    maximize: bool = False
    ignore_nan: bool = False
    ends: tuple[Any, Any] | None = None
    no_edge: float | None = None
    symmetrize: str | None = None
    time_limit: float | None = None
    gap: float | None = None
    seed: int = 0
    progress: Any = False

    def __post_init__(self) -> None:
        if not isinstance(self.method, str) or self.method not in METHODS:
            raise ValueError(f"Unknown method {self.method!r}. Choose from {', '.join(METHODS)}.")
        if not (callable(self.progress) or self.progress in (None, False, True)):
            raise TypeError(f"progress must be True, False or a function, not {self.progress!r}.")
        if not (isinstance(self.symmetrize, str | None) and self.symmetrize in (None, *SYMMETRIZE)):
            raise ValueError(f'symmetrize must be "min", "max" or "mean", not {self.symmetrize!r}.')
        if self.max_children is not None and self.roots is None:
            raise ValueError(
                "max_children needs roots, since without one no node is a child. Pass roots=, or "
                "limit all edges at a node with max_degree."
            )
        for name in ("capacity", "demand", "root_capacity"):
            if getattr(self, name) is not None and self.roots is None:
                raise ValueError(
                    f"{name} needs roots, since a load flows from one. Pass roots=. To limit the "
                    "number of links at a node, use max_degree."
                )
        vars(self).update(
            capacity=_capacity(self.capacity),
            allow_forest=bool(self.allow_forest),
            max_length=_length(self.max_length),
            ends=_ends(self.ends),
            no_edge=_marker(self.no_edge),
            time_limit=_amount("time_limit", self.time_limit),
            gap=_amount("gap", self.gap),
            seed=_seed(self.seed),
        )

    @property
    def on_roads(self) -> bool:
        return isinstance(self.metric, str) and self.metric == "shortest_path"


def is_default_pos(pos: Any) -> bool:
    return isinstance(pos, str) and pos == "pos"


def _amount(name: str, value: Any) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number or None, not {value!r}.")
    if not float(value) >= 0:
        raise ValueError(f"{name} must be 0 or more, not {value!r}.")
    return float(value)


def _capacity(value: Any) -> Amount | None:
    if value is None:
        return None
    if getattr(value, "shape", None) == ():
        value = np.asarray(value)[()]
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise TypeError(
            f"capacity must be one number for all links, not {value!r:.60}. For amounts by node, "
            "use demand= or root_capacity=. To limit the links at a node, use max_degree=."
        )
    if not (amount := as_amount(value)) >= 0:
        raise ValueError(f"capacity must be 0 or more, not {value}.")
    return amount


def _length(value: Any) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise TypeError(f"max_length must be a number or None, not {value!r:.60}.")
    if math.isnan(length := float(value)):
        raise ValueError("max_length is NaN. Give the longest edge allowed, or None for any.")
    return None if length == math.inf else length


def _ends(ends: Any) -> tuple[Any, Any] | None:
    if ends is None:
        return None
    names = tuple(ends) if isinstance(ends, Iterable) and not isinstance(ends, str | Set) else ()
    if len(names) != 2 or not all(isinstance(x, Hashable) for x in names) or names[0] == names[1]:
        raise ValueError(f'ends must name two columns, as in ends=("a", "b"), not {ends!r:.60}.')
    return names[0], names[1]


def _marker(no_edge: Any) -> float | None:
    if no_edge is not None and not isinstance(no_edge, Real):
        raise TypeError(f"no_edge must be a number such as 0, -1 or inf, not {no_edge!r:.60}.")
    return None if no_edge is None else float(no_edge)


def _seed(seed: Any) -> int:
    if seed is None:
        return 0
    if isinstance(seed, Integral):
        return int(seed) % 2**64
    if hasattr(seed, "random"):
        return int(seed.random() * 2**53)
    raise TypeError(f"seed must be an integer or a random number generator, not {seed!r}.")
