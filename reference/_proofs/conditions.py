"""Crouse and Baraniuk's sufficient conditions, for the row r[0], ..., r[m], ..., r[1].

Each returns a lower bound on the least eigenvalue, or None if some row within the intervals
breaks the condition.
"""

from __future__ import annotations

from fractions import Fraction

from fbmcheck.reference._proofs.intervals import Row


def dominant(row: Row) -> Fraction | None:
    """Theorem 1, corrected: every eigenvalue is at least r[0] - 2 Σ |r[j]| - |r[m]|, 0 < j < m."""
    sizes = [max(-low, high) for low, high in zip(row.lower[1:], row.upper[1:], strict=True)]
    margin = row.lower[0] - sum(sizes) - sum(sizes[:-1])
    return Fraction(margin, row.denominator) if margin >= 0 else None


def convex(row: Row) -> Fraction | None:
    """Theorem 2: a convex, decreasing, non-negative row has no eigenvalue under Δ²r[0].

    Summing by parts twice, with the Fejér kernels K_j >= 0 taken at k / 2m,

        λ_k = Σ Δ²r[j] K_j over j < m - 1  +  (r[m - 1] - r[m]) K_(m-1)  +  2m r[m] [k = 0].

    No weight is negative, and K_0 = 1.
    """
    low, high = row.lower, row.upper
    if len(low) < 2 or low[-1] < 0:
        return None
    weights = [low[j] - 2 * high[j + 1] + low[j + 2] for j in range(len(low) - 2)]
    weights.append(low[-2] - high[-1])
    return Fraction(weights[0], row.denominator) if min(weights) >= 0 else None
