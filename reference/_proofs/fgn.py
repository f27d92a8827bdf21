"""Intervals that hold the autocovariance of fractional Gaussian noise."""

from __future__ import annotations

from fractions import Fraction

from mpmath import iv

from fbmcheck.processes import FGN
from fbmcheck.reference._precision import digits, exact_hurst
from fbmcheck.reference._proofs.intervals import Interval, bits_for, interval, interval_precision


def enclosure(process: FGN, count: int) -> list[Interval]:
    """Enclose γ(0), ..., γ(count - 1), to the precision of mpmath.iv and at least 30 digits."""
    h = exact_hurst(process.hurst)
    if h == Fraction(1, 2):
        return [iv.mpf(int(k == 0)) for k in range(count)]
    lost = 2 * digits(count) + digits(h * (2 * h - 1))
    with interval_precision(max(iv.prec, bits_for(30)) + bits_for(lost)):
        power = powers(count, interval(2 * h))
        sides = ((power[k - 1] + power[k + 1]) / 2 - power[k] for k in range(1, count))
        return [iv.mpf(1), *sides]


def powers(last: int, exponent: Interval) -> list[Interval]:
    """Enclose k^exponent for k = 0, ..., last, with exponent > 0. Only primes need a logarithm."""
    values = [iv.mpf(0), iv.mpf(1)]
    factor = [0] * (last + 1)
    for k in range(2, last + 1):
        if factor[k]:
            values.append(values[factor[k]] * values[k // factor[k]])
        else:
            values.append(iv.exp(exponent * iv.log(k)))
            factor[k::k] = [k] * (last // k)
    return values
