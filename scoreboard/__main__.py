"""Certify public packages at pinned versions, and write the tables of docs/scoreboard.md."""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path

from fbmcheck._files import write_text
from scoreboard import page
from scoreboard.entries import ENTRIES, QUICK
from scoreboard.environment import ROOT, Environment, ScoreboardError
from scoreboard.measure import measure


def main(arguments: list[str] | None = None) -> int:
    """Measure every row. The page is written only if each can be published."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    parser = argparse.ArgumentParser(prog="python -m scoreboard", description=__doc__)
    add = parser.add_argument
    add("--out", type=Path, help="the folder for scoreboard.md (default: docs, if all rows run)")
    add("--work", type=Path, default=cache / "fbmcheck-scoreboard", help="default: %(default)s")
    add("--reuse", action="store_true", help="use the current environment's packages that fit")
    add("--fresh", action="store_true", help="certify again where a certificate is kept")
    add("--quick", action="store_true", help="two rows, of one case each")
    add("--only", nargs="+", metavar="PACKAGE", help="the rows of these packages alone")
    options = parser.parse_args(arguments)

    entries = QUICK if options.quick else ENTRIES
    if options.only:
        names = sorted({entry.package.name for entry in entries})
        if unknown := sorted(set(options.only) - set(names)):
            parser.error(f"no row is for {unknown[0]}: choose from {', '.join(names)}")
        entries = tuple(entry for entry in entries if entry.package.name in options.only)
    work = options.work.resolve()
    # Part of the table never replaces the whole of it unasked.
    out = options.out or (ROOT / "docs" if entries == ENTRIES else work)
    try:
        out.mkdir(parents=True, exist_ok=True)
        (work / "certificates").mkdir(parents=True, exist_ok=True)
        environment = Environment(work, reuse=options.reuse)
    except (OSError, ScoreboardError) as error:
        parser.exit(2, f"cannot set up: {error}\n")

    rows = []
    for entry in entries:
        print(f"{entry.package.name} {entry.package.version}: {entry.command}", flush=True)
        try:
            rows.append(measure(entry, environment, work / "certificates", fresh=options.fresh))
            print(f"  {entry.verdict}", flush=True)
        except ScoreboardError as error:
            print(f"  not published: {error}", file=sys.stderr, flush=True)
    if missing := len(entries) - len(rows):
        print(f"No page is written: {missing} of {len(entries)} rows are missing.", file=sys.stderr)
        return 1
    write_text(out / "scoreboard.md", page.render(rows))
    print(f"Wrote {out / 'scoreboard.md'}")
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        print("Stopped. The same command resumes.", file=sys.stderr)
        sys.exit(130)
