"""An OR-Tools CP-SAT model of the problem, as a peer for method="exact".

python benchmarks/cpsat.py FILE.npz LIMIT SECONDS

Paths use the solver's circuit constraint. Other trees are arborescences whose cycles are cut off
between solves, which is several times faster than a model with depths or flows. Only solving is
timed, and the faster of two settings counts. It runs in a process of its own, because OR-Tools and
highspy each bring their own HiGHS.
"""

import json
import sys

import networkx as nx
import numpy as np
from ortools.sat.python import cp_model
from scipy.spatial.distance import squareform

SETTINGS = [
    {"num_workers": 1, "linearization_level": 2, "cp_model_presolve": False},
    {"num_workers": 8},
]


def add_path(model, arcs, limits):
    """A circuit through one extra node."""
    n = len(limits)
    circuit = [(u, v, chosen) for (u, v), chosen in arcs.items()]
    for x in range(n):
        first, last = model.new_bool_var(""), model.new_bool_var("")
        circuit += [(n, x, first), (x, n, last)]
        if limits[x] == 1:
            model.add_bool_or(first, last)
    model.add_circuit(circuit)


def add_arborescence(model, arcs, limits, root):
    for x, limit in enumerate(limits):
        others = [y for y in range(len(limits)) if (x, y) in arcs]
        model.add(sum(arcs[y, x] for y in others) == int(x != root))
        model.add(sum(arcs[x, y] for y in others) <= limit - int(x != root))
    for u, v in arcs:
        if u < v:
            model.add_at_most_one(arcs[u, v], arcs[v, u])


def solve(weights, limits, seconds, settings):
    """The time taken, and the optimal tree's weight if it was proved."""
    n, root, model = len(limits), int(np.argmax(limits)), cp_model.CpModel()
    pairs = [(u, v) for u in range(n) for v in range(n) if u != v and limits[u] + limits[v] > 2]
    arcs = {pair: model.new_bool_var("") for pair in pairs}
    if max(limits) <= 2:
        add_path(model, arcs, limits)
    else:
        add_arborescence(model, arcs, limits, root)
    scale = 1 if (weights == np.rint(weights)).all() else 10**6
    model.minimize(sum(round(scale * float(weights[a])) * chosen for a, chosen in arcs.items()))
    spent = 0
    while spent < seconds:
        solver = cp_model.CpSolver()
        for name, value in {**settings, "max_time_in_seconds": seconds - spent}.items():
            setattr(solver.parameters, name, value)
        status = solver.solve(model)
        spent += solver.wall_time
        if status != cp_model.OPTIMAL:
            break
        tree = nx.DiGraph([pair for pair in pairs if solver.value(arcs[pair])])
        cycles = [nodes for nodes in nx.strongly_connected_components(tree) if len(nodes) > 1]
        if not cycles:
            return spent, sum(float(weights[pair]) for pair in tree.edges)
        for nodes in cycles + [c for c in nx.weakly_connected_components(tree) if root not in c]:
            model.add_bool_or(arcs[u, v] for u, v in pairs if u not in nodes and v in nodes)
    return seconds, None


def main(path, limit, seconds):
    data = np.load(path)
    weights = squareform(data["distances"])
    limits = data["limits"].tolist() if limit == "per-node" else [int(limit)] * len(weights)
    best = float(seconds), None
    for settings in SETTINGS:
        time, weight = solve(weights, limits, best[0], settings)
        if weight is not None and time < best[0]:
            best = time, weight
    print(json.dumps(best))


if __name__ == "__main__":
    main(*sys.argv[1:])
