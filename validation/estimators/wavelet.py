"""The wavelet estimator of H, for any α."""

from __future__ import annotations

import dataclasses
import math

import numpy as np

from fbmcheck._typing import Array, FloatArray
from fbmcheck.validation.estimators.octaves import log_regression, vanishing_moments
from fbmcheck.validation.estimators.result import Estimate


def estimate(
    noise: Array,
    confidence: float,
    *,
    moments: int = 3,
    first_octave: int | None = None,
    last_octave: int | None = None,
) -> Estimate:
    """Regress the mean of log₂|Daubechies wavelet coefficient| on the octave.

    Mallat's pyramid starts from samples in place of local means. That biases the finest octaves,
    which are left out, and for H under about 0.4 the later ones too: prefer "firt" there.
    """
    smooth = daubechies(vanishing_moments(moments))
    detail = smooth[::-1] * (-1.0) ** np.arange(len(smooth))
    found = log_regression("wavelet", noise, confidence, smooth, detail, first_octave, last_octave)
    if found.interval[1] < 0.5:
        note = "at small H this estimate is too low, by more than the interval shows: use firt"
        return dataclasses.replace(found, notes=(*found.notes, note))
    return found


def daubechies(moments: int) -> FloatArray:
    """Return the scaling filter of least phase with this many vanishing moments, with sum 1."""
    y = np.roots([math.comb(moments - 1 + k, k) for k in reversed(range(moments))])
    # Each root y = sin²(ω/2) stands for two zeros, z and 1/z. Keep the one inside the circle.
    centre = 1 - 2 * y.astype(np.complex128)
    zeros = centre + np.sqrt(centre**2 - 1)
    taps = np.poly([*[-1.0] * moments, *np.where(np.abs(zeros) < 1, zeros, 1 / zeros)]).real
    return np.asarray(taps / taps.sum(), np.float64)
