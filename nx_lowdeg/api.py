"""The public functions.

networkx imports this module along with itself, so the work is imported only when it is called for.
"""

from __future__ import annotations

from time import perf_counter
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from collections.abc import Hashable, Iterable

    from .hints import (
        Amounts,
        Distance,
        Limits,
        Listener,
        Method,
        Pairs,
        Positions,
        Seed,
        Symmetrize,
        Weight,
        gives_own_type,
    )
    from .result import Result
else:

    def gives_own_type(function):
        return function


OWN_BACKENDS = ("lowdeg", "networkx")  # the names that stand for this implementation


def solve(
    G: Any,
    max_degree: Limits = None,
    weight: Weight = "weight",
    *,
    method: Method = "auto",
    metric: Distance | None = None,
    pos: Positions = "pos",
    roots: Hashable | Iterable[Hashable] | None = None,
    terminals: Hashable | Iterable[Hashable] | None = None,
    max_children: Limits = None,
    max_length: float | None = None,
    capacity: float | None = None,
    demand: Amounts = None,
    root_capacity: Amounts = None,
    initial_tree: Pairs | None = None,
    required: Pairs | None = None,
    forbidden: Pairs | None = None,
    allow_forest: bool = False,
    maximize: bool = False,
    ignore_nan: bool = False,
    ends: tuple[Hashable, Hashable] | None = None,
    no_edge: float | None = None,
    symmetrize: Symmetrize | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    seed: Seed = 0,
    progress: Listener = False,
) -> Result:
    """Find a light spanning tree within degree limits, and prove how light it is.

    Takes the arguments of `bounded_degree_spanning_tree`, which describes them.

    Returns
    -------
    Result
        The tree with its weight, a proved bound on the best possible, and the certificate.

    Examples
    --------
    >>> import nx_lowdeg
    >>> cross = nx_lowdeg.Points([(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1)])
    >>> result = nx_lowdeg.solve(cross, 3)
    >>> round(result.weight, 4), result.is_optimal
    (4.4142, True)
    """
    return _solve(**locals())


