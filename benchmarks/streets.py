"""The shortest-path metric on street-like graphs beside SciPy, and `street_graph` beside GeoPandas.

python benchmarks/streets.py [section ...]
"""

import sys
from functools import partial
from pathlib import Path

import geopandas
import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra, minimum_spanning_tree

from nx_lowdeg import Points, solve, street_graph

from cliffs import streets
from harness import header, in_fresh_process, race, row, seconds, timed, verdict


def uniform(n):
    return np.random.default_rng(n).random((n, 2))


def compare(name, call, peer, target):
    ours, theirs = race(call, peer, runs=3)
    ratio = f"{ours / theirs:.3g}×", verdict(ours / theirs, target, "×")
    row(name, seconds(ours), seconds(theirs), *ratio, f"{100 * call().gap:.2g}%")


def terminals():
    """The peer is Dijkstra's algorithm from all terminals at once, and a spanning tree."""
    graph, some = streets(uniform(200_000)), np.arange(5000)

    def peer():
        dijkstra(graph, False, some, min_only=True)
        minimum_spanning_tree(graph)

    call = partial(solve, graph, 3, metric="shortest_path", terminals=some)
    compare("5,000 terminals among 200,000 nodes", call, peer, 10)


def forbidden():
    graph = streets(uniform(20_000))
    call = partial(solve, graph, 3, metric="shortest_path")
    call = partial(call, forbidden=call().edges[::10])
    peer = partial(minimum_spanning_tree, graph)
    compare("20,000 nodes, a tenth of the best tree forbidden", call, peer, 30)


def path():
    """The peer is our own call on the points themselves."""
    random = np.random.default_rng(0)
    xy = random.random((40, 2))[np.arange(20_000) % 40] + random.normal(0, 0.01, (20_000, 2))
    ours, result = timed(solve, streets(xy), 2, metric="shortest_path")
    theirs, direct = timed(solve, Points(xy), 2)
    gaps = f"{100 * result.gap:.2g}% (target 1.5%; on points {100 * direct.gap:.2g}%)"
    times = seconds(ours), seconds(theirs), f"{ours / theirs:.3g}×"
    row("a path through 20,000 clustered nodes", *times, "", gaps)


def town(count, crs):
    """Make `count` bent streets of five vertices each, and as many sites among them."""
    random, side = np.random.default_rng(0), 170 * count**0.5
    corners = side * random.random((count // 2, 2)) + (400_000, 6_000_000)
    graph = streets(corners).tocoo()
    share = np.linspace(0, 1, 5)[:, None]
    vertices = corners[graph.row, None] * (1 - share) + corners[graph.col, None] * share
    vertices[:, 1:-1] += random.normal(0, 1, vertices[:, 1:-1].shape)
    places = shapely.points(side * random.random((count, 2)) + (400_000, 6_000_000))
    sites = geopandas.GeoDataFrame({"kw": np.ones(count)}, geometry=places, crs=32633)
    return geopandas.GeoSeries(shapely.linestrings(vertices), crs=32633).to_crs(crs), sites


MEMORY = """
import resource, sys
sys.path.insert(0, sys.argv[1])
from streets import street_graph, town
layers = town(int(sys.argv[2]), int(sys.argv[3]))
before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
street_graph(*layers)
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before)
"""


def by_hand(lines, sites):
    """Join the sites to their nearest streets, and let shapely split all lines where they meet."""
    site, street = lines.sindex.nearest(sites.geometry, return_all=False)
    services = shapely.shortest_line(sites.geometry.array[site], lines.array[street])
    return shapely.union_all([*lines, *services], grid_size=0.01)


def layers():
    """Time `street_graph` beside `by_hand`, which works in metres and builds no graph."""
    sizes = (25_000, 32633), (100_000, 32633), (100_000, 4326), (400_000, 32633)
    memory = [in_fresh_process(MEMORY, Path(__file__).parent, *size) for size in sizes]
    header("streets, and sites", "CRS", "time", "peer's time", "ratio", "added memory")
    for (count, crs), kilobytes in zip(sizes, memory):
        ours = timed(street_graph, *town(count, crs))[0]
        theirs = timed(by_hand, *town(count, 32633))[0]
        times = seconds(ours), seconds(theirs), f"{ours / theirs:.2g}×"
        row(f"{count:,}", f"EPSG:{crs}", *times, f"{kilobytes >> 10:,} MiB")


if __name__ == "__main__":
    sections = {section.__name__: section for section in (terminals, forbidden, path)}
    chosen = sys.argv[1:] or [*sections, "layers"]
    if "layers" in chosen:  # First, since a child process starts with its parent's peak memory.
        layers()
        chosen.remove("layers")
    if chosen:
        header("work", "time", "peer's time", "ratio", "target", "proved gap")
    for name in chosen:
        sections[name]()
