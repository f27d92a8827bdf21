"""The reference law of each process with a finite variance."""

from fbmcheck._lookup import resolve
from fbmcheck.processes import Process
from fbmcheck.reference._law import GaussianLaw

#: Each entry is a function (process, n) -> GaussianLaw. For a non-Gaussian process it gives the
#: Gaussian law with the same covariance.
LAWS = {
    "fgn": "_fgn:law",
    "rl-fbm": "_riemann_liouville:law",
    "farima": "_farima:law",
    "adfgn": "_adfgn:law",
    "kfgn": "_kfgn:law",
    "stationary": "_stationary:law",
    "ess": "_ess:law",
    "complex-fgn": "_complex_fgn:law",
    "modulated": "_modulated:law",
}


def law_of(process: Process, n: int) -> GaussianLaw:
    """Return the law of `n` values of the noise of `process`."""
    law: GaussianLaw = resolve(__package__, LAWS[process.name])(process, n)
    return law
