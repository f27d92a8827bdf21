"""The Cholesky method: x = L z, where L Lᵀ is the covariance matrix."""

from __future__ import annotations

import scipy.linalg

from fbmcheck._typing import Array, FloatArray
from fbmcheck.generators._method import Method, Trial
from fbmcheck.generators._registry import (
    AUTOCOVARIANCES,
    autocovariance_of,
    stationary_trial_processes,
)
from fbmcheck.generators._sampler import Sampler
from fbmcheck.processes import Process


class CholeskySampler(Sampler):
    def __init__(self, covariance: FloatArray) -> None:
        self.n = self.draws = len(covariance)
        self._factor = scipy.linalg.cholesky(covariance)

    def _transform(self, noise: FloatArray) -> Array:
        return noise @ self._factor


def _build(process: Process, n: int) -> Sampler:
    return CholeskySampler(scipy.linalg.toeplitz(autocovariance_of(process, n)))


def _trials() -> list[Trial]:
    return [Trial(process, n) for process in stationary_trial_processes() for n in (1, 2, 13, 64)]


METHOD = Method(
    name="cholesky",
    summary="Cholesky factor of the covariance matrix",
    cost="O(N³)",
    processes=tuple(AUTOCOVARIANCES),
    build=_build,
    trials=_trials,
)
