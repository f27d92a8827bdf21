"""The battery against the time that it takes to make the paths, and its memory.

Run `pytest benchmarks/test_battery_speed.py -s` to see the figures.
"""

import subprocess
import sys
import time

import numpy as np
import pytest

import fbmcheck
from fbmcheck import reference

N, HURST = 256, 0.7
MEMORY = """
import re, sys, fbmcheck
verdict = fbmcheck.certify("davies-harte", hurst=0.7, n=256, paths=int(sys.argv[1])).verdict
# getrusage would give the peak of the parent, which a child inherits.
print(verdict, re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def plain_davies_harte(paths):
    gamma = reference.fgn_autocovariance_vector(N + 1, HURST)
    scale = np.sqrt(np.fft.rfft(np.r_[gamma, gamma[-2:0:-1]]).real * N)
    scale[[0, -1]] *= np.sqrt(2)
    draws = np.random.default_rng(0).standard_normal((paths, 2 * N + 2)).view(complex)
    return np.fft.irfft(draws * scale)[:, :N].copy()


def test_judging_against_making(benchmark):
    paths = 1000 if benchmark.disabled else 10**7 // N
    ratios = []

    def both():
        start = time.process_time()
        values = plain_davies_harte(paths)
        made = time.process_time()
        assert fbmcheck.certify(values, hurst=HURST).verdict == "consistent"
        ratios.append((time.process_time() - made) / (made - start))

    benchmark.pedantic(both, rounds=5, warmup_rounds=1)
    print(f"\njudging takes {np.median(ratios):.2f} times as long as making")
    assert benchmark.disabled or np.median(ratios) <= 3


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_memory_of_1e8_values(benchmark):
    command = [sys.executable, "-c", MEMORY, str(1000 if benchmark.disabled else 10**8 // N)]
    verdict, peak = benchmark.pedantic(lambda: subprocess.check_output(command, text=True)).split()
    megabytes = int(peak) / (1e6 / 1024)
    print(f"\npeak memory: {megabytes:.0f} MB")
    assert verdict == "exact"
    assert benchmark.disabled or megabytes < 500
