"""The results as plain text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from fbmcheck._text import one_line
from fbmcheck.validation.bench.result import Result, crossovers

_COLUMN = 21  # characters for each target in the table of times


def duration(seconds: float) -> str:
    """Return a time in three digits, with its unit."""
    rounded = float(f"{seconds:.3g}")
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if rounded >= size:
            return f"{rounded / size:g} {unit}"
    return f"{rounded / 1e-9:g} ns"


def report(results: Sequence[Result], width: int = 100) -> str:
    """Return the times, the exponents and errors, the crossovers and the notes."""
    across = max(1, (width - 10) // _COLUMN)
    parts = [_times(results, start, start + across) for start in range(0, len(results), across)]
    parts += [_summary(results), _crossovers(results), _notes(results)]
    return "\n\n".join(text for part in parts if (text := "\n".join(map(str.rstrip, part))))


def _name(results: Sequence[Result], index: int, limit: int = 44) -> str:
    return f"[{index + 1}] {one_line(results[index].target, limit - 4)}"


def _times(results: Sequence[Result], start: int, stop: int) -> Iterator[str]:
    shown = results[start:stop]
    names = (_name(results, start + i, _COLUMN - 2) for i in range(len(shown)))
    yield " " * 10 + "".join(f"  {name:<{_COLUMN - 2}}" for name in names)
    yield f"{'n':>10}" + f"{'set-up':>10}{'per value':>11}" * len(shown)
    for n in sorted({timing.n for result in shown for timing in result.timings}):
        line = f"{n:>10}"
        for result in shown:
            timing = next((timing for timing in result.timings if timing.n == n), None)
            if timing is None:
                line += " " * _COLUMN
                continue
            setup = "~" * result.inferred + (duration(timing.setup) if timing.setup else "0")
            line += f"{setup:>10}{duration(timing.per_value):>11}"
        yield line


def _summary(results: Sequence[Result]) -> Iterator[str]:
    rows = [["target", "exponent (95%)", "fitted on n"]]
    sizes = sorted({accuracy.n for result in results for accuracy in result.accuracies})
    rows[0] += [f"error at {n}" for n in sizes]
    for index, result in enumerate(results):
        row = [_name(results, index, 30), "too few lengths", ""]
        if fit := result.exponent:
            row[1] = f"{fit.value:.2f} ({fit.low:.2f} to {fit.high:.2f})"
            row[2] = f"{fit.first} to {fit.last}"
        errors = {
            one.n: "not probed" if one.error is None else f"{one.error:.2g}"
            for one in result.accuracies
        }
        rows.append(row + [errors.get(n, "") for n in sizes])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True))


def _crossovers(results: Sequence[Result]) -> Iterator[str]:
    found = list(crossovers(results))
    for with_setup, title in ((True, "With set-up:"), (False, "With the set-up reused:")):
        lines = [
            f"  {_name(results, one.faster, 30)} overtakes {_name(results, one.slower, 30)} "
            f"at n ≈ {float(f'{one.n:.2g}'):.0f}"
            for one in found
            if one.with_setup == with_setup
        ]
        if len(results) > 1:
            yield from [title, *(lines or ["  no lead changes hands at these lengths"])]


def _notes(results: Sequence[Result]) -> Iterator[str]:
    if any(result.inferred and result.timings for result in results):
        yield "~ is what the first call at a length takes beyond later calls, measured once."
    if any(result.exponent and result.exponent.value < 0.8 for result in results):
        yield "An exponent under 1 means that the fixed cost of a call counts: try a larger n."
    for index, result in enumerate(results):
        for note in result.notes:
            yield f"{_name(results, index)}: {one_line(note, 400)}"
        if result.failure:
            yield f"{_name(results, index)} FAILED {one_line(result.failure, 400)}"
