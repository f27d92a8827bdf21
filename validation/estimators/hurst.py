"""One entry to every estimator of H."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from fbmcheck._arguments import one_of, real_number
from fbmcheck._lookup import resolve
from fbmcheck.errors import InputError
from fbmcheck.validation.estimators.output import DOUBT, guess_output
from fbmcheck.validation.estimators.registry import COMPLEX, ESTIMATORS, HEAVY_TAILED
from fbmcheck.validation.estimators.result import Estimate
from fbmcheck.validation.estimators.sample import as_sample


def estimate_hurst(
    values: ArrayLike,
    method: str | None = None,
    *,
    output: Literal["noise", "motion"] | None = None,
    confidence: float = 0.95,
    **options: Any,
) -> Estimate:
    """Estimate the Hurst index, with a confidence interval.

    Parameters
    ----------
    values : array_like, shape (n,) or (paths, n)
        Independent paths of one process, at any scale. They are pooled.
    method : {"whittle", "variations", "variance-time", "circular", "firt", "wavelet"}, optional
        The default is "whittle" for real values and "circular" for complex ones. "firt" and
        "wavelet" are for stable processes.
    output : {"noise", "motion"}, optional
        Whether the values are the noise or its running sum. By default they are examined, and the
        result says what they were taken for.
    confidence : float
        The coverage of the interval.
    **options
        Those of the method, such as ``model="farima"`` for "whittle".

    Returns
    -------
    Estimate

    Examples
    --------
    >>> from fbmcheck import generators
    >>> from fbmcheck.validation.estimators import estimate_hurst
    >>> result = estimate_hurst(generators.fbm(1024, 0.7, paths=100, rng=1))
    >>> round(result.hurst, 2), round(result.standard_error, 3), result.output
    (0.7, 0.002, 'motion')
    """
    sample = as_sample(values)
    is_complex = np.iscomplexobj(sample)
    if method is None:
        method = COMPLEX[0] if is_complex else "whittle"
    known = option_names(method)
    for name in options:
        one_of(f"option of {method}", name, known)
    if is_complex != (method in COMPLEX):
        fitting = [name for name in ESTIMATORS if (name in COMPLEX) == is_complex]
        raise InputError(
            f"{method} is not for {'complex' if is_complex else 'real'} values: "
            f"choose from {', '.join(fitting)}"
        )
    confidence = real_number("confidence", confidence, 0, 1)
    if np.abs(sample).max() > 1e300:
        raise InputError("values past 1e300 would overflow: scale them down")
    notes: tuple[str, ...] = ()
    if output is None:
        output, sure = guess_output(sample, gaussian=method not in HEAVY_TAILED)
        notes = () if sure else (f"{DOUBT}: give `output`",)
    noise = np.diff(sample) if one_of("output", output, ("noise", "motion")) == "motion" else sample
    if (noise == noise[:, :1]).all():
        raise InputError("the noise is constant, so it has no Hurst index: check the values")
    result = _estimator(method)(noise, confidence, **options)
    return replace(result, output=output, notes=result.notes + notes)


def option_names(method: str) -> list[str]:
    """Return the names of a method's options."""
    parameters = inspect.signature(_estimator(method)).parameters
    return [
        name for name, parameter in parameters.items() if parameter.kind is parameter.KEYWORD_ONLY
    ]


def _estimator(method: str) -> Callable[..., Estimate]:
    place = ESTIMATORS[one_of("method", method, ESTIMATORS)]
    function: Callable[..., Estimate] = resolve("fbmcheck.validation.estimators", place)
    return function
