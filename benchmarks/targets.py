"""The speed targets, each measured as a ratio of medians within one run."""

from __future__ import annotations

import subprocess
import sys
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

from benchmarks.races import LONG, RACES, planned, unplanned
from benchmarks.timing import Job, medians
from fbmcheck.validation.bench.text import duration

#: Below each power of two: the largest prime, and the two largest lengths that are embedded in
#: a shorter circulant, with factors 3 and 5. Other lengths share these or take shorter ones.
_AWKWARD = {
    2**10: (1021, 1000, 972),
    2**16: (65521, 64800, 64000),
    2**20: (1048573, 1036800, 1024000),
}


def rows() -> Iterator[list[str]]:
    """Yield the heading, and a row for each target."""
    yield ["Job", "Time", "Against", "Measured", "Target", "Met"]
    for race in RACES.values():
        ours, peer, theirs = race.run()
        against, ratio = f"{peer}, {duration(theirs)}", theirs / ours
        measured, met = f"{ratio:.2f} times as fast", _met(ratio >= race.target)
        yield [race.job, duration(ours), against, measured, f"≥ {race.target:g}", met]
    yield _any_length("Any n, set-up reused", planned)
    yield _any_length("Any n, with set-up", unplanned)
    yield from _very_long()
    yield _command(["certify", "davies-harte"], limit=10, rounds=3)
    yield _command(["--help"], limit=0.3, rounds=11)


def _met(met: bool) -> str:
    return "yes" if met else "**no**"


def _at_most(job: str, time: str, against: str, ratio: float, limit: float) -> list[str]:
    return [job, time, against, f"{ratio:.2f} times", f"≤ {limit:g}", _met(ratio <= limit)]


def _any_length(job: str, make: Callable[[int], Job]) -> list[str]:
    found = []
    for power, sizes in _AWKWARD.items():
        times = medians({n: make(n) for n in (power, *sizes)}, 21)
        found += [(times[n] / times[power], n, times[n], power) for n in sizes]
    ratio, n, seconds, power = max(found)
    return _at_most(f"{job} (worst: {n:,})", duration(seconds), f"n = {power:,}", ratio, 1.3)


def _very_long() -> Iterator[list[str]]:
    n, short = 2**24, planned(LONG)
    times = medians({n: planned(n), LONG: lambda: [short() for _ in range(n // LONG)]}, 7)
    ratio = times[n] / times[LONG]
    yield _at_most("n = 2²⁴, time per value", duration(times[n] / n), "n = 2²⁰", ratio, 1.6)
    tracemalloc.start()
    unplanned(n)()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    yield _at_most("n = 2²⁴, peak memory with set-up", "", "the output", peak / (8 * n), 7)


def _command(words: list[str], limit: float, rounds: int) -> list[str]:
    command = [sys.executable, "-m", "fbmcheck", *words]
    job = partial(subprocess.run, command, check=True, capture_output=True)
    seconds = medians({0: job}, rounds)[0]
    name = f"`fbmcheck {' '.join(words)}`"
    return [name, duration(seconds), "", "", f"< {limit:g} s", _met(seconds < limit)]
