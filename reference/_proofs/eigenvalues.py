"""Enclosing every eigenvalue of a real symmetric or complex Hermitian circulant."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from fbmcheck.errors import InputError, LimitError
from fbmcheck.reference._proofs.fourier import Balls, transform
from fbmcheck.reference._proofs.intervals import Row, bits_for, round_down, round_up
from fbmcheck.reference._proofs.result import Proof, ProofStatus, Witness

MAX_ORDER = 2**20
# The work grows with the order times the digits; this is the largest order at 64 digits.
_MAX_WORK = 64 * MAX_ORDER


@dataclass(frozen=True)
class Eigenvalues:
    """Eigenvalue k lies within radius * unit of centres[k] * unit."""

    centres: list[int]
    radius: int
    unit: Fraction
    #: The k whose eigenvalue is proved to be exactly 0. Their centres are 0.
    zeros: frozenset[int]

    def ends(self, k: int) -> tuple[Fraction, Fraction]:
        """Return a lower and an upper bound on eigenvalue k."""
        radius = 0 if k in self.zeros else self.radius
        return (self.centres[k] - radius) * self.unit, (self.centres[k] + radius) * self.unit


def check_order(order: int, dps: int = 50) -> int:
    """Refuse a circulant that would take more than minutes."""
    if order > (most := min(MAX_ORDER, _MAX_WORK // dps)):
        raise LimitError(
            f"at {dps} digits a circulant may have order {most} at most, not {order}: "
            "use fewer lags or fewer digits"
        )
    return order


def enclose_eigenvalues(lags: Sequence[Any], order: int, dps: int = 50) -> Eigenvalues:
    """Enclose λ_k = Σ c[j] exp(-2πijk/order), for the Hermitian row c that starts with `lags`.

    `lags` holds c[0], ..., c[order // 2], and c[order - j] is the conjugate of c[j]. The order may
    be odd or even. An entry is a real number, a real mpmath.iv interval, a complex number or a
    complex interval. The imaginary part of c[0], and of the middle of an even row, counts as 0.
    The transform adds less than 10^-dps of the largest entry to the radius.
    """
    check_order(order, dps)
    if (count := len(lags)) != order // 2 + 1:
        raise InputError(f"a circulant of order {order} takes {order // 2 + 1} lags, not {count}")
    pairs = [(c.real, c.imag) if _is_complex(c) else (c, 0) for c in lags]
    parts = Row.of("the row", [pair[0] for pair in pairs] + [pair[1] for pair in pairs], dps)
    fold = [min(j, order - j) for j in range(order)]
    sign = [0 if 2 * j % order == 0 else 1 if 2 * j < order else -1 for j in range(order)]

    # Twice the midpoints, and twice the most that the widths can move any eigenvalue.
    middle = [low + high for low, high in zip(parts.lower, parts.upper, strict=True)]
    width = [high - low for low, high in zip(parts.lower, parts.upper, strict=True)]
    real = [middle[j] for j in fold]
    imag = [s * middle[count + j] for s, j in zip(sign, fold, strict=True)]
    spread = sum(width[j] + abs(s) * width[count + j] for s, j in zip(sign, fold, strict=True))

    largest = max(1, *map(abs, real), *map(abs, imag))
    bits = bits_for(dps) + 3 * order.bit_length() + 16
    scaled = ([(part << bits) // largest for part in row] for row in (real, imag))
    result = transform(Balls.around(next(scaled), next(scaled), 2, bits))
    centres = result.real.tolist()
    radius = result.radius + (spread << bits) // largest + 1
    zeros: frozenset[int] = frozenset()
    if spread == 0 and not any(imag):
        periods = {
            k: order // math.gcd(k, order) for k, c in enumerate(centres) if abs(c) <= radius
        }
        vanishing = {period for period in set(periods.values()) if vanishes(real, period)}
        zeros = frozenset(k for k, period in periods.items() if period in vanishing)
    centres = [0 if k in zeros else centre for k, centre in enumerate(centres)]
    return Eigenvalues(centres, radius, Fraction(largest, 2 * parts.denominator << bits), zeros)


def prove_by_eigenvalues(lags: Sequence[Any], order: int, dps: int = 50) -> Proof:
    """Decide from the enclosures. The arguments are those of `enclose_eigenvalues`."""
    found = enclose_eigenvalues(lags, order, dps)
    k = min(range(order), key=lambda k: 0 if k in found.zeros else found.centres[k] - found.radius)
    lower, upper = found.ends(k)
    if not any(_is_complex(c) for c in lags):
        k = min(k, order - k)  # the same eigenvalue
    bound = round_down(lower, dps)
    if lower >= 0:
        return Proof(ProofStatus.PROVED, "eigenvalues", bound)
    status = ProofStatus.DISPROVED if upper < 0 else ProofStatus.UNDECIDED
    return Proof(status, "eigenvalues", bound, Witness(k, bound, round_up(upper, dps)))


def _is_complex(value: Any) -> bool:
    if hasattr(value, "_mpi_"):
        return False
    return isinstance(value, complex) or hasattr(value, "_mpc_") or hasattr(value, "_mpci_")


def vanishes(row: Sequence[int | Fraction], period: int) -> bool:
    """Decide whether Σ row[j] x^j is 0 at the primitive roots of unity of order `period`.

    Those roots are conjugate, so it is 0 at all or at none. Every other root of x^period - 1 is a
    root of x^(period/p) - 1 for a prime p, so the product with those factors decides it.
    """
    folded = [sum(row[j::period]) for j in range(period)]
    rest = period
    for prime in range(2, period + 1):
        if rest % prime == 0:
            folded = [folded[j - period // prime] - folded[j] for j in range(period)]
            while rest % prime == 0:
                rest //= prime
    return not any(folded)
