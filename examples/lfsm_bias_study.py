"""Repeat the bias study of Biermé and Scheffler (2008), Figures 2 to 4, with the default beside it.

Their truncation A cancels from a path at unit step, so their three values of A give one column.
"""

from __future__ import annotations

import argparse
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from fbmcheck import generators, processes
from fbmcheck.validation.estimators import estimate_hurst

ESTIMATORS = {"wavelet": "--", "firt": "-"}
HURSTS = np.arange(1, 10) / 10


def errors(
    hurst: float, alpha: float, n: int, ratio: int | None, paths: int
) -> dict[str, NDArray[np.float64]]:
    """Return each estimator's rows (estimate, its interval) less H, for well-balanced paths.

    They come from the Fourier series with L = ratio n, or with no ratio from the default method.
    """
    process = processes.LFSM(hurst, alpha, a=1, b=1)
    if ratio is None:
        sampler = generators.plan(process, n)
    else:
        sampler = generators.plan(process, n, "lfsm-fourier", cells=ratio * n)
    noise = sampler.sample(paths, rng=[round(100 * hurst), round(100 * alpha), ratio or 0])
    found = {}
    for name in ESTIMATORS:
        results = (estimate_hurst(path, name, output="noise") for path in noise)
        found[name] = np.array([(one.hurst, *one.interval) for one in results]) - hurst
    return found


def title(ratio: int | None) -> str:
    """Name a generator."""
    return "lfsm-cells" if ratio is None else f"lfsm-fourier, M = N, L = {ratio}N"


def against_alpha(bias: Axes, spread: Axes, n: int, ratio: int | None, paths: int) -> None:
    """Draw Figure 2: the bias and the standard deviation at H = 0.7."""
    alphas = np.arange(8, 21, 2) / 10
    found = [errors(0.7, alpha, n, ratio, paths) for alpha in alphas]
    for name, style in ESTIMATORS.items():
        table = np.array([one[name][:, 0] for one in found])
        deviations = table.std(axis=1, ddof=1)
        bars = 2 * deviations / np.sqrt(paths)
        bias.errorbar(alphas, table.mean(axis=1), bars, linestyle=style, capsize=2, label=name)
        spread.plot(alphas, deviations, style)
    for axes in (bias, spread):
        axes.axvline(1 / 0.7, color="grey", linestyle=":")
        axes.axhline(0, color="black", linewidth=0.5)
    bias.set(title=title(ratio), ylabel="bias, ± 2 standard errors")
    spread.set(xlabel="α (dotted: 1/H)", ylabel="standard deviation")
    bias.legend()


def against_hurst(panels: dict[str, Axes], n: int, ratio: int | None, paths: int) -> None:
    """Draw one column of Figures 3 and 4: the errors at α = 1.5."""
    found = [errors(hurst, 1.5, n, ratio, paths) for hurst in HURSTS]
    for name, axes in panels.items():
        table, low, high = np.array([one[name] for one in found]).transpose(2, 0, 1)
        axes.boxplot(table.T, positions=HURSTS, widths=0.05, manage_ticks=False)
        axes.axhline(0, color="black", linewidth=0.5)
        axes.set(title=title(ratio), xlabel="H", xticks=HURSTS, ylabel=f"{name} estimate - H")
        axes.label_outer()
        biases = " ".join(f"{bias:+.3f}" for bias in table.mean(axis=1))
        deviation, covered = table.std(axis=1, ddof=1).mean(), (low * high < 0).mean()
        print(f"{title(ratio):28} {name:8} {biases}   {deviation:.3f} {covered:.0%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path(), help="the folder for the images")
    parser.add_argument("--quick", action="store_true", help="use 4 paths of 2^11 values")
    parser.add_argument("--paths", type=int, default=32, help="of 2^16 values; the paper has 256")
    options = parser.parse_args()
    if options.paths < 2:
        parser.error("--paths must be at least 2")
    options.out.mkdir(parents=True, exist_ok=True)
    n, paths = (2**11, 4) if options.quick else (2**16, options.paths)

    second = Figure(figsize=(9, 5), layout="constrained")
    columns = second.subplots(2, 2, sharex=True, sharey="row").T
    for (bias, spread), ratio in zip(columns, (4, None), strict=True):
        against_alpha(bias, spread, n, ratio, paths)
    second.savefig(options.out / "bierme-scheffler-2.png", dpi=100)

    print(f"{paths} paths of {n} at α = 1.5: bias at H = 0.1, ..., 0.9, deviation, 95% coverage")
    boxes = Figure(figsize=(13, 6), layout="constrained")
    columns = boxes.subplots(2, 4, sharex=True, sharey="row").T
    for column, ratio in zip(columns, (2, 4, 8, None), strict=True):
        against_hurst(dict(zip(ESTIMATORS, column, strict=True)), n, ratio, paths)
    boxes.savefig(options.out / "bierme-scheffler-3-4.png", dpi=90)


if __name__ == "__main__":
    main()
