"""The page: the prose of page.md.in around tables of rows."""

from __future__ import annotations

import platform
from collections.abc import Sequence
from pathlib import Path
from string import Template

from scoreboard.measure import Row

_SHORT = 200  # the longest path of the default grid
_HEADER = "| Package | Version | Verdict | Finding | Command |\n|---|---|---|---|---|"


def render(rows: Sequence[Row]) -> str:
    """Return the page as Markdown."""
    claimed = [row for row in rows if row.entry.claimed]
    failures = [
        (row.entry.package, case["n"])
        for row in claimed
        for case in row.certificate["cases"]
        if case["verdict"] == "fail"
    ]
    on_short = {package for package, n in failures if n <= _SHORT}
    versions = rows[0].certificate["versions"]
    return Template(Path(__file__).with_name("page.md.in").read_text("utf-8")).substitute(
        packages=len({row.entry.package for row in claimed}),
        short=_SHORT,
        fail_short=len(on_short),
        fail_long=len({package for package, _ in failures} - on_short),
        claimed=_table(claimed),
        unclaimed=_table([row for row in rows if not row.entry.claimed]),
        machine=f"{platform.system()} {platform.machine()}",
        **{name: versions[name] for name in ("fbmcheck", "python", "numpy", "scipy")},
    )


def _table(rows: Sequence[Row]) -> str:
    lines = [_HEADER]
    for row in rows:
        package = row.entry.package
        cells = (
            package.name + (" (R)" if package.r else ""),
            package.version,
            _verdict(row),
            _finding(row),
            f"`{row.entry.command}`",
        )
        lines.append("| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |")
    return "\n".join(lines) if rows else "No such row was run."


def _verdict(row: Row) -> str:
    verdict, cases = row.certificate["verdict"], row.certificate["cases"]
    if verdict != "fail":
        return f"`{verdict}`"
    failed = sum(case["verdict"] == "fail" for case in cases)
    return f"**`fail`** in {failed} of {len(cases)} cases" if len(cases) > 1 else "**`fail`**"


def _finding(row: Row) -> str:
    sentences = [row.entry.finding]
    # Of a fail, only the failed cases: a small error elsewhere would read as the fault's size.
    probed = [
        case
        for case in row.certificate["cases"]
        if case["covariance_error"] is not None and case["verdict"] == row.certificate["verdict"]
    ]
    if probed and row.entry.kind != "seed":
        worst = max(probed, key=lambda case: case["covariance_error"])
        where = f" at H = {worst['parameters']['hurst']:g}, n = {worst['n']:,}"
        exact = worst["verdict"] == "exact"
        sentences.append(f"Error {worst['covariance_error']:.2g}{'' if exact else where}.")
    if row.confirmation:
        sentences.append(f"*Second route:* {row.confirmation}.")
    return " ".join(sentences)
