"""Stable variates against SciPy's, and the set-up of the Fourier series against one path.

Run `pytest benchmarks/test_stable_speed.py -s` to see the ratios.
"""

import numpy as np
import pytest
from scipy.stats import levy_stable

from benchmarks.ratio import ratio
from fbmcheck import generators, processes


@pytest.mark.parametrize("alpha", [0.5, 1, 1.5, 2])
def test_variates_against_scipy(benchmark, alpha):
    rng, size = np.random.default_rng(0), 2**20
    speed = 1 / ratio(
        benchmark,
        lambda: generators.symmetric_stable(alpha, size, rng),
        lambda: levy_stable.rvs(alpha, 0, size=size, random_state=rng),
    )
    print(f"\nalpha = {alpha}: {speed:.1f} times as fast as levy_stable.rvs")
    assert speed >= 3


def test_the_fourier_set_up_costs_less_than_a_path(benchmark):
    """For Biermé and Scheffler it costs 66 paths, at the same M = 2^16 and L = 2^18."""

    def set_up():
        return generators.plan(processes.LFSM(0.8, 1.5, 1, 1), 2**16, "lfsm-fourier")

    value = ratio(benchmark, set_up, set_up().sample)
    print(f"\nset-up takes {value:.2f} of the time of one path")
    assert value < 1
