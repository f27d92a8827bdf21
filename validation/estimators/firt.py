"""The FIRT (finite impulse response transformation) estimator of H, for any α."""

from __future__ import annotations

import numpy as np

from fbmcheck._typing import Array
from fbmcheck.validation.estimators.octaves import log_regression, vanishing_moments
from fbmcheck.validation.estimators.result import Estimate


def estimate(
    noise: Array,
    confidence: float,
    *,
    moments: int = 3,
    first_octave: int = 0,
    last_octave: int | None = None,
) -> Estimate:
    """Regress the mean of log₂|difference of order `moments`, at step 2^j| on j.

    The differences scale exactly, so the estimate has no bias for a self-similar motion with
    stationary increments. The last octave is by default the coarsest that the paths allow.
    """
    difference = np.poly(np.ones(vanishing_moments(moments)))
    return log_regression(
        "firt",
        noise,
        confidence,
        np.ones(1),
        np.asarray(difference, np.float64),
        first_octave,
        last_octave,
    )
