"""One call from end to end: read, pose, solve, check, write."""

from __future__ import annotations

from typing import Any

from .inputs.request import read
from .model.budget import Budget
from .model.options import Options
from .result import Result
from .steps.methods import least_degree, run
from .steps.pose import pose
from .steps.write import write


def solve(graph: Any, options: Options, started: float) -> Result:
    """`started` is the time at which the call began, by `time.perf_counter`."""
    budget = Budget(options.time_limit, options.gap, started=started)
    with budget.timing_a_pass():
        request = read(graph, options)
        posed = pose(request, options)
    solution = run(request, posed, options, budget)
    posed.problem.check(solution.tree, len(posed.lightest.edges))
    return write(request.source, posed, solution, options)


def min_degree_tree(graph: Any, options: Options) -> Any:
    request = read(graph, options)
    posed = pose(request, options)
    solution = least_degree(posed)
    posed.problem.check(solution.tree, len(posed.lightest.edges))
    return write(request.source, posed, solution, options).tree
