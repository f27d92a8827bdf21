"""The estimators by name.

An estimator is a function

    estimate(noise: Array, confidence: float, *, option: type = default, ...) -> Estimate

`noise` has shape (paths, n). It is finite and not constant, holds increments (never the motion),
and is complex128 for the methods in `COMPLEX` and float64 for the others. 0 < `confidence` < 1.
The estimator pools the paths, leaves `noise` unchanged and assumes nothing about its scale.

The keyword-only arguments are the method's options, which `--param NAME=VALUE` sets. The caller
checks their names and the estimator their values. One that resamples takes `rng: Seed = None`.
Paths that are too short raise `InputError`. The caller fills in `Estimate.output`.
"""

ESTIMATORS = {
    "whittle": "whittle:estimate",
    "variations": "variations:estimate",
    "variance-time": "variance_time:estimate",
    "circular": "circular:estimate",
    "firt": "firt:estimate",
    "wavelet": "wavelet:estimate",
}

#: The methods for complex paths. The first is their default.
COMPLEX = ("circular",)

#: The methods for paths that may have no variance.
HEAVY_TAILED = ("firt", "wavelet")
