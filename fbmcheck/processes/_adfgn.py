"""Asymptotic discrete fractional Gaussian noise."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fbmcheck._arguments import real_number
from fbmcheck.errors import InputError
from fbmcheck.processes._base import Process

__all__ = ["ADFGN"]


@dataclass(frozen=True)
class ADFGN(Process):
    """Kaplan and Kuo's noise of unit variance: fGn at long lags, with a short memory of its own.

    Not every pair of parameters gives a covariance, and one that does for short paths may not for
    long ones. Such a pair is refused when the length is known.

    Parameters
    ----------
    hurst : float
        The Hurst index, 0 < H < 1.
    p : float
        The short-range parameter, -1 < p < min(1, H / (1 - H)). At 0 the process is fGn.

    Examples
    --------
    >>> from fbmcheck import processes
    >>> processes.ADFGN(0.8, p=0.3).parameters
    {'hurst': 0.8, 'p': 0.3}
    """

    name = "adfgn"

    hurst: float
    p: float

    def __post_init__(self) -> None:
        self._store("hurst", real_number("hurst", self.hurst, 0, 1))
        self._store("p", real_number("p", self.p, -1, 1))
        if self.p * (1 - self.hurst) >= self.hurst * (1 - 1e-12):
            raise InputError(
                f"adfgn needs p < H / (1 - H), or the weight of its fGn part is not positive: "
                f"lower p = {self.p} or raise hurst = {self.hurst}"
            )

    @classmethod
    def _default_hursts(cls, given: Mapping[str, Any]) -> tuple[float, ...]:
        return (0.6, 0.75, 0.9)
