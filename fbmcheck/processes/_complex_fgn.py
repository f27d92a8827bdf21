"""Complex and circular fractional Gaussian noise."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from fbmcheck._arguments import real_number
from fbmcheck.errors import InputError
from fbmcheck.processes._complex import ComplexProcess

__all__ = ["ComplexFGN"]


@dataclass(frozen=True)
class ComplexFGN(ComplexProcess):
    """Complex fractional Gaussian noise: the increments of complex fractional Brownian motion.

    With g the autocovariance of unit-variance fGn, v = `variance` and s = `real_share`,

        E[Z(t + τ) conj Z(t)] = v (1 - 2i η √(s (1 - s)) sign τ) g(τ),
        E[Z(t + τ) Z(t)]      = v (2s - 1) g(τ).

    It is circular at s = 1/2. This is Coeurjolly and Porcu's (2.7), and their (2.8) has v = 2σ².

    Parameters
    ----------
    hurst : float
        The Hurst index, 0 < H < 1.
    eta : float
        The asymmetry in time, |η| ≤ |tan πH|. At H = 1/2 the noise is white for any η. `certify`
        and the command line take ⅔ |tan πH| if it is not given, and 0 at H = 1/2.
    variance : float
        E|Z|².
    real_share : float
        The share of the variance that is in the real part, strictly between 0 and 1.
    relation : str
        "own" for the E[Z Z] above. "algorithm-1" for what Coeurjolly and Porcu's Algorithm 1
        leaves in its place; "algorithm-1:minimal" and "algorithm-1:SIZE" pin the order of its
        circulant to 2n - 1 or to SIZE.

    Examples
    --------
    >>> from fbmcheck import generators, processes
    >>> generators.plan(processes.ComplexFGN(0.8, eta=0.4), 100).sample(rng=1).dtype
    dtype('complex128')
    """

    name = "complex-fgn"

    hurst: float
    eta: float
    variance: float = 1.0
    real_share: float = 0.5

    def __post_init__(self) -> None:
        super().__post_init__()
        self._store("hurst", real_number("hurst", self.hurst, 0, 1))
        self._store("eta", real_number("eta", self.eta))
        self._store("variance", real_number("variance", self.variance, 1e-100, 1e100))
        self._store("real_share", real_number("real_share", self.real_share, 0, 1))
        if not _allowed(self.eta, self.hurst):
            raise InputError(
                f"eta = {self.eta:g} gives no covariance at hurst = {self.hurst:g}: "
                f"|eta| must be at most |tan πH| = {eta_limit(self.hurst)!r}"
            )

    @property
    def _self_similarity(self) -> float:
        return self.hurst

    @classmethod
    def _from_parameters(cls, given: Mapping[str, Any]) -> Self:
        if "eta" not in given and "hurst" in given:
            # With η = 0 the covariance is real, and a check could not see it conjugated.
            hurst = real_number("hurst", given["hurst"], 0, 1)
            given = {**given, "eta": 0.0 if hurst == 0.5 else 2 / 3 * eta_limit(hurst)}
        return super()._from_parameters(given)

    @classmethod
    def _default_hursts(cls, given: Mapping[str, Any]) -> tuple[float, ...]:
        eta = real_number("eta", given.get("eta", 0.0))
        hursts = tuple(h for h in super()._default_hursts(given) if _allowed(eta, h))
        if hursts == (0.5,):  # white noise, which would say nothing about η
            raise InputError(
                f"eta = {eta:g} is above |tan πH| at each default H: give --hurst nearer to 0.5"
            )
        return hursts


def eta_limit(hurst: float) -> float:
    """Return |tan πH|, the largest |η| that gives a covariance."""
    return abs(math.tan(math.pi * hurst))


def _allowed(eta: float, hurst: float) -> bool:
    """A few roundings are forgiven, so that the limit may be computed in any library."""
    return hurst == 0.5 or abs(eta) <= eta_limit(hurst) * (1 + 1e-14)
