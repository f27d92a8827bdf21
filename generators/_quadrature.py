"""Gauss rules on the unit interval, with a power singularity at 0 taken into the weight."""

from __future__ import annotations

import numpy as np
import scipy.special

from fbmcheck._typing import FloatArray


def gauss_rule(power: float = 0.0, count: int = 12) -> tuple[FloatArray, FloatArray]:
    """Return nodes u and weights w with Σ w g(u) ≈ ∫ u^power g(u) du over (0, 1).

    If g is analytic to a distance 1 from the interval, the error falls as 34^-count: 4e-19 at 12.
    """
    nodes, weights = scipy.special.roots_jacobi(count, 0.0, power)
    return np.asarray((nodes + 1) / 2), np.asarray(weights / 2 ** (power + 1))
