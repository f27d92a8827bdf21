"""The Dirichlet and Fejér kernels and their conjugates, as in Coeurjolly and Porcu's Lemma A.1.

Their argument ω counts cycles, not radians, so the eigenvalue k of a circulant of order M has the
rational argument k / M, and every zero is exact.
"""

from __future__ import annotations

from fractions import Fraction

from mpmath import mp

from fbmcheck._arguments import truth_value, whole_number
from fbmcheck.reference._precision import Number, Real, check_dps, converged, digits, exact, real

__all__ = ["dirichlet_kernel", "fejer_kernel"]


def dirichlet_kernel(order: int, cycles: Number, conjugate: bool = False, dps: int = 50) -> Real:
    """Return the Dirichlet kernel of order p at ω cycles, or its conjugate.

        D_p(ω) = 1 + 2 Σ cos(2πjω) over 1 <= j <= p  =  sin(π (2p + 1) ω) / sin(πω)
        D̃_p(ω) =     2 Σ sin(2πjω) over 1 <= j <= p  =  2 sin(πpω) sin(π (p + 1) ω) / sin(πω)

    Examples
    --------
    >>> from fbmcheck import reference
    >>> float(reference.dirichlet_kernel(3, "1/2"))
    -1.0
    >>> float(reference.dirichlet_kernel(1, "1/4", conjugate=True))
    2.0
    """
    p, w = _checked(order, cycles, dps)
    if truth_value("conjugate", conjugate):
        if 1 in ((p * w).denominator, ((p + 1) * w).denominator):
            return mp.mpf(0)
        return converged(lambda: 2 * sin_pi(p * w) * sin_pi((p + 1) * w) / sin_pi(w), dps)
    if w == 0:
        return converged(lambda: real(2 * p + 1), dps)
    if ((2 * p + 1) * w).denominator == 1:
        return mp.mpf(0)
    return converged(lambda: sin_pi((2 * p + 1) * w) / sin_pi(w), dps)


def fejer_kernel(order: int, cycles: Number, conjugate: bool = False, dps: int = 50) -> Real:
    """Return the Fejér kernel of order p at ω cycles, or its conjugate, not divided by p + 1.

        K_p(ω) = D_0(ω) + ... + D_p(ω) = (sin(π (p + 1) ω) / sin(πω))²
        K̃_p(ω) = D̃_0(ω) + ... + D̃_p(ω) = ((p + 1) sin(2πω) - sin(2π (p + 1) ω)) / (2 sin²(πω))

    At a whole number K_p is (p + 1)².

    Examples
    --------
    >>> from fbmcheck import reference
    >>> float(reference.fejer_kernel(3, 0))
    16.0
    >>> float(reference.fejer_kernel(2, "1/4", conjugate=True))
    4.0
    """
    p, w = _checked(order, cycles, dps)
    if truth_value("conjugate", conjugate):
        return _conjugate_fejer(p, w, dps)
    if w != 0 and ((p + 1) * w).denominator == 1:
        return mp.mpf(0)
    return converged(lambda: fejer(p, w), dps)


def _conjugate_fejer(p: int, w: Fraction, dps: int) -> Real:
    if p == 0 or (2 * w).denominator == 1:
        return mp.mpf(0)

    def formula() -> Real:
        return ((p + 1) * sin_pi(2 * w) - sin_pi(2 * (p + 1) * w)) / (2 * sin_pi(w) ** 2)

    # Near a zero of sin(2πω) the two terms agree up to the third order.
    return converged(formula, dps, 2 * digits(2 * w - round(2 * w)))


def fejer(order: int, cycles: Fraction) -> Real:
    """Return K_p(ω) at the working precision."""
    if cycles.denominator == 1:
        return real((order + 1) ** 2)
    return (sin_pi((order + 1) * cycles) / sin_pi(cycles)) ** 2


def sin_pi(x: Fraction) -> Real:
    """Return sin(πx) to the working precision, even beside a zero: x is reduced exactly."""
    whole = round(x)
    return (-1 if whole % 2 else 1) * mp.sinpi(real(x - whole))


def cos_pi(x: Fraction) -> Real:
    """Return cos(πx) to the working precision, even beside a zero."""
    return sin_pi(x + Fraction(1, 2))


def _checked(order: int, cycles: Number, dps: int) -> tuple[int, Fraction]:
    check_dps(dps)
    w = exact("cycles", cycles)
    return whole_number("order", order, 0), w - round(w)
