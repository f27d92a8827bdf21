"""The built-in methods by name, and the generators' own autocovariances."""

from __future__ import annotations

from fbmcheck._arguments import one_of
from fbmcheck._lookup import resolve
from fbmcheck._typing import FloatArray
from fbmcheck.generators._method import Method
from fbmcheck.processes import Process

METHODS = {
    "davies-harte": "_davies_harte:METHOD",
    "hosking": "_hosking:METHOD",
    "cholesky": "_cholesky:METHOD",
    "spectral": "_spectral:METHOD",
    "paxson": "_paxson:METHOD",
    "paxson-original": "_paxson_original:METHOD",
    "approximate-circulant": "_approximate_circulant:METHOD",
    "volterra": "_volterra:METHOD",
    "rl-cholesky": "_rl_cholesky:METHOD",
    "hybrid": "_hybrid:METHOD",
    "prewarp": "_prewarp:METHOD",
    "prewarp-pair": "_prewarp_pair:METHOD",
    "complex-circulant": "_complex_circulant:METHOD",
    "circular-circulant": "_circular_circulant:METHOD",
    "complex-hosking": "_complex_hosking:METHOD",
    "lfsm-cells": "_lfsm_cells:METHOD",
    "lfsm-fourier": "_lfsm_fourier:METHOD",
    "lfsm-riemann": "_lfsm_riemann:METHOD",
}

#: The real stationary Gaussian processes. Each entry is a function (process, count) that gives
#: lags 0 to count - 1 in float64, and has a companion `TRIALS`, a tuple of sample processes on
#: which the gate tries every method that takes any autocovariance.
AUTOCOVARIANCES = {
    "fgn": "_covariances.fgn:autocovariance",
    "farima": "_covariances.farima:autocovariance",
    "adfgn": "_covariances.adfgn:autocovariance",
    "kfgn": "_covariances.kfgn:autocovariance",
    "stationary": "_covariances.stationary:autocovariance",
}


def method_named(name: str) -> Method:
    """Return the built-in method called `name`."""
    method: Method = resolve(__package__, METHODS[one_of("method", name, METHODS)])
    return method


def autocovariance_of(process: Process, count: int) -> FloatArray:
    """Return lags 0 to count - 1 of a real stationary Gaussian process."""
    values: FloatArray = resolve(__package__, AUTOCOVARIANCES[process.name])(process, count)
    return values


def stationary_trial_processes() -> list[Process]:
    """Return the sample processes of every entry in `AUTOCOVARIANCES`."""
    modules = (entry.partition(":")[0] for entry in AUTOCOVARIANCES.values())
    return [process for module in modules for process in resolve(__package__, f"{module}:TRIALS")]
