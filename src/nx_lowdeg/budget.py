"""The caller's terms for a search: how long, how near, and whom to tell."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from .result import Progress, relative_gap


class OutOfTime(Exception):
    """Unwinds a search to the point that returns its best so far."""


@dataclass
class Budget:
    time_limit: float | None = None
    gap: float | None = None
    listener: Callable[[Progress], object] | None = None
    started: float = field(default_factory=time.perf_counter)
    pass_time: float = 0.0  # seconds that one pass over the whole input is known to take

    def __post_init__(self) -> None:
        for name in ("time_limit", "gap"):
            value = getattr(self, name)
            if value is None:
                continue
            if isinstance(value, bool) or not isinstance(value, Real):
                raise TypeError(f"{name} must be a number or None, not {value!r}.")
            if not float(value) >= 0:
                raise ValueError(f"{name} must be 0 or more, not {value!r}.")
            setattr(self, name, float(value))

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    @property
    def remaining(self) -> float:
        """Less the time that checking and writing the result will need."""
        if self.time_limit is None:
            return math.inf
        return self.time_limit - 0.3 * self.pass_time - self.elapsed

    def check(self, passes: float = 0) -> None:
        """Stop the search unless there is time for a step as long as so many passes."""
        if self.remaining <= passes * self.pass_time / 2:
            raise OutOfTime

    def report(self, weight: float | None, bound: float) -> None:
        if self.listener is not None:
            gap = math.inf if weight is None else relative_gap(weight, bound)
            self.listener(Progress(weight, bound, gap, self.elapsed))


@contextmanager
def listening(progress: Any) -> Iterator[Callable[[Progress], object] | None]:
    """The callback that a `progress` argument stands for."""
    if callable(progress):
        yield progress
    elif progress not in (None, False, True):
        raise TypeError(f"progress must be True, False or a function, not {progress!r}.")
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
