"""Choosing a method and paying for its set-up."""

from __future__ import annotations

from typing import Any

from fbmcheck._arguments import one_of, whole_number
from fbmcheck.errors import InputError
from fbmcheck.generators._method import Method
from fbmcheck.generators._registry import method_named
from fbmcheck.generators._sampler import Sampler
from fbmcheck.processes import Process


def plan(process: Process, n: int, method: str | None = None, **options: Any) -> Sampler:
    """Do a generator's set-up once, and return a sampler of `n` values of unit-step noise.

    Parameters
    ----------
    process : Process
        One of `fbmcheck.processes`.
    n : int
        The number of values in a path.
    method : str, optional
        A name from `fbmcheck list`. The default is the best one for the process, which is
        "davies-harte" for a real stationary Gaussian process.
    **options
        The method's own options.

    Examples
    --------
    >>> from fbmcheck import generators, processes
    >>> sampler = generators.plan(processes.FGN(0.7), 100)
    >>> sampler.sample(paths=3, rng=1).shape
    (3, 100)
    """
    if not isinstance(process, Process):
        raise InputError(f"process must be an object such as processes.FGN(0.7), not {process!r}")
    chosen = method_for(process, method)
    for name in options:
        one_of(f"option of {chosen.name}", name, chosen.options)
    return chosen.build(process, whole_number("n", n), **options)


def method_for(process: Process, name: str | None) -> Method:
    """Return the method called `name`, or the default one, if it makes `process`."""
    chosen = method_named(process._default_method if name is None else name)
    if process.name not in chosen.processes:
        raise InputError(
            f"{chosen.name} makes {', '.join(chosen.processes)}, not {process.name}: "
            f"use {process._default_method}, or see `fbmcheck list`"
        )
    return chosen
