"""The caller's terms for a search: how long, how near, and whom to tell."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from threading import Event
from typing import Any

SLICE = 2_000_000  # work between looks at the clock: prompter stops, against Python's overhead
STAGE = 0.45  # the share of the remaining time that one stage of a search may use
WRITING_PASSES = 0.3  # kept back from a time limit for checking and writing the result


def relative_gap(weight: float, bound: float) -> float:
    return 0.0 if weight == bound else abs(weight - bound) / max(abs(weight), abs(bound))


@dataclass(frozen=True)
class Progress:
    """The state of a search, as passed to a `progress` callback.

    Attributes
    ----------
    weight : float or None
        The weight of the best tree so far, if there is one.
    best_bound, gap : float
        As in `Result`. The gap is infinite while there is no tree.
    elapsed : float
        Seconds since the call began.
    """

    weight: float | None
    best_bound: float
    gap: float
    elapsed: float


class OutOfTime(Exception):
    """Unwinds a search to the point that returns its best so far."""


@dataclass
class Budget:
    time_limit: float | None = None
    gap: float | None = None
    listener: Callable[[Progress], object] | None = None
    started: float = field(default_factory=time.perf_counter)
    pass_time: float = 0.0  # seconds that one pass over the whole input is known to take
    halt: Event = field(default_factory=Event)  # once set, no time remains, on any thread
    outer: Budget | None = None  # one whose halt counts too
    deadline: float = math.inf  # the `time.process_time` at which the search is halted

    def portion(self, of_time: float, of_input: float) -> Budget:
        """For a share of the input, which may take this share of the time that remains."""
        limit = None if self.time_limit is None else self.elapsed + of_time * self.remaining
        return replace(self, time_limit=limit, pass_time=of_input * self.pass_time)

    @property
    def is_halted(self) -> bool:
        if self.deadline < math.inf and time.process_time() >= self.deadline:
            return True
        return self.halt.is_set() or (self.outer is not None and self.outer.is_halted)

    @contextmanager
    def timing_a_pass(self) -> Iterator[None]:
        before = self.elapsed
        yield
        self.pass_time = self.elapsed - before

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    @property
    def remaining(self) -> float:
        """Less the time that checking and writing the result will need."""
        if self.is_halted:
            return -math.inf
        if self.time_limit is None:
            return math.inf
        return self.time_limit - WRITING_PASSES * self.pass_time - self.elapsed

    def hurry(self) -> Callable[[], bool]:
        """Start a stage, and return a test for whether it has used its share of the time left."""
        kept = (1 - STAGE) * self.remaining
        return lambda: self.remaining < kept

    def check(self, passes: float = 0) -> None:
        """Stop the search unless there is time for a step as long as so many passes."""
        if self.remaining <= passes * self.pass_time / 2:
            raise OutOfTime

    def report(self, weight: float | None, bound: float) -> None:
        if self.listener is not None:
            gap = math.inf if weight is None else relative_gap(weight, bound)
            self.listener(Progress(weight, bound, gap, self.elapsed))


class OutOfWork(Exception):
    """The fixed effort of a stage is spent."""


class Effort:
    """Counts work, not seconds, so that results repeat. A unit is about 10 ns."""

    def __init__(self, budget: Budget, work: float = math.inf) -> None:
        self.budget, self.left, self.spent = budget, work, 0.0

    def spend(self, work: float) -> None:
        self.left -= work
        self.spent += work
        self.budget.check()
        if self.left < 0:
            raise OutOfWork


@contextmanager
def listening(progress: Any) -> Iterator[Callable[[Progress], object] | None]:
    """The callback that a `progress` argument stands for."""
    if callable(progress):
        yield progress
    elif not progress:
        yield None
    else:
        from tqdm.auto import tqdm

        with tqdm(desc="nx_lowdeg", bar_format="{desc}: {elapsed}{postfix}") as bar:

            def show(now: Progress) -> None:
                tree = "no tree yet" if now.weight is None else f"weight {now.weight:.8g}"
                text = f"{tree}, bound {now.best_bound:.8g}, gap {now.gap:.4%}"
                bar.set_postfix_str(text, refresh=False)
                bar.update()

            yield show
