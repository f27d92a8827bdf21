"""Proofs that a circulant embedding has no negative eigenvalue, or that it has one.

Every step is exact integer arithmetic or interval arithmetic, so rounding cannot change a result.
"""

from fbmcheck.reference._proofs.prove import prove_embedding, prove_nonnegative
from fbmcheck.reference._proofs.result import Proof, ProofStatus

__all__ = ["Proof", "ProofStatus", "prove_embedding", "prove_nonnegative"]
