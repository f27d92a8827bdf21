"""Late look-up for the registration tables, so that a run imports only what it uses."""

from importlib import import_module
from typing import Any


def resolve(package: str, entry: str) -> Any:
    """Return the object that `entry`, written "module:name", names inside `package`."""
    module, _, name = entry.partition(":")
    return getattr(import_module(f"{package}.{module}"), name)
