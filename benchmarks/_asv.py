"""Calling asv for this repository."""

from __future__ import annotations

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
ASV = (sys.executable, "-m", "asv")


def settings() -> dict[str, Any]:
    """Return asv.conf.json."""
    values: dict[str, Any] = json.loads((ROOT / "asv.conf.json").read_text(encoding="utf-8"))
    return values


def describe_machine(name: str | None = None) -> None:
    """Give asv its description of this machine, for which it would otherwise stop and ask."""
    steps = [] if (Path.home() / ".asv-machine.json").exists() else ["--yes"]
    for flag in steps + ([f"--machine={name}"] if name else []):
        subprocess.run([*ASV, "machine", flag], cwd=ROOT, check=True, capture_output=True)
