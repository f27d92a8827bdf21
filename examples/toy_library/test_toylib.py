from collections.abc import Callable

import toylib

import fbmcheck


@fbmcheck.parametrize_with_cases(
    toylib.fgn, hurst=[0.3, 0.9], n=[2, 17], output="noise", step="unit", paths=500, seed=1
)
def test_fgn(check: Callable[[], fbmcheck.CaseResult]) -> None:
    assert check().verdict == "exact"
