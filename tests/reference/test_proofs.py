from fractions import Fraction

import flint
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mpmath import iv, mp

from fbmcheck.errors import InputError, LimitError
from fbmcheck.processes import FGN
from fbmcheck.reference import fgn_autocovariance_vector
from fbmcheck.reference._precision import exact
from fbmcheck.reference._proofs import prove_embedding, prove_nonnegative
from fbmcheck.reference._proofs.eigenvalues import enclose_eigenvalues, prove_by_eigenvalues
from fbmcheck.reference._proofs.fgn import enclosure
from fbmcheck.reference._proofs.fourier import Balls, transform
from fbmcheck.reference._proofs.intervals import bounds


@pytest.fixture(autouse=True)
def _arb_precision():
    with flint.ctx.workprec(600):
        yield


def ball(number):
    return flint.arb(flint.fmpq(*exact("number", number).as_integer_ratio()))


def arb_eigenvalues(lags):
    return [value.real for value in flint.acb.dft([*lags, *lags[-2:0:-1]])]


def arb_fgn(hurst, count):
    power = [flint.arb(0)] + [flint.arb(k) ** (2 * ball(hurst)) for k in range(1, count + 1)]
    return [(power[abs(k - 1)] + power[k + 1]) / 2 - power[k] for k in range(count)]


