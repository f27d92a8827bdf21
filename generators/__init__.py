"""What is fast: float64 samplers, one method a file."""

from fbmcheck.generators._plan import plan
from fbmcheck.generators._sampler import Sampler

__all__ = ["Sampler", "plan"]
