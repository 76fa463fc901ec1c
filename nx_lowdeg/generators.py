"""The paper's extremal examples, which show that its bounds cannot be improved."""

from __future__ import annotations

from typing import Any, Literal

import networkx as nx
import numpy as np

from .points import Points

__all__ = ["complete_tree", "doubling_points", "path_with_leaf_limits", "worst_star"]


def complete_tree(branching: int, depth: int) -> Any:
    """The complete graph whose weights are distances in `nx.balanced_tree(branching, depth)`.

    With D = branching + 1, the best tree of degree d nears 2 - (d - 2) / (D - 2) times the minimum
    spanning tree as the depth grows, which is the guarantee. For great depths, pass the balanced
    tree itself with `metric="shortest_path"`.

    Examples
    --------
    >>> from nx_lowdeg import generators, solve
    >>> solve(generators.complete_tree(5, 3), 2, method="flow").weight
    304
    """
    _check_at_least(1, branching=branching)
    _check_at_least(0, depth=depth)
    return _own_metric(nx.balanced_tree(branching, depth))


def path_with_leaf_limits(n: int) -> Any:
    """The complete graph of distances in a path, where all nodes but the first must be leaves.

    The limits are in the node attribute "max_degree". The only tree that fits is n / 2 times as
    heavy as the path, so no constant guarantee holds with limits of 1.

    Examples
    --------
    >>> from nx_lowdeg import generators, solve
    >>> result = solve(generators.path_with_leaf_limits(10), "max_degree", method="flow")
    >>> result.weight / result.initial_weight
    5.0
    """
    _check_at_least(2, n=n)
    graph = _own_metric(nx.path_graph(n))
    nx.set_node_attributes(graph, {x: 1 if x else n - 1 for x in graph}, "max_degree")
    return graph


def worst_star(
    max_degree: int = 3, metric: Literal["euclidean", "manhattan", "chebyshev"] = "euclidean"
) -> Points:
    """The worst known points in the plane for a limit: a centre, and one too many around it.

    The best tree weighs 1.10355 times the minimum spanning tree for limit 3 and 1.03511 for limit
    4 under "euclidean", and 1.25 for limit 3 under "manhattan" and "chebyshev".

    Examples
    --------
    >>> from nx_lowdeg import generators, solve
    >>> solve(generators.worst_star(3, "manhattan"), 3).weight / 4
    1.25
    """
    if (max_degree, metric) == (4, "euclidean"):
        angles = 2 * np.pi * np.arange(5) / 5
        ring = list(zip(np.cos(angles), np.sin(angles)))
    elif max_degree == 3 and metric in ("euclidean", "manhattan"):
        ring = [(1, 0), (0, 1), (-1, 0), (0, -1)]
    elif (max_degree, metric) == (3, "chebyshev"):
        ring = [(1, 1), (-1, 1), (-1, -1), (1, -1)]
    else:
        raise ValueError(
            f"There is no such star for max_degree={max_degree!r} and metric={metric!r}. Use 3 "
            'with "euclidean", "manhattan" or "chebyshev", or 4 with "euclidean".'
        )
    return Points([(0, 0), *ring], metric)


def doubling_points(n: int, k: int) -> Points:
    """Points in the plane whose best path nears twice the minimum spanning tree as n and k grow.

    Level j, from 0 to k, has n**j evenly spaced points at height n**(k - j), each above a point on
    the base line. Base points that coincide, as they do for odd n, are listed once. For n >= 2k a
    tree weighs at most (k + 3) n**k, and every path at least 2 (k - 2) n**k.

    Examples
    --------
    >>> from nx_lowdeg import generators
    >>> generators.doubling_points(4, 2)
    <Points: 44 in 2 dimensions, euclidean>
    """
    _check_at_least(2, n=n)
    _check_at_least(0, k=k)
    points = [np.array([(0, 0), (2 * n**k, 0)])]
    for j in range(k + 1):
        height = n ** (k - j)
        x = (2 * np.arange(n**j) + 1) * height
        points += [np.column_stack([x, np.full(len(x), y)]) for y in (height, 0)]
    return Points(np.unique(np.concatenate(points), axis=0))


def _own_metric(tree: Any) -> Any:
    graph = nx.empty_graph(tree)
    for u, lengths in nx.all_pairs_shortest_path_length(tree):
        graph.add_weighted_edges_from((u, v, length) for v, length in lengths.items() if u < v)
    return graph


def _check_at_least(least: int, **arguments: int) -> None:
    for name, value in arguments.items():
        if not isinstance(value, int | np.integer) or value < least:
            raise ValueError(f"{name} must be an integer of {least} or more, not {value!r}.")
