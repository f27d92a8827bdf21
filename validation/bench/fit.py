"""Cost exponents and crossover points, from timings."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fbmcheck.validation.bench.timing import Timing

#: Small sizes show the cost of calling, not of the method. So the fit takes the four largest, and
#: as many more as take at least a hundredth of the last one's time.
_FITTED, _SPAN = 4, 100
#: One generator leads another only by this factor, which is about the noise of a timing.
_LEAD = 1.15


@dataclass(frozen=True)
class Exponent:
    """The p of time ∝ n^p between two sizes, with its 95% interval."""

    value: float
    low: float
    high: float
    first: int
    last: int


def exponent(timings: Sequence[Timing]) -> Exponent | None:
    """Fit log(total time) to log(n) by least squares. It takes three sizes or more."""
    from scipy.special import stdtrit

    if len(timings) < 3:
        return None
    start = max(0, len(timings) - _FITTED)
    while start > 0 and _SPAN * timings[start - 1].total >= timings[-1].total:
        start -= 1
    used = timings[start:]
    points = np.log([(timing.n, timing.total) for timing in used])
    x, y = (points - points.mean(axis=0)).T
    slope, freedom = float(x @ y / (x @ x)), len(used) - 2
    error = math.sqrt(np.sum((y - slope * x) ** 2) / freedom / (x @ x))
    reach = float(stdtrit(freedom, 0.975)) * error
    return Exponent(slope, slope - reach, slope + reach, used[0].n, used[-1].n)


def crossover(first: Mapping[int, float], second: Mapping[int, float]) -> tuple[float, bool] | None:
    """Return the n at which the lead last changes hands, and whether `first` leads beyond it.

    Each argument gives seconds by n.
    """
    gaps = [(n, math.log(first[n] / second[n])) for n in sorted(first.keys() & second.keys())]
    clear = [i for i, (_, gap) in enumerate(gaps) if abs(gap) > math.log(_LEAD)]
    behind = [i for i in clear if gaps[i][1] * gaps[clear[-1]][1] < 0]
    if not behind:
        return None
    sign = gaps[clear[-1]][1]
    i = max(i for i in range(behind[-1], clear[-1]) if gaps[i][1] * sign < 0)
    (left, before), (right, after) = gaps[i : i + 2]
    return left * (right / left) ** (before / (before - after)), sign < 0
