"""The processes by name."""

from collections.abc import Mapping
from typing import Any

from fbmcheck._arguments import one_of
from fbmcheck._lookup import resolve
from fbmcheck.processes._base import Process

PROCESSES = {
    "fgn": "_fgn:FGN",
    "rl-fbm": "_riemann_liouville:RLFBM",
    "farima": "_farima:FARIMA",
    "adfgn": "_adfgn:ADFGN",
    "kfgn": "_kfgn:KFGN",
    "stationary": "_stationary:Stationary",
    "ess": "_ess:ESS",
    "complex-fgn": "_complex_fgn:ComplexFGN",
    "modulated": "_modulated:Modulated",
    "lfsm": "_lfsm:LFSM",
}


def process_class(name: str) -> type[Process]:
    """Return the class of the process called `name`."""
    found: type[Process] = resolve(__package__, PROCESSES[one_of("process", name, PROCESSES)])
    return found


def make_process(name: str, parameters: Mapping[str, Any]) -> Process:
    """Return the process called `name` with the parameters that a user typed."""
    return process_class(name)._from_parameters(parameters)
