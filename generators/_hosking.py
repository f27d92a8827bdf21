"""Hosking's method: each value from its law given the past, by the Durbin-Levinson recursion."""

from __future__ import annotations

import numpy as np

from fbmcheck._typing import Array, FloatArray
from fbmcheck.generators._method import Method, Trial
from fbmcheck.generators._registry import (
    AUTOCOVARIANCES,
    autocovariance_of,
    stationary_trial_processes,
)
from fbmcheck.generators._sampler import Sampler
from fbmcheck.processes import Process


class HoskingSampler(Sampler):
    def __init__(self, gamma: FloatArray) -> None:
        self.n = self.draws = len(gamma)
        self._gamma = gamma

    def _transform(self, noise: FloatArray) -> Array:
        gamma, phi, variance = self._gamma, np.zeros(self.n), self._gamma[0]
        x = np.empty_like(noise)
        for k in range(self.n):
            if k:
                past = phi[: k - 1]
                kappa = (gamma[k] - past @ gamma[k - 1 : 0 : -1]) / variance
                past -= kappa * past[::-1]
                phi[k - 1] = kappa
                variance *= (1 - kappa) * (1 + kappa)
            x[:, k] = x[:, :k] @ phi[:k][::-1] + np.sqrt(variance) * noise[:, k]
        return x


def _build(process: Process, n: int) -> Sampler:
    return HoskingSampler(autocovariance_of(process, n))


def _trials() -> list[Trial]:
    return [Trial(process, n) for process in stationary_trial_processes() for n in (1, 2, 13, 64)]


METHOD = Method(
    name="hosking",
    summary="Durbin-Levinson recursion",
    cost="O(N²)",
    processes=tuple(AUTOCOVARIANCES),
    build=_build,
    trials=_trials,
)
