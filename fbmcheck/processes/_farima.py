"""Fractionally integrated white noise."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from fbmcheck._arguments import one_of, real_number, truth_value
from fbmcheck.errors import InputError
from fbmcheck.processes._base import Process

__all__ = ["FARIMA"]


@dataclass(frozen=True, init=False)
class FARIMA(Process):
    """Gaussian FARIMA(0, d, 0): the stationary solution of (1 - B)^d X = ε.

    Parameters
    ----------
    hurst : float
        The Hurst index, 0 < H < 1. Give this or `d`.
    unit_variance : bool
        Whether X has variance 1. By default the innovations ε have, as in R's `fracdiff.sim`.
    d : float
        The order of differencing, d = H - 1/2.

    Examples
    --------
    >>> from fbmcheck import processes
    >>> processes.FARIMA(d=0.25).hurst
    0.75
    """

    name = "farima"

    hurst: float
    d: float = field(init=False)
    unit_variance: bool

    def __init__(
        self, hurst: float | None = None, *, d: float | None = None, unit_variance: bool = False
    ) -> None:
        if hurst is not None:
            hurst = real_number("hurst", hurst, 0, 1)
        if d is not None:
            d = real_number("d", d, -0.5, 0.5)
            if hurst is None:
                hurst = real_number("d + 1/2", d + 0.5, 0, 1)
            elif not math.isclose(hurst - 0.5, d, rel_tol=0, abs_tol=2**-52):
                raise InputError(f"hurst = {hurst} and d = {d} break d = H - 1/2: give only one")
        elif hurst is None:
            raise InputError("farima needs its memory: give --hurst H or --param d=VALUE")
        else:
            d = hurst - 0.5
        unit_variance = truth_value("unit_variance", unit_variance)
        self._store("hurst", hurst)
        self._store("d", d)
        self._store("unit_variance", unit_variance)

    @classmethod
    def _from_parameters(cls, given: Mapping[str, Any]) -> Self:
        for name in given:
            one_of("parameter of farima", name, cls._parameter_names())
        return cls(**given)

    @classmethod
    def _default_hursts(cls, given: Mapping[str, Any]) -> tuple[float, ...]:
        return () if "d" in given else super()._default_hursts(given)
