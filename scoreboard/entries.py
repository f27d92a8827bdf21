"""The rows of the scoreboard: what is run, what the package claims, and what is found."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from scoreboard import confirm
from scoreboard.environment import Package


@dataclass(frozen=True)
class Entry:
    """One run of `fbmcheck certify`, and the words that go with its outcome."""

    package: Package
    #: The arguments of `fbmcheck certify`, quoted as for a shell.
    arguments: str
    #: The verdict that `finding` describes. Any other keeps the page from being written.
    verdict: str
    finding: str
    #: For a fail: the diagnosis that `finding` describes, and the measurement that confirms it.
    kind: str | None = None
    second_route: Callable[[], confirm.Measurement] | None = None
    #: False if the package's own documentation does not promise this process exactly.
    claimed: bool = True

    @property
    def command(self) -> str:
        """The command that the table shows, and that is run."""
        return f"fbmcheck certify {self.arguments} --seed 1"


_PANDAS = "pandas==3.1.2"
_WAVELETS = "PyWavelets==1.9.0"

ALEATORY = Package("aleatory", "1.2.4", (_PANDAS, "statsmodels==0.15.0", "ipywidgets==8.1.9"))
COLOREDNOISE = Package("colorednoise", "2.2.0")
DIFFUSIONX = Package("diffusionx", "0.3.0")
FBM = Package("fbm", "0.3.0")
FRACBM = Package("fracbm", "0.3.0", (_WAVELETS,))
FRACDIFF = Package("fracdiff", "1.5-2", r=True)
HURST_ESTIMATORS = Package("hurst-estimators", "0.0.3", (_WAVELETS,))
LRDBENCH = Package("lrdbench", "2.0.0", (_PANDAS, _WAVELETS, "PyYAML==6.0.5"))
MFBM = Package("mfbm", "0.1.5")
STABPY = Package("stabpy", "0.1.3")
STOCHASTIC = Package("stochastic", "0.6.0")
STOCHASTIC_RS = Package("stochastic-rs", "2.6.0")
TORCHFBM = Package("torchfbm", "0.3.0", ("torch==2.13.0",))
WAVESLIM = Package("waveslim", "1.8.4", r=True)

_LONG = "--hurst 0.99 --n 2^19"
_NAN = "NaN at H = 0.99, n = 2¹⁹, where cancellation in γ(k) makes eigenvalues negative."
_R_GRID = "--hurst 0.05,0.7,0.99 --n 17,100 --paths 500"
_STOCHASTIC = '"stochastic.processes.noise.FractionalGaussianNoise(hurst).sample(n)"'
_ALEATORY = '"aleatory.processes.fBM(hurst, rng=rng).sample(n + 1)"'
_MFBM = '"mfbm.FBM(hurst, n, 1).sample()"'
_TORCH = '"torchfbm.generate_{}(n, hurst, size=(paths,), seed=seed{})"'


def _lrdbench(generator: str, parameters: str) -> str:
    return (
        f'"lrdbench.generators.{generator}().generate(record_id=str(seed), '
        f'params=dict(n=n, {parameters}), seed=seed, manifest_id=None).values"'
    )


_FBM_DEFAULT = Entry(
    FBM,
    '"fbm.fgn(n, hurst)"',
    "exact",
    "Davies-Harte. Near H = 1 it warns and falls back to Hosking's method, as documented.",
)
_FRACBM_DAVIES_HARTE = Entry(
    FRACBM,
    '"fracbm.daviesharte.noise(n, hurst)"',
    "fail",
    "Davies-Harte, documented as exact, puts 0 in the middle of the circulant row and clips "
    "negative eigenvalues without a warning. The variance is too high at H = 0.9 and 0.99.",
    "clipped-spectrum",
    confirm.fracbm_variance,
)

ENTRIES = (
    Entry(ALEATORY, _ALEATORY, "exact", "Davies-Harte."),
    Entry(ALEATORY, f"{_ALEATORY} {_LONG}", "fail", _NAN, "not-finite", confirm.aleatory_long),
    Entry(
        DIFFUSIONX,
        '"diffusionx.simulation.FBm(0, hurst).simulate(n, 1.0)[1]"',
        "fail",
        'Raises "Imaginary parts of both first and last values were non-zero" at every H but 0.5.',
        "crash",
        confirm.diffusionx_raises,
    ),
    _FBM_DEFAULT,
    Entry(FBM, "\"fbm.fgn(n, hurst, method='cholesky')\" --n 2,17,64", "exact", "Cholesky."),
    Entry(FBM, "\"fbm.fgn(n, hurst, method='hosking')\" --n 2,17,64", "exact", "Hosking."),
    Entry(FRACBM, '"fracbm.cholesky.noise(n, hurst)"', "exact", "Cholesky."),
    _FRACBM_DAVIES_HARTE,
    Entry(
        FRACDIFF,
        "--command 'Rscript examples/commands/fracdiff.R {n} {d} {paths} {seed} {noise}' "
        f"--process farima --draws n {_R_GRID}",
        "exact",
        "`fracdiff.sim`, as FARIMA(0, d, 0), on given innovations.",
    ),
    Entry(
        FRACDIFF,
        "--command 'Rscript examples/commands/fracdiff.R {n} {d} {paths} {seed}' "
        f"--process farima {_R_GRID}",
        "consistent",
        "The same on R's own random numbers, which cannot be probed.",
    ),
    Entry(
        HURST_ESTIMATORS,
        '"hurst_estimators.generate_fgn(n, hurst)"',
        "fail",
        "Documented as fGn by circulant embedding, but each path is divided by its own root mean "
        "square. Only a comment in the source says so.",
        "normalised-paths",
        confirm.hurst_estimators_norm,
    ),
    Entry(
        LRDBENCH,
        _lrdbench("FGNGenerator", "H=hurst"),
        "exact",
        "Cholesky, with a declared jitter of 1e-10 on the diagonal.",
    ),
    Entry(
        LRDBENCH,
        _lrdbench("ARFIMAGenerator", "d=d, method='cholesky'") + " --process farima",
        "exact",
        "FARIMA(0, d, 0) by Cholesky.",
    ),
    Entry(MFBM, _MFBM, "exact", "Davies-Harte."),
    Entry(MFBM, f"{_MFBM} {_LONG}", "fail", _NAN, "not-finite", confirm.mfbm_long),
    Entry(
        STABPY,
        '"stabpy.farima.usg(hurst, n.bit_length() - 1)" --n 2,16,64,256',
        "exact",
        "Davies-Harte, for n a power of two. It refuses H = 0.99, n = 2¹⁹ (`usg(0.99, 19)`) "
        "with a documented error.",
    ),
    Entry(STOCHASTIC, _STOCHASTIC, "exact", "Davies-Harte."),
    Entry(
        STOCHASTIC,
        f"{_STOCHASTIC} --level thorough",
        "fail",
        _NAN,
        "not-finite",
        confirm.stochastic_long,
    ),
    Entry(
        STOCHASTIC_RS,
        '"stochastic_rs.PyFgn(hurst, n, seed=seed).sample_par(paths)" --n 64,200 --paths 40000',
        "fail",
        "The variance is 0.998 of what is due.",
        "scale",
        confirm.stochastic_rs_variance,
    ),
    Entry(
        TORCHFBM,
        '"torchfbm.generate_davies_harte(n, hurst)[0]" --hurst 0.3,0.7 --n 17',
        "fail",
        "Without `seed`, every call returns the same path.",
        "seed",
        confirm.torchfbm_seed,
    ),
    Entry(
        TORCHFBM,
        _TORCH.format("cholesky", ""),
        "fail",
        "Cholesky, documented as exact, computes γ(k) in float32 by default. The error is small, "
        "but above the 1e-5 allowed for float32, and grows with n. Its documentation warns of "
        "instability at large n with H near 0 or 1.",
        None,
        confirm.torchfbm_cholesky,
    ),
    Entry(
        TORCHFBM,
        _TORCH.format("davies_harte", ", dtype=torch.float64"),
        "exact",
        "Davies-Harte, given a seed and float64.",
    ),
    Entry(
        WAVESLIM,
        "--command 'Rscript scoreboard/waveslim.R {n} {hurst} {paths} {seed} {noise}' "
        f"--draws n {_R_GRID}",
        "exact",
        "`hosking.sim`, given the autocovariance of fGn, with its `rnorm` replaced.",
    ),
    Entry(
        WAVESLIM,
        f"--command 'Rscript scoreboard/waveslim.R {{n}} {{hurst}} {{paths}} {{seed}}' {_R_GRID}",
        "consistent",
        "The same on R's own random numbers, which cannot be probed.",
    ),
    Entry(
        COLOREDNOISE,
        '"colorednoise.powerlaw_psd_gaussian(2*hurst - 1, n)" --hurst 0.3,0.7 --n 64',
        "fail",
        "It makes 1/f noise and does not claim fGn. It is no stand-in for fGn: each path is "
        "periodic, so its end is correlated with its start.",
        "wrap-around",
        confirm.colorednoise_wraps,
        claimed=False,
    ),
    Entry(
        LRDBENCH,
        _lrdbench("ARFIMAGenerator", "d=d")
        + " --process farima --hurst 0.3,0.7,0.9 --n 64 --tolerance 0.3",
        "approximate",
        "Its default for FARIMA is a moving average cut at 10n terms, declared as an "
        "approximation. It loses variance as d grows.",
        claimed=False,
    ),
    Entry(
        STABPY,
        '"stabpy.farima.fftlfsn(hurst, 2, 8, 64, 1, n, paths)" --hurst 0.3,0.7,0.9 --n 64 '
        "--tolerance 0.3",
        "approximate",
        "Stable noise at α = 2, as fGn. It is a Riemann sum, here with a mesh of 8 and a memory "
        "of 64 steps, and documents that larger values are more accurate.",
        claimed=False,
    ),
    Entry(
        STABPY,
        '"stabpy.farima.fftlfsn(hurst, alpha, 8, 64, 1.0355, n, paths)" --process lfsm '
        "--param alpha=1.5 --hurst 0.8 --n 17 --paths 10000 --tolerance 0.15",
        "consistent",
        "The same at α = 1.5: no error of scale above 15% is found. It scales X(1) to the given "
        "value, and 1.0355 is the [reference's](processes/lfsm.md).",
        claimed=False,
    ),
    Entry(
        TORCHFBM,
        _TORCH.format("davies_harte", "") + " --hurst 0.9 --n 16384",
        "fail",
        "Davies-Harte in float32, the default. It warns, as documented, that it clips negative "
        "eigenvalues and may be inaccurate. On long paths the variance is many times too high.",
        None,
        confirm.torchfbm_long,
        claimed=False,
    ),
)

QUICK = tuple(
    replace(entry, arguments=f"{entry.arguments} --hurst 0.99 --n 17 --paths 200")
    for entry in (_FBM_DEFAULT, _FRACBM_DAVIES_HARTE)
)
