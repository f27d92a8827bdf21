"""Reproduce Table 2 of Coeurjolly and Porcu: 95% intervals for the H of circular complex fBm.

Each entry is the coverage in percent and, in brackets, 100 times the mean length. The paper does
not name its filter; (1, -2, 1) with dilations 1 to 5 gives its CLT lengths to 2% at the true H.
"""

from __future__ import annotations

import argparse
import math
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import fbmcheck
from fbmcheck import generators

INTERVALS = ("clt", "percentile", "studentised")
#: By (n, H, thirds of the largest η): the paper's coverages and lengths, from 2,000 replications.
PRINTED = {
    (100, 0.2, 1): ((94, 22.0), (95, 22.8), (95, 21.9)),
    (100, 0.2, 2): ((94, 23.7), (96, 24.4), (96, 23.6)),
    (100, 0.8, 1): ((94, 27.9), (96, 30.1), (96, 27.9)),
    (100, 0.8, 2): ((94, 31.2), (94, 33.3), (94, 31.1)),
    (500, 0.2, 1): ((95, 9.8), (95, 9.9), (95, 9.8)),
    (500, 0.2, 2): ((95, 10.6), (95, 10.7), (95, 10.6)),
    (500, 0.8, 1): ((95, 12.5), (96, 12.8), (96, 12.5)),
    (500, 0.8, 2): ((94, 13.9), (92, 14.4), (92, 13.9)),
    (1000, 0.2, 1): ((96, 7.0), (96, 7.0), (96, 6.9)),
    (1000, 0.2, 2): ((95, 7.5), (95, 7.5), (95, 7.5)),
    (1000, 0.8, 1): ((94, 8.8), (95, 9.0), (95, 8.8)),
    (1000, 0.8, 2): ((95, 9.9), (94, 10.1), (94, 9.8)),
}


def simulate(
    n: int, hurst: float, eta: float, replications: int, bootstrap: int, rng: np.random.Generator
) -> NDArray[np.float64]:
    """Return the intervals, of shape (replications, 3, 2), from motions of n points."""
    ends = []
    for motion in generators.complex_fbm(n - 1, hurst, eta, paths=replications, rng=rng):
        found = fbmcheck.estimate_hurst(
            motion,
            method="circular",
            output="motion",
            eta=eta,
            interval="studentised",
            replications=bootstrap,
            rng=rng,
        )
        ends.append([found.details[name] for name in INTERVALS])
    return np.array(ends)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path(), help="the folder for the table")
    parser.add_argument("--quick", action="store_true", help="10 replications of 39 samples")
    parser.add_argument("--replications", type=int, default=400, help="the paper has 2000")
    parser.add_argument("--bootstrap", type=int, default=399, help="the paper has 2000")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    count, bootstrap = (10, 39) if options.quick else (options.replications, options.bootstrap)
    if count < 1 or bootstrap < 39:
        parser.error("use at least 1 replication and 39 bootstrap samples")
    options.out.mkdir(parents=True, exist_ok=True)

    rng = np.random.default_rng(options.seed)
    # Both Monte Carlo errors, and the paper's rounding to a whole percent.
    error = math.sqrt(95 * 5 * (1 / count + 1 / 2000) + 1 / 12)
    lines = [
        "| n | H | η / limit | " + " | ".join(f"{name} | paper" for name in INTERVALS) + " |",
        "|---" * 9 + "|",
    ]
    print(*lines, sep="\n")
    worst = 0.0
    for (n, hurst, thirds), printed in PRINTED.items():
        eta = thirds / 3 * abs(math.tan(math.pi * hurst))
        low, high = simulate(n, hurst, eta, count, bootstrap, rng).T
        coverages = 100 * ((low <= hurst) & (hurst <= high)).mean(axis=1)
        lengths = 100 * (high - low).mean(axis=1)
        cells = [str(n), str(hurst), f"{thirds}/3"]
        for coverage, length, paper in zip(coverages, lengths, printed, strict=True):
            cells += [f"{coverage:.0f} ({length:.1f})", f"{paper[0]} ({paper[1]})"]
            worst = max(worst, abs(coverage - paper[0]))
        lines.append(f"| {' | '.join(cells)} |")
        print(lines[-1], flush=True)
    summary = (
        f"\n{count} replications of {bootstrap} bootstrap samples. A difference in coverage has a "
        f"standard error of {error:.1f} points; the largest of the 36 is {worst:.1f}."
    )
    print(summary)
    text = "\n".join([*lines, summary, ""])
    (options.out / "coeurjolly-porcu-table-2.md").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
