"""One job's time over another's, for the tests that use pytest-benchmark."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

import pytest

from benchmarks.timing import Job, medians


def ratio(
    benchmark: Any, job: Job, baseline: Job, clock: Callable[[], float] = time.perf_counter
) -> float:
    """Return the ratio of the median times. With timing disabled, run `job` once and skip."""
    benchmark.pedantic(job)
    if benchmark.disabled:
        pytest.skip("timing is disabled")
    times = medians({"job": job, "baseline": baseline}, rounds=9, clock=clock)
    benchmark.extra_info["ratio"] = value = times["job"] / times["baseline"]
    return value
