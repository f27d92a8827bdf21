"""What is fast: float64 samplers, one method a file."""

from fbmcheck.generators._complex_fgn import complex_fbm, complex_fgn
from fbmcheck.generators._fgn import fbm, fgn
from fbmcheck.generators._lfsm import lfsm
from fbmcheck.generators._lfsm_series import plan_lfsm_series
from fbmcheck.generators._plan import plan
from fbmcheck.generators._sampler import Sampler
from fbmcheck.generators._spectral import plan_spectral
from fbmcheck.generators._stable import symmetric_stable
from fbmcheck.generators._uneven import plan_fbm

__all__ = [
    "Sampler",
    "complex_fbm",
    "complex_fgn",
    "fbm",
    "fgn",
    "lfsm",
    "plan",
    "plan_fbm",
    "plan_lfsm_series",
    "plan_spectral",
    "symmetric_stable",
]
