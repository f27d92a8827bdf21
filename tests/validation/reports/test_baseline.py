import json

import pytest
from certificates import case, certificate, convention

from fbmcheck.errors import InputError
from fbmcheck.validation.reports.baseline import compare, regressions
from fbmcheck.validation.reports.stored import gate_json, load_baseline

WRAPS = case("fail", 0.35, "wrap-around")

WORSE = {
    "was exact and is now fail": (case("exact", 1e-16), WRAPS),
    "was exact and is now approximate": (case("exact", 1e-16), case("approximate", 1e-8)),
    "was exact and is now consistent": (case("exact", 1e-16), case("consistent")),
    "was consistent and is now inconclusive": (case("consistent"), case("inconclusive")),
    "grew from 0.001 to 0.0011": (case("approximate", 1e-3), case("approximate", 1.1e-3)),
    "grew from 0.35 to 0.3501": (WRAPS, case("fail", 0.3501, "wrap-around")),
    "grew from 2e-09 to 4e-09": (case("approximate", 2e-9), case("approximate", 4e-9)),
    "the mean error grew": (
        case("fail", 0.0, "mean", mean_error=0.1),
        case("fail", 0.0, "mean", mean_error=0.2),
    ),
    "new fault: seed": (WRAPS, case("fail", 0.35, "wrap-around", "seed")),
    "new fault: crash": (case("fail", None, "scale"), case("fail", None, "crash")),
    "new fault: scale": (case("fail", None, "seed"), case("fail", None, "seed", "scale")),
    "no longer be measured": (WRAPS, case("fail", None, "wrap-around")),
    "too little data": (WRAPS, case("inconclusive")),
}
NO_WORSE = {
    "rounding": (case("exact", 1e-16), case("exact", 1e-12)),
    "rounding in float32": (case("exact", 1e-7), case("exact", 3e-6)),
    "rounding of an error": (WRAPS, case("fail", 0.350001, "wrap-around")),
    "a known failure": (WRAPS, WRAPS),
    "a smaller error": (WRAPS, case("fail", 0.2, "wrap-around")),
    "another name for it": (case("fail", None, "hurst"), case("fail", None, "covariance")),
    "a cure": (WRAPS, case("consistent")),
    "still too little data": (case("inconclusive"), case("inconclusive")),
}


@pytest.mark.parametrize("phrase", WORSE)
def test_worse(phrase):
    old, new = WORSE[phrase]
    (line,) = regressions(certificate(new), certificate(old))
    assert line.startswith("H = 0.7, n = 64: ")
    assert phrase in line


@pytest.mark.parametrize("name", NO_WORSE)
def test_no_worse(name):
    old, new = NO_WORSE[name]
    assert regressions(certificate(new), certificate(old)) == []


def test_a_larger_tolerance_does_not_hide_a_larger_error():
    assert regressions(certificate(case("approximate", 0.4)), certificate(WRAPS))


def test_cases_are_matched_by_parameters_after_a_trip_through_json(tmp_path):
    cases = [case("exact", 0.0, parameters={"hurst": 0.7, "ar": (0.5, 0.1)}), WRAPS]
    certificate(*cases).save(tmp_path / "old.json")
    (stored,) = load_baseline(tmp_path / "old.json").values()
    assert regressions(certificate(*cases[::-1]), stored) == []


def test_a_missing_case_is_worse_unless_the_run_was_interrupted():
    old = certificate(case(), case(n=17))
    (line,) = regressions(certificate(case()), old)
    assert "lacks 1 of the baseline's cases (H = 0.7, n = 17)" in line
    assert regressions(certificate(case(), complete=False), old) == []


def test_a_new_case_must_pass():
    old = certificate(case(n=17))
    assert regressions(certificate(case(n=17), case()), old) == []
    assert "the baseline lacks it" in regressions(certificate(case(n=17), WRAPS), old)[0]


def test_a_change_of_scale_cannot_hide_in_another_convention():
    old = certificate(case())
    assert regressions(certificate(case(), convention=convention("horizon")), old)
    assert not regressions(certificate(case(), convention=convention("horizon", True)), old)


def test_it_says_when_a_fault_could_not_be_compared():
    unprobed = certificate(case("fail", None, "scale"))
    assert any("not compared" in remark for remark in compare(unprobed, unprobed).remarks)


def test_another_process_is_refused():
    with pytest.raises(InputError, match="for the process farima"):
        regressions(certificate(case()), certificate(case(), process="farima"))


def test_a_gate_file_comes_back_by_name(tmp_path):
    named = {"one": certificate(case()), "two": certificate(WRAPS)}
    (tmp_path / "gate.json").write_text(gate_json(named))
    assert load_baseline(tmp_path / "gate.json") == named


def with_case(**fields):
    body = certificate(WRAPS).to_dict()
    return json.dumps({**body, "cases": [{**body["cases"][0], **fields}]})


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("", "is no certificate"),
        ("[1]", "is no certificate"),
        ("[" * 10**5, "is no certificate"),
        ('{"schema": 1}', "lacks 'target'"),
        ('{"schema": 2}', "upgrade"),
        (with_case(covariance_error=float("nan")), "not a size"),
        (with_case(mean_error="0"), "not a size"),
        (with_case(verdict="good"), "unknown verdict"),
        (json.dumps(certificate(case(), complete=False).to_dict()), "interrupted"),
    ],
    ids=lambda text: text[:20],
)
def test_a_file_that_is_no_baseline_is_refused(tmp_path, text, phrase):
    (tmp_path / "old.json").write_text(text)
    with pytest.raises(InputError, match=phrase):
        load_baseline(tmp_path / "old.json")
