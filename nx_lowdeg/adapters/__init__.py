"""One adapter for each graph library.

A module here is named after the top-level package that defines the graph's class, and lists its
classes in `ADAPTERS`: each an `Adapter`, or for a table a `Frame`. So an adapter, and its library,
are imported only when such a graph arrives, and a new input type is one new file. Other packages
add theirs through `plugins`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from os import PathLike
from typing import Any

from ..model.protocols import Adapter
from . import plugins
from .frames import Columns, Frame

_OWN_TYPES = "points"  # the module for `Points` and `Metric`
# For these packages our adapter comes first, which spares a search for plugins. For any other, a
# plugin does, so that it goes on being used when a later release learns to read the same type.
_RESERVED = {"graphblas", "igraph", "networkx", "numpy", "nx_lowdeg", "pandas", "scipy"}
_MARKS_OF_TABLES = ("columns", "__arrow_c_stream__", "__narwhals_dataframe__")
_TO_TABLES = (
    "to_networkx", "to_dataframe", "to_data_frame", "to_pandas", "to_pandas_dataframe", "toPandas",
    "to_df", "to_arrow", "to_table",
)  # fmt: skip
_TO_ARRAYS = ("to_scipy_sparse", "tocsr", "to_numpy", "numpy", "toarray", "compute")


@cache
def _built_in(package: str) -> tuple[Any, ...]:
    name = f"{__name__}.{_OWN_TYPES if package == 'nx_lowdeg' else package}"
    if not package.isidentifier() or package[0] == "_" or find_spec(name) is None:
        return ()
    return getattr(import_module(name), "ADAPTERS", ())


def _packages(kind: type) -> Iterable[str]:
    return dict.fromkeys(c.__module__.partition(".")[0] for c in kind.__mro__)


def _candidates(kind: type) -> Iterator[Any]:
    for package in _packages(kind):
        if package in _RESERVED:
            yield from _built_in(package)
        yield from plugins.adapters(package)
        if package not in _RESERVED:
            yield from _built_in(package)


def find_adapter(graph: Any) -> Any:
    """The class that reads this object, if any. The most derived class decides first."""
    for adapter in _candidates(type(graph)):
        if adapter.accepts(graph):
            return adapter
    return None


def computed(given: Any) -> Any:
    """Return a Dask collection's values, and anything else as it is.

    The partitions of a table may each count their rows from 0. They are then numbered afresh, and
    the index keeps the old numbers as `by_partition`, so that a column can be checked against them.
    """
    if not hasattr(type(given), "__dask_graph__"):
        return given
    values = given.compute()
    if not hasattr(values, "iloc") or values.index.name is not None:
        return values
    index = values.index
    values = values if index.is_unique else values.reset_index(drop=True)
    if getattr(given, "known_divisions", True) is False and given.npartitions > 1:
        values.index.by_partition = index.copy()
    return values


def as_frame(given: Any) -> Frame | None:
    """The object as a table, if it is one. A query is run and a stream is used up, so ask once."""
    if hasattr(type(given), "columns"):
        given = computed(given)
    for package in _packages(type(given)):
        for kind in _built_in(package) if package != "builtins" else ():
            if issubclass(kind, Frame) and kind.accepts(given):
                return kind(given)
    if any(hasattr(type(given), mark) for mark in _MARKS_OF_TABLES):
        from .tables import collected

        if (table := collected(given)) is not None and table is not given:
            return as_frame(table)
    if hasattr(given, "columns") and hasattr(given, "index"):  # made to resemble pandas
        return Columns({name: given[name] for name in given.columns}, list(given.index), False)
    return None


def adapter_for(graph: Any) -> Adapter | Frame:
    adapter = find_adapter(graph)
    if adapter is None:
        plugins.forget()  # it may have been installed since
        adapter = find_adapter(graph)
    if adapter in (None, *_built_in("builtins")) and (frame := as_frame(graph)) is not None:
        return frame
    if adapter is None:
        raise TypeError(f"Cannot read a {type(graph).__name__} as a graph. {_advice(graph)}")
    return adapter(graph)


def conversion(given: Any) -> str | None:
    """Advice to use the object's own method that gives a graph, a table or a matrix."""
    dimensions = len(getattr(given, "shape", None) or ())
    methods = _TO_TABLES * (dimensions in (0, 2)) + _TO_ARRAYS * (dimensions == 2)
    for name in methods:
        if callable(getattr(given, name, None)):
            return f"Pass what its .{name}() gives."
    is_array = dimensions == 2 and hasattr(given, "__array__")
    return "Pass what numpy.asarray makes of it." if is_array else None


def _advice(given: Any) -> str:
    if own := conversion(given):
        return own
    if isinstance(given, str | PathLike):
        return "For a file, pass what pandas.read_csv or geopandas.read_file gives."
    if type(given).__module__.startswith("networkx."):
        return "For a view of a graph's nodes or edges, pass the graph itself."
    if isinstance(given, set | frozenset):
        return "It has no order, so for a set of edges pass sorted(edges)."
    if isinstance(given, Mapping):
        return (
            "For each node's neighbours, pass networkx.Graph(neighbours); for each node's "
            "coordinates, nx_lowdeg.Points(coordinates); for a table, pandas.DataFrame(columns)."
        )
    return (
        "Give a networkx, igraph or rustworkx graph, a sparse or dense matrix, a DataFrame or list "
        "of edges, or coordinates as nx_lowdeg.Points. Other types need an adapter in the "
        f"entry-point group {plugins.GROUP}."
    )
