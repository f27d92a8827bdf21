"""Intervals for H by inverting a test, which keeps them inside (0, 1)."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from scipy.optimize import brentq
from scipy.special import ndtri

from fbmcheck._typing import Array
from fbmcheck.errors import InputError
from fbmcheck.validation.estimators.result import Estimate

#: The values of H that are searched. At 1 the noise is constant.
LOWEST, HIGHEST = 1e-4, 1 - 1e-4


def require_length(noise: Array, least: int, method: str) -> None:
    """Refuse paths of fewer than `least` values."""
    if noise.shape[1] < least:
        raise InputError(
            f"{method} needs {least} values a path, not {noise.shape[1]}: use longer paths, "
            "or another method"
        )


def crossing(score: Callable[[float], float], level: float, low: float, high: float) -> float:
    """Return where a rising `score` meets `level`, or the end of the range that is nearer."""
    if score(low) >= level:
        return low
    if score(high) <= level:
        return high
    return float(brentq(lambda hurst: score(hurst) - level, low, high, xtol=1e-7))


def inverted(
    method: str,
    noise: Array,
    score: Callable[[float], float],
    confidence: float,
    hurst: float | None = None,
) -> Estimate:
    """Return the estimate and interval of a `score` that rises with H and is N(0, 1) at the truth.

    The standard error is half the width of the interval at one standard deviation.
    """
    score = cache(score)
    centre = crossing(score, 0.0, LOWEST, HIGHEST) if hurst is None else hurst

    def ends(reach: float) -> tuple[float, float]:
        return crossing(score, -reach, LOWEST, centre), crossing(score, reach, centre, HIGHEST)

    low, high = ends(-float(ndtri((1 - confidence) / 2)))
    base = score(centre)  # not 0 at an end of the range
    below = centre - crossing(score, base - 1, LOWEST, centre)
    above = crossing(score, base + 1, centre, HIGHEST) - centre
    cut = centre - below <= 2 * LOWEST or centre + above >= HIGHEST - LOWEST
    notes: tuple[str, ...] = ()
    if not 2 * LOWEST < centre < HIGHEST - LOWEST:
        cause = "a motion, or hold a trend" if centre > 0.5 else "differenced once too often"
        notes = (f"the estimate is at the end of its range: the values may be {cause}",)
    return Estimate(
        method=method,
        hurst=centre,
        standard_error=max(below, above) if cut else (below + above) / 2,
        interval=(0.0 if low <= LOWEST else low, 1.0 if high >= HIGHEST else high),
        confidence=confidence,
        paths=noise.shape[0],
        n=noise.shape[1],
        notes=notes,
    )
