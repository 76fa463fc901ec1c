"""Problems with capacities that are unlike the published ones: sparse graphs and clusters.

Each generator returns the arguments of `solve`. All but `villages` build their problem around a
tree that fits, and `spare` is the fraction by which the capacity exceeds that tree's largest load.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay, KDTree
from scipy.spatial.distance import cdist

from nx_lowdeg import Points


def as_graph(pairs, weights, n):
    """A sparse matrix of the distinct pairs. `weights` is a function of their two ends."""
    u, v = np.unique(np.sort(pairs), axis=0).T
    return coo_array((weights(u, v), (u, v)), shape=(n, n))


def lengths(xy):
    return lambda u, v: np.linalg.norm(xy[u] - xy[v], axis=1)


def random_weights(random):
    return lambda u, _: random.integers(1, 100, len(u))


def lattice_pairs(columns, rows):
    """The edges of a grid whose nodes are numbered from 1, column by column."""
    node = 1 + np.arange(columns * rows).reshape(columns, rows)
    upwards, sideways = (node[:, :-1], node[:, 1:]), (node[:-1], node[1:])
    return np.vstack([np.column_stack([u.ravel(), v.ravel()]) for u, v in (upwards, sideways)])


def demands(random, n):
    """Ones half of the time, and otherwise 1 to 9. Node 0 is the root, and needs nothing."""
    return np.append(0, random.integers(1, random.choice([2, 10]), n - 1))


def equal_groups(key, demand, count):
    """Cut the nodes, without node 0 and sorted by `key`, into groups of about equal demand."""
    order = 1 + np.argsort(key[1:], kind="stable")
    group = count * (np.cumsum(demand[order]) - 1) // demand.sum()
    return [order[group == k] for k in range(count)]


def sectors(xy, demand, count):
    return equal_groups(np.arctan2(*(xy - xy[0]).T), demand, count)


def planted_tree(xy, groups):
    """Join each group by its minimum spanning tree, and feed it from node 0 at its nearest node."""
    pairs = []
    for nodes in groups:
        tree = minimum_spanning_tree(cdist(xy[nodes], xy[nodes])).tocoo()
        gate = nodes[cdist(xy[:1], xy[nodes]).argmin()]
        pairs += [(0, gate), *zip(nodes[tree.row], nodes[tree.col])]
    return np.array(pairs)


def with_capacity(graph, demand, groups, spare):
    load = max(demand[nodes].sum() for nodes in groups)
    return {"G": graph, "roots": 0, "demand": demand, "capacity": int(np.ceil(load * (1 + spare)))}


def comb(random, n, spare):
    """A grid of 20 columns with random weights, fed along one side. The columns are the tree."""
    rows = n // 20
    groups = 1 + np.arange(20 * rows).reshape(20, rows)
    pairs = np.vstack([lattice_pairs(20, rows), [(0, nodes[0]) for nodes in groups]])
    graph = as_graph(pairs, random_weights(random), 20 * rows + 1)
    return with_capacity(graph, demands(random, 20 * rows + 1), groups, spare)


def neighbours(random, n, spare):
    """Each point's four nearest neighbours, and a tree of sectors around the root."""
    xy, demand = random.random((n, 2)), demands(random, n)
    groups = sectors(xy, demand, int(random.integers(5, 21)))
    near = KDTree(xy).query(xy, 5)[1]
    pairs = np.column_stack([near[:, :1].repeat(4), near[:, 1:].ravel()])
    graph = as_graph(np.vstack([pairs, planted_tree(xy, groups)]), lengths(xy), n)
    return with_capacity(graph, demand, groups, spare)


def span(random, n, spare):
    """Points under the `max_length` that a tree of sectors just meets."""
    xy, demand = random.random((n, 2)), demands(random, n)
    xy[0] = random.uniform(0.3, 0.7, 2)
    groups = sectors(xy, demand, int(random.integers(5, 31)))
    longest = lengths(xy)(*planted_tree(xy, groups).T).max() * (1 + 1e-9)
    return with_capacity(Points(xy), demand, groups, spare) | {"max_length": longest}


