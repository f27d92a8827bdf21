"""Kinked fractional Gaussian noise."""

from dataclasses import dataclass
from typing import Literal

from fbmcheck._arguments import real_number, whole_number
from fbmcheck.errors import InputError, LimitError
from fbmcheck.processes._base import Process

__all__ = ["KFGN"]

#: The largest n1 or n2, and so the end of the search for the least n2.
MAX_LAG = 10**15


@dataclass(frozen=True)
class KFGN(Process):
    """Crouse and Baraniuk's noise of unit variance with two scaling laws. Its motion is kfBm.

    Parameters
    ----------
    hurst1, hurst2 : float
        The Hurst indices at short and at long lags. A transition needs both above 1/2.
    n1 : int
        The lag at which the first law ends.
    n2 : int or "least", optional
        The lag at which the second law starts. From n1 + 2 on, a straight line joins the two.
        "least" takes the shortest line that keeps the covariance convex, which makes it valid at
        every length. The default, n1 + 1, is the paper's covariance without a transition, and
        n2 = n1 is the one that belongs to the paper's structure function. Both have a jump.

    Examples
    --------
    >>> from fbmcheck import processes
    >>> processes.KFGN(0.9, 0.6, n1=64).n2
    65
    """

    name = "kfgn"

    hurst1: float
    hurst2: float
    n1: int
    n2: int | Literal["least"] | None = None

    def __post_init__(self) -> None:
        for name in ("hurst1", "hurst2"):
            self._store(name, real_number(name, getattr(self, name), 0, 1))
        self._store("n1", whole_number("n1", self.n1))
        end = self.n1 + 2
        if not isinstance(self.n2, str):
            end = self.n1 + 1 if self.n2 is None else whole_number("n2", self.n2, self.n1)
            self._store("n2", end)
        elif self.n2 != "least":
            raise InputError(f"n2 must be a whole number or 'least', not {self.n2!r}")
        if end > MAX_LAG:
            raise LimitError(f"n1 and n2 must be at most {MAX_LAG:.0e}: use a nearer kink")
        if end > self.n1 + 1 and min(self.hurst1, self.hurst2) <= 0.5:
            raise InputError(
                "a linear transition joins two positive covariances, so hurst1 and hurst2 must "
                "be above 0.5: raise them, or leave out n2"
            )
