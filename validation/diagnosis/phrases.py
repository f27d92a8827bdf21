"""What each fault is called: its size, and its usual cure."""

from __future__ import annotations

import math

from fbmcheck.validation.findings import Diagnosis


def near_one(value: float) -> str:
    """Write a ratio with enough digits to show how it differs from 1."""
    digits = 1 - math.floor(math.log10(max(abs(value - 1), 1e-13)))
    return f"{value:.{max(3, digits)}f}" if 0.1 < value < 10 else f"{value:.3g}"


def scale(factor: float, n: int, hurst: float | None) -> Diagnosis:
    """The covariance is a multiple of the reference."""
    cure, padded = scale_cure(factor), 1 << (n - 1).bit_length()
    if hurst is not None and padded > n and _near(factor, (n / padded) ** (2 * hurst)):
        cure = f"is the step taken from a padded length ({padded})?"
    message = f"variance is {near_one(factor)} of the reference and the shape is right: {cure}"
    return Diagnosis("scale", message)


def scale_cure(factor: float) -> str:
    """The usual cause of a variance that is `factor` times the reference."""
    if factor < 1e-12:
        return "are its paths constant?"
    if any(_near(factor, twice) for twice in (0.25, 0.5, 2, 4)):
        return "is a factor of √2 or 2 missing?"
    if _near(factor, 1 / 12) or _near(factor, 1 / 3):
        return "are the draws uniform?"
    if 0.99 < factor < 1:
        return "check the normal sampler (are its tails cut off?) and the normalisation"
    return "check the normalisation, and give --step if the time step is neither 1 nor 1/n"


def scale_too(factor: float) -> Diagnosis:
    """The variance is wrong as well as H."""
    return Diagnosis("scale", f"at that H, variance is {near_one(factor)} of the reference too")


def wrong_hurst(process: str, found: float, asked: float) -> Diagnosis:
    """The right process at another H."""
    digits = max(2, 1 - math.floor(math.log10(max(abs(found - asked), 1e-10) * 1.001)) - 1)
    while float(f"{asked:.{digits}f}") != asked and digits < 6:
        digits += 1
    cure = "is H passed on?"
    for other, name in ((asked / 2, "2H"), (asked + 0.5, "H - 1/2"), (1 - asked, "1 - H")):
        if abs(found - other) < 0.01 < abs(found - asked):
            cure = f"does it take {name} for H?"
    name = "fGn" if process == "fgn" else process
    message = f"this is {name} with H = {found:.{digits}f}, not {asked:.{digits}f}: {cure}"
    return Diagnosis("hurst", message)


def mean(size: float, place: str, alternating: bool, constant: bool) -> Diagnosis:
    """Paths have a mean. `size` is the largest, in standard deviations."""
    if constant:
        what = f"every value has mean {size:.3g}"
        cure = "is there a drift, or are the draws not centred?"
    else:
        what = f"{place} has mean {size:.3g}"
        cure = "is a constant added to a spectral term?" if alternating else "remove the offset"
    return Diagnosis("mean", f"{what} standard deviations, not 0: {cure}")


def zero_middle(variance: float) -> Diagnosis:
    """A circulant row with 0 in its middle, clipped."""
    return Diagnosis(
        "clipped-spectrum",
        f"variance is {near_one(variance)} of the reference, as when the circulant row has 0 in "
        "its middle and negative eigenvalues are clipped: put γ(N) there, and none is negative",
    )


def ragged(clipped: bool) -> Diagnosis:
    """An autocovariance with rounding noise. Only clipping would raise the variance."""
    cause = "the spectrum is ragged, as when γ(k) is computed with cancellation or in float32"
    cure = "compute γ(k) in float64, by a series in 1/k²"
    if not clipped:
        return Diagnosis("covariance", f"{cause}: {cure}")
    return Diagnosis("clipped-spectrum", f"{cause} and negative eigenvalues are clipped: {cure}")


def wrap_around(ends: float, due: float) -> Diagnosis:
    """The path is periodic."""
    return Diagnosis(
        "wrap-around",
        f"the last value is a neighbour of the first (correlation {ends:.2f}, not {due:.2f}), so "
        "the path is periodic: use circulant embedding, of at least twice the length",
    )


