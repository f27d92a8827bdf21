"""Measure a range of commits, and build a dashboard that needs no network."""

from __future__ import annotations

import argparse
import subprocess
import sys
from collections.abc import Sequence

from benchmarks import offline
from benchmarks._asv import ASV, ROOT, describe_machine, settings


def main(arguments: Sequence[str] | None = None) -> int:
    """Return 0, 1 if the site was built though a commit or a benchmark failed, or 2 if not."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.dashboard", description=__doc__)
    parser.add_argument("range", nargs="?", help="such as HEAD~20..HEAD; by default, all history")
    parser.add_argument("--steps", type=int, default=8, help="the most commits, evenly spread")
    parser.add_argument("--bench", action="append", default=[], metavar="REGEX")
    parser.add_argument("--machine", metavar="NAME", help="in place of the host's name")
    options = parser.parse_args(arguments)
    if options.steps < 1:
        parser.error("--steps must be at least 1")
    listing = ["git", "rev-list", "-n1", "--end-of-options", options.range or "HEAD", "--"]
    if not subprocess.run(listing, cwd=ROOT, capture_output=True).stdout:
        parser.error(f"{options.range!r} names no commits of this repository")
    flags = [f"--steps={options.steps}", "--show-stderr"]
    flags += [f"--bench={pattern}" for pattern in options.bench]
    flags += [f"--machine={options.machine}"] if options.machine else []
    site = ROOT / settings()["html_dir"]
    try:
        libraries = offline.fetch(site.parent / "libraries")  # before the long part
        describe_machine(options.machine)
        run = subprocess.run([*ASV, "run", *flags, options.range or "ALL"], cwd=ROOT)
        subprocess.run([*ASV, "publish", "--no-pull"], cwd=ROOT, check=True)
        offline.localise(site, libraries)
    except (RuntimeError, subprocess.CalledProcessError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    print(f"The dashboard is in {site}. Open it with: asv preview")
    if run.returncode != 0:
        print("A commit or a benchmark failed: see the output above.", file=sys.stderr)
    return 1 if run.returncode else 0


if __name__ == "__main__":
    sys.exit(main())
