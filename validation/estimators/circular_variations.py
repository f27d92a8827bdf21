"""Discrete variations of real or circular complex fBm: the statistic, and its law."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from fbmcheck._arguments import real_number, whole_number
from fbmcheck._typing import Array, FloatArray
from fbmcheck.errors import InputError, LimitError

_MAX_TAPS = 32
_MAX_DILATIONS = 32
_MAX_DILATION = 256


class Variations:
    """A filter a and its dilations μ. The path filtered at μ is Σ a_q B(j - μq).

    Its mean squared modulus S²(μ) is proportional to μ^2H, so that

        Ĥ = Σ L_μ log S²(μ) / (2 Σ L_μ²),    L_μ = log μ less its mean.
    """

    def __init__(self, taps: Sequence[float], dilations: int | Sequence[int]) -> None:
        self.taps, self.dilations = _checked_taps(taps), _checked_dilations(dilations)
        #: The steps that the widest filter covers.
        self.span = (len(self.taps) - 1) * max(self.dilations)
        centred = np.log(self.dilations) - np.log(self.dilations).mean()
        self._weights = centred / (2 * centred @ centred)

    def filtered(self, motion: Array, dilation: int) -> Array:
        """Filter along the last axis."""
        last, points = len(self.taps) - 1, motion.shape[-1]
        total = self.taps[0] * motion[..., last * dilation :]
        for q in range(1, last + 1):
            total += self.taps[q] * motion[..., (last - q) * dilation : points - q * dilation]
        return np.asarray(total)

    def hurst(self, motion: Array) -> FloatArray:
        """Return Ĥ for each of (samples, paths, points) motions, pooled over the paths."""
        rows = (self.filtered(motion, mu).reshape(len(motion), -1) for mu in self.dilations)
        squares = np.array([np.vecdot(row, row).real / row.shape[1] for row in rows])
        # The filter's rounding error is some 1e-16 of the motion.
        if not squares.min() > (1e-14 * np.abs(motion[..., -1]).max()) ** 2:
            raise InputError("the filter leaves nothing of these paths: they are not fractional")
        return np.asarray(self._weights @ np.log(squares))

    def eta(self, motion: Array, hurst: float) -> float:
        """Estimate η from the imaginary part of the filtered path's first autocorrelations."""
        z, lags = self.filtered(motion, 1), np.arange(1, len(self.taps))
        seen = [np.mean(z[..., k:] * z[..., :-k].conj()).imag for k in lags]
        even, odd = self._covariance(1, 1, np.append(0, lags), hurst)
        slopes = odd[1:] / even[0] * np.mean(np.abs(z) ** 2)
        # At H = 1/2 the covariance does not depend on η.
        return 0.0 if abs(hurst - 0.5) < 1e-9 else float(slopes @ seen / (slopes @ slopes))

    def variance(self, hurst: float, eta: float) -> float:
        """Return the limit of n Var Ĥ, which is Lᵀ Σ L / (4 (LᵀL)²), where

        Σ[μ, ν] = Σ_k |γ_μν(k)|² / (γ_μμ(0) γ_νν(0)).

        The terms fall like k^(4H - 8) or faster, so those left out are under 1e-4 of the sum.
        """
        lags = np.arange(-12 * self.span, 12 * self.span + 1)
        base = float(self._covariance(1, 1, np.zeros(1, np.int64), hurst)[0][0])
        scaled = self._weights / (base * np.array(self.dilations, np.float64) ** (2 * hurst))
        total = 0.0
        for i, mu in enumerate(self.dilations):
            for j, nu in enumerate(self.dilations[: i + 1]):
                even, odd = self._covariance(mu, nu, lags, hurst)
                energy = even @ even + eta**2 * (odd @ odd)
                total += (1 if i == j else 2) * scaled[i] * scaled[j] * energy
        return total

    def real_moments(self, hurst: float, points: int) -> tuple[float, float]:
        """Return the bias and the variance of Ĥ for one real fBm of so many points.

        The covariance of the mean squares is exact but for the far lags, as in `variance`; their
        logarithms are expanded to the first term that counts.
        """
        lags = np.arange(-12 * self.span, 12 * self.span + 1)
        base = float(self._covariance(1, 1, np.zeros(1, np.int64), hurst)[0][0])
        starts = (len(self.taps) - 1) * np.array(self.dilations)
        sums = base * np.array(self.dilations, np.float64) ** (2 * hurst) * (points - starts)
        relative = np.empty((len(sums), len(sums)))
        for i, mu in enumerate(self.dilations):
            for j, nu in enumerate(self.dilations[: i + 1]):
                pairs = points + np.minimum(lags, 0) - np.maximum(starts[i], starts[j] + lags)
                energy = np.maximum(pairs, 0) @ self._covariance(mu, nu, lags, hurst)[0] ** 2
                relative[i, j] = relative[j, i] = 2 * energy / (sums[i] * sums[j])
        weights = self._weights
        return float(-weights @ np.diag(relative) / 2), float(weights @ relative @ weights)

    def _covariance(
        self, mu: int, nu: int, lags: Array, hurst: float
    ) -> tuple[FloatArray, FloatArray]:
        """Return (R, I) with γ_μν = R + iηI = -Σ a_q a_r (1 - iη sign d) |d|^2H / 2.

        Here d = lag + νr - μq, and `lags` must be consecutive.
        """
        first, second = (np.zeros((len(self.taps) - 1) * step + 1) for step in (mu, nu))
        first[::mu], second[::nu] = self.taps, self.taps
        kernel = np.correlate(second, first, "full")
        d = np.arange(lags[0] - len(first) + 1, lags[-1] + len(second), dtype=np.float64)
        power = np.abs(d) ** (2 * hurst) / 2
        return -np.correlate(power, kernel, "valid"), np.correlate(np.sign(d) * power, kernel)


def _checked_taps(taps: Sequence[float]) -> FloatArray:
    wanted = f"filter must be 3 to {_MAX_TAPS} numbers that cancel a straight line, such as 1,-2,1"
    if not isinstance(taps, tuple | list | np.ndarray) or not 3 <= len(taps) <= _MAX_TAPS:
        raise InputError(f"{wanted}, not {taps!r}")
    values = np.array([real_number("each number of filter", tap) for tap in taps])
    values /= np.abs(values).max() or math.inf
    line = np.polynomial.Polynomial.fit(np.arange(len(values)), values, 1)(np.arange(len(values)))
    # A wavelet filter typed to six digits passes, and its rounding is then taken out.
    if not values.any() or np.abs(line).max() > 1e-5:
        raise InputError(f"{wanted}, not {taps!r}")
    return np.asarray(values - line)


def _checked_dilations(dilations: int | Sequence[int]) -> tuple[int, ...]:
    if isinstance(dilations, tuple | list | range | np.ndarray):
        listed: Sequence[int] = dilations
    else:
        listed = range(1, min(whole_number("dilations", dilations, 2), _MAX_DILATIONS + 1) + 1)
    if len(listed) > _MAX_DILATIONS:
        raise LimitError(f"there may be {_MAX_DILATIONS} dilations at most: use fewer")
    values = tuple(sorted({whole_number("a dilation", value) for value in listed}))
    if len(values) < 2:
        raise InputError("a slope needs two different dilations or more, such as 1,2,3,4,5")
    if values[-1] > _MAX_DILATION:
        raise LimitError(f"a dilation may be {_MAX_DILATION} at most, not {values[-1]}")
    return values