def bridge() -> Diagnosis:
    """The motion is tied to 0 at its end."""
    return Diagnosis(
        "wrap-around",
        "every motion ends at 0: the noise is periodic with no term at frequency 0, or its own "
        "mean has been taken off; use circulant embedding, and leave the mean in",
    )


def centred() -> Diagnosis:
    """Each path has had its mean removed."""
    return Diagnosis(
        "normalised-paths", "each path has had its own mean taken off: that mean is random, keep it"
    )


def normalised(variance: float) -> Diagnosis:
    """Each path has been given one variance."""
    return Diagnosis(
        "normalised-paths",
        f"every path has a sample variance, or mean square, of {variance:.4g}: a path's own mean "
        "and variance are random, so do not standardise by them",
    )


def non_gaussian(evidence: str) -> Diagnosis:
    """The law is not Gaussian."""
    cure = "draw from N(0, 1), with its tails, and let each spectral amplitude be random"
    return Diagnosis("non-gaussian", f"{evidence}: {cure}")


def started_at_zero() -> Diagnosis:
    """Riemann-Liouville in place of a process with stationary increments."""
    return Diagnosis(
        "riemann-liouville",
        "this is a moving average started at time 0, so its noise is not stationary: include the "
        "past, or certify it with --process rl-fbm if that is what it claims",
    )


def truncated(reach: int) -> Diagnosis:
    """A moving average that forgets."""
    return Diagnosis(
        "riemann-liouville",
        f"this fits a moving average cut off after about {reach} steps, which loses the long "
        "memory: use an exact method, such as circulant embedding",
    )


def non_stationary(evidence: str) -> Diagnosis:
    """The law changes along the path."""
    cure = "check the first step, the recursion's variances and any interpolation"
    return Diagnosis("non-stationary", f"the law changes along the path ({evidence}): {cure}")


def variance_for_deviation() -> Diagnosis:
    """Hosking's recursion without its square root."""
    return Diagnosis(
        "non-stationary",
        "values after the first have too little variance, as when Hosking's recursion scales each "
        "draw by the conditional variance: take its square root",
    )


def burnt_in(steps: int) -> Diagnosis:
    """A moving average with too short a past."""
    return Diagnosis(
        "riemann-liouville",
        f"this fits a moving average started about {steps} steps before the path, and no burn-in "
        "is long enough for a power law: use an exact method, such as circulant embedding",
    )


def other_process(name: str) -> Diagnosis:
    """Another process with the same H."""
    return Diagnosis(
        "covariance", f"this has the shape of {name}: if it claims that, give --process {name}"
    )


def conjugated() -> Diagnosis:
    """The conjugate of the process."""
    return Diagnosis(
        "covariance",
        "the covariance is the conjugate of the reference, E[Z(t + τ) conj Z(t)]: flip the sign "
        "in the FFT's exponent, or conjugate the output",
    )


def not_circular(size: float) -> Diagnosis:
    """The right covariance with the wrong pseudo-covariance."""
    return Diagnosis(
        "covariance",
        f"the pseudo-covariance E[Z Z] is off by {size:.2g} of the variance: for circular output, "
        "give every frequency its own complex draw (or name the relation with --param)",
    )


def added(sizes: dict[str, float]) -> Diagnosis:
    """The reference plus terms at frequency 0 or π, or plus white noise."""
    if "white" in sizes:
        message = f"the variance is off by {sizes['white']:+.3g} and the shape is right otherwise"
        return Diagnosis("covariance", f"{message}: is noise added, or a jitter on the diagonal?")
    terms = " and ".join(f"frequency {name} is off by {s:+.3g}" for name, s in sizes.items())
    cure = "is its √2 missing, or the term lost or given the wrong eigenvalue?"
    return Diagnosis("covariance", f"the share of the variance at {terms}: {cure}")


def unexplained(evidence: str) -> Diagnosis:
    """Nothing more specific fits."""
    cure = "no known fault fits, so look at --html; an approximation needs a larger --tolerance"
    return Diagnosis("covariance", f"{evidence}: {cure}")


def _near(value: float, due: float) -> bool:
    return abs(value - due) < 0.15 * min(abs(due - 1), due / 2)
