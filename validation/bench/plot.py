"""Time against n, and error against time."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from fbmcheck._files import atomic_writer
from fbmcheck._text import one_line
from fbmcheck.validation.bench.result import Result, crossovers

_MARKERS = "os^Dv<>PX*h"
_FLOOR = 1e-16  # an error of 0 has no place on a log scale


def figure(results: Sequence[Result], title: str) -> Figure:
    """Return the panels. That of the errors is left out if none was measured."""
    probed = any(one.error is not None for result in results for one in result.accuracies)
    drawing = Figure(figsize=(12 if probed else 8.5, 4.8), layout="constrained")
    total, reused, *errors = drawing.subplots(1, 3 if probed else 2)
    for index, result in enumerate(results):
        style = {"color": f"C{index % 10}", "marker": _MARKERS[index % len(_MARKERS)]}
        fit, sizes = result.exponent, [timing.n for timing in result.timings]
        label = f"[{index + 1}] {one_line(result.target, 30)}" + (
            f", exponent {fit.value:.2f}" if fit else ""
        )
        total.plot(sizes, [t.total for t in result.timings], ms=4, label=label, **style)
        reused.plot(sizes, [t.per_value for t in result.timings], ms=4, **style)
        points = [
            (one.seconds, max(one.error, _FLOOR))
            for one in result.accuracies
            if one.error is not None
        ]
        if points:
            errors[0].plot(*zip(*points, strict=True), ms=7, **style)
    for found in crossovers(results):
        (total if found.with_setup else reused).axvline(found.n, color="0.6", ls=":", lw=1)
    _label(total, "With set-up", "n (dotted: a crossover)", "seconds")
    _label(reused, "With the set-up reused", "n (dotted: a crossover)", "seconds per value")
    for axes in errors:
        sizes = sorted({one.n for result in results for one in result.accuracies})
        heading = f"Error at n = {', '.join(map(str, sizes))}"
        _label(axes, heading, "seconds, with set-up", "largest relative error")
    drawing.suptitle(title, parse_math=False)
    legend = drawing.legend(loc="outside lower center", ncols=len(drawing.axes), frameon=False)
    for text in legend.get_texts():
        text.set_parse_math(False)
    return drawing


def save(results: Sequence[Result], title: str, path: Path) -> None:
    """Write the figure in the format that the file's name gives."""
    drawing = figure(results, title)
    with atomic_writer(path) as file:
        drawing.savefig(file, format=path.suffix[1:].lower(), dpi=100)


def _label(axes: Axes, title: str, x: str, y: str) -> None:
    if not any(len(line.get_xydata()) for line in axes.lines):  # type: ignore[arg-type]
        axes.set(xlim=(1, 10), ylim=(1, 10))  # every target failed, and a log scale needs limits
    axes.set(title=title, xlabel=x, ylabel=y, xscale="log", yscale="log")
    for axis, limit in ((axes.xaxis, axes.set_xlim), (axes.yaxis, axes.set_ylim)):
        low, high = axis.get_view_interval()
        if high < 100 * low:  # end on powers of ten, since minor labels collide
            limit(10.0 ** math.floor(math.log10(low)), 10.0 ** math.ceil(math.log10(high)))
        axis.set_minor_formatter(NullFormatter())
    axes.grid(alpha=0.25)
