"""What every estimator returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """An estimate of the Hurst index, pooled over all the paths given.

    Attributes
    ----------
    method : str
        The name of the estimator.
    hurst : float
        The estimate of H.
    standard_error : float
        Its standard error.
    interval : tuple of float
        The ends of the confidence interval for H. It need not be symmetric.
    confidence : float
        The nominal coverage of `interval`.
    paths, n : int
        The number of paths, and of values of noise in each.
    output : {"noise", "motion"}
        What the values were taken for.
    details : mapping
        What else the method found, by name: numbers, strings and lists of numbers.
    notes : tuple of str
        Anything that weakens the result, such as an estimate at the end of its range.
    """

    method: str
    hurst: float
    standard_error: float
    interval: tuple[float, float]
    confidence: float
    paths: int
    n: int
    output: Literal["noise", "motion"] = "noise"
    details: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
