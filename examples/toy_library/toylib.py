"""A library of one generator, which its tests and its pyproject.toml both gate."""

import numpy as np
from numpy.typing import NDArray


def fgn(n: int, hurst: float, rng: np.random.Generator) -> NDArray[np.float64]:
    """Return n values of fractional Gaussian noise, by circulant embedding."""
    powers = np.abs(np.arange(-1.0, n + 2)) ** (2 * hurst)
    autocovariance = np.diff(powers, 2) / 2
    row = np.concatenate([autocovariance, autocovariance[-2:0:-1]])
    amplitudes = np.sqrt(np.fft.fft(row).real / len(row))
    draws = rng.standard_normal(len(row)) + 1j * rng.standard_normal(len(row))
    return np.fft.fft(amplitudes * draws).real[:n]
