"""Measure the three generators of LFSM, and hold Biermé and Scheffler's bounds to the true error.

No figure has sampling error: a scale is the Lᵅ norm of the weights of the innovations.
"""

from __future__ import annotations

import argparse
import itertools
import time
import timeit
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from fbmcheck import generators, reference
from fbmcheck.processes import LFSM

LONG_MEMORY = ((0.8, 1.5), (0.7, 1.7), (0.9, 1.2), (0.8, 2.0))
UNBOUNDED = ((0.6, 1.5), (0.3, 1.5), (0.05, 1.5), (0.5, 1.0), (0.8, 0.8))


def default_error(process: LFSM, n: int, lags: Iterable[int]) -> float:
    """Return the largest relative error of the scale of X(s + lag) - X(s), over every s.

    At n = 2^16 the matrix of weights is too large to form. It is a moving average and a few more
    rows, so those are read from the sampler, and a random path confirms them.
    """
    sampler: Any = generators.plan(process, n)
    alpha, near, rows = process.alpha, sampler._near, sampler._far
    steps, far = near._steps, np.vstack([process.a * rows, -process.b * rows[:, ::-1]])
    far = far[far.any(axis=1)]
    # Column steps + k - c is the weight that step k gives to the innovations of step c.
    kernel = np.zeros((len(near._kernel), steps + n))
    kernel[:, steps - near._shift :][:, : near._kernel.shape[1]] = near._kernel
    z, times = np.random.default_rng(0).standard_normal(sampler.draws), [0, n // 3, n - 1]
    direct = [np.r_[kernel[:, k + steps : k : -1].ravel(), far[:, k]] @ z for k in times]
    if not np.allclose(sampler.transform(z)[times], direct, rtol=0, atol=1e-9):
        raise RuntimeError("these are not the weights that the sampler applies")
    kernel, far = kernel.cumsum(axis=1), np.pad(far.cumsum(axis=1), ((0, 0), (1, 0)))
    scale = float(reference.lfsm_scale(process.hurst, alpha, process.a, process.b, dps=8))

    def error(lag: int) -> float:
        running = np.r_[0, (np.abs(kernel[:, lag:] - kernel[:, :-lag]) ** alpha).sum(0).cumsum()]
        mass = running[steps:] - running[:-steps]
        mass += (np.abs(far[:, lag:] - far[:, :-lag]) ** alpha).sum(axis=0)
        return float(np.abs(mass ** (1 / alpha) / (scale * lag**process.hurst) - 1).max())

    return max(map(error, lags))


def scale_rows(short: int, long: int, count: int) -> Iterator[list[str]]:
    """Yield the largest errors of scale. The published methods' increments are stationary."""
    yield [
        "H",
        "α",
        "b",
        f"cells, n = {short}",
        f"cells, n = {long}",
        "fourier",
        "riemann",
        "riemann, fine",
    ]
    spread, lags = np.unique(np.geomspace(1, long, count).round().astype(int)), (1, 32, short)
    for (hurst, alpha), b in itertools.product(LONG_MEMORY + UNBOUNDED, (0, 1)):
        process, given = LFSM(hurst, alpha, 1, b), (hurst, alpha, 1, b)
        found = [
            default_error(process, short, range(1, short + 1)),
            default_error(process, long, spread),
        ]
        for error in (
            partial(
                reference.lfsm_fourier_error, truncation=short + 0.5, terms=short, cells=4 * short
            ),
            partial(reference.lfsm_riemann_error, mesh=16, memory=256),
            partial(reference.lfsm_riemann_error, mesh=short // 16, memory=4 * short),
        ):
            ratios = [error(t, hurst=hurst, alpha=alpha, a=1, b=b).scale_ratio for t in lags]
            found.append(max(abs(ratio - 1) for ratio in ratios))
        yield [
            *(f"{x:g}" for x in given[:2]),
            str(b),
            *(f"{float(f'{100 * x:.2g}'):g}%" for x in found),
        ]


def time_rows(short: int, long: int) -> Iterator[list[str]]:
    """Yield the least CPU time of set-up, and of one path, in milliseconds."""
    yield ["Method", "b", *(f"{job}, n = {n}" for n in (short, long) for job in ("Set-up", "Path"))]
    methods: list[tuple[str, int, dict[str, int]]] = [
        ("lfsm-cells", 0, {}),
        ("lfsm-cells", 1, {}),
        ("lfsm-fourier", 1, {}),
        ("lfsm-riemann", 0, {}),
        ("lfsm-riemann", 0, {"mesh": short // 16, "memory": 4 * short}),
    ]
    for method, b, options in methods:
        row = [method + (", fine" if options else ""), str(b)]
        for n in (short, long):
            set_up = partial(generators.plan, LFSM(0.8, 1.5, 1, b), n, method, **options)
            for job in (set_up, partial(set_up().sample, rng=1)):
                least = min(timeit.repeat(job, timer=time.process_time, repeat=5, number=1))
                row.append(f"{float(f'{1000 * least:.2g}'):g}")
        yield row


def bound_rows(terms: Iterable[int]) -> Iterator[list[str]]:
    """Yield the range of each bound over the true error at t = T, with L = 4M."""
    yield ["Kernel", "M", "Printed / true", "Cases where it fails", "Corrected / true"]
    for (b, name), m in itertools.product(((1, "well balanced"), (0, "one-sided")), terms):
        slack = []
        for (hurst, alpha), width, share in itertools.product(
            LONG_MEMORY, (11, 101), (0.01, 0.1, 0.5)
        ):
            given = (share * width, width, m, 4 * m, hurst, alpha, 1, b)
            bound = reference.lfsm_fourier_bound(*given, dps=8)
            error = reference.lfsm_fourier_error(*given).error
            slack.append([float(bound.printed) / error, float(bound.corrected) / error])
        printed, corrected = (f"{x.min():.2f} to {x.max():.0f}" for x in np.transpose(slack))
        failures = sum(ratio < 1 for ratio, _ in slack)
        yield [name, str(m), printed, f"{failures} of {len(slack)}", corrected]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path(), help="the folder for lfsm-accuracy.md")
    parser.add_argument("--quick", action="store_true", help="measure at small sizes")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    sizes, terms = ((32, 128), (64,)) if options.quick else ((2**10, 2**16), (2**8, 2**12, 2**16))

    text = ""
    for table in (scale_rows(*sizes, 100), time_rows(*sizes), bound_rows(terms)):
        head, *rows = table
        text += "".join(f"| {' | '.join(row)} |\n" for row in (head, ["---"] * len(head), *rows))
        text += "\n"
    (options.out / "lfsm-accuracy.md").write_text(text, encoding="utf-8")
    print(text, end="")


if __name__ == "__main__":
    main()
