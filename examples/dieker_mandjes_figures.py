"""Redraw Figures 1 and 2 of Dieker and Mandjes (2003), on the spectral simulation of fBm.

The solid curves are measured from the generators, with no sampling error: a path is linear in its
innovations, so the paths that unit innovations make give its covariance.
"""

from __future__ import annotations

import argparse
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter
from numpy.typing import NDArray

from fbmcheck import generators, processes, reference

HURST = 0.8
BLOCK = 64


def measured_autocovariance(method: str, n: int) -> NDArray[np.float64]:
    """Return the covariance of the first value with each of the others."""
    sampler = generators.plan(processes.FGN(HURST), n, method)
    total = np.zeros(n)
    for start in range(0, sampler.draws, BLOCK):
        paths = sampler.transform(np.eye(BLOCK, sampler.draws, start))
        total += paths[:, 0] @ paths
    return total


def draw(axes: Axes, method: str, n: int, first_lag: int = 0) -> None:
    """Plot a method's autocovariance against that of fGn, and print its largest error."""
    found, truth = measured_autocovariance(method, n), reference.fgn_autocovariance_vector(n, HURST)
    lags = np.arange(first_lag, n)
    axes.plot(lags, found[lags], label=method)
    axes.plot(lags, truth[lags], "k--", linewidth=1, label="fGn")
    axes.set(title=f"H = {HURST}, N = {n}", xlabel="lag", ylabel="autocovariance")
    axes.legend()
    error = np.abs(found - truth)
    print(f"{method}, N = {n}: largest error {error.max():.6f} at lag {error.argmax()}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path(), help="the folder for the images")
    parser.add_argument("--quick", action="store_true", help="draw Figure 2 at 1/8 of the sizes")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)

    first, second = (Figure(figsize=(9, 3.4), layout="constrained") for _ in range(2))
    for axes, method in zip(first.subplots(1, 2), ("paxson", "approximate-circulant"), strict=True):
        draw(axes, method, 2**8)
        axes.set_ylim(-0.1, 1.02)
    first.savefig(options.out / "dieker-mandjes-1.png", dpi=100)

    start = 2**7 if options.quick else 2**10
    for axes, doublings in zip(second.subplots(1, 2), (1, 3), strict=True):
        draw(axes, "approximate-circulant", start << doublings, start)
        axes.loglog()
        ticks = [start << k for k in range(doublings + 1)]
        axes.set_xticks(ticks, [str(tick) for tick in ticks])
        axes.xaxis.set_minor_formatter(NullFormatter())
    second.savefig(options.out / "dieker-mandjes-2.png", dpi=100)


if __name__ == "__main__":
    main()
