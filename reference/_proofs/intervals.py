"""Numbers and intervals as exact rational bounds, and back again with outward rounding."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from mpmath import iv, libmp, mp

from fbmcheck.errors import InputError
from fbmcheck.reference._precision import Real, exact

#: An mpmath.iv interval. mpmath ships no types.
Interval: TypeAlias = Any

# Past this size of common denominator, a row is rounded outwards to a binary grid.
_MAX_DENOMINATOR_BITS = 2200


@contextmanager
def interval_precision(bits: int) -> Iterator[None]:
    """Set the precision of mpmath.iv for a block."""
    before, iv.prec = iv.prec, bits
    try:
        yield
    finally:
        iv.prec = before


def bits_for(dps: int) -> int:
    """Return a number of bits that holds `dps` digits, and three more."""
    return (dps + 3) * 10 // 3 + 1


def interval(value: Fraction | int) -> Interval:
    """Enclose an exact number at the working precision of mpmath.iv."""
    return iv.mpf(value.numerator) / value.denominator


def bounds(name: str, value: Any) -> tuple[Fraction, Fraction]:
    """Return the exact ends of a number, an mpmath.iv interval or a pair (lower, upper)."""
    if hasattr(value, "_mpi_"):
        value = tuple(mp.make_mpf(end) for end in value._mpi_)
    if not isinstance(value, tuple | list):
        point = exact(name, value)
        return point, point
    if len(value) == 2 and (lower := exact(name, value[0])) <= (upper := exact(name, value[1])):
        return lower, upper
    raise InputError(f"an interval in {name} must be a pair (lower, upper), not {value!r}")


def round_down(value: Fraction, dps: int = 50) -> Real:
    """Return an mpf that is not above `value`."""
    rounded = libmp.from_rational(value.numerator, value.denominator, bits_for(dps), "f")
    return mp.make_mpf(rounded)


def round_up(value: Fraction, dps: int = 50) -> Real:
    """Return an mpf that is not below `value`."""
    rounded = libmp.from_rational(value.numerator, value.denominator, bits_for(dps), "c")
    return mp.make_mpf(rounded)


@dataclass(frozen=True)
class Row:
    """Real numbers, with number j between lower[j] / denominator and upper[j] / denominator."""

    lower: list[int]
    upper: list[int]
    denominator: int

    @classmethod
    def of(cls, name: str, values: Iterable[Any], dps: int = 50) -> Row:
        """Put anything that `bounds` takes over one denominator."""
        ends = [bounds(name, value) for value in values]
        common = 1
        for denominator in {end.denominator for pair in ends for end in pair}:
            common = math.lcm(common, denominator)
            if common.bit_length() > _MAX_DENOMINATOR_BITS + bits_for(dps):
                largest = max(max(-low, high) for low, high in ends)
                common = (1 + int(1 / largest)) << (_MAX_DENOMINATOR_BITS + bits_for(dps))
                break
        lower = [low.numerator * common // low.denominator for low, _ in ends]
        upper = [-(-high.numerator * common // high.denominator) for _, high in ends]
        return cls(lower, upper, common)
