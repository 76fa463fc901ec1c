"""Running a kernel over slices of a range, on the cores that the process may use."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable
from contextlib import suppress


def thread_count() -> int:
    """The CPUs in the affinity mask, at most what the usual environment variables allow."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = count or 1
    for name in ("OMP_NUM_THREADS", "OMP_THREAD_LIMIT", "PYTHON_CPU_COUNT"):
        with suppress(KeyError, ValueError):
            count = min(count, max(int(os.environ[name].split(",")[0]), 1))
    return count


def for_slices(task: Callable[[int, int], object], first: int, stop: int, size: int) -> None:
    """Call `task(low, high)` on slices that cover the range, in no particular order.

    The calling thread takes slices too, so it sees Ctrl-C between them. No thread outlives the
    call, which keeps it safe to fork afterwards.
    """
    pending = list(range(first, stop, size))[::-1]
    failures: list[BaseException] = []

    def work() -> None:
        try:
            while not failures:
                try:
                    low = pending.pop()
                except IndexError:
                    return
                task(low, min(low + size, stop))
        except BaseException as error:
            failures.append(error)

    helpers = []
    try:
        with suppress(RuntimeError):  # if the system has no thread to spare, do without
            for _ in range(min(thread_count(), len(pending)) - 1 if len(pending) > 1 else 0):
                helper = threading.Thread(target=work, daemon=True)
                helper.start()
                helpers.append(helper)
        work()
    finally:
        pending.clear()
        for helper in helpers:
            helper.join()
    if failures:
        raise failures[0]
