"""The bounds of Fekete et al. beside measured ratios to the minimum spanning tree."""

import networkx as nx
import numpy as np

from nx_lowdeg import Points, generators, solve

METHODS = ["rounding", "dp", "flow", "auto"]


def show(name, graph, limit, paper, **options):
    plain = solve(graph, None, **options).weight
    ratios = [solve(graph, limit, method=method, **options).weight / plain for method in METHODS]
    print(f"{name:<34}{limit:>6}{paper:>10.5f}", *(f"{ratio:>9.5f}" for ratio in ratios))


def heading(text):
    print(f"\n{text:<34}{'limit':>6}{'paper':>10}", *(f"{method:>9}" for method in METHODS))


heading("Upper bounds in the plane")
xy = np.random.default_rng(0).random((2000, 2))
for metric, limit, bound in [
    ("euclidean", 3, 5 / 3),
    ("euclidean", 4, 4 / 3),
    ("manhattan", 3, 3 / 2),
]:
    show(f"2,000 random points, {metric}", Points(xy, metric), limit, bound)

heading("The worst known stars")
for metric, limit, ratio in [
    ("euclidean", 3, (3 + 2**0.5) / 4),
    ("euclidean", 4, (4 + 2 * np.sin(np.pi / 5)) / 5),
    ("manhattan", 3, 5 / 4),
]:
    show(metric, generators.worst_star(limit, metric), limit, ratio)

heading("Complete trees near the guarantee")
for depth in (2, 4, 6):
    show(f"degree 4, depth {depth}", nx.balanced_tree(3, depth), 3, 1.5, metric="shortest_path")

heading("Paths near twice the tree")
for n, k in [(2, 1), (4, 2), (6, 3)]:
    show(f"doubling_points({n}, {k})", generators.doubling_points(n, k), 2, 2)
