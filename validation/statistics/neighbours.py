"""The laws next to the reference: the same process at another H."""

from __future__ import annotations

import dataclasses
from typing import Any

from fbmcheck.errors import InputError
from fbmcheck.processes import Process
from fbmcheck.reference._law import GaussianLaw
from fbmcheck.reference._registry import law_of


def law_at_hurst(process: Process, n: int, hurst: float) -> GaussianLaw | None:
    """Return the law at another H, or None if the other parameters rule that H out."""
    changes: dict[str, Any] = {"hurst": float(hurst)}
    try:
        return law_of(dataclasses.replace(process, **changes), n)
    except (InputError, TypeError):  # TypeError: H is derived from the other parameters
        return None
