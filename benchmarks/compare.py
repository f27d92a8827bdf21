"""Compare two commits, and exit with 1 if the second has regressed.

Noise only ever adds time, so each benchmark counts at its best. Whatever looks worse is measured
again on both commits, in turn, and must look worse every time.
"""

from __future__ import annotations

import argparse
import itertools
import json
import math
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks._asv import ASV, ROOT, describe_machine, settings

ATTEMPTS = 4

#: By benchmark and parameters. A failure is infinite, and a skipped benchmark is absent.
Results = dict[str, float]


def regressed(name: str, before: float, after: float, factor: float) -> bool:
    """Say whether a benchmark has grown by more than its kind may vary."""
    if ".track_exponent" in name:
        return after > before + 0.4  # a change of class adds about 1
    if ".track_error" in name:
        return after > max(1.05 * before, min(10 * before, 1e-11), 1e-14)  # rounding may wander
    if ".peakmem_" in name or ".track_peak_memory" in name:
        return after > 1.2 * before + 2**16
    return after > factor * before


def suspects(before: Results, after: Results, factor: float) -> list[str]:
    """Return the benchmarks that are worse, now fail, or have lost what they measured."""
    return [
        name
        for name in sorted(before.keys() | after.keys())
        if (name in before and regressed(name, before[name], after.get(name, math.inf), factor))
        or (name not in before and after[name] == math.inf)
    ]


def read_results(file: Path) -> Iterator[tuple[str, float]]:
    """Yield the best value of each benchmark in one of asv's result files."""
    data = json.loads(file.read_text(encoding="utf-8"))
    for benchmark, row in data["results"].items():
        columns = dict(zip(data["result_columns"], row, strict=False))
        for i, arguments in enumerate(itertools.product(*columns["params"])):
            name = f"{benchmark}({', '.join(arguments)})" if arguments else benchmark
            value = columns["result"] and columns["result"][i]
            samples = columns.get("samples") and columns["samples"][i]
            if value is None:
                yield name, math.inf
            elif not math.isnan(value):
                yield name, min(samples or [value])


def measure(commit: str, patterns: Sequence[str]) -> Results:
    """Run the matching benchmarks on one commit, leaving the dashboard's results alone."""
    with tempfile.TemporaryDirectory() as folder:
        own = settings()
        for key in ("repo", "benchmark_dir", "env_dir"):
            own[key] = str(ROOT / own[key])
        own.update(results_dir=str(Path(folder, "results")), branches=[commit])
        Path(folder, "asv.conf.json").write_text(json.dumps(own), encoding="utf-8")
        command = [*ASV, "run", "--record-samples", f"{commit}^!"]
        run = subprocess.run(
            [*command, *(f"--bench={pattern}" for pattern in patterns)],
            cwd=folder,
            capture_output=True,
            text=True,
        )
        files = Path(folder, "results").glob(f"*/{commit[:8]}*.json")
        results = {name: value for file in files for name, value in read_results(file)}
    if run.returncode != 0 and (not results or "Failed to build" in run.stdout):
        raise RuntimeError(f"asv measured nothing at {commit[:8]}:\n{run.stdout}{run.stderr}")
    return results


def _commit(revision: str) -> str:
    command = ["git", "rev-parse", "--verify", "-q", "--end-of-options", f"{revision}^{{commit}}"]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    if run.returncode != 0:
        raise RuntimeError(f"{revision!r} is not a commit of this repository")
    return run.stdout.strip()


def compare(base: str, head: str, patterns: Sequence[str], factor: float) -> int:
    """Print the regressions from `base` to `head`, and return their number."""
    commits = _commit(base), _commit(head)
    best: tuple[Results, Results] = {}, {}
    worse: list[str] = []
    for attempt in range(ATTEMPTS):
        print(f"measuring {len(patterns)} again" if attempt else "measuring", file=sys.stderr)
        for side in (1, 0) if attempt % 2 else (0, 1):
            for name, value in measure(commits[side], patterns).items():
                # Noise moves an exponent either way, so the base counts at its largest.
                keep = max if side == 0 and ".track_exponent" in name else min
                best[side][name] = keep(value, best[side].get(name, value))
        worse = suspects(*best, factor)
        # A failure may be a timeout, which is slow to repeat, so two of them are enough.
        doubtful = [name for name in worse if attempt == 0 or best[1].get(name) != math.inf]
        if not (patterns := [f"^{re.escape(name)}$" for name in doubtful]):
            break
    shared = best[0].keys() & best[1].keys()
    if not shared and not worse:
        raise RuntimeError("the two commits have none of these benchmarks in common")
    for name in worse:
        before, after = (_spell(side.get(name)) for side in best)
        print(f"{name}: {before} -> {after}")
    print(f"{len(worse)} regressions in {len(shared)} benchmarks, from {base} to {head}")
    return len(worse)


def _spell(value: float | None) -> str:
    return "absent" if value is None else "failed" if value == math.inf else f"{value:.3g}"


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the comparison, and return 0, 1 for a regression, or 2 if it could not be made."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.compare", description=__doc__)
    parser.add_argument("base")
    parser.add_argument("head", nargs="?", default="HEAD")
    parser.add_argument("--bench", action="append", default=[], metavar="REGEX")
    parser.add_argument("--factor", type=float, default=1.5, help="the slow-down that counts")
    options = parser.parse_args(arguments)
    if not options.factor > 1:
        parser.error("--factor must be above 1")
    try:
        describe_machine()
        return 1 if compare(options.base, options.head, options.bench, options.factor) else 0
    except (RuntimeError, subprocess.CalledProcessError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
