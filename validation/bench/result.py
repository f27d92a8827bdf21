"""What is measured of each target."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from fbmcheck.validation.bench.fit import Exponent, crossover, exponent
from fbmcheck.validation.bench.timing import Timing


@dataclass(frozen=True)
class Accuracy:
    """A certificate's verdict at one length, and the time that this length takes with set-up."""

    n: int
    seconds: float
    verdict: str
    #: The certificate's `covariance_error`: None if the target could not be probed.
    error: float | None


@dataclass
class Result:
    """The measurements of one target, filled in as they arrive."""

    target: str
    process: str
    parameters: dict[str, Any]
    #: True if the set-up is inferred from the first call, not timed by itself.
    inferred: bool
    timings: list[Timing] = field(default_factory=list)
    accuracies: list[Accuracy] = field(default_factory=list)
    #: Limits that it met.
    notes: list[str] = field(default_factory=list)
    #: A crash, a hang or a wrong output, which ended its run.
    failure: str | None = None

    @property
    def exponent(self) -> Exponent | None:
        """The growth of the time with set-up."""
        return exponent(self.timings)


@dataclass(frozen=True)
class Crossover:
    """The length beyond which `faster` leads `slower`. Both are places in the list of results."""

    faster: int
    slower: int
    n: float
    with_setup: bool


def crossovers(results: Sequence[Result]) -> Iterator[Crossover]:
    """Yield each pair whose lead changes hands: with set-up, then with the set-up reused."""
    for with_setup in (True, False):
        times = [{t.n: t.total if with_setup else t.sample for t in r.timings} for r in results]
        for i, j in itertools.combinations(range(len(results)), 2):
            if found := crossover(times[i], times[j]):
                faster, slower = (i, j) if found[1] else (j, i)
                yield Crossover(faster, slower, found[0], with_setup)


def to_dict(results: Sequence[Result]) -> dict[str, Any]:
    """Return the JSON form."""
    return {
        "schema": 1,
        "targets": [{**asdict(r), "exponent": r.exponent and asdict(r.exponent)} for r in results],
        "crossovers": [asdict(found) for found in crossovers(results)],
    }
