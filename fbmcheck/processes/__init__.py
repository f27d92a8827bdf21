"""Frozen, validated parameter objects, one for each process. They hold no mathematics."""

from fbmcheck.processes._base import Process
from fbmcheck.processes._fgn import FGN

__all__ = ["FGN", "Process"]
