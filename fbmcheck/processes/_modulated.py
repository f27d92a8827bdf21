"""Modulated stationary processes, and sums of them."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from fbmcheck._arguments import one_of, real_number
from fbmcheck.errors import InputError, LimitError
from fbmcheck.processes._complex import ComplexProcess

__all__ = ["Modulated"]

#: By model: the name of its one parameter, and the open range of that.
_MODELS = {
    "fgn": ("hurst", 0.0, 1.0),
    "farima": ("d", -0.5, 0.5),
    "ar1": ("rho", -1.0, 1.0),
    "exponential": ("alpha", 0.0, float("inf")),
}
_SHAPES = tuple(shape for shape, _, _ in _MODELS.values())
_TERM_NAMES = (*_SHAPES, "phi", "variance")
_EXAMPLE = "farima(d=0.2,phi=0.125)+ar1(rho=0.9,phi=-0.25,variance=2)"
_MAX_TERMS = 64


class Term(NamedTuple):
    """variance · exp(2πi phi τ) · r(τ), where r(0) = 1 and `model` and `shape` fix r."""

    model: str
    shape: float
    phi: float
    variance: float

    def __str__(self) -> str:
        shape = f"{_MODELS[self.model][0]}={self.shape!r}"
        return f"{self.model}({shape},phi={self.phi!r},variance={self.variance!r})"


@dataclass(frozen=True, kw_only=True)
class Modulated(ComplexProcess):
    """A circular Gaussian process with a real correlation r moved to the frequency φ.

        E[Z(t + τ) conj Z(t)] = variance · exp(2πiφτ) r(τ),    E[Z(t + τ) Z(t)] = 0.

    Give one of `hurst`, `d`, `rho` and `alpha`, with `phi`; or give `terms` for a sum of
    independent processes.

    Parameters
    ----------
    hurst : float
        r is that of fGn, 0 < H < 1.
    d : float
        r is that of FARIMA(0, d, 0), -1/2 < d < 1/2.
    rho : float
        r(τ) = ρ^|τ|, -1 < ρ < 1: the complex AR(1) process with coefficient ρ exp(2πiφ).
    alpha : float
        r(τ) = exp(-α |τ|), α > 0.
    phi : float
        The frequency in cycles a step. `certify` and the command line take 1/8 if it is not given.
    variance : float
        E|Z|², by default 1. It is not the variance of the innovations.
    terms : str or sequence of mappings
        Each term's own parameters, as mappings or as text such as
        "farima(d=0.2,phi=0.125)+ar1(rho=0.9,phi=-0.25,variance=2)". The models are fgn, farima,
        ar1 and exponential. It is stored as text.
    relation : str
        As in `ComplexFGN`.

    Examples
    --------
    >>> from fbmcheck import processes
    >>> processes.Modulated(d=0.2, phi=0.125).variance
    1.0
    >>> processes.Modulated(terms=[{"d": 0.2, "phi": 0.1}, {"rho": 0.5, "phi": 0}]).terms
    'farima(d=0.2,phi=0.1,variance=1.0)+ar1(rho=0.5,phi=0.0,variance=1.0)'
    """

    name = "modulated"

    hurst: float | None = None
    d: float | None = None
    rho: float | None = None
    alpha: float | None = None
    phi: float | None = None
    variance: float | None = None
    terms: str | Sequence[Mapping[str, float]] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        terms = self._terms
        if self.terms is not None:
            self._store("terms", "+".join(map(str, terms)))
        else:
            self._store(_MODELS[terms[0].model][0], terms[0].shape)
            self._store("phi", terms[0].phi)
            self._store("variance", terms[0].variance)

    @property
    def parameters(self) -> dict[str, Any]:
        """The parameters that apply, by name."""
        return {name: value for name, value in super().parameters.items() if value is not None}

    @property
    def _terms(self) -> tuple[Term, ...]:
        own = {name: value for name, value in self.parameters.items() if name in _TERM_NAMES}
        if self.terms is None:
            return (_term(own),)
        if own:
            raise InputError(f"{', '.join(own)} cannot stand beside terms: put it in each term")
        listed = _parse(self.terms) if isinstance(self.terms, str) else self.terms
        if not (
            isinstance(listed, Sequence) and listed and all(isinstance(t, Mapping) for t in listed)
        ):
            raise InputError(f"terms must be a list of mappings, or text such as {_EXAMPLE!r}")
        if len(listed) > _MAX_TERMS:
            raise LimitError(f"a sum may have {_MAX_TERMS} terms, not {len(listed)}: use fewer")
        return tuple(_term(term) for term in listed)

    @classmethod
    def _from_parameters(cls, given: Mapping[str, Any]) -> Self:
        return super()._from_parameters(given if "terms" in given else {"phi": 0.125, **given})

    @classmethod
    def _default_hursts(cls, given: Mapping[str, Any]) -> tuple[float, ...]:
        return () if given.keys() & {*_SHAPES, "terms"} else super()._default_hursts(given)


def _term(given: Mapping[str, Any]) -> Term:
    for name in given:
        one_of("parameter of a modulated term", name, _TERM_NAMES)
    models = [model for model, (shape, _, _) in _MODELS.items() if shape in given]
    if len(models) != 1:
        raise InputError(
            "a modulated process takes exactly one of hurst (fGn), d (FARIMA), rho (AR(1)) and "
            f"alpha (exponential); for a sum give terms, such as {_EXAMPLE!r}"
        )
    if "phi" not in given:
        raise InputError("a modulated term needs its frequency in cycles a step: give phi")
    shape, low, high = _MODELS[models[0]]
    return Term(
        models[0],
        real_number(shape, given[shape], low, high),
        real_number("phi", given["phi"]),
        real_number("variance", given.get("variance", 1.0), 1e-100, 1e100),
    )


def _parse(text: str) -> list[dict[str, float]]:
    terms = []
    for part in re.split(r"(?<=\))\+", "".join(text.split())):
        unreadable = InputError(f"cannot read the term {part!r}: write terms such as {_EXAMPLE!r}")
        if not (match := re.fullmatch(r"(\w+)\(([^()]+)\)", part)):
            raise unreadable
        shape = _MODELS[one_of("model", match[1], _MODELS)][0]
        pairs = [pair.partition("=") for pair in match[2].split(",")]
        try:
            term = {name: float(value) for name, _, value in pairs}
        except ValueError:
            raise unreadable from None
        if len(term) < len(pairs):
            raise InputError(f"the term {part!r} gives a parameter twice: keep one")
        if shape not in term:
            raise InputError(f"the term {part!r} needs the parameter {shape}: add {shape}=VALUE")
        terms.append(term)
    return terms
