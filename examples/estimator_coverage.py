"""Measure the bias and error of the estimators, and the coverage of their 95% intervals."""

from __future__ import annotations

import argparse
from pathlib import Path

import numpy as np

from fbmcheck import generators, reference
from fbmcheck.validation.estimators import empirical_covariance, estimate_hurst

HURSTS = (0.1, 0.5, 0.7, 0.9)
METHODS = ("whittle", "variations", "variance-time")
LAG = 10


def hurst_cell(method: str, paths: int, n: int, hurst: float, runs: int) -> str:
    """Return the coverage and the root mean square error."""
    rng, covered, errors = np.random.default_rng([paths, n, round(100 * hurst)]), 0, []
    for _ in range(runs):
        noise = generators.fgn(n, hurst, paths=paths, rng=rng)
        result = estimate_hurst(noise, method, output="noise")
        covered += result.interval[0] <= hurst <= result.interval[1]
        errors.append(result.hurst - hurst)
    return f"{covered / runs:.1%} ({np.sqrt(np.mean(np.square(errors))):.3f})"


def covariance_cell(paths: int, n: int, hurst: float, runs: int) -> str:
    """Return how often the autocovariance at `LAG` is within 1.96 standard errors."""
    rng, covered = np.random.default_rng([paths, n, round(100 * hurst)]), 0
    true = float(reference.fgn_autocovariance(LAG, hurst))
    for _ in range(runs):
        result = empirical_covariance(generators.fgn(n, hurst, paths=paths, rng=rng), LAG)
        covered += abs(result.covariance[LAG] - true) <= 1.96 * result.standard_error[LAG]
    return f"{covered / runs:.1%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path(), help="the folder for the table")
    parser.add_argument("--quick", action="store_true", help="3 runs a cell, not 1000")
    arguments = parser.parse_args()
    runs = 3 if arguments.quick else 1000
    arguments.out.mkdir(parents=True, exist_ok=True)
    lines = ["| Estimator | Paths | n | " + " | ".join(f"H = {h}" for h in HURSTS) + " |"]
    lines.append("|---" * (3 + len(HURSTS)) + "|")
    print(*lines, sep="\n")
    for method in (*METHODS, "covariance"):
        for paths, n in ((1, 64), (1, 1024), (200, 128)):
            cells = [
                hurst_cell(method, paths, n, hurst, runs)
                if method in METHODS
                else covariance_cell(paths, n, hurst, runs)
                for hurst in HURSTS
            ]
            lines.append(f"| {method} | {paths} | {n} | {' | '.join(cells)} |")
            print(lines[-1], flush=True)
    (arguments.out / "estimator-coverage.md").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
