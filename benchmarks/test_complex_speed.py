"""The complex circulant method against the FFT that it is built on.

Run `pytest benchmarks/test_complex_speed.py -s` to see the ratios.
"""

import math
import statistics
import time

import numpy as np
import pytest
import scipy.fft

from fbmcheck import generators
from fbmcheck.generators._complex_embedding import odd_fast_size


def fft_of(size):
    values = np.random.default_rng(0).standard_normal(2 * size).view(np.complex128)
    return lambda: scipy.fft.fft(values)


def ratio(benchmark, job, baseline, rounds):
    """The ratio of median CPU times. The two alternate, so that a busy machine slows both."""
    times = {job: [], baseline: []}

    def timed(function):
        start = time.process_time()
        function()
        times[function].append(time.process_time() - start)

    benchmark.pedantic(
        lambda: timed(job), setup=lambda: timed(baseline), rounds=rounds, warmup_rounds=1
    )
    value = statistics.median(times[job]) / statistics.median(times[baseline])
    benchmark.extra_info["ratio"] = value
    return value


def test_circular_fbm_with_set_up_against_one_fft(benchmark):
    n, eta = 10**6, 2 / 3 * abs(math.tan(0.8 * math.pi))
    value = ratio(
        benchmark,
        lambda: generators.complex_fbm(n, 0.8, eta, rng=1),
        fft_of(odd_fast_size(2 * n - 1)),
        9,
    )
    print(f"\ncircular fBm with set-up: {value:.2f} times one FFT")
    assert benchmark.disabled or value <= 6


@pytest.mark.parametrize("n", [1000, 5000, 10**4, 5 * 10**4, 10**5, 5 * 10**5, 10**6])
def test_odd_order_against_a_power_of_two(benchmark, n):
    """Coeurjolly and Porcu's Table 1 finds the odd order both shorter and faster."""
    odd, even = odd_fast_size(2 * n - 1), 1 << (2 * n - 3).bit_length()
    value = ratio(benchmark, fft_of(odd), fft_of(even), max(9, 2 * 10**5 // n))
    print(f"\nn = {n}: order {odd} takes {value:.2f} of the time of order {even}")
    assert odd < even
