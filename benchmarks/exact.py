"""method="exact" on a folder of instances, beside Choco's recorded times and CP-SAT.

python benchmarks/exact.py FOLDER
"""

import json
import math
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean

from harness import header, row, seconds
from instances import hamiltonian_rows, read_rows, run

LIMIT = 60
CP_SAT_LIMIT = 20
HAMILTONIAN_LIMIT = 20


def settle(instances):
    sets = {
        "marked optimal or infeasible": lambda i: i.status in ("optimal", "infeasible"),
        "limit 2 and andinst-path, up to 200 nodes": lambda i: i.is_path and i.nodes <= 200,
        "andinst-path": lambda i: i.family == "andinst-path",
        "tsplib at limit 3, up to 5,000 points": lambda i: (
            i.family == "tsplib" and i.limit == "3" and i.nodes <= 5000
        ),
    }
    outcomes = {
        i.name: run(i, method="exact", time_limit=LIMIT)
        for i in instances
        if any(belongs(i) for belongs in sets.values())
    }
    header("rows", "count", f"settled in {LIMIT} s", "slowest", "time")
    for label, belongs in sets.items():
        names = [i.name for i in instances if belongs(i)]
        slowest = max(names, key=lambda name: outcomes[name].seconds)
        settled = sum(outcomes[name].is_settled for name in names)
        row(label, len(names), settled, slowest, seconds(outcomes[slowest].seconds))
    return outcomes


def hard_paths(instances, graphs):
    found = {i.name: run(i, method="exact", time_limit=HAMILTONIAN_LIMIT) for i in graphs}
    times = sorted(outcome.seconds for outcome in found.values() if outcome.is_settled)
    missed = [name for name, outcome in found.items() if not outcome.is_settled]
    header(
        "graphs", f"paths found in {HAMILTONIAN_LIMIT} s", "target", "slowest found", "not found"
    )
    target = "18" if len(times) >= 18 else "18 **missed**"
    row("fhcp", f"{len(times)} of {len(found)}", target, seconds(times[-1]), ", ".join(missed))
    instance = next(i for i in instances if i.name == "tsplib/pr1002@2")
    outcome = run(instance, method="exact", time_limit=LIMIT)
    header("row", "time", "weight", "proved gap")
    row(
        instance.name,
        seconds(outcome.seconds),
        f"{outcome.weight:,.1f}",
        f"{100 * outcome.gap:.3f}%",
    )


def beside_choco(instances, outcomes):
    ratios = [
        i.choco_seconds / outcomes[i.name].seconds
        for i in instances
        if (i.choco_seconds or 0) >= 1 and i.name in outcomes
    ]
    print(
        f"\nOn the {len(ratios)} rows where Choco takes 1 s or more: {geometric_mean(ratios):.0f}× "
        f"faster in the geometric mean, and {min(ratios):.1f}× at least."
    )


def beside_cp_sat(instances, outcomes):
    """The sample: of each complete family, the first and last optimal row up to 100 nodes."""
    families = {}
    for i in instances:
        if i.status == "optimal" and i.nodes <= 100 and not i.is_sparse:
            families.setdefault(i.family, []).append(i)
    sample = {i.name: i for rows in families.values() for i in (rows[0], rows[-1])}
    header("row", "nodes", "ours", "CP-SAT", "ratio")
    ratios = []
    for name, instance in sample.items():
        script, ours = Path(__file__).with_name("cpsat.py"), outcomes[name]
        command = [sys.executable, script, instance.path, instance.limit, str(CP_SAT_LIMIT)]
        time, weight = json.loads(subprocess.check_output(command))
        assert weight is None or math.isclose(weight, ours.weight, rel_tol=1e-5), (
            f"{name}: CP-SAT's optimum is {weight}"
        )
        ratios.append(time / ours.seconds)
        over = "over " if weight is None else ""
        times = seconds(ours.seconds), over + seconds(time)
        row(name, instance.nodes, *times, f"{over}{ratios[-1]:,.0f}×")
    print(f"\n{geometric_mean(ratios):,.0f}× faster than CP-SAT in the geometric mean.")


if __name__ == "__main__":
    instances = read_rows(sys.argv[1])
    run(next(i for i in instances if i.is_path and i.nodes >= 100))  # imports are not timed
    outcomes = settle(instances)
    hard_paths(instances, hamiltonian_rows(sys.argv[1]))
    beside_choco(instances, outcomes)
    beside_cp_sat(instances, outcomes)