@gives_own_type
def bounded_degree_spanning_tree(
    G: Any,
    max_degree: Limits = None,
    weight: Weight = "weight",
    *,
    method: Method = "auto",
    metric: Distance | None = None,
    pos: Positions = "pos",
    roots: Hashable | Iterable[Hashable] | None = None,
    terminals: Hashable | Iterable[Hashable] | None = None,
    max_children: Limits = None,
    max_length: float | None = None,
    capacity: float | None = None,
    demand: Amounts = None,
    root_capacity: Amounts = None,
    initial_tree: Pairs | None = None,
    required: Pairs | None = None,
    forbidden: Pairs | None = None,
    allow_forest: bool = False,
    maximize: bool = False,
    ignore_nan: bool = False,
    ends: tuple[Hashable, Hashable] | None = None,
    no_edge: float | None = None,
    symmetrize: Symmetrize | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    seed: Seed = 0,
    progress: Listener = False,
    backend: str | None = None,
) -> Any:
    """Return a light spanning tree or forest in which no node exceeds its degree limit.

    Parameters
    ----------
    G : graph, matrix, table or Points
        A networkx, igraph, rustworkx or libpysal graph; a sparse, dense or labelled matrix; a
        table or list of edges; a GeoDataFrame of points or of lines, `Points`, or a `Metric`. It
        is never changed.
    max_degree : int, mapping, Series, sequence or str, optional
        One limit for all, limits by node or in node order, or the name of a node attribute or
        column. A node that is left out, None or `inf` has no limit. 1 makes a node a leaf.
    weight : str, function or None
        The name of an edge attribute or column; a function of (u, v, the edge's data), which
        returns None to hide an edge; or None for unit weights. For igraph and edge tables also a
        sequence in edge order.
    method : {"auto", "exact", "flow", "rounding", "dp"}
        "auto" gives a near-optimal tree for a fixed amount of work, and "exact" a proved optimum.
        The rest are the adoption algorithms of Fekete et al., which need a distance for every pair.
    metric : str, function or Metric, optional
        By default the tree uses only G's edges. With a metric any two nodes may be joined, at
        that distance: "shortest_path" in G; "euclidean", "manhattan", "chebyshev" or "haversine"
        between the points in `pos`; a function of two nodes; or a `Metric` in node order. New edges
        carry their weight and, under "shortest_path", their `path`.
    pos : str, tuple of str, mapping, DataFrame or array
        The coordinates: one node attribute, one for each axis, or points by node.
    roots : node or collection of nodes, optional
        Find a forest in which every node reaches exactly one root. Roots are never joined, and
        one may stay alone. A value that is itself a node is one root.
    terminals : node or collection of nodes, optional
        With a `metric`, join only these nodes and the roots. Under "shortest_path" each link is
        paid for along its whole route, even where others share it, so this is no Steiner tree.
    max_children : int, mapping, Series, sequence or str, optional
        With `roots`, a limit on children, in any form that `max_degree` takes. A root may have so
        many edges, and any other node one more. With `max_degree` too, the tighter holds.
    max_length : number, optional
        No edge may weigh more, as if every heavier pair were `forbidden`.
    capacity : number, optional
        With `roots`, the most that a link may carry. Its load is the demand of all the nodes that
        it serves.
    demand : number, mapping, Series, sequence or str, optional
        What each node needs, in any form that `max_degree` takes. A node that is left out needs 1,
        with a warning where 0 may be meant. A root's own demand is not carried.
    root_capacity : number, mapping, Series, sequence or str, optional
        The most that a root may serve in all: one number, numbers by node, or a list in the order
        of `roots`.
    initial_tree : graph, node pairs or Result, optional
        The tree that the adoption algorithms start from, by default a minimum spanning tree. For
        "auto" and "exact", a warm start, which may break the limits and the other terms.
    required, forbidden : node pairs, optional
        Edges that the tree must, or must not, contain.
    allow_forest : bool
        Where `max_length` or `forbidden` cuts nodes apart, or no root can reach them, give each
        such piece a tree of its own instead of raising an error. See `Result.unserved`.
    maximize : bool
        Find a heavy tree instead.
    ignore_nan : bool
        Skip edges whose weight is NaN or None instead of raising an error.
    ends : pair of column names, optional
        The columns of an edge table that hold each edge's two nodes, if they do not have a usual
        pair of names such as "source" and "target".
    no_edge : number, optional
        The weight that stands for "no edge", such as 0 in an adjacency matrix, or -1. `inf` says
        that zeros are edges, which is the default but for a warning where they look like gaps.
    symmetrize : {"min", "max", "mean"}, optional
        Accept a directed graph or an asymmetric matrix, and say what a link weighs if its two
        directions differ. A link that has only one direction keeps that weight.
    time_limit : float, optional
        Return the best tree so far after so many seconds. Reading the input, its minimum spanning
        tree and a first tree are never cut short.
    gap : float, optional
        Stop once the tree is proved to be within this fraction of the best possible.
    seed : int or random number generator
        The same input, node order and seed give the same tree, unless `time_limit` cuts the run.
    progress : bool or function
        True shows a progress bar. A function is called with a `Progress` at each improvement.
    backend : str, optional
        As on other networkx functions. "lowdeg" and "networkx" both run this implementation.

    Returns
    -------
    graph
        The tree in G's own type, with graph, node and edge attributes copied. An edge table gives
        its chosen rows, and an array a SciPy `csr_array`. A labelled matrix, a GeoDataFrame of
        points, `Points` or a `Metric` gives a networkx graph.

    Raises
    ------
    InfeasibleError
        If it is proved that no tree meets the limits.
    NoTreeFoundError
        If none was found in the effort allowed, and nothing is proved.
    ValueError, TypeError
        For bad input, or an option that the method cannot honour.
    NetworkXNotImplemented
        If G is directed, and `symmetrize` is not given.

    Warns
    -----
    AmbiguousInputWarning
        If the input may mean something else. The message names the argument that settles it.

    Notes
    -----
    As in `networkx.minimum_spanning_tree`, a disconnected graph gives a forest, isolated nodes
    stay, self-loops are ignored, and weights may be zero or negative. Of parallel edges the
    cheapest is used. Ties are broken by node order, never by edge order.

    This function comes from the nx_lowdeg package. `nx_lowdeg.solve` also gives the tree's weight
    and a proved bound on the best possible.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.wheel_graph(7)
    >>> nx.set_edge_attributes(G, {(u, v): 1 if u == 0 else 2 for u, v in G.edges}, "weight")
    >>> T = nx.bounded_degree_spanning_tree(G, 3)
    >>> T.degree[0], T.size("weight")
    (3, 9.0)
    """
    return _solve(**locals()).tree


def _solve(G: Any, backend: str | None = None, **arguments: Any) -> Result:
    started = perf_counter()  # a first call's imports count against the time limit
    if backend not in (None, *OWN_BACKENDS):  # only if networkx has a function of the same name
        raise NotImplementedError(f"For the {backend!r} backend, call networkx's own function.")
    from . import solver
    from .model.options import Options

    return solver.solve(G, Options(**arguments), started)


@gives_own_type
def min_degree_spanning_tree(
    G: Any,
    *,
    ends: tuple[Hashable, Hashable] | None = None,
    no_edge: float | None = None,
    symmetrize: Symmetrize | None = None,
) -> Any:
    """Return a spanning tree or forest whose largest degree is within one of the least possible.

    This is the algorithm of Fürer and Raghavachari. It keeps to G's edges and ignores weights.

    Parameters
    ----------
    G : graph, matrix or Points
        Anything that `bounded_degree_spanning_tree` takes.
    ends, no_edge, symmetrize : optional
        How to read it, as there.

    Returns
    -------
    graph
        The tree in G's own type, with attributes copied.

    Examples
    --------
    >>> import networkx as nx, nx_lowdeg
    >>> T = nx_lowdeg.min_degree_spanning_tree(nx.complete_bipartite_graph(2, 9))
    >>> max(degree for _, degree in T.degree)
    5
    """
    from . import solver
    from .model.options import Options

    options = Options(
        weight=None, ignore_nan=True, ends=ends, no_edge=no_edge, symmetrize=symmetrize
    )
    return solver.min_degree_tree(G, options)
