"""HiGHS, kept apart from the rest of the process.

HiGHS ties a pool of workers to each thread that runs it, and that pool's size can never change. In
the caller's thread it would make their own models fail, and a child forked later would wait for
workers that it does not have. So ours runs in a thread of its own, without workers, which ends
with the search.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, Self

import highspy

Status = highspy.HighsModelStatus

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,  # devex: cheap to restart after new rows
}


class Simplex:
    """Change and read the model through `model`, but solve it only through these methods."""

    def __init__(self) -> None:
        self.model: Any = highspy.Highs()
        for option, value in _OPTIONS.items():
            self.model.setOptionValue(option, value)
        self._tasks: SimpleQueue[Callable[[], Any] | None] = SimpleQueue()
        self._answers: SimpleQueue[Any] = SimpleQueue()
        self._thread = threading.Thread(target=self._serve, daemon=True)

    def __enter__(self) -> Self:
        with suppress(RuntimeError):  # if the system has no thread to spare, do without
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._thread.is_alive():
            self._tasks.put(None)
            self._thread.join()

    def run(self, iterations: int) -> tuple[Any, int]:
        """The status after at most so many pivots, and how many there were."""
        self.model.setOptionValue("simplex_iteration_limit", iterations)
        self._apart(self.model.run)
        _, count = self.model.getInfoValue("simplex_iteration_count")
        return self.model.getModelStatus(), max(count, 0)

    def ray(self) -> Any:
        """Row multipliers that show the model to be infeasible, of either sign; or None."""
        _, has_ray, ray = self._apart(self.model.getDualRay)  # which may solve again
        return ray if has_ray else None

    def _apart(self, task: Callable[[], Any]) -> Any:
        if not self._thread.is_alive():
            self.model.setOptionValue("threads", 0)  # whatever pool this thread has
            return task()
        self._tasks.put(task)
        answer = self._answers.get()
        if isinstance(answer, Exception):
            raise answer
        return answer

    def _serve(self) -> None:
        while task := self._tasks.get():
            try:
                self._answers.put(task())
            except Exception as error:
                self._answers.put(error)
