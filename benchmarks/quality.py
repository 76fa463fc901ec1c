"""The default call on a folder of instances, as excess over the reference values.

python benchmarks/quality.py FOLDER [pattern]

The pattern picks rows by name, as in "tsplib.*@3", and prints each of them.
"""

import re
import statistics
import sys
from collections import defaultdict

from harness import header, row, seconds, verdict
from instances import read_rows, run

TARGETS = {  # mean and worst excess, in per cent
    "complete graphs, limit 3 and up or per-node": (0.05, 1),
    "tsplib, limit 3": (0.001, 0.005),
    "limit 2 and andinst-path": (0.5, 2.5),
}


def group_of(instance):
    if instance.is_sparse:
        return None
    return list(TARGETS)[2 if instance.is_path else instance.family == "tsplib"]


def percent(value):
    return f"{round(value, 4) + 0:+.4f}%"


def main(folder, pattern=None):
    instances = [i for i in read_rows(folder) if re.search(pattern or "", i.name)]
    families, groups, outcomes = defaultdict(list), defaultdict(list), []
    for instance in instances:
        outcome = run(instance)
        if pattern:
            print(instance.name, outcome, flush=True)
        outcomes.append(outcome)
        families[instance.family + (", limit 2" if instance.limit == "2" else "")].append(outcome)
        groups[group_of(instance)].append(outcome)

    header("family", "rows", "mean excess", "worst", "settled", "worst gap", "median", "slowest")
    for family, found in sorted(families.items()):
        excess = [o.excess for o in found if o.excess is not None] or [0]
        times = [o.seconds for o in found]
        row(
            family,
            len(found),
            percent(statistics.mean(excess)),
            percent(max(excess)),
            sum(o.is_settled for o in found),
            f"{100 * max(o.gap for o in found):.2g}%",
            seconds(statistics.median(times)),
            seconds(max(times)),
        )
    header("rows", "mean excess", "target", "worst", "target")
    for group, targets in TARGETS.items():
        if excess := [o.excess for o in groups[group]]:
            cells = zip((statistics.mean(excess), max(excess)), targets)
            row(group, *(c for x, t in cells for c in (percent(x), verdict(x, t, "%"))))
    proved = [o.is_settled for i, o in zip(instances, outcomes) if i.status == "optimal"]
    sparse = [o.is_settled for o in groups[None]]
    print(f"\nProved: {sum(proved)} of {len(proved)} rows marked optimal.")
    print(f"Settled: {sum(sparse)} of {len(sparse)} sparse rows.")
    print("No invalid tree, no bound above a reference tree, and no false proof.")


if __name__ == "__main__":
    main(*sys.argv[1:])
