"""One call of `api.solve` from end to end: read, pose, solve, check, write."""

from __future__ import annotations

from typing import Any

from .inputs.request import Request, read
from .metrics.custom import Custom
from .model.budget import Budget
from .model.metric import Part
from .model.options import Options
from .model.solution import Solution
from .proof.faults import Bug
from .result import Result
from .steps.answer import translate
from .steps.check import check
from .steps.methods import least_degree, run
from .steps.pose import Posed, pose
from .steps.write import write


def solve(graph: Any, options: Options, started: float) -> Result:
    """`started` is the time at which the call began, by `time.perf_counter`."""
    budget = Budget(options.time_limit, options.gap, started=started)
    with budget.timing_a_pass():
        request = read(graph, options)
        posed = pose(request, options)
    try:
        return _finish(request, posed, run(request, posed, options, budget), options)
    except Bug as bug:
        metric = request.source.metric
        if isinstance(metric := metric.metric if isinstance(metric, Part) else metric, Custom):
            raise metric.inconsistency(bug.args[0]) from None
        raise


def min_degree_tree(graph: Any, options: Options) -> Any:
    request = read(graph, options)
    posed = pose(request, options)
    return _finish(request, posed, least_degree(posed), options).tree


def _finish(request: Request, posed: Posed, solution: Solution, options: Options) -> Result:
    answer = translate(posed, solution, request.source.integers)
    check(request, answer, options.maximize)
    return write(request, posed, answer, options)
