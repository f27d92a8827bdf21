"""Redraw Figures 1 to 3 of Crouse and Baraniuk (1999), on exact synthesis of long memory.

python examples/crouse_baraniuk_figures.py --out figures
"""

from __future__ import annotations

import argparse
import math
from pathlib import Path

import numpy as np
import scipy.fft
from matplotlib.figure import Figure
from numpy.typing import NDArray

from fbmcheck import generators, processes, reference

Floats = NDArray[np.float64]
LINE, TRUTH = "#1f5fa8", "#c2410c"


def kinked_motion(n: int, rng: np.random.Generator) -> Figure:
    """Figure 1: kinked fBm between the two fBm that it joins."""
    coarse = float(reference.kfgn_coarse_variance("0.9", "0.6", 64, 340))
    sizes = 2 ** np.arange(n.bit_length() - 4)
    # Each column: its title, process and variance, and the block sizes that each fit uses.
    columns = [
        ("fBm, H = 0.9", processes.FGN(0.9), 1.0, [sizes > 0]),
        (
            "kfBm, H₁ = 0.9, H₂ = 0.6",
            processes.KFGN(0.9, 0.6, 64, 340),
            1.0,
            [sizes <= 64, sizes >= 512],
        ),
        (f"fBm, H = 0.6, σ² = {coarse:.2f}", processes.FGN(0.6), coarse, [sizes > 0]),
    ]
    figure = Figure(figsize=(10, 7), layout="constrained")
    for axes, (title, process, variance, fits) in zip(
        figure.subplots(3, 3).T, columns, strict=True
    ):
        noise = math.sqrt(variance) * generators.plan(process, n).sample(rng=rng)
        motion = np.concatenate([[0.0], np.cumsum(noise)])
        for panel, length in zip(axes, (n + 1, 512), strict=False):
            panel.plot(motion[:length], color=LINE, linewidth=0.7)
            panel.set(xlabel="n", ylabel="B[n]")
            panel.locator_params(nbins=4)
        axes[0].set_title(title)
        # As in the paper, the variances use the known mean of 0.
        x = np.log2(sizes)
        y = np.log2([np.mean(noise.reshape(-1, m).mean(axis=1) ** 2) for m in sizes])
        axes[2].plot(x, y, "o", color=LINE, fillstyle="none")
        for used, style in zip(fits, ("--", ":"), strict=False):
            line = np.polyfit(x[used], y[used], 1)
            label = f"fit: H = {1 + line[0] / 2:.2f}"
            axes[2].plot(x[used], np.polyval(line, x[used]), style, color=TRUTH, label=label)
        axes[2].set(xlabel="log₂ m", ylabel="log₂ Var(mean of m)")
        axes[2].legend(frameon=False)
    return figure


def five_marginals(n: int, trials: int, rng: np.random.Generator) -> Figure:
    """Figure 2: five processes with mean 1, variance 1 and the covariance of fGn at H = 0.85."""
    hurst, root2, root3, lags = 0.85, math.sqrt(2), math.sqrt(3), 51
    marginals = [
        processes.ESS(hurst, "normal", loc=1),
        processes.ESS(hurst, "uniform", loc=1 - root3, scale=2 * root3),
        processes.ESS(hurst, "exponential"),
        processes.ESS(hurst, "lognormal", math.sqrt(math.log(2)), scale=1 / root2),
        processes.ESS(hurst, "pareto", 1 + root2, scale=2 - root2),
    ]
    figure = Figure(figsize=(11.5, 5.6), layout="constrained")
    for axes, process in zip(figure.subplots(3, 5).T, marginals, strict=True):
        sampler = generators.plan(process, n)
        path = sampler.sample(rng=rng)
        for panel, length in zip(axes, (n, 1000), strict=False):
            panel.plot(path[:length], color=LINE, linewidth=0.5)
            panel.set_xlabel("n")
            panel.locator_params(nbins=3)
        axes[0].set_title(process.marginal)
        found = np.array([covariance(sampler.sample(rng=rng) - 1, lags) for _ in range(trials)])
        low, high = np.quantile(found, [0.05, 0.95], axis=0)
        axes[2].fill_between(range(lags), low, high, color=LINE, alpha=0.2, label="90% of paths")
        axes[2].plot(found.mean(axis=0), color=LINE, label=f"mean of {trials}")
        axes[2].plot(
            reference.fgn_autocovariance_vector(lags, hurst), "--", color=TRUTH, label="true"
        )
        axes[2].set(xlabel="lag", ylim=(0, 1.2))
    figure.axes[10].set_ylabel("autocovariance")
    figure.axes[10].legend(frameon=False)
    return figure


def covariance(centred: Floats, lags: int) -> Floats:
    """Return the unbiased sample autocovariance of a path whose true mean has been removed."""
    size = scipy.fft.next_fast_len(len(centred) + lags, real=True)
    sums = scipy.fft.irfft(np.abs(scipy.fft.rfft(centred, size)) ** 2, size)[:lags]
    return np.asarray(sums / (len(centred) - np.arange(lags)))


def kinked_covariances() -> Figure:
    """Figure 3: kinked fGn without a transition, and with the shortest convex one."""
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    jump, joined = figure.subplots(1, 2, sharey=True)
    lags = np.r_[1:100, 100:501:4]
    for hurst2, colour in ((0.9, LINE), (0.6, TRUTH)):
        for axes, n2 in ((jump, 33), (joined, reference.kfgn_least_n2(0.75, hurst2, 32))):
            values = [reference.kfgn_autocovariance(k, 0.75, hurst2, 32, n2, 15) for k in lags]
            r, line = np.array(values, dtype=float), (lags > 32) & (lags < n2)
            label = f"H₂ = {hurst2}, n₂ = {n2}"
            axes.plot(lags, np.where(line, np.nan, r), color=colour, label=label)
            axes.plot(lags[line], r[line], ":", color=colour)
    for axes, title in ((jump, "(a) no transition"), (joined, "(b) linear transition, dotted")):
        axes.set(title=f"{title}; H₁ = 0.75, n₁ = 32", xlabel="lag n", ylim=(0, 0.17))
        axes.legend(frameon=False)
    jump.set_ylabel("r(n)")
    return figure


def main() -> None:
    """Write the three figures."""
    parser = argparse.ArgumentParser(description="Redraw Crouse and Baraniuk's Figures 1 to 3.")
    parser.add_argument("--out", type=Path, default=Path(), help="the folder to write to")
    parser.add_argument("--quick", action="store_true", help="shorter paths, and 20 trials for 500")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    rng = np.random.default_rng(1999)
    figures = [
        kinked_motion(2**14 if options.quick else 2**17, rng),
        five_marginals(*((4097, 20) if options.quick else (65537, 500)), rng),
        kinked_covariances(),
    ]
    for number, figure in enumerate(figures, 1):
        path = options.out / f"crouse-baraniuk-{number}.png"
        figure.savefig(path, dpi=72)
        print(path)


if __name__ == "__main__":
    main()
