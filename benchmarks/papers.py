"""Two papers' claims about speed, measured again in CPU time on one thread."""

from __future__ import annotations

import itertools
import math
import time
from collections.abc import Iterator
from functools import partial

import numpy as np
import scipy.fft

from benchmarks.races import HURST
from benchmarks.timing import Job, medians
from fbmcheck import generators
from fbmcheck.processes import FGN
from fbmcheck.validation.bench.text import duration

_LENGTHS = (1000, 5000, 10**4, 5 * 10**4, 10**5, 5 * 10**5, 10**6)
_FACTORS = ((3,), (5,), (7,), (11,), (3, 5), (3, 5, 7), (3, 5, 7, 11))


def paxson_rows() -> Iterator[list[str]]:
    """Dieker and Mandjes: how many times as fast as Davies-Harte Paxson's method is."""
    yield ["n", "The FFTs alone", "With set-up, B̃₃", "With set-up, exact f", "Set-up reused"]
    rng, process = np.random.default_rng(1), FGN(HURST)
    for n in (2**10, 2**15, 2**20):
        whole = partial(generators.fgn, n, HURST, rng=rng)
        times = medians(
            {
                "long fft": _fft(2 * n),
                "fft": _fft(n),
                "exact": whole,
                "b3": partial(whole, method="paxson", density="b3"),
                "f": partial(whole, method="paxson"),
                "exact reused": partial(generators.plan(process, n).sample, rng=rng),
                "reused": partial(generators.plan(process, n, "paxson").sample, rng=rng),
            },
            15,
            time.process_time,
        )
        ratios = (
            2 * times["long fft"] / times["fft"],
            times["exact"] / times["b3"],
            times["exact"] / times["f"],
            times["exact reused"] / times["reused"],
        )
        yield [f"{n:,}", *(f"{ratio:.1f}" for ratio in ratios)]


def order_rows() -> Iterator[list[str]]:
    """Coeurjolly and Porcu's Table 1: the time of an FFT of odd order over a power of two's."""
    yield ["Factors of the order", *(f"n = {n:,}" for n in _LENGTHS)]
    columns = []
    for n in _LENGTHS:
        orders = {primes: least_order(primes, 2 * n - 1) for primes in _FACTORS}
        orders[2,] = least_order((2,), 2 * n - 2)
        rounds = 5 if n > 10**5 else 15
        columns.append(
            medians({key: _fft(order) for key, order in orders.items()}, rounds, time.process_time)
        )
    yield ["2", *(duration(times[2,]) for times in columns)]
    for primes in _FACTORS:
        ratios = (f"{times[primes] / times[2,]:.2f}" for times in columns)
        yield [", ".join(map(str, primes)), *ratios]


def least_order(primes: tuple[int, ...], least: int) -> int:
    """Return the least product of at least `least` that has each of `primes`, and no other."""
    powers = ([p**k for k in range(1, int(math.log(least, p)) + 2)] for p in primes)
    return min(order for order in map(math.prod, itertools.product(*powers)) if order >= least)


def _fft(order: int) -> Job:
    values = np.random.default_rng(1).standard_normal(2 * order).view(np.complex128)
    return lambda: scipy.fft.fft(values)
