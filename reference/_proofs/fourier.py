"""A discrete Fourier transform of any length whose error bound is part of the result.

Numbers are Python integers in units of 2^-bits, so the only roundings are the shifts after a
product, and each operation adds them to the radius that it hands on.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from mpmath import iv

from fbmcheck._typing import Array
from fbmcheck.reference._proofs.intervals import bounds, interval_precision


@dataclass(frozen=True)
class Balls:
    """An array of complex numbers, each within `radius` of real + i imag, in units of 2^-bits."""

    real: Array
    imag: Array
    radius: int
    #: No centre has a larger modulus.
    size: int
    bits: int

    @classmethod
    def around(cls, real: list[int], imag: list[int], radius: int, bits: int) -> Balls:
        """Return the balls with these centres."""
        size = math.isqrt(max(x * x + y * y for x, y in zip(real, imag, strict=True))) + 1
        return cls(np.array(real, dtype=object), np.array(imag, dtype=object), radius, size, bits)

    def __getitem__(self, index: Any) -> Balls:
        return self.moved(self.real[index], self.imag[index])

    def __mul__(self, other: Balls) -> Balls:
        real = (self.real * other.real - self.imag * other.imag) >> self.bits
        imag = (self.real * other.imag + self.imag * other.real) >> self.bits
        spread = self.size * other.radius + other.size * self.radius + self.radius * other.radius
        # The two shifts move a centre by less than √2, and the shift of a bound loses less than 1.
        size = (self.size * other.size >> self.bits) + 3
        return Balls(real, imag, (spread >> self.bits) + 3, size, self.bits)

    def moved(self, real: Array, imag: Array) -> Balls:
        """Return the same balls rearranged, reflected, or with exact zeros among them."""
        return Balls(real, imag, self.radius, self.size, self.bits)

    def conjugate(self) -> Balls:
        """Return the complex conjugates."""
        return self.moved(self.real, -self.imag)

    def padded(self, length: int) -> Balls:
        """Return the vector with zeros after it."""
        zeros = np.zeros(length - len(self.real), dtype=object)
        return self.moved(np.concatenate([self.real, zeros]), np.concatenate([self.imag, zeros]))


def transform(x: Balls) -> Balls:
    """Enclose Σ x[j] exp(-2πijk/M) for k = 0, ..., M - 1.

    A length that is no power of two goes through Bluestein's identity jk = (j² + k² - (k - j)²)/2,
    which turns the sum into a convolution.
    """
    order = len(x.real)
    if order & (order - 1) == 0:
        return _radix_two(x, _roots(order, np.arange(max(order // 2, 1)), x.bits))
    doublings = (2 * order - 2).bit_length()
    length = 1 << doublings
    roots = _roots(length, np.arange(length // 2), x.bits)
    chirp = _roots(2 * order, np.arange(order, dtype=np.int64) ** 2 % (2 * order), x.bits)
    lags = np.minimum(np.arange(length), length - np.arange(length))
    window = chirp.conjugate().padded(length)[lags]
    product = _radix_two((x * chirp).padded(length), roots) * _radix_two(window, roots)
    total = _radix_two(product.conjugate(), roots).conjugate()[:order]
    radius, size = (total.radius >> doublings) + 3, (total.size >> doublings) + 3
    return Balls(total.real >> doublings, total.imag >> doublings, radius, size, x.bits) * chirp


def _radix_two(x: Balls, roots: Balls) -> Balls:
    """Column c of the matrix holds the transform of x[c::columns]; each pass halves `columns`."""
    x, columns = x[None, :], len(x.real)
    while columns > 1:
        columns //= 2
        even, odd = x[:, :columns], x[:, columns:] * roots[::columns, None]
        x = Balls(
            np.concatenate([even.real + odd.real, even.real - odd.real]),
            np.concatenate([even.imag + odd.imag, even.imag - odd.imag]),
            even.radius + odd.radius,
            even.size + odd.size,
            x.bits,
        )
    return x[:, 0]


def _roots(order: int, powers: Array, bits: int) -> Balls:
    """Enclose exp(-2πip/order) for each power p, as products from two short tables."""
    step = math.isqrt(order) + 1
    coarse, fine = _table(order, range(0, order, step), bits), _table(order, range(step), bits)
    return coarse[powers // step] * fine[powers % step]


def _table(order: int, powers: range, bits: int) -> Balls:
    with interval_precision(bits + 10):
        angles = [-2 * iv.pi * power / order for power in powers]
        parts = [bounds("a root of unity", f(a)) for f in (iv.cos, iv.sin) for a in angles]
    centres = [math.floor(low * 2**bits) for low, _ in parts]
    width = max(math.ceil((high - low) * 2**bits) for low, high in parts) + 1
    return Balls.around(centres[: len(powers)], centres[len(powers) :], 2 * width, bits)
