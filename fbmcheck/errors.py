"""The exceptions and warnings that fbmcheck raises. Each message names a cause and a remedy."""

__all__ = ["FbmcheckError", "InputError", "LimitError", "MethodWarning", "TargetError"]


class FbmcheckError(Exception):
    """Base of every error that fbmcheck raises on purpose. The command line exits with 2."""


class InputError(FbmcheckError, ValueError):
    """An argument, a parameter or a file is not valid."""


class LimitError(InputError):
    """The request is valid but lies past a stated limit of size, memory or precision."""


class TargetError(FbmcheckError):
    """The generator to certify cannot be loaded, or cannot be called as it was named."""


class MethodWarning(UserWarning):
    """A generator did something other than its plain method, and says what."""
