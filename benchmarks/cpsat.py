"""An OR-Tools CP-SAT model of the problem, as a peer for method="exact".

python benchmarks/cpsat.py FILE.npz LIMIT SECONDS

It runs in a process of its own, because OR-Tools and highspy each bring their own HiGHS. Only
solving is timed, not building the model, and the solver has its full portfolio of eight workers.
"""

import json
import sys

import numpy as np
from ortools.sat.python import cp_model
from scipy.spatial.distance import squareform


def path_model(model, arcs, limits):
    """The circuit constraint, with its dedicated cuts, through one extra node."""
    n = len(limits)
    circuit = [(u, v, chosen) for (u, v), chosen in arcs.items()]
    for x in range(n):
        first, last = model.new_bool_var(""), model.new_bool_var("")
        circuit += [(n, x, first), (x, n, last)]
        if limits[x] == 1:
            model.add_bool_or(first, last)
    model.add_circuit(circuit)


def tree_model(model, arcs, limits):
    """An arborescence in which depths grow away from the root."""
    n, root = len(limits), int(np.argmax(limits))
    depth = [model.new_int_var(int(x != root), 0 if x == root else n - 1, "") for x in range(n)]
    entering, leaving = [[] for _ in range(n)], [[] for _ in range(n)]
    for (u, v), chosen in arcs.items():
        leaving[u].append(chosen)
        entering[v].append(chosen)
        model.add(depth[v] > depth[u]).only_enforce_if(chosen)
        if u < v:
            model.add_at_most_one(chosen, arcs[v, u])
    for x in range(n):
        model.add(sum(entering[x]) == int(x != root))
        model.add(sum(leaving[x]) <= limits[x] - int(x != root))


def main(path, limit, seconds):
    data = np.load(path)
    weights = squareform(data["distances"]).astype(int).tolist()
    n = len(weights)
    limits = data["limits"].tolist() if limit == "per-node" else [int(limit)] * n
    model = cp_model.CpModel()
    pairs = [(u, v) for u in range(n) for v in range(n) if u != v and limits[u] + limits[v] > 2]
    arcs = {pair: model.new_bool_var("") for pair in pairs}
    (path_model if max(limits) <= 2 else tree_model)(model, arcs, limits)
    model.minimize(sum(weights[u][v] * chosen for (u, v), chosen in arcs.items()))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = float(seconds)
    solver.parameters.num_workers = 8
    is_optimal = solver.solve(model) == cp_model.OPTIMAL
    print(json.dumps([solver.wall_time, solver.objective_value if is_optimal else None]))


if __name__ == "__main__":
    main(*sys.argv[1:])
