"""Time and peak memory of the references."""

import itertools

from .common import Benchmark, unless_lacking

#: The arguments that come before H, and those after it.
_CALLS = {
    "fgn_autocovariance": ((10**12,), ()),
    "fbm_covariance": ((0.3, 2.5), ()),
    "fgn_spectral_density": ((0.1,), ()),
    "paxson_b3": ((0.1,), ()),
    "rl_fbm_covariance": ((0.3, 2.5), ()),
    "lfsm_scale": ((), (1.5,)),
}


class _Reference(Benchmark):
    def _load(self, name: str) -> None:
        with unless_lacking():
            from fbmcheck import reference

            self.function = getattr(reference, name)
        self.hursts = itertools.count(0.8, 1e-9)  # a new one at each call, so that no cache helps


class Value(_Reference):
    """One value, with every digit correct."""

    params = (tuple(_CALLS), (15, 50))
    param_names = ("function", "digits")

    def setup(self, name: str, digits: int) -> None:
        self._load(name)

    def time_value(self, name: str, digits: int) -> None:
        before, after = _CALLS[name]
        self.function(*before, next(self.hursts), *after, dps=digits)


class Vector(_Reference):
    """The autocovariance of fGn in float64."""

    params = ((2**10, 2**16, 2**22),)
    param_names = ("n",)

    def setup(self, n: int) -> None:
        self._load("fgn_autocovariance_vector")

    def time_vector(self, n: int) -> None:
        self.function(n, next(self.hursts))

    def peakmem_vector(self, n: int) -> None:
        self.function(n, next(self.hursts))
