"""Running a kernel over slices of a range, on the cores that the process may use."""

from __future__ import annotations

import _thread
import threading
from collections.abc import Callable
from contextlib import suppress

from .cores import thread_count as thread_count


class _Helper:
    """A thread that is not waited for as it starts, which can take longer than a slice does."""

    def __init__(self, task: Callable[[], object]) -> None:
        """`task` must not raise. Raises RuntimeError if the system has no thread to spare."""
        self.running = threading.Lock()
        self.running.acquire()
        _thread.start_new_thread(self._run, (task,))

    def _run(self, task: Callable[[], object]) -> None:
        try:
            task()
        finally:
            self.running.release()

    def join(self) -> None:
        with self.running:
            pass


def for_slices(
    task: Callable[[int, int], object],
    first: int,
    stop: int,
    size: int,
    halt: threading.Event | None = None,
) -> None:
    """Call `task(low, high)` on slices that cover the range, in no particular order.

    The calling thread takes the first slice and shares the others, so it sees Ctrl-C between them.
    No thread outlives the call, which keeps it safe to fork afterwards. `halt` is set if a slice
    fails, or on Ctrl-C: long slices must watch it.
    """
    if stop <= first + size:
        if first < stop:
            task(first, stop)
        return
    pending = list(range(first + size, stop, size))[::-1]
    failures: list[BaseException] = []

    def fail(error: BaseException) -> None:
        failures.append(error)
        if halt is not None:
            halt.set()

    def work() -> None:
        try:
            while not failures:
                try:
                    low = pending.pop()
                except IndexError:
                    return
                task(low, min(low + size, stop))
        except BaseException as error:
            fail(error)

    helpers = []
    try:
        with suppress(RuntimeError):  # if the system has no thread to spare, do without
            for _ in range(min(thread_count() - 1, len(pending))):
                helpers.append(_Helper(work))
        task(first, first + size)
        work()
        for helper in helpers:
            helper.join()
    except BaseException as error:
        fail(error)
    finally:
        pending.clear()
        for helper in helpers:
            helper.join()
    if failures:
        raise failures[0]


class BackgroundTask:
    """A task that runs once: on another thread if it may and there is a core, else when needed."""

    def __init__(self, task: Callable[[], object], may_start: bool) -> None:
        self.task, self.is_due = task, True
        self.failures: list[BaseException] = []
        self.helper: _Helper | None = None
        if may_start and thread_count() > 1:
            with suppress(RuntimeError):
                self.helper = _Helper(self._run)

    def _run(self) -> None:
        try:
            self.task()
        except BaseException as error:
            self.failures.append(error)

    def finish(self) -> None:
        if self.helper is not None:
            self.helper.join()
        elif self.is_due:
            self.is_due = False
            self.task()
        if self.failures:
            raise self.failures.pop()

    def abandon(self, wait: bool) -> None:
        """The caller has told the task to stop. Without `wait` it may run on until it notices."""
        if self.helper is not None and wait:
            self.helper.join()
