"""Linear fractional stable motion."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from fbmcheck._arguments import real_number
from fbmcheck.errors import InputError
from fbmcheck.processes._base import Process

__all__ = ["LFSM"]


@dataclass(frozen=True)
class LFSM(Process):
    """Linear fractional stable motion, and its increments at unit step.

        X(t) = ∫ (φ(t - z) - φ(-z)) Z(dz),    φ(x) = a x₊^d + b x₋^d,    d = H - 1/α

    Z is a symmetric α-stable random measure with E exp(iu Z[0, 1]) = exp(-|u|^α). X(1) is not
    normalised: `reference.lfsm_scale` gives its scale. At H = 1/α, X is a - b times stable Lévy
    motion.

    Parameters
    ----------
    hurst : float
        The index of self-similarity, 0 < H < 1.
    alpha : float
        The index of stability, 0 < α <= 2.
    a, b : float
        The weights of the past and of the future, not both 0. The default is one-sided, and
        a = b is well balanced.

    Examples
    --------
    >>> from fbmcheck import processes
    >>> processes.LFSM(0.8, 1.5, b=1)
    LFSM(hurst=0.8, alpha=1.5, a=1.0, b=1.0)
    """

    name = "lfsm"
    _family = "stable"
    _default_method = "lfsm-cells"

    hurst: float
    alpha: float
    a: float = 1.0
    b: float = 0.0

    def __post_init__(self) -> None:
        self._store("hurst", real_number("hurst", self.hurst, 0, 1))
        self._store("alpha", stability_index(self.alpha))
        for name in ("a", "b"):
            self._store(name, real_number(name, getattr(self, name)))
        if not 1e-100 <= max(abs(self.a), abs(self.b)) <= 1e100:
            raise InputError(
                f"the larger of a and b must have a size from 1e-100 to 1e100, not a = {self.a:g} "
                f"and b = {self.b:g}: take a = 1 with b = 0 (one-sided) or b = 1 (well balanced)"
            )
        if _vanishes(self.hurst, self.alpha, self.a, self.b):
            raise InputError(
                "with a = b the kernel of lfsm is 0 at hurst = 1/alpha: move hurst away from "
                f"{1 / self.alpha:.6g}, or take b = 0 for stable Lévy motion"
            )

    @property
    def _self_similarity(self) -> float:
        return self.hurst

    @property
    def _exponent(self) -> float:
        """H - 1/α, rounded once."""
        return float(Fraction(self.hurst) - 1 / Fraction(self.alpha))

    @classmethod
    def _default_hursts(cls, given: Mapping[str, Any]) -> tuple[float, ...]:
        alpha, a, b = given.get("alpha", 1.0), given.get("a", 1.0), given.get("b", 0.0)
        alpha = stability_index(alpha)
        return tuple(h for h in (0.2, 0.5, 0.8, 0.9) if not _vanishes(h, alpha, a, b))


def stability_index(alpha: object) -> float:
    """Return `alpha` as a float in (0, 2]."""
    try:
        if (index := real_number("alpha", alpha, 0)) <= 2:
            return index
    except InputError:
        pass
    raise InputError(f"alpha must be a number above 0 and at most 2, not {alpha!r}")


def _vanishes(hurst: float, alpha: float, a: float, b: float) -> bool:
    # The margin takes in 2/3 written to ten decimals, which is meant as 1/α.
    return a == b and abs(hurst * alpha - 1) < 1e-9
