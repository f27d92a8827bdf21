"""The spectrum of fGn, and what the methods built on it get wrong. After Dieker and Mandjes."""

from fbmcheck.reference._spectrum.circulant import circulant_eigenvalue, clipping_deviation
from fbmcheck.reference._spectrum.density import (
    fgn_aliasing_sum,
    fgn_aliasing_sum_truncated,
    fgn_spectral_density,
    paxson_b3,
    paxson_b3_error,
)
from fbmcheck.reference._spectrum.harmonics import (
    approximate_circulant_autocovariance,
    paxson_autocovariance,
    spectral_autocovariance,
)
from fbmcheck.reference._spectrum.mean_square import (
    spectral_error,
    spectral_motion_mse,
    spectral_noise_mse,
)

__all__ = [
    "approximate_circulant_autocovariance",
    "circulant_eigenvalue",
    "clipping_deviation",
    "fgn_aliasing_sum",
    "fgn_aliasing_sum_truncated",
    "fgn_spectral_density",
    "paxson_autocovariance",
    "paxson_b3",
    "paxson_b3_error",
    "spectral_autocovariance",
    "spectral_error",
    "spectral_motion_mse",
    "spectral_noise_mse",
]