@pytest.mark.parametrize("order", [1, 2, 3, 4, 6, 7, 16, 45, 201, 256])
def test_hermitian_eigenvalues_hold_arbs(order):
    rng = np.random.default_rng(order)
    lags = [complex(*pair) for pair in rng.standard_normal((order // 2 + 1, 2))]
    row = [lags[j] if 2 * j <= order else lags[order - j].conjugate() for j in range(order)]
    found = enclose_eigenvalues(lags, order, dps=40)
    for k, truth in enumerate(flint.acb.dft([flint.acb(c) for c in row])):
        lower, upper = found.ends(k)
        assert ball(lower) < truth.real < ball(upper)
        assert upper - lower < 1e-40


@pytest.mark.parametrize("order", [2, 5, 12, 64, 100])
@pytest.mark.parametrize("bits", [6, 12, 30])
def test_the_radius_holds_where_rounding_is_coarse(order, bits):
    real, imag = np.random.default_rng(bits).integers(-(2**bits), 2**bits, (2, order)).tolist()
    found = transform(Balls.around(real, imag, 0, bits))
    truths = flint.acb.dft([flint.acb(x, y) for x, y in zip(real, imag, strict=True)])
    for x, y, truth in zip(found.real, found.imag, truths, strict=True):
        assert abs(truth - flint.acb(x, y)) < found.radius
        assert x * x + y * y <= found.size**2


def test_complex_intervals_widen_the_enclosure():
    # The eigenvalues of (1, iy, -iy) are 1 and 1 ± √3 y, and 1/√3 = 0.577.
    for y, status in [([0, 0.25], "proved"), ([0.5, 0.6], "undecided"), ([1, 1.1], "disproved")]:
        assert prove_by_eigenvalues([1, iv.mpc(0, y)], 3).status == status


@pytest.mark.parametrize("hurst", [1e-9, 0.3, 0.5 + 1e-15, 0.99])
def test_fgn_enclosure_holds_arbs(hurst):
    before = iv.prec
    for found, truth in list(zip(enclosure(FGN(hurst), 200), arb_fgn(hurst, 200), strict=True))[1:]:
        lower, upper = bounds("γ", found)
        assert ball(lower) < truth < ball(upper)
        assert upper - lower < abs(lower) * 1e-30
    assert iv.prec == before


@pytest.mark.parametrize("hurst", [0.01, 0.3, 0.499999, 0.5, 0.500001, 0.7, 0.99])
def test_the_fgn_embedding_is_proved(hurst):
    proof = prove_embedding(FGN(hurst), 4096)
    assert proof.status == "proved"
    assert proof.witness is None
    if not 0.5 < hurst < 0.51:  # just above 1/2 both conditions hold
        assert proof.condition == ("dominant" if hurst <= 0.5 else "convex")
    # Theorem 1 is attained at k = 0 when H <= 1/2, so the bound and the truth may be very close.
    assert proof.bound > 0
    assert not any(value < ball(proof.bound) for value in arb_eigenvalues(arb_fgn(hurst, 4097)))


def test_zero_in_the_middle_is_disproved():
    proof = prove_embedding(FGN(0.95), 1024, zero_middle=True)
    truths = arb_eigenvalues([*arb_fgn(0.95, 1024), flint.arb(0)])
    assert proof.status == "disproved"
    assert not proof
    k, lower, upper = proof.witness
    assert ball(lower) < truths[k] < ball(upper) < 0
    assert all(value > ball(proof.bound) for value in truths)


@pytest.mark.parametrize(("n", "below", "above"), [(64, 0.873, 0.874), (1024, 0.899, 0.9)])
def test_where_zero_in_the_middle_turns_negative(n, below, above):
    assert prove_embedding(FGN(below), n, zero_middle=True).status == "proved"
    assert prove_embedding(FGN(above), n, zero_middle=True).status == "disproved"


def test_theorem_one_as_printed_accepts_a_negative_embedding():
    r = [Fraction(text) for text in ("1", "0.6", "-0.6", "0")]
    assert r[0] >= 2 * abs(sum(r[1:-1])) + abs(r[-1])
    proof = prove_nonnegative(r)
    assert proof.status == "disproved"
    assert exact("x", proof.witness.lower) <= Fraction("-1.4") <= exact("x", proof.witness.upper)


def test_the_mirrored_index_is_2n_minus_2_minus_the_position():
    r = [1.0, 0.5, 0.3, 0.2]
    n = len(r)
    row = [r[j] if j < n else r[2 * n - 2 - j] for j in range(2 * n - 2)]
    found = enclose_eigenvalues(r, 2 * n - 2)
    # A float64 transform of six values of size 1 is right to a few roundings.
    assert [float(found.ends(k)[0]) for k in range(6)] == pytest.approx(np.fft.fft(row), abs=1e-14)
    assert all(2 * n - j + 1 >= n for j in range(n, n + 2))  # as printed: past the last lag


@pytest.mark.parametrize(
    ("row", "condition"),
    [
        ([0], "dominant"),
        (["1", "0.5", "0"], "dominant"),
        (["1", "0.9", "0.8", "0.7"], "convex"),
        ([1, -1, 1], "eigenvalues"),
        (["1", "0.5", "-0.5", "-1"], "eigenvalues"),
    ],
)
def test_an_eigenvalue_of_exactly_zero_is_proved(row, condition):
    proof = prove_nonnegative(row)
    assert (proof.status, proof.condition, proof.bound) == ("proved", condition, 0)


def test_a_negative_eigenvalue_below_the_precision_is_never_proved():
    row = [1 - Fraction(1, 10**80), "0.5", "-0.5", "-1"]
    assert prove_nonnegative(row, dps=30).status == "undecided"
    assert prove_nonnegative(row, dps=90).status == "disproved"


def test_intervals_that_hold_both_answers_are_undecided():
    proof = prove_nonnegative([1, ("0.4", "0.6"), 0])
    assert proof.status == "undecided"
    assert proof.witness.lower < 0 < proof.witness.upper


@pytest.mark.parametrize("scale", ["1e-3000", "1e3000"])
def test_scale_does_not_matter(scale):
    for row, status in [([10, 6, -6, 0], "disproved"), ([10, 6, 1, -1], "proved")]:
        assert prove_nonnegative([Fraction(scale) * value for value in row]).status == status


steps = st.lists(st.integers(-1, 6), min_size=1, max_size=12)
rows = st.one_of(
    steps.map(lambda s: np.cumsum(np.cumsum(s))[::-1].tolist()),
    st.builds(lambda first, s: [first, *(x - 3 for x in s)], st.integers(-1, 30), steps),
)


@given(st.lists(rows, min_size=5, max_size=5))
def test_no_eigenvalue_contradicts_a_result(batch):
    for row in batch:
        proof, truths = prove_nonnegative(row), arb_eigenvalues([ball(x) for x in row])
        assert proof.status == ("disproved" if any(x < 0 for x in truths) else "proved")
        assert not any(x < ball(proof.bound) for x in truths)


@pytest.mark.parametrize("row", [[], "1,2", 3, [1, np.nan], [1, 1j], [1, (2, 1)], [iv.mpf("inf")]])
def test_bad_rows_are_refused(row):
    with pytest.raises(InputError, match="autocovariance"):
        prove_nonnegative(row)


def test_limits_and_precision():
    before = mp.prec, iv.prec
    prove_embedding(FGN(0.9), 20, zero_middle=True)
    assert (mp.prec, iv.prec) == before
    with pytest.raises(LimitError, match="order"):
        prove_embedding(FGN(0.9), 10**9)
    with pytest.raises(InputError, match="process"):
        prove_embedding("fgn", 8)


@pytest.mark.parametrize(("hurst", "sign"), [(0.927, 1), (0.928, -1)])
def test_zero_in_the_middle_at_a_quarter_of_a_million(hurst, sign):
    row = np.append(fgn_autocovariance_vector(2**18, hurst), 0)
    # The largest eigenvalue is 8e4, so a float64 transform is right to 1e-9.
    assert sign * np.fft.hfft(row).min() > 1e-6
