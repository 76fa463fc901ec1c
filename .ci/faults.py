"""Plants one fault at a time in the code behind claims, and sees whether the tests notice.

python .ci/faults.py [word in a fault's name ...]

Run it in a compiled checkout. It works on a copy, and uses the tests of the public API. A fault in
the potentials first meets the tests against that bound's definition, since a slight excess in the
bound would seldom pass an optimum.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).absolute().parent.parent
# The tests that a fault meets before those of claims, by the word before the colon in its name.
OWN_TESTS = {"potentials": ["tests/proof/test_potential_bound.py"], "roads": ["tests/metrics"]}

# A name, a file, some text that stands once in it, and what takes its place.
FAULTS = [
    # Heuristics
    (
        "negative penalties from the flow's duals",
        "search/dual/start.py",
        "nearest.weight - nearest.weight.min(initial=0)",
        "nearest.weight",
    ),
    (
        "a path that lacks its last edge",
        "search/paths/tours.py",
        "state.offer(edges)",
        "state.offer(edges[:-1])",
    ),
    (
        "ties broken by longer edges",
        "adoption/start.py",
        "old + tie * np.abs(old)",
        "old + 0.1 * np.abs(old)",
    ),
    (
        "a tooth inside its handle",
        "search/dual/_blossoms.py",
        "value[f] > 0.5 and sets.find(u[f] + v[f] - x) != b",
        "value[f] > 0.5",
    ),
    (
        "a separator at its limit",
        "search/infeasible/certificates.py",
        "(needed > allowed)",
        "(needed >= allowed)",
    ),
    (
        "a count of degrees that is off by one",
        "search/infeasible/certificates.py",
        "at_roots + elsewhere >= others",
        "at_roots + elsewhere > others",
    ),
    # Arithmetic
    (
        "a flipped sign in the Lagrangian bound",
        "model/arithmetic.py",
        "(penalties * (degree - limits))",
        "(penalties * (limits - degree))",
    ),
    (
        "no rounding allowance in the Lagrangian bound",
        "model/arithmetic.py",
        "below(value, size * margin(steps))",
        "value",
    ),
    (
        "a whole bound rounded up too far",
        "model/arithmetic.py",
        "float(math.ceil(bound))",
        "float(math.ceil(bound + 0.5))",
    ),
    (
        "a tolerance a thousand times too wide",
        "model/arithmetic.py",
        "above(total, size) - self.allowance(total)",
        "above(total, size) - 1000 * self.allowance(total)",
    ),
    (
        "floats trusted beyond their digits",
        "model/arithmetic.py",
        "math.nextafter(total - 1, math.inf) if size < EXACT_INTEGERS else above(total, size)",
        "total - 1 - 1e-12 * size",
    ),
    (
        "a shift that is not added back to the bound",
        "model/arithmetic.py",
        "Fraction(bound) + self.offset",
        "Fraction(bound)",
    ),
    # Metrics and pricing
    (
        "a spanning tree that ignores penalties",
        "metrics/matrix.py",
        "np.zeros(len(self)) if penalties is None else penalties",
        "np.zeros(len(self))",
    ),
    (
        "roads: contracted although a penalty touches them",
        "metrics/paths.py",
        "unaffected(self.lightest, penalties)",
        "unaffected(self.lightest, np.where(penalties < np.inf, 0, penalties))",
    ),
    (
        "roads: one taken for the shortest path despite a detour",
        "metrics/_dijkstra.py",
        "road <= leaving + self.shortest[v]",
        "road <= 2 * leaving + self.shortest[v]",
    ),
    (
        "roads: a Voronoi diagram that does not spread from the least penalty",
        "metrics/_dijkstra.py",
        "                    self.spread(x, owner, length)",
        "                    pass",
    ),
    (
        "pieces under max_length joined by their nearest edges alone",
        "metrics/within.py",
        "is_full = np.bincount(near.u, minlength=len(self)) >= k",
        "is_full = np.zeros(len(self), bool)",
    ),
    (
        "pricing through the k-d tree without its slack",
        "metrics/geometric.py",
        "finder.more(ceilings.slack(),",
        "finder.more(0.0,",
    ),
    (
        "pricing with a tenth of its slack",
        "proof/shortlist.py",
        "slack = slack_between(floor, ledger.cutoff)",
        "slack = slack_between(floor, ledger.cutoff) / 10",
    ),
    (
        "a full shortlist taken for all edges",
        "proof/shortlist.py",
        "self.is_full = reach < math.inf",
        "self.is_full = False",
    ),
    (
        "blossoms without pricing",
        "proof/blossoms.py",
        "distinct(guess, rivals)",
        "distinct(guess)",
    ),
    (
        "blossoms that allow an edge too few",
        "proof/blossoms.py",
        "np.diff(self.first_tooth)) // 2",
        "np.diff(self.first_tooth) - 2) // 2",
    ),
    (
        "components closed before their search ends",
        "proof/components.py",
        "if all(part.is_optimal for",
        "if any(part.is_optimal for",
    ),
    # Exhaustive searches
    (
        "branch-and-bound closed when its work runs out",
        "search/small/_branch.py",
        "self.closed[part] = self.work >= 0",
        "self.closed[part] = True",
    ),
    (
        "branch-and-bound drops edges without their replacement",
        "search/small/_branch.py",
        "value + (self.cost[e] - dearest)",
        "value + 2 * (self.cost[e] - dearest)",
    ),
    (
        "edges fixed by a tenth of the gap",
        "search/exact/proof.py",
        "core.decided(relaxed, costs, costs, slack)",
        "core.decided(relaxed, costs, costs, slack / 10)",
    ),
    (
        "a subtour cut that allows an edge too few",
        "search/exact/cuts.py",
        "-np.inf, len(pieces) - 1)",
        "-np.inf, len(pieces) - 2)",
    ),
    (
        "a parity cut that forgets its bounds",
        "search/exact/_parity.py",
        "most + up",
        "most",
    ),
    (
        "only one of two branches",
        "search/exact/branch.py",
        "for value in (False, True):",
        "for value in (False,):",
    ),
    (
        "reduced costs that count four times",
        "search/exact/branch.py",
        "proved + np.abs(reduced_costs) * self.scale",
        "proved + 4 * np.abs(reduced_costs) * self.scale",
    ),
    (
        "the solver's word for infeasibility",
        "search/exact/program.py",
        "if ray is not None and max(self._bound(nothing, sign * ray)[0] for sign in (1, -1)) > 0:",
        "if status == Status.kInfeasible:",
    ),
    (
        "only one of two branches in exact arithmetic",
        "search/exact/rational.py",
        "for value in (0, 1)]",
        "for value in (0,)]",
    ),
    (
        "a path's ends taken as given",
        "search/paths/hamilton.py",
        "tips = ends if len(ends) == 2 else np.arange(n)",
        "tips = ends if len(ends) else np.arange(n)",
    ),
    (
        "edges called certain whatever could replace them",
        "search/core.py",
        "cheapest[child] - high[inside] > slack",
        "cheapest[child] - high[inside] > 0",
    ),
    (
        "parts that are split at a contested node",
        "search/core.py",
        "tie = self.contested()[ends]",
        "tie = np.zeros(len(ends), bool)",
    ),
    (
        "small graphs whose required edges take two ports",
        "search/small/whole.py",
        "problem.limits - degrees(required, n)",
        "problem.limits - 2 * degrees(required, n)",
    ),
    (
        "a path denied on half of the edges",
        "search/paths/hamilton.py",
        "edges = distinct(shortlist.edges)",
        "edges = distinct(shortlist.edges[::2], state.tree)",
    ),
    # Capacities
    (
        "capacity: roots that lose a port to the hub twice",
        "capacity/network.py",
        "problem.limits - degrees(spokes, len(problem))",
        "problem.limits - 2 * degrees(spokes, len(problem))",
    ),
    (
        "capacity: a dual feasible function that rounds exact parts up",
        "proof/arcs.py",
        "m * (k + 1) if rest else m * k",
        "m * (k + 1)",
    ),
    (
        "capacity: a root filled with the smallest demands",
        "proof/arcs.py",
        "np.cumsum(rising[::-1])",
        "np.cumsum(rising)",
    ),
    (
        "capacity: exact amounts get the slack of rounded ones",
        "model/loads.py",
        "0 if self.is_exact and is_exact(capacity) else SLACK",
        "SLACK",
    ),
    (
        "capacity: rounded amounts get no slack",
        "model/loads.py",
        "0 if self.is_exact and is_exact(capacity) else SLACK",
        "0",
    ),
    (
        "capacity cuts that ask for an arc too many",
        "proof/arcs.py",
        "np.maximum(sides, cuts.kind == 0)",
        "np.maximum(sides, 2 * (cuts.kind == 0))",
    ),
    (
        "capacity: loads priced only at their ends",
        "proof/arcs.py",
        "if 0 < x < capacity)",
        "if x == 1)",
    ),
    (
        "capacity: arcs dropped by a tenth of the gap",
        "capacity/branch.py",
        "slack_between(prices.bound, cutoff)",
        "slack_between(prices.bound, cutoff) / 10 - 1e-3",
    ),
    (
        "capacity: a radial bound on half the capacity",
        "proof/loads.py",
        "demand[demand > 0] / capacity",
        "2 * demand[demand > 0] / capacity",
    ),
    # Potentials on loads
    (
        "potentials: an ascent that leaves them concave",
        "capacity/_potentials.py",
        "while count and self.pooled[count - 1] > mean:",
        "while count > 2 and self.pooled[count - 1] > mean:",
    ),
    (
        "potentials: no check of convexity",
        "proof/potentials.py",
        "and not (slopes[:, :-1] > slopes[:, 1:]).any()",
        "",
    ),
    (
        "potentials: a parent with a unit less of room",
        "proof/potentials.py",
        "self.capacity - self.demand, -1",
        "self.capacity - self.demand - 1, -1",
    ),
    (
        "potentials: no breakpoint below a demand",
        "proof/_potentials.py",
        "k + 1 < count and load[k + 1] <= demand[x]",
        "load[k] < demand[x]",
    ),
    (
        "potentials: no breakpoint above a parent's room",
        "proof/_potentials.py",
        "load[k - 1] < room[x]",
        "load[k] <= room[x]",
    ),
    (
        "potentials: a root's capacity left out",
        "proof/potentials.py",
        "-potentials.slopes[:, -1] * self.supply,",
        "",
    ),
    (
        "potentials: a lone root that loses a port",
        "proof/potentials.py",
        "(~self.is_root | problem.has_hub)",
        "1",
    ),
    (
        "potentials: no rounding allowance",
        "proof/potentials.py",
        "below(float(terms.sum()), size * margin(steps))",
        "float(terms.sum())",
    ),
    (
        "potentials: only the first arcs of each point",
        "proof/potentials.py",
        "np.concatenate(unfinished), GROWTH",
        "pending[:0], GROWTH",
    ),
    (
        "potentials: a k-d tree that skips the top load",
        "metrics/_kdarcs.py",
        "self.visit(i, cell ^ 1, 0, self.heads.shape[1])",
        "self.visit(i, cell ^ 1, 0, self.heads.shape[1] - 2)",
    ),
    (
        "potentials: no arcs across the borders of Voronoi regions",
        "metrics/directed.py",
        "tail[paths.origin] != tail[paths.target]",
        "tail[paths.origin] < -1",
    ),
    (
        "potentials: no pricing at all",
        "proof/potentials.py",
        "                forest.offer(edges)\n",
        "",
    ),
    # Posing and writing
    (
        "forbidden edges left in",
        "steps/pose.py",
        "    if len(request.forbidden):\n        metric",
        "    if False:\n        metric",
    ),
    (
        "max_length a little too long",
        "steps/scale.py",
        "Within(scaled.metric, length)",
        "Within(scaled.metric, 1.5 * length)",
    ),
    (
        "a root without its edge to the hub",
        "steps/pose.py",
        "limits[roots] += 1",
        "limits[roots[1:]] += 1",
    ),
]


def is_caught(file, old, new, folders):
    """What caught the fault, or None."""
    with tempfile.TemporaryDirectory() as folder:
        for name in ("nx_lowdeg", "tests", "build"):
            if (ROOT / name).exists():
                shutil.copytree(ROOT / name, Path(folder, name))
        for name in ("pyproject.toml", "setup.py", "README.md", "LICENSE"):
            shutil.copy2(ROOT / name, folder)

        def python(*arguments):
            command, env = [sys.executable, *arguments], os.environ | {"COLUMNS": "250"}
            return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)

        path = Path(folder, "nx_lowdeg", file)
        text = path.read_text("utf-8")
        assert text.count(old) == 1, f"{file} has changed: write this fault again."
        path.write_text(text.replace(old, new), "utf-8")
        if path.name[0] == "_":
            python("setup.py", "build_ext", "--inplace").check_returncode()
        done = python("-m", "pytest", "-qx", "--tb=no", *folders)
    assert done.returncode in (0, 1), done.stdout
    failure = re.search(r"^FAILED tests/(.*)", done.stdout, re.M)
    return failure and failure[1]


if __name__ == "__main__":
    chosen = [each for each in FAULTS if any(word in each[0] for word in sys.argv[1:] or [""])]
    caught = 0
    for name, *fault in chosen:
        failure = is_caught(*fault, [*OWN_TESTS.get(name.split(":")[0], []), "tests/claims"])
        caught += bool(failure)
        print(f"{name}: {failure or 'MISSED'}", flush=True)
    print(f"{caught} of {len(chosen)} caught")
    sys.exit(caught < len(chosen))
