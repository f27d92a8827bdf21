"""The method of Davies and Harte: embed the covariance matrix in a circulant one."""

from __future__ import annotations

from functools import partial

from fbmcheck.generators._circulant import embed
from fbmcheck.generators._method import Method, Trial
from fbmcheck.generators._registry import (
    AUTOCOVARIANCES,
    autocovariance_of,
    stationary_trial_processes,
)
from fbmcheck.generators._sampler import Sampler
from fbmcheck.processes import Process


def _build(process: Process, n: int) -> Sampler:
    return embed(partial(autocovariance_of, process), n)


def _trials() -> list[Trial]:
    return [Trial(process, n) for process in stationary_trial_processes() for n in (1, 2, 13, 64)]


METHOD = Method(
    name="davies-harte",
    summary="Circulant embedding",
    cost="O(N log N)",
    processes=tuple(AUTOCOVARIANCES),
    build=_build,
    trials=_trials,
)
