from fractions import Fraction

import pytest
from mpmath import mp

from fbmcheck.errors import InputError
from fbmcheck.reference import _kernels as kernels

CYCLES = ["0", "3", "1/2", "1/7", "-3/8", "1/4", "0.3", "1e-30", "0.5000000000000000001", "12.1"]


@pytest.mark.parametrize("cycles", CYCLES)
@pytest.mark.parametrize("p", [0, 1, 3, 7])
def test_closed_forms_equal_the_defining_sums(p, cycles):
    with mp.workdps(200):
        w = mp.mpf(Fraction(cycles).numerator) / Fraction(cycles).denominator
        terms = [2 * mp.expjpi(2 * j * w) for j in range(1, p + 1)]
        partial = [1 + mp.fsum(terms[:j]) for j in range(p + 1)]
        for function, conjugate, truth in [
            (kernels.dirichlet_kernel, False, partial[-1].real),
            (kernels.dirichlet_kernel, True, partial[-1].imag),
            (kernels.fejer_kernel, False, mp.fsum(partial).real),
            (kernels.fejer_kernel, True, mp.fsum(partial).imag),
        ]:
            # 50 digits, or an exact zero against the rounding of the 200-digit sum.
            assert abs(function(p, cycles, conjugate) - truth) <= abs(truth) * 1e-50 + 1e-190


def test_fejer_at_a_whole_number_is_a_square():
    assert kernels.fejer_kernel(9, 2) == 100


def test_a_negative_order_is_refused():
    with pytest.raises(InputError, match="order"):
        kernels.fejer_kernel(-1, 0.2)
