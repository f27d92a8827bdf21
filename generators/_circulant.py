"""Sampling the Gaussian vector whose covariance is a circulant matrix."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import scipy.fft

from fbmcheck._typing import Array, FloatArray
from fbmcheck.errors import InputError
from fbmcheck.generators._sampler import Sampler


class CirculantSampler(Sampler):
    """The first n ≤ 2N values of a vector with a real symmetric circulant covariance.

    `eigenvalues` holds λ(0), ..., λ(N), none negative. The covariance at lag j is
    Σ λ(k) exp(iπjk/N) / 2N over 0 ≤ k < 2N, with λ(2N - k) = λ(k).
    """

    def __init__(self, n: int, eigenvalues: FloatArray) -> None:
        self.n, self.draws = n, 2 * (len(eigenvalues) - 1)
        self._scale = np.sqrt(eigenvalues / (2 * self.draws))
        self._scale[[0, -1]] *= np.sqrt(2)

    def _transform(self, noise: FloatArray) -> Array:
        spectrum = np.zeros((len(noise), self.draws // 2 + 1), np.complex128)
        spectrum.view(np.float64)[:, 1:-1] = noise
        spectrum[:, 0] = noise[:, 0]
        spectrum *= self._scale
        return scipy.fft.irfft(spectrum, self.draws, norm="forward")[:, : self.n].copy()


def embed(autocovariance: Callable[[int], FloatArray], n: int) -> CirculantSampler:
    """Return an exact sampler of n values. `autocovariance(count)` gives lags 0 to count - 1."""
    half = scipy.fft.next_fast_len(max(n - 1, 1), real=True)
    eigenvalues = scipy.fft.dct(autocovariance(half + 1), type=1)
    if eigenvalues.min() < -1e-15 * eigenvalues.max():
        raise InputError("the circulant embedding has a negative eigenvalue: use method hosking")
    return CirculantSampler(n, np.maximum(eigenvalues, 0))
