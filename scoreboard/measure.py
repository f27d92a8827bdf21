"""One row: its certificate, and the checks that it must pass to be published."""

from __future__ import annotations

import hashlib
import json
import shlex
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from scoreboard.confirm import Measurement
from scoreboard.entries import Entry
from scoreboard.environment import Environment, ScoreboardError, checked


@dataclass(frozen=True)
class Row:
    """An entry with its evidence."""

    entry: Entry
    certificate: dict[str, Any]
    confirmation: str | None


def measure(entry: Entry, environment: Environment, folder: Path, *, fresh: bool) -> Row:
    """Certify an entry, or take its certificate from `folder`, and confirm a `fail`."""
    environment.provide(entry.package)
    digest = hashlib.sha256(entry.command.encode()).hexdigest()[:8]
    path = folder / f"{entry.package.name}-{entry.package.version}-{digest}.json"
    if fresh or not _is_complete(path):
        path.unlink(missing_ok=True)
        done = environment.python("-m", *shlex.split(entry.command), "--json", str(path))
        if not _is_complete(path):
            raise ScoreboardError(f"fbmcheck gave no verdict:\n{done.stderr[-2000:]}")
    certificate = json.loads(path.read_text("utf-8"))

    # An entry's words were written for one outcome, and must not stand beside another.
    kinds = {found["kind"] for case in certificate["cases"] for found in case["diagnoses"]}
    if certificate["verdict"] != entry.verdict or (entry.kind and entry.kind not in kinds):
        raise ScoreboardError(
            f"the verdict is {certificate['verdict']} {sorted(kinds)}, but its entry describes "
            f"{entry.verdict} {entry.kind or ''}: read {path}, and correct scoreboard/entries.py"
        )
    return Row(
        entry, certificate, _confirm(entry, environment) if entry.verdict == "fail" else None
    )


def _is_complete(path: Path) -> bool:
    try:
        return bool(json.loads(path.read_text("utf-8"))["complete"])
    except (OSError, ValueError, KeyError):
        return False


def _confirm(entry: Entry, environment: Environment) -> str:
    if entry.second_route is None:
        raise ScoreboardError("a fail needs a second route: add one to scoreboard/confirm.py")
    output = checked(environment.python("-m", "scoreboard.confirm", entry.second_route.__name__))
    measurement = Measurement(*json.loads(output.splitlines()[-1]))
    if not measurement.confirmed:
        raise ScoreboardError(f"the second route finds no fault: {measurement.text}")
    return measurement.text
