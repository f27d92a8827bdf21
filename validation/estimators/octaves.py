"""H from the growth of log|detail| over octaves, which needs no variance.

The details of a self-similar motion with stationary increments at octave j are, in law, 2^(jH)
times those at octave 0. So the mean of log₂|detail| is linear in j, with slope H.
"""

from __future__ import annotations

import math

import numpy as np
from scipy import special

from fbmcheck._arguments import whole_number
from fbmcheck._typing import FloatArray
from fbmcheck.errors import InputError
from fbmcheck.validation.estimators.result import Estimate

# The standard error comes from the spread of at least this many batches: paths, or parts of them.
_BATCHES = 16
_SKIPPED = 3


def log_regression(
    method: str,
    noise: FloatArray,
    confidence: float,
    smooth: FloatArray,
    detail: FloatArray,
    first: int | None,
    last: int | None,
) -> Estimate:
    """Fit octaves `first` to `last` of the pyramid that two filters of the motion make.

    Octave j + 1 holds every second value of octave j, filtered by `smooth`, whose sum is 1.
    `detail`, whose sum is 0, is applied at every place of each octave. With no `first`, up to
    three octaves are left out, so long as three remain.
    """
    paths, n = noise.shape
    parts = math.ceil(_BATCHES / paths)
    adaptive, first = first is None, whole_number("first_octave", 0 if first is None else first, 0)
    if last is not None:
        last = whole_number("last_octave", last, first + 1)
    octaves = _pyramid(noise, smooth, detail, 4 * parts, last)
    if adaptive:
        first = min(max(len(octaves) - 3, 0), _SKIPPED)
    octaves = octaves[first:]
    if len(octaves) < (2 if last is None else last - first + 1):
        top = min(first + 1 if last is None else last, 60)
        needed = (4 * parts + len(detail) + len(smooth)) << top
        raise InputError(
            f"{method} needs about {needed} values in each of {paths} path(s) to reach octave "
            f"{top}, not {n}: give longer paths or more of them, or lower the octaves"
        )
    zeros = sum(int((d == 0).sum()) for d in octaves)
    means = np.array([[_mean_log(part) for part in np.array_split(d, parts, 1)] for d in octaves])
    if zeros > 0.05 * sum(d.size for d in octaves) or not np.isfinite(means).all():
        raise InputError(
            f"{method} takes logarithms, and {zeros} details of these paths are exactly 0: give "
            "values with more digits and no flat stretches, or raise first_octave"
        )

    j = first + np.arange(len(octaves))
    weights = np.array([d.shape[1] for d in octaves], np.float64)
    centred = j - np.average(j, weights=weights)
    slopes = (weights * centred / (weights @ centred**2)) @ means.reshape(len(j), -1)
    hurst, error = float(slopes.mean()), float(slopes.std(ddof=1) / math.sqrt(len(slopes)))
    reach = error * float(special.stdtrit(len(slopes) - 1, (1 + confidence) / 2))
    notes = [f"{zeros} details that are exactly 0 were left out"] if zeros else []
    if adaptive and first < _SKIPPED:
        notes.append(f"the paths are short, so the fit starts at octave {first}, which is biased")
    if not -reach < hurst < 1 + reach:
        notes.append(
            "the estimate lies outside (0, 1): was motion taken for noise, or the reverse?"
        )
    return Estimate(
        method=method,
        hurst=hurst,
        standard_error=error,
        interval=(hurst - reach, hurst + reach),
        confidence=confidence,
        paths=paths,
        n=n,
        details={"octaves": j.tolist(), "mean_log2_detail": means.mean(axis=(1, 2)).tolist()},
        notes=tuple(notes),
    )


def _pyramid(
    noise: FloatArray, smooth: FloatArray, detail: FloatArray, fewest: int, last: int | None
) -> list[FloatArray]:
    """Return the details of each octave that has `fewest` of them in a path.

    The filters act on increments, since a running sum would lose the digits beside a huge value.
    """
    smooth, detail = np.convolve(smooth, [1, 1]), np.cumsum(detail)[:-1]
    octaves: list[FloatArray] = []
    while noise.shape[1] - len(detail) + 1 >= fewest and (last is None or len(octaves) <= last):
        octaves.append(_filtered(noise, detail, 1))
        noise = _filtered(noise, smooth, 2)
    return octaves


def _filtered(values: FloatArray, taps: FloatArray, stride: int) -> FloatArray:
    count = max(values.shape[1] - len(taps) + 1, 0)
    return np.asarray(sum(tap * values[:, k : k + count : stride] for k, tap in enumerate(taps)))


def _mean_log(details: FloatArray) -> FloatArray:
    kept = details != 0
    logs = np.log2(np.abs(details), out=np.zeros_like(details), where=kept).sum(axis=1)
    return np.asarray(np.divide(logs, kept.sum(axis=1), out=logs + np.nan, where=kept.any(axis=1)))


def vanishing_moments(moments: int) -> int:
    """Return the option `moments`, if it is in range."""
    if whole_number("moments", moments) > 10:
        raise InputError(f"moments must be at most 10, not {moments}")
    return int(moments)
