"""A second route to each `fail`: a plain measurement that uses nothing of fbmcheck.

`python -m scoreboard.confirm NAME` prints one as JSON. The package must be installed.
"""

from __future__ import annotations

import json
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

#: A correct generator is this many standard errors out with probability 6e-7.
_STANDARD_ERRORS = 5.0
_LONG = 2**19


class Measurement(NamedTuple):
    """Whether the fault showed, and the figures."""

    confirmed: bool
    text: str


def autocovariance(lag: Any, hurst: float) -> Any:
    """Return γ of unit fGn by the textbook formula, which is good to 1e-10 up to lag 1,000."""
    power = 2 * hurst
    return (abs(lag - 1) ** power - 2 * abs(lag) ** power + abs(lag + 1) ** power) / 2


def mean_of(what: str, values: Array, expected: float) -> Measurement:
    """Compare the mean of independent values with what the process gives."""
    mean, error = values.mean(), values.std(ddof=1) / np.sqrt(values.size)
    digits = 1 - int(np.floor(np.log10(error)))
    return Measurement(
        bool(abs(mean - expected) > _STANDARD_ERRORS * error),
        f"{what} is {mean:.{digits}f} ± {error:.{digits}f} over {values.size:,} paths, "
        f"not {expected:.3g}",
    )


def not_finite(path: Array) -> Measurement:
    """Count the values of one path that are NaN."""
    count = int(np.isnan(path).sum())
    return Measurement(count > 0, f"{count:,} of the {path.size:,} values of one call are NaN")


def _paths(count: int, draw: Callable[[], Any]) -> Array:
    np.random.seed(1)
    return np.array([draw() for _ in range(count)], dtype=float)


def stochastic_long() -> Measurement:
    noise = import_module("stochastic.processes.noise")
    return not_finite(noise.FractionalGaussianNoise(0.99).sample(_LONG))


def aleatory_long() -> Measurement:
    return not_finite(import_module("aleatory.processes").fBM(0.99).sample(_LONG + 1))


def mfbm_long() -> Measurement:
    return not_finite(import_module("mfbm").FBM(0.99, _LONG, 1).sample())


def fracbm_variance() -> Measurement:
    noise = import_module("fracbm.daviesharte").noise
    paths = _paths(20_000, lambda: noise(64, 0.99))
    return mean_of("At H = 0.99, n = 64 the mean square", (paths**2).mean(axis=1), 1)


def stochastic_rs_variance() -> Measurement:
    fgn = import_module("stochastic_rs").PyFgn(0.5, 1024, t=1024.0, seed=1)
    squares = np.concatenate([(fgn.sample_par(1000) ** 2).mean(axis=1) for _ in range(50)])
    return mean_of("At H = 0.5, n = 1,024 the mean square", squares, 1)


def torchfbm_seed() -> Measurement:
    generate = import_module("torchfbm").generate_davies_harte
    distinct = len(np.unique(_paths(100, lambda: generate(64, 0.7)[0].numpy()), axis=0))
    return Measurement(distinct < 100, f"The number of distinct paths in 100 calls is {distinct}")


def torchfbm_long() -> Measurement:
    generate = import_module("torchfbm").generate_davies_harte
    paths = generate(16384, 0.9, size=(200,), seed=1).double().numpy()
    return mean_of("At H = 0.9, n = 16,384 the mean square", (paths**2).mean(axis=1), 1)


def torchfbm_cholesky() -> Measurement:
    # The seed gives the draws Z away, so the factor L follows from the paths Z Lᵀ.
    torch, n = import_module("torch"), 200
    paths = import_module("torchfbm").generate_cholesky(n, 0.9, size=(4 * n,), seed=1)
    draws = torch.randn(4 * n, n, generator=torch.Generator().manual_seed(1))
    factor = np.linalg.lstsq(draws.double().numpy(), paths.double().numpy())[0].T
    lags = np.subtract.outer(np.arange(n), np.arange(n))
    error = np.abs(factor @ factor.T - autocovariance(lags, 0.9)).max()
    text = f"At H = 0.9, n = 200 the factor solved from 800 seeded paths is off by {error:.1e}"
    # Rounding the paths to float32 accounts for 1e-6; wrong draws would give an error near 1.
    return Measurement(bool(1e-5 < error < 0.1), text + " in covariance")


def colorednoise_wraps() -> Measurement:
    generate, rng = import_module("colorednoise").powerlaw_psd_gaussian, np.random.default_rng(1)
    paths = generate(0.4, (100_000, 64), random_state=rng)
    what = "At H = 0.7, n = 64 the covariance of the first and last values"
    return mean_of(what, paths[:, 0] * paths[:, -1], autocovariance(63, 0.7))


def hurst_estimators_norm() -> Measurement:
    generate = import_module("hurst_estimators").generate_fgn
    spread = (_paths(1000, lambda: generate(64, 0.7)) ** 2).mean(axis=1).std()
    lags = np.subtract.outer(np.arange(64), np.arange(64))
    expected = np.sqrt(2 * (autocovariance(lags, 0.7) ** 2).mean())  # Isserlis' theorem
    return Measurement(
        bool(spread < expected / 2),  # the spread of 1,000 paths is good to 3%
        f"At H = 0.7, n = 64 the mean squares of 1,000 paths have standard deviation "
        f"{spread:.0e}, not {expected:.2f}",
    )


def diffusionx_raises() -> Measurement:
    process, errors = import_module("diffusionx.simulation").FBm(hurst_exponent=0.7), 0
    for _ in range(100):
        try:
            process.simulate(duration=10.0)
        except ValueError:
            errors += 1
    call = "`FBm(hurst_exponent=0.7).simulate(duration=10.0)`"
    return Measurement(errors > 0, f"{call} raises in {errors} of 100 calls")


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]]()))
