"""What a proof hands back."""

from __future__ import annotations

import enum
from dataclasses import dataclass
from typing import NamedTuple

from fbmcheck.reference._precision import Real


class ProofStatus(enum.StrEnum):
    """Whether every eigenvalue of the embedding is non-negative."""

    PROVED = "proved"
    DISPROVED = "disproved"
    UNDECIDED = "undecided"


class Witness(NamedTuple):
    """Eigenvalue number `k` of the circulant lies in [lower, upper]."""

    k: int
    lower: Real
    upper: Real


@dataclass(frozen=True)
class Proof:
    """The outcome of a proof that a circulant embedding is non-negative.

    Attributes
    ----------
    status : ProofStatus
        "proved", "disproved" or "undecided".
    condition : str
        The argument used. For a real row: "dominant" (Crouse and Baraniuk's Theorem 1, corrected),
        "convex" (their Theorem 2) or "eigenvalues" (each one enclosed).
    bound : mpf
        No eigenvalue is below it, whatever the status.
    witness : (k, lower, upper) or None
        An eigenvalue and its enclosure: a negative one if disproved, and one whose enclosure
        holds 0 if undecided. None if proved.
    """

    status: ProofStatus
    condition: str
    bound: Real
    witness: Witness | None = None

    def __bool__(self) -> bool:
        """Only a proved result is true."""
        return self.status is ProofStatus.PROVED
