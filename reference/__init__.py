"""What is true: laws, spectra and bounds, computed with mpmath.

A function takes a float at its binary value and a string as a decimal, returns all `dps` digits
correct, and leaves mpmath's global precision as it found it.
"""

from fbmcheck.reference._fgn import fbm_covariance, fgn_autocovariance, fgn_autocovariance_vector

__all__ = ["fbm_covariance", "fgn_autocovariance", "fgn_autocovariance_vector"]
