"""The time that a generator takes, across n."""

from __future__ import annotations

import math
import statistics
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

_BUDGET = 0.1  # seconds spent on one median
_BATCH = 1e-3  # quicker calls are timed in batches, so that the clock's grain does not matter


@dataclass(frozen=True)
class Timing:
    """Seconds, at one length."""

    n: int
    paths: int
    setup: float
    #: For all the paths, with the set-up reused.
    sample: float

    @property
    def total(self) -> float:
        """The time from nothing to the paths."""
        return self.setup + self.sample

    @property
    def per_value(self) -> float:
        """The time of one value, with the set-up reused."""
        return self.sample / (self.n * self.paths)


def median_time(
    call: Callable[[], object], clock: Callable[[], float] = time.perf_counter
) -> float:
    """Return the median time of a call: of three or more, unless one takes over half a second."""

    def run(repeats: int) -> float:
        start = clock()
        for _ in range(repeats):
            call()
        return (clock() - start) / repeats

    first = run(1)
    if first > 5 * _BUDGET:
        return first
    repeats = math.ceil(_BATCH / max(first, 1e-6))
    rounds = min(25, max(3, round(_BUDGET / max(first, _BATCH))))
    return max(statistics.median(run(repeats) for _ in range(rounds)), 1e-9)


def sweep(
    measure: Callable[[int], Timing], sizes: Sequence[int], seconds: float
) -> Iterator[Timing]:
    """Time each size in rising order, and stop before one that would take over `seconds`.

    The forecast extends the slope of the last two timings, held between linear and cubic.
    """
    done: list[Timing] = []
    for n in sizes:
        if done:
            last, slope = done[-1], 1.0
            if len(done) > 1:
                slope = math.log(last.total / done[-2].total) / math.log(last.n / done[-2].n)
            if math.log(last.total / seconds) + min(max(slope, 1), 3) * math.log(n / last.n) > 0:
                return
        done.append(measure(n))
        yield done[-1]
