"""Run every asv benchmark once on the working tree. It fails on an error, never on a time."""

from __future__ import annotations

import subprocess
import sys

from benchmarks._asv import ASV, ROOT, describe_machine


def main() -> int:
    """Return asv's exit code. Further arguments, such as --bench REGEX, go to `asv run`."""
    describe_machine()
    flags = ["--python=same", "--quick", "--dry-run", "--show-stderr", *sys.argv[1:]]
    return subprocess.run([*ASV, "run", *flags], cwd=ROOT).returncode


if __name__ == "__main__":
    sys.exit(main())
