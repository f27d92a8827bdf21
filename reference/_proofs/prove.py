"""The proof for a user's autocovariance, and for a named process."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from types import ModuleType
from typing import Any

from fbmcheck._arguments import truth_value, whole_number
from fbmcheck.errors import InputError
from fbmcheck.processes import Process
from fbmcheck.reference._precision import Number, check_dps
from fbmcheck.reference._proofs import conditions
from fbmcheck.reference._proofs.eigenvalues import check_order, prove_by_eigenvalues
from fbmcheck.reference._proofs.intervals import Row, bits_for, interval_precision, round_down
from fbmcheck.reference._proofs.result import Proof, ProofStatus
from fbmcheck.reference._registry import LAWS


def prove_nonnegative(autocovariance: Sequence[Number], dps: int = 50) -> Proof:
    """Prove or disprove that the circulant embedding of an autocovariance is non-negative.

    The circulant has first row r[0], ..., r[m - 1], r[m], r[m - 1], ..., r[1]. Crouse and
    Baraniuk's two sufficient conditions are tried first. If neither holds, every eigenvalue is
    enclosed.

    Parameters
    ----------
    autocovariance : sequence
        r[0], ..., r[m]. A float counts at its binary value and a string as a decimal. An entry
        may be an `mpmath.iv` interval or a pair (lower, upper): the result then holds for every
        row within the intervals.
    dps : int
        The digits to which eigenvalues are enclosed, relative to the largest entry.

    Returns
    -------
    Proof

    Examples
    --------
    >>> from fbmcheck import reference
    >>> proof = reference.prove_nonnegative(["1", "0.6", "-0.6", "0"])
    >>> print(proof.status, proof.witness.k, float(proof.witness.upper))
    disproved 3 -1.4
    """
    lags = checked_lags(autocovariance, dps)
    row = Row.of("autocovariance", lags, dps)
    holding = [
        (bound, condition.__name__)
        for condition in (conditions.dominant, conditions.convex)
        if (bound := condition(row)) is not None
    ]
    if not holding:
        return prove_by_eigenvalues(lags, order_of(lags), dps)
    bound, name = max(holding)
    return Proof(ProofStatus.PROVED, name, round_down(bound, dps))


def prove_embedding(process: Process, n: int, zero_middle: bool = False, dps: int = 50) -> Proof:
    """Prove or disprove that the circulant embedding of a stationary process is non-negative.

    The proof is about the true autocovariance, not its rounded values.

    Parameters
    ----------
    process : Process
        A stationary process. Its parameters count at their binary values.
    n : int
        The last lag in the row. A real process has the circulant of order 2n, with γ(n) in the
        middle. A complex one has the Hermitian circulant of order 2n + 1.
    zero_middle : bool
        Put 0 in place of γ(n), as several papers and packages do. For real processes only.
    dps : int
        As in `prove_nonnegative`.

    Returns
    -------
    Proof

    Examples
    --------
    >>> from fbmcheck import processes, reference
    >>> proof = reference.prove_embedding(processes.FGN(0.95), 64)
    >>> print(proof.status, proof.condition)
    proved convex
    >>> print(reference.prove_embedding(processes.FGN(0.95), 64, zero_middle=True).status)
    disproved
    """
    if not isinstance(process, Process):
        raise InputError(f"process must be an object such as processes.FGN(0.7), not {process!r}")
    n, zero_middle = whole_number("n", n), truth_value("zero_middle", zero_middle)
    check_order(2 * n + process._is_complex, check_dps(dps))
    module = _module_of(process)
    with interval_precision(bits_for(dps) + 2 * n.bit_length()):
        if module is not None and hasattr(module, "prove"):
            if zero_middle:
                raise InputError(f"the row of {process.name} has no middle: drop zero_middle")
            proof: Proof = module.prove(process, 2 * n + 1)
            return proof
        if module is None or not hasattr(module, "enclosure"):
            raise InputError(
                f"{process.name} has no circulant embedding to prove: "
                "choose a stationary process of finite variance, such as fgn"
            )
        lags = (
            [*module.enclosure(process, n), 0] if zero_middle else module.enclosure(process, n + 1)
        )
    return prove_nonnegative(lags, dps)


def checked_lags(autocovariance: Any, dps: int) -> list[Any]:
    """Return the entries of a user's autocovariance, if its embedding is within the limits."""
    try:
        count = 0 if isinstance(autocovariance, str | bytes) else len(autocovariance)
    except TypeError:
        count = 0
    if count == 0:
        raise InputError("autocovariance must be a sequence of numbers that starts with lag 0")
    check_order(2 * count - 2, check_dps(dps))
    return list(autocovariance)


def order_of(lags: Sequence[Any]) -> int:
    """Return the order of the circulant in which the last lag is the middle."""
    return max(2 * len(lags) - 2, 1)


def _module_of(process: Process) -> ModuleType | None:
    """The module with a process's law also has its `enclosure`, or if complex its `prove`."""
    if process.name not in LAWS:
        return None
    name = "_proofs.fgn" if process.name == "fgn" else LAWS[process.name].partition(":")[0]
    return import_module(f"fbmcheck.reference.{name}")
