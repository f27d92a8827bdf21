"""Exactly second-order self-similar noise with a marginal that need not be normal."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fbmcheck._arguments import real_number, unknown_name
from fbmcheck.errors import InputError, LimitError
from fbmcheck.processes._base import Process

__all__ = ["ESS"]

#: The marginals that have formulas of their own, each with its name in scipy.stats.
_NAMED = {
    "lognormal": "lognorm",
    "uniform": "uniform",
    "exponential": "expon",
    "pareto": "pareto",
    "weibull": "weibull_min",
    "normal": "norm",
}
_ALIASES = {scipy_name: name for name, scipy_name in _NAMED.items()}


@dataclass(frozen=True)
class ESS(Process):
    """Stationary noise with the correlations of fGn and a given marginal of finite variance.

    Only the marginal and the covariance are fixed, so many processes answer to one `ESS`. Its mean
    and variance are those of the marginal.

    Parameters
    ----------
    hurst : float
        The Hurst index, 0 < H < 1. A skewed marginal cannot reach every H under 1/2.
    marginal : str or frozen scipy.stats distribution
        "lognormal", "uniform", "exponential", "pareto", "weibull", "normal", or the name of a
        distribution in `scipy.stats`, continuous or on the integers.
    shape : float or tuple of float, optional
        SciPy's shape parameters, in its order: σ of the logarithm for "lognormal" (default 1), the
        tail index a > 2 for "pareto", the exponent for "weibull".
    loc, scale : float
        As in SciPy: a value is loc + scale times one of the standard form.

    Examples
    --------
    >>> from fbmcheck import processes
    >>> processes.ESS(0.8, "pareto", shape=5).parameters
    {'hurst': 0.8, 'marginal': 'pareto', 'shape': 5.0, 'loc': 0.0, 'scale': 1.0}
    >>> from scipy import stats
    >>> processes.ESS(0.8, stats.gamma(2, scale=3)) == processes.ESS(0.8, "gamma", 2, scale=3)
    True
    """

    name = "ess"
    _family = "marginal"
    _default_method = "prewarp"

    hurst: float
    marginal: Any = "lognormal"
    shape: float | tuple[float, ...] | None = None
    loc: float = 0.0
    scale: float = 1.0

    def __post_init__(self) -> None:
        self._store("hurst", real_number("hurst", self.hurst, 0, 1))
        if not isinstance(self.marginal, str):
            self._unpack(self.marginal)
        if isinstance(self.marginal, str):
            self._store("marginal", _ALIASES.get(self.marginal, self.marginal))
        if self.marginal == "lognormal" and self.shape is None:
            self._store("shape", 1.0)
        shapes = tuple(real_number("shape", value) for value in self._shapes)
        self._store("shape", shapes[0] if len(shapes) == 1 else shapes or None)
        self._store("loc", real_number("loc", self.loc))
        self._store("scale", real_number("scale", self.scale, 1e-100, 1e100))
        self._check_marginal()
        if self.marginal in ("uniform", "exponential", "pareto", "weibull") and self.hurst >= 0.5:
            self._store("_default_method", "prewarp-pair")

    @property
    def parameters(self) -> dict[str, Any]:
        """The parameters by name. A distribution that is not SciPy's own appears as its class."""
        shape = list(self.shape) if isinstance(self.shape, tuple) else self.shape
        return {**super().parameters, "marginal": self._marginal_name, "shape": shape}

    @property
    def _marginal_name(self) -> str:
        return self.marginal if isinstance(self.marginal, str) else type(self.marginal).__name__

    @property
    def _shapes(self) -> tuple[float, ...]:
        if isinstance(self.shape, tuple | list):
            return tuple(self.shape)
        return () if self.shape is None else (self.shape,)

    @property
    def _is_discrete(self) -> bool:
        return self.marginal not in _NAMED and hasattr(self._scipy_family(), "pmf")

    def _standard(self) -> Any:
        """The frozen scipy.stats distribution of (Y - loc) / scale."""
        return self._scipy_family()(*self._shapes)

    def _scipy_family(self) -> Any:
        from scipy import stats

        kinds, family = (stats.rv_continuous, stats.rv_discrete), self.marginal
        if isinstance(family, str):
            family = getattr(stats, _NAMED.get(family, family), None)
            if not isinstance(family, kinds):
                near = unknown_name("marginal", self.marginal, _NAMED)
                raise InputError(f"{near}, or name a distribution in scipy.stats")
        elif not isinstance(family, kinds):
            raise InputError(
                "marginal must be a name, or a frozen distribution such as scipy.stats.gamma(2), "
                f"not a {type(family).__name__}"
            )
        return family

    def _unpack(self, given: Any) -> None:
        """Turn a scipy.stats object into a family, its shapes, a location and a scale."""
        from scipy import stats

        self._store("marginal", getattr(given, "dist", given))
        family = self._scipy_family()
        if family is not given:
            if self.shape is not None or (self.loc, self.scale) != (0, 1):
                raise InputError("a frozen marginal holds its own shape, loc and scale: drop them")
            shapes = (family.shapes or "").replace(",", " ").split()
            values = dict(zip([*shapes, "loc", "scale"], given.args, strict=False)) | given.kwds
            self._store("shape", tuple(values[name] for name in shapes))
            self._store("loc", values.get("loc", 0.0))
            self._store("scale", values.get("scale", 1.0))
        name = family.name
        if type(vars(stats).get(name)) is type(family):
            self._store("marginal", name)

    def _check_marginal(self) -> None:
        family, name = self._scipy_family(), self._marginal_name
        if len(self._shapes) != family.numargs:
            given = "none" if self.shape is None else self.shape
            wanted = f"SciPy's {family.shapes} as --param shape=" if family.numargs else "no shape"
            raise InputError(f"the marginal {name} takes {wanted}; it was given {given}")
        if any(value % 1 for value in getattr(family, "xk", ())):
            raise InputError("a discrete marginal must lie on the integers: use loc and scale")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            standard = self._standard()
            if math.isnan(standard.support()[0]):
                raise InputError(f"shape = {self.shape} is not valid for {name}: see scipy.stats")
            mean, variance = map(float, standard.stats("mv"))
        if not 0 < variance * self.scale**2 < 1e250:
            remedy = "a shape above 2" if name == "pareto" else "another shape or marginal"
            which = name if self.shape is None else f"{name} with shape = {self.shape}"
            raise InputError(
                f"ess needs a finite, positive variance, and {which} has {variance:.3g}: "
                f"use {remedy}"
            )
        if variance < 1e-9 * mean**2:  # SciPy finds it as a difference, which then cancels
            raise LimitError(
                f"{name} with shape = {self.shape} is too nearly constant for its variance to be "
                "known: use a wider shape, or the marginal normal with loc and scale"
            )

    @classmethod
    def _default_hursts(cls, given: Mapping[str, Any]) -> tuple[float, ...]:
        return (0.6, 0.75, 0.9)
