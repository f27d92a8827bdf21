"""The float64 laws that theory predicts for the approximate generators of fGn.

Each is a function (process, n, **options) -> GaussianLaw with the options of its method.
"""
