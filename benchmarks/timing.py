"""Medians that can be compared, because they come from one run."""

from __future__ import annotations

import math
import statistics
import time
from collections.abc import Callable, Mapping
from typing import TypeAlias, TypeVar

Job: TypeAlias = Callable[[], object]
Key = TypeVar("Key")


def medians(
    jobs: Mapping[Key, Job], rounds: int, clock: Callable[[], float] = time.perf_counter
) -> dict[Key, float]:
    """Return each job's median time. They take turns, so a busy spell slows them all.

    A turn is as many calls as fill 5 ms. The first calls, which find that number, do not count.
    """

    def seconds(job: Job, calls: int) -> float:
        start = clock()
        for _ in range(calls):
            job()
        return max(clock() - start, 1e-9) / calls

    calls = {
        key: math.ceil(0.005 / min(seconds(job, 1) for _ in range(2))) for key, job in jobs.items()
    }
    turns = [{key: seconds(job, calls[key]) for key, job in jobs.items()} for _ in range(rounds)]
    return {key: statistics.median(turn[key] for turn in turns) for key in jobs}
