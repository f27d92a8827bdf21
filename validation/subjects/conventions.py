"""The named ways of writing a path down."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from fbmcheck._typing import Array
from fbmcheck.errors import InputError
from fbmcheck.validation.subjects.base import Case

#: noise: n values. motion: n + 1 values from 0. tail: the same without the 0. head: n values
#: from 0, so n - 1 increments.
Layout: TypeAlias = Literal["noise", "motion", "tail", "head"]

_LAYOUTS: dict[Layout, str] = {
    "noise": "noise (n values)",
    "motion": "motion (n + 1 values from 0)",
    "tail": "motion (n values, without the leading 0)",
    "head": "motion (n values from 0)",
}
_STEPS = {"unit": "unit step", "horizon": "horizon 1", "1/n": "step 1/n"}


@dataclass(frozen=True)
class Convention:
    """A layout and a time step: "unit", "horizon", "1/n" (for `head` only) or a number."""

    layout: Layout
    step: str | float
    #: A scale that was fitted to saved paths.
    factor: float = 1.0

    @property
    def output(self) -> str:
        """The value of `--output` that pins the layout."""
        return "noise" if self.layout == "noise" else "motion"

    @property
    def from_zero(self) -> bool:
        """Whether the first value must be 0."""
        return self.layout in ("motion", "head")

    def __str__(self) -> str:
        step = _STEPS[self.step] if isinstance(self.step, str) else f"step {self.step:.6g}"
        fitted = "" if self.factor == 1 else f", fitted scale {self.factor:.4g}"
        return f"{_LAYOUTS[self.layout]}, {step}{fitted}"

    def length(self, n: int) -> int:
        """Return the number of values that a subject gives when it is asked for `n`."""
        return n + 1 if self.layout == "motion" else n

    def increments(self, n: int) -> int:
        """Return the number of values of noise that they hold."""
        return n - 1 if self.layout == "head" else n

    def gain(self, case: Case) -> float:
        """Return the size of the subject's noise over that of unit-step noise."""
        steps = {"unit": 1.0, "horizon": 1 / max(1, self.increments(case.n)), "1/n": 1 / case.n}
        step = steps[self.step] if isinstance(self.step, str) else self.step
        return self.factor * float(step ** (case.process._self_similarity or 0.0))

    def noise(self, values: Array, case: Case) -> Array:
        """Turn output, with time along its last axis, into unit-step noise. The map is linear."""
        if self.layout != "noise":
            values = np.diff(values) if self.from_zero else np.diff(values, prepend=0)
        gain = self.gain(case)
        return values if gain == 1 else values / gain


def conventions(output: str | None, step: str | float | None, case: Case) -> list[Convention]:
    """Return the conventions that the user's flags leave open, the plainest first."""
    steps: Iterable[str | float] = [step] if step is not None else _STEPS
    if step is None and case.process._self_similarity is None:
        steps = ["unit"]
    elif step != "unit" and case.process._self_similarity is None:
        raise InputError(
            f"{case.process.name} is not self-similar, so it has no law at another time step: "
            "leave out --step"
        )
    every = [Convention(layout, one) for layout in _LAYOUTS for one in steps]
    return [
        convention
        for convention in every
        if output in (None, convention.output)
        and (convention.step != "1/n" or convention.layout == "head" or step == "1/n")
    ]
