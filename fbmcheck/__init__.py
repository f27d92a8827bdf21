"""Does this generator really produce the process it claims?"""

from fbmcheck._version import __version__

__all__ = ["__version__"]