def spokes(random, n, spare):
    """Points along rays, under a `max_length` that the first two links of each ray nearly need."""
    count = int(random.integers(8, 30))
    size, opening = n // count, random.choice([2, 2 * np.pi])
    steps = random.uniform(0.02, 0.5, (count, size))
    steps[:, :2] = random.uniform(0.8, 1, (count, 2))
    angle = (np.arange(count)[:, None] + random.normal(0, 0.15, steps.shape)) * opening / count
    places = np.append(0, np.cumsum(steps, axis=1) * np.exp(1j * angle))
    xy, groups = (
        np.column_stack([places.real, places.imag]),
        1 + np.arange(steps.size).reshape(count, size),
    )
    longest = lengths(xy)(*planted_tree(xy, groups).T).max() * (1 + 1e-9)
    terms = with_capacity(Points(xy), demands(random, len(xy)), groups, spare)
    return terms | {"max_length": longest}


def mesh(random, n, spare):
    """A Delaunay graph with 20 feeders, which end around the root, along one side or all over."""
    xy, demand = random.random((n, 2)), demands(random, n)
    layout = random.choice(["sectors", "strips", "blocks"])
    if layout == "sectors":
        xy[0] = 0.5
        groups = sectors(xy, demand, 20)
    elif layout == "strips":
        xy[0] = 0.5, -2
        groups = equal_groups(xy[:, 0], demand, 20)
    else:
        groups = equal_groups(np.floor(4 * xy[:, 0]) + xy[:, 1], demand, 20)
    sides = 1 + Delaunay(xy[1:]).simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    graph = as_graph(np.vstack([sides, planted_tree(xy, groups)]), lengths(xy), n)
    return with_capacity(graph, demand, groups, spare)


def lattice(random, n, spare):
    """A square grid with random weights, in 20 strips or blocks that each have one feeder."""
    columns = 20 * max(round(n**0.5 / 20), 1)
    rows = n // columns // 5 * 5
    node = 1 + np.arange(columns * rows).reshape(columns, rows)
    if random.random() < 0.5:
        groups = [strip.ravel() for strip in np.split(node, 20)]
        gates = [nodes[0] for nodes in groups]
    else:
        groups = [block.ravel() for part in np.split(node, 4) for block in np.split(part, 5, 1)]
        gates = [random.choice(nodes) for nodes in groups]
    pairs = np.vstack([lattice_pairs(columns, rows), [(0, gate) for gate in gates]])
    graph = as_graph(pairs, random_weights(random), node.size + 1)
    return with_capacity(graph, demands(random, node.size + 1), groups, spare)


def distant_roots(random, n, spare):
    """Roots in a row that leads away from the points. Nearly all of them are needed."""
    count = int(random.choice([20, 50]))
    roots = np.column_stack([-np.arange(1, count + 1) / 10, np.zeros(count)])
    sites = Points(np.vstack([roots, random.random((n - count, 2))]))
    each = int(np.ceil(np.ceil((n - count) / count) * (1 + spare)))
    return {"G": sites, "roots": range(count), "root_capacity": each}


PLANTED = (comb, neighbours, span, spokes, mesh, lattice, distant_roots)


def villages(random, count, size, limit):
    """Tight clusters. `limit` is "feeders" for one root of few links, or "roots" for three."""
    homes = np.repeat(1000 * random.random((count, 2)), size, 0)
    homes += random.normal(0, 5, homes.shape)
    if limit == "roots":
        sites = Points(np.vstack([1000 * random.random((3, 2)), homes]))
        each = int(len(homes) / 3 * random.uniform(1.1, 1.25))
        return {"G": sites, "roots": [0, 1, 2], "root_capacity": each}
    feeders = int(random.integers(3, max(count, 4)))
    capacity = int(len(homes) / feeders * random.uniform(1.1, 1.25))
    sites = Points(np.vstack([[500, 500], homes]))
    return {"G": sites, "max_degree": {0: feeders}, "roots": 0, "capacity": capacity}
