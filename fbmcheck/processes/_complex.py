"""What the complex Gaussian processes share: the claim about their relation matrix E[Z Zᵀ]."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from fbmcheck.errors import InputError
from fbmcheck.processes._base import Process

_RELATION = re.compile(r"own|algorithm-1(:minimal|:[0-9]{0,11}[13579])?")


@dataclass(frozen=True)
class ComplexProcess(Process):
    """A stationary complex Gaussian process, with γ(τ) = E[Z(t + τ) conj Z(t)].

    γ alone does not fix the law. `relation` names the rest of it.
    """

    _is_complex = True
    _default_method = "circular-circulant"

    relation: str = field(default="own", kw_only=True)

    def __post_init__(self) -> None:
        if not (isinstance(self.relation, str) and _RELATION.fullmatch(self.relation)):
            raise InputError(
                "relation must be own, algorithm-1, algorithm-1:minimal, or algorithm-1:SIZE "
                f"with an odd SIZE, not {self.relation!r}"
            )
        if self._from_algorithm_1:
            self._store("_default_method", "complex-circulant")

    @property
    def _from_algorithm_1(self) -> bool:
        """Whether the relation matrix is the one that Algorithm 1 leaves."""
        return self.relation != "own"

    def _pinned_size(self, n: int) -> int | None:
        """The order of the circulant that `relation` names for `n` values, if it names one."""
        size = self.relation.partition(":")[2]
        if not size:
            return None
        if size == "minimal":
            return 2 * n - 1
        if int(size) < 2 * n - 1:
            raise InputError(
                f"a circulant of order {size} cannot hold {n} values: "
                f"use relation=algorithm-1:{2 * n - 1} or more"
            )
        return int(size)
