"""The library's errors and warnings."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module
from typing import Any

import networkx as nx

_QUIET = ContextVar("quiet", default=False)


class InfeasibleError(nx.NetworkXUnfeasible):
    """It is proved that no tree meets the limits.

    Attributes
    ----------
    witness : tuple
        The nodes to blame, or nothing where the proof is an exhaustive search.
    """

    def __init__(self, message: str, witness: Iterable[Hashable] = ()) -> None:
        super().__init__(message)
        self.witness = tuple(witness)


class NoTreeFoundError(nx.ExceededMaxIterations):
    """No tree within the limits was found in the effort allowed. One may still exist."""


class NonMetricWarning(UserWarning):
    """One of the paper's methods missed its guarantee, so the weights are not a metric."""


class AmbiguousInputWarning(UserWarning):
    """The input has two meanings. The message says which was taken, and how to choose either."""


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn at the first caller outside this package and networkx."""
    if _QUIET.get():
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(
        ("nx_lowdeg.", "networkx.")
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def warn_of_doubt(message: str) -> None:
    """Say that the input has two meanings."""
    warn(message, AmbiguousInputWarning)


@contextmanager
def quietly() -> Iterator[None]:
    """Without the library's warnings, in this thread only."""
    token = _QUIET.set(True)
    try:
        yield
    finally:
        _QUIET.reset(token)


def import_extra(module: str, extra: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        raise ImportError(
            f"This needs {module.partition('.')[0]}, which could not be imported. In a checkout "
            f'of nx_lowdeg run: pip install ".[{extra}]" (the extra is nx-lowdeg[{extra}]).'
        ) from error
