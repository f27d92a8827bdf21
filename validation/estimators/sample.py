"""The checks that every public estimator makes of its data."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from fbmcheck._typing import Array
from fbmcheck.errors import InputError


def as_sample(values: ArrayLike) -> Array:
    """Return finite float64 or complex128 values of shape (paths, length)."""
    wanted = "values must be numbers of shape (n,) or (paths, n), with n ≥ 2"
    if np.ma.is_masked(values):
        raise InputError("some values are masked: a path needs every value")
    try:
        array = np.asarray(values)
    except (TypeError, ValueError):
        raise InputError(f"{wanted}: make the rows equally long") from None
    if array.dtype.kind not in "fciu":
        raise InputError(f"{wanted}, not of type {array.dtype}")
    if array.ndim not in (1, 2) or array.size == 0 or array.shape[-1] < 2:
        raise InputError(f"{wanted}, not of shape {array.shape}")
    array = np.atleast_2d(array)
    if not (finite := np.isfinite(array)).all():
        path, at = divmod(int(np.argmin(finite)), array.shape[1])
        raise InputError(
            f"value {at + 1} of path {path + 1} is {array[path, at]}: give finite values only"
        )
    return array.astype(np.complex128 if array.dtype.kind == "c" else np.float64, copy=False)
